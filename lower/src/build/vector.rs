//! GCC's generic vectors. An operation works on 16 bytes at a time where the machine has it, and else lane by lane.

use attrcc_frontend::tree::{BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use attrcc_frontend::types::TypeId;
use cranelift_codegen::ir::types::{I8X16, I32, I64, I64X2};
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::access::Access;
use super::arithmetic::{float_condition, integer_condition};
use super::{Builder, Rvalue};
use crate::shape::{register_of, scalar_type};

impl Builder<'_> {
    fn lane_count(&self, ty: TypeId) -> u64 {
        self.size(ty) / self.size(self.types.component(ty))
    }

    fn register_type(&self, ty: TypeId) -> Option<Type> {
        register_of(self.types, self.types.component(ty))
    }

    fn lane(&mut self, vector: Rvalue, ty: TypeId, index: u64) -> Value {
        let lane = self.clif_type(self.types.component(ty));
        match vector {
            Rvalue::Memory(address) => self.read(lane, address.plus(index * u64::from(lane.bytes())), Access::PLAIN),
            _ => self.ins().extractlane(vector.scalar(), index as u8),
        }
    }

    fn by_lanes(&mut self, ty: TypeId, mut lane: impl FnMut(&mut Self, u64) -> Value) -> Rvalue {
        if let Some(register) = scalar_type(self.types, ty) {
            let first = lane(self, 0);
            let mut vector = self.ins().splat(register, first);
            for index in 1..register.lane_count() {
                let value = lane(self, index.into());
                vector = self.ins().insertlane(vector, value, index as u8);
            }
            return Rvalue::Scalar(vector);
        }
        let address = self.temporary(ty);
        for index in 0..self.lane_count(ty) {
            let value = lane(self, index);
            self.write(value, address.plus(index * u64::from(self.type_of(value).bytes())), Access::PLAIN);
        }
        Rvalue::Memory(address)
    }

    /// The 16 bytes at an offset into a vector. A shorter vector is repeated, so that no lane raises an exception that
    /// a real one does not.
    fn register(&mut self, vector: Rvalue, ty: TypeId, offset: u64) -> Value {
        let register = self.register_type(ty).expect("the caller has checked the lanes");
        match (vector, self.size(ty)) {
            (Rvalue::Memory(address), 16..) => self.read(register, address.plus(offset), Access::PLAIN),
            (Rvalue::Memory(address), size) => {
                let bits = crate::shape::integer_type(size);
                let value = self.read(bits, address, Access::PLAIN);
                let repeated = self.ins().splat(bits.by(16 / bits.bytes()).unwrap_or(I8X16), value);
                self.recast(repeated, register)
            }
            _ => vector.scalar(),
        }
    }

    fn by_registers(&mut self, ty: TypeId, mut register: impl FnMut(&mut Self, u64) -> Value) -> Rvalue {
        if let Some(whole) = scalar_type(self.types, ty) {
            let value = register(self, 0);
            return Rvalue::Scalar(self.recast(value, whole));
        }
        let (address, size) = (self.temporary(ty), self.size(ty));
        for offset in (0..size).step_by(16) {
            let mut value = register(self, offset);
            if size < 16 {
                let words = self.recast(value, I64X2);
                value = self.ins().extractlane(words, 0);
            }
            self.write(value, address.plus(offset), Access::PLAIN);
        }
        Rvalue::Memory(address)
    }

    pub(super) fn vector_literal(&mut self, lanes: &[ExprId], ty: TypeId) -> Rvalue {
        let width = 128 / lanes.len();
        let packed = lanes.iter().rev().try_fold(0u128, |bits, &lane| match self.unit[lane].kind {
            ExprKind::Int(lane) | ExprKind::Float(lane) if (1..128).contains(&width) => {
                Some(bits << width | lane.get() & ((1 << width) - 1))
            }
            _ => None,
        });
        if let (Some(register), Some(bits)) = (scalar_type(self.types, ty), packed) {
            return Rvalue::Scalar(self.constant(register, bits));
        }
        self.by_lanes(ty, |this, index| this.scalar(lanes[index as usize]))
    }

    pub(super) fn splat(&mut self, lane: Value, ty: TypeId) -> Rvalue {
        match self.register_type(ty) {
            Some(register) => self.by_registers(ty, |this, _| this.ins().splat(register, lane)),
            None => self.by_lanes(ty, |_, _| lane),
        }
    }

    pub(super) fn vector_unary(&mut self, op: UnaryOp, vector: Rvalue, ty: TypeId) -> Rvalue {
        let lane = self.types.component(ty);
        let apply = |this: &mut Self, value| this.unary(op, Rvalue::Scalar(value), lane).scalar();
        match self.register_type(ty) {
            Some(_) => self.by_registers(ty, |this, offset| {
                let value = this.register(vector, ty, offset);
                apply(this, value)
            }),
            None => self.by_lanes(ty, |this, index| {
                let value = this.lane(vector, ty, index);
                apply(this, value)
            }),
        }
    }

    pub(super) fn vector_binary(&mut self, op: BinaryOp, a: Rvalue, b: Rvalue, ty: TypeId) -> Rvalue {
        let lane = self.types.component(ty);
        let has_instruction = self.register_type(ty).is_some_and(|register| match op {
            BinaryOp::Mul => register != I8X16,
            BinaryOp::Div | BinaryOp::Rem | BinaryOp::Shl | BinaryOp::Shr => register.lane_type().is_float(),
            _ => true,
        });
        if has_instruction {
            return self.by_registers(ty, |this, offset| {
                let [a, b] = [a, b].map(|vector| this.register(vector, ty, offset));
                this.real_binary(op, a, b, lane)
            });
        }
        self.by_lanes(ty, |this, index| {
            let [a, b] = [a, b].map(|vector| this.lane(vector, ty, index));
            this.real_binary(op, a, b, lane)
        })
    }

    /// Shifts every lane by one count.
    pub(super) fn vector_shift(&mut self, op: BinaryOp, vector: Rvalue, count: Value, ty: TypeId) -> Rvalue {
        if self.register_type(ty).is_none() {
            let counts = self.splat(count, ty);
            return self.vector_binary(op, vector, counts, ty);
        }
        let count = self.resize(count, I32, false);
        self.by_registers(ty, |this, offset| {
            let value = this.register(vector, ty, offset);
            this.integer_binary(op, value, count, ty)
        })
    }

    pub(super) fn vector_compare(&mut self, op: Comparison, left: ExprId, right: ExprId, result: TypeId) -> Rvalue {
        let (ty, operands) = (self.unit[left].ty, [self.expr(left), self.expr(right)]);
        let (lane, signed) = (self.types.component(ty), self.types.is_signed(ty));
        match self.register_type(ty) {
            Some(register) => self.by_registers(result, |this, offset| {
                let [a, b] = operands.map(|vector| this.register(vector, ty, offset));
                match register.lane_type().is_float() {
                    true => this.ins().fcmp(float_condition(op), a, b),
                    false => this.ins().icmp(integer_condition(op, signed), a, b),
                }
            }),
            None => self.by_lanes(result, |this, index| {
                let [a, b] = operands.map(|vector| Rvalue::Scalar(this.lane(vector, ty, index)));
                let (truth, mask) = (this.compare(op, a, b, lane), this.clif_type(this.types.component(result)));
                this.ins().bmask(mask, truth)
            }),
        }
    }

    pub(super) fn convert_vector(&mut self, operand: ExprId, to: TypeId) -> Rvalue {
        let (from, vector) = (self.unit[operand].ty, self.expr(operand));
        self.by_lanes(to, |this, index| {
            let lane = this.lane(vector, from, index);
            this.convert_real(lane, this.types.component(from), this.types.component(to))
        })
    }

    pub(super) fn shuffle(&mut self, sources: &[ExprId], mask: ExprId, ty: TypeId) -> Rvalue {
        let vectors: Vec<_> = sources.iter().map(|&source| (self.expr(source), self.unit[source].ty)).collect();
        let count: u64 = vectors.iter().map(|&(_, ty)| self.lane_count(ty)).sum();
        let picks = match self.unit[mask].kind {
            ExprKind::Vector(lanes) => {
                self.unit[lanes].iter().map(|&lane| Some(self.unit.integer(lane)? as u64 % count)).collect()
            }
            _ => None,
        };
        match picks {
            Some::<Vec<u64>>(picks) => self.constant_shuffle(&vectors, &picks, ty),
            None => self.variable_shuffle(&vectors, count, mask, ty),
        }
    }

    fn constant_shuffle(&mut self, vectors: &[(Rvalue, TypeId)], picks: &[u64], ty: TypeId) -> Rvalue {
        let (first, last) = (vectors[0], vectors[vectors.len() - 1]);
        if let (Rvalue::Scalar(a), Rvalue::Scalar(b), Some(register)) = (first.0, last.0, scalar_type(self.types, ty)) {
            let size = u64::from(register.lane_type().bytes());
            let bytes: Vec<u8> =
                picks.iter().flat_map(|pick| pick * size..(pick + 1) * size).map(|it| it as u8).collect();
            let mask = self.clif.func.dfg.immediates.push(bytes.into());
            let [a, b] = [a, b].map(|vector| self.recast(vector, I8X16));
            let shuffled = self.ins().shuffle(a, b, mask);
            return Rvalue::Scalar(self.recast(shuffled, register));
        }
        let split = self.lane_count(first.1);
        self.by_lanes(ty, |this, index| match picks[index as usize] {
            pick if pick < split => this.lane(first.0, first.1, pick),
            pick => this.lane(last.0, last.1, pick - split),
        })
    }

    fn variable_shuffle(&mut self, vectors: &[(Rvalue, TypeId)], count: u64, mask: ExprId, ty: TypeId) -> Rvalue {
        let (mask_type, mask, lane) = (self.unit[mask].ty, self.expr(mask), self.clif_type(self.types.component(ty)));
        let table = self.slot(count * u64::from(lane.bytes()), 16);
        for (index, &(vector, ty)) in (0..).zip(vectors) {
            self.store_value(table.plus(index * self.size(ty)), ty, vector);
        }
        self.by_lanes(ty, |this, index| {
            let pick = this.lane(mask, mask_type, index);
            let pick = this.resize(pick, I64, false);
            let pick = this.ins().band_imm_u(pick, count as i64 - 1);
            let offset = this.ins().imul_imm_u(pick, i64::from(lane.bytes()));
            let address = this.step(table, offset);
            this.read(lane, address, Access::PLAIN)
        })
    }
}
