//! `va_start` and `va_arg`, for the three shapes of `va_list`.

use attrcc_frontend::target::Features;
use attrcc_frontend::types::{TypeId, VaList};
use attrcc_targets::Location;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::access::Access;
use super::{Address, Builder, Rvalue};
use crate::abi::{Abi, Assigner, Mode, Piece, Rules};

/// Where a variadic function finds its unnamed arguments.
#[derive(Clone, Copy)]
pub struct Unnamed {
    /// The integer registers, then the vector registers, then the address of the first argument on the stack.
    saved: Address,
    used: Assigner,
}

/// The bytes that the integer registers and the vector registers take when saved.
fn area_sizes(rules: Rules) -> (i64, i64) {
    let (integers, floats) = rules.registers();
    (8 * i64::from(integers), 16 * i64::from(floats))
}

/// Where a register is in such an area.
pub fn saved_offset(rules: Rules, location: Location) -> Option<i64> {
    match location {
        Location::Integer(index) => Some(8 * i64::from(index)),
        Location::Float(index) => Some(area_sizes(rules).0 + 16 * i64::from(index)),
        _ => None,
    }
}

/// The parameter that tells where the unnamed arguments on the stack start.
fn first_unnamed(used: Assigner) -> Location {
    Location::StackBytes { offset: used.stack.next_multiple_of(8), size: 0 }
}

impl Builder<'_> {
    pub(super) fn has_vector_registers(&self) -> bool {
        self.features.intersects(Features::SSE | Features::FP)
    }

    pub(super) fn declare_unnamed(&mut self, abi: &mut Abi) {
        match abi.used.rules {
            _ if abi.used.legacy.is_some() => {}
            Rules::SystemV | Rules::Aapcs => abi.add_unused_registers(self.has_vector_registers()),
            Rules::Win64 | Rules::WindowsArm => abi.add_unused_registers(false),
            Rules::AppleArm => {}
        }
        abi.add_parameter(I64, first_unnamed(abi.used));
    }

    pub(super) fn save_unnamed(&mut self, abi: &Abi, values: &[Value]) {
        let (mut used, locations) = (abi.used, &abi.passing.parameters);
        let start = locations.iter().rposition(|&it| it == first_unnamed(used)).map(|index| values[index]);
        let mut start = start.expect("`declare_unnamed` has added it");
        if used.rules == Rules::WindowsArm && used.legacy.is_none() {
            // The entry leaves room for the registers just below the stack arguments.
            start = self.ins().iadd_imm_s(start, 8 * (i64::from(used.integers) - 8));
        }
        let (integer_bytes, float_bytes) = area_sizes(used.rules);
        let saved = self.slot((integer_bytes + float_bytes + 8) as u64, 16);
        self.write(start, saved.plus(integer_bytes + float_bytes), Access::PLAIN);
        match used.rules {
            _ if used.legacy.is_some() => (used.integers, used.floats) = used.rules.registers(),
            Rules::Win64 => used.integers = (used.stack / 8).min(4) as u8,
            _ => {}
        }
        for (&location, &value) in locations.iter().zip(values) {
            let address = match (location, used.rules) {
                (Location::Integer(index), _) if index < used.integers => continue,
                (Location::Float(index), _) if index < used.floats => continue,
                // Windows has the registers saved next to the stack arguments, so that one pointer walks them all.
                (Location::Integer(index), Rules::Win64 | Rules::WindowsArm) => {
                    Address::at(start).plus(8 * (index - used.integers))
                }
                (_, Rules::SystemV | Rules::Aapcs) if let Some(offset) = saved_offset(used.rules, location) => {
                    saved.plus(offset)
                }
                _ => continue,
            };
            self.write(value, address, Access::PLAIN);
        }
        self.frame.unnamed = Some(Unnamed { saved, used });
    }

    pub(super) fn va_start(&mut self, list: Address, shape: VaList) {
        let Unnamed { saved, used } = self.frame.unnamed.expect("the entry has saved the arguments");
        let (integer_bytes, float_bytes) = area_sizes(used.rules);
        let (integers, floats) = (8 * i128::from(used.integers), 16 * i128::from(used.floats));
        let stack = self.read(I64, saved.plus(integer_bytes + float_bytes), Access::PLAIN);
        let fields = match shape {
            VaList::Pointer => vec![stack],
            VaList::SystemV => {
                vec![self.int(I32, integers), self.int(I32, 48 + floats), stack, self.materialize(saved)]
            }
            VaList::Aapcs => {
                let tops = [integer_bytes, integer_bytes + float_bytes].map(|end| self.materialize(saved.plus(end)));
                vec![stack, tops[0], tops[1], self.int(I32, integers - 64), self.int(I32, floats - 128)]
            }
        };
        let mut offset = 0;
        for field in fields {
            self.write(field, list.plus(offset), Access::PLAIN);
            offset += self.type_of(field).bytes();
        }
    }

    pub(super) fn va_arg(&mut self, list: Address, shape: VaList, ty: TypeId) -> Rvalue {
        let rules = match shape {
            VaList::SystemV => Rules::SystemV,
            VaList::Aapcs => Rules::Aapcs,
            VaList::Pointer if self.is_x86() => Rules::Win64,
            VaList::Pointer => Rules::of(self.types.target, Default::default()),
        };
        let mut used = Assigner::new(rules, true);
        let mode = used.argument(self.types, ty, false);
        let pieces = match &mode {
            Mode::Direct(pieces) if pieces.is_empty() => return Rvalue::Memory(self.temporary(ty)),
            Mode::Direct(_) if rules == Rules::Win64 && rules.ignores(self.types, ty) => {
                return Rvalue::Memory(self.temporary(ty));
            }
            Mode::Direct(pieces) => &pieces[..],
            Mode::Indirect(_) => {
                let pointer = self.va_arg(list, shape, TypeId::VOID_POINTER).scalar();
                return self.load_value(Address::at(pointer), ty);
            }
            Mode::Bytes(_) => &[],
        };
        let align = Assigner::stack_alignment(self.types, rules, ty);
        let cursor = if shape == VaList::SystemV { list.plus(8) } else { list };
        if shape == VaList::Pointer || used.integers + used.floats == 0 {
            let address = self.next_on_stack(cursor, ty, align);
            return self.load_value(address, ty);
        }
        let (on_stack, join) = (self.block(), self.block());
        let results: Vec<_> = pieces.iter().map(|piece| self.clif.append_block_param(join, piece.ty)).collect();
        let starts = match shape {
            VaList::SystemV => self.next_system_v_registers(list, used, on_stack),
            _ => [self.next_aapcs_registers(list, used, align, on_stack); 2],
        };
        let values: Vec<_> = pieces.iter().map(|piece| self.saved_piece(starts, piece)).collect();
        self.jump(join, &values);
        self.enter(on_stack);
        let is_ignored = rules.ignores(self.types, ty);
        let address = if is_ignored { self.temporary(ty) } else { self.next_on_stack(cursor, ty, align) };
        let values: Vec<_> = pieces.iter().map(|it| self.read(it.ty, address.plus(it.offset), Access::PLAIN)).collect();
        self.fall_into(join, &values);
        self.join(ty, pieces, &results)
    }

    /// `starts` are the addresses of the first integer and the first vector register of the argument.
    fn saved_piece(&mut self, starts: [Address; 2], piece: &Piece) -> Value {
        let address = match piece.location {
            Location::Float(index) => starts[1].plus(16 * index),
            Location::Integer(index) => starts[0].plus(8 * index),
            other => unreachable!("{other:?} is not among the first registers"),
        };
        self.read(piece.ty, address, Access::PLAIN)
    }

    fn next_on_stack(&mut self, cursor: Address, ty: TypeId, align: u32) -> Address {
        let mut address = self.read(I64, cursor, Access::PLAIN);
        if align > 8 {
            address = self.ins().iadd_imm_s(address, i64::from(align) - 1);
            address = self.ins().band_imm_s(address, -i64::from(align));
        }
        let size = self.size(ty).next_multiple_of(8) as i64;
        let next = self.ins().iadd_imm_s(address, size);
        self.write(next, cursor, Access::PLAIN);
        Address::at(address)
    }

    /// psABI 3.5.7: the list holds an offset into the save area for each kind of register.
    fn next_system_v_registers(&mut self, list: Address, used: Assigner, on_stack: Block) -> [Address; 2] {
        let kinds = [(0, 8 * i64::from(used.integers), 48), (4, 16 * i64::from(used.floats), 176)];
        let offsets = kinds.map(|(field, _, _)| self.read(I32, list.plus(field), Access::PLAIN));
        let needed = || offsets.into_iter().zip(kinds).filter(|(_, (_, bytes, _))| *bytes > 0);
        for (offset, (_, bytes, end)) in needed() {
            let is_full = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, offset, end - bytes);
            self.branch_if(is_full, on_stack);
        }
        for (offset, (field, bytes, _)) in needed() {
            let next = self.ins().iadd_imm_u(offset, bytes);
            self.write(next, list.plus(field), Access::PLAIN);
        }
        let area = self.read(I64, list.plus(16), Access::PLAIN);
        offsets.map(|offset| {
            let offset = self.ins().uextend(I64, offset);
            Address::at(self.ins().iadd(area, offset))
        })
    }

    /// AAPCS64 10.1.5: the list holds a negative offset from the top of each save area.
    fn next_aapcs_registers(&mut self, list: Address, used: Assigner, align: u32, on_stack: Block) -> Address {
        let (top, field, bytes) = match used.floats {
            0 => (8, 24, 8 * i64::from(used.integers)),
            floats => (16, 28, 16 * i64::from(floats)),
        };
        let mut offset = self.read(I32, list.plus(field), Access::PLAIN);
        let is_full = self.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, offset, 0);
        self.branch_if(is_full, on_stack);
        if align > 8 && used.integers == 2 {
            offset = self.ins().iadd_imm_s(offset, 15);
            offset = self.ins().band_imm_s(offset, -16);
        }
        let next = self.ins().iadd_imm_s(offset, bytes);
        self.write(next, list.plus(field), Access::PLAIN);
        let overflows = self.ins().icmp_imm_s(IntCC::SignedGreaterThan, next, 0);
        self.branch_if(overflows, on_stack);
        let (top, offset) = (self.read(I64, list.plus(top), Access::PLAIN), self.ins().sextend(I64, offset));
        Address::at(self.ins().iadd(top, offset))
    }
}
