//! The built-in operations that no other file has a reason to hold.

use attrcc_frontend::builtins::Builtin;
use attrcc_frontend::tree::ExprId;
use attrcc_frontend::types::{FloatFormat, TypeId};
use attrcc_targets::{Body, Hole, X87};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F128, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::access::Access;
use super::arithmetic::float_condition;
use super::flow::FAULT;
use super::{Address, Builder, Rvalue};
use crate::helpers::CONSTANT_P;
use crate::shape::scalar_type;

impl Builder<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[ExprId], ty: TypeId) -> Rvalue {
        let value = match builtin {
            Builtin::ConstantP => self.constant_p(arguments[0]),
            Builtin::ObjectSize { kind, .. } => self.object_size(arguments[0], kind),
            Builtin::Overflow(op) => self.overflow_builtin(op, arguments),
            Builtin::Atomic(op, order) => return self.atomic_builtin(op, order, arguments),
            Builtin::ConvertVector => return self.convert_vector(arguments[0], ty),
            Builtin::Shuffle => {
                let (&mask, sources) = arguments.split_last().expect("a shuffle has a mask");
                return self.shuffle(sources, mask, ty);
            }
            Builtin::Apply => {
                let block = self.apply_arguments(arguments[0], arguments[1], arguments[2]);
                self.materialize(block)
            }
            _ => {
                let span = self.span;
                let operands: Vec<_> = arguments.iter().map(|&argument| self.scalar(argument)).collect();
                self.span = span;
                if self.types.is_void(ty) {
                    self.action(builtin, &operands);
                    return Rvalue::Void;
                }
                self.operation(builtin, &operands, arguments.first().map_or(ty, |&first| self.unit[first].ty))
            }
        };
        Rvalue::Scalar(if self.types.is_integer(ty) { self.resize(value, self.clif_type(ty), false) } else { value })
    }

    fn action(&mut self, builtin: Builtin, operands: &[Value]) {
        match builtin {
            Builtin::Unreachable if self.function.policy.level > 0 => self.trap(Body::UNREACHABLE),
            Builtin::Unreachable | Builtin::Trap => self.trap(FAULT),
            Builtin::Prefetch { write, locality } => {
                _ = self.hole_call(Hole::Prefetch { write, locality }, operands, &[])
            }
            Builtin::ClearCache if self.is_x86() => _ = self.ins().sequence_point(),
            Builtin::ClearCache => _ = self.call_on_words("__clear_cache", TypeId::VOID, operands),
            Builtin::StackRestore => _ = self.hole_call(Hole::RestoreStack, operands, &[]),
            Builtin::Longjmp => self.restore_context(Address::at(operands[0])),
            Builtin::Return => self.return_block(Address::at(operands[0])),
            Builtin::VaStart(shape) => self.va_start(Address::at(operands[0]), shape),
            Builtin::ThreadFence(order) => self.fence(order),
            Builtin::SignalFence => _ = self.ins().sequence_point(),
            _ => unreachable!("{builtin:?} has a value"),
        }
    }

    /// `ty` is the type of the first operand.
    fn operation(&mut self, builtin: Builtin, operands: &[Value], ty: TypeId) -> Value {
        match builtin {
            Builtin::Expect { .. } | Builtin::AssumeAligned { .. } => operands[0],
            Builtin::Alloca { align } => {
                self.allocas += 1;
                self.allocate(operands[0], align)
            }
            Builtin::StackSave => self.hole(Hole::SaveStack, &[], I64),
            Builtin::FrameAddress { level } => self.frame_address(level),
            Builtin::ReturnAddress { level: 0 } => self.ins().get_return_address(I64),
            Builtin::ReturnAddress { level } => {
                let frame = self.frame_address(level);
                self.read(I64, Address::at(frame).plus(8), Access::PLAIN)
            }
            Builtin::CallFrameAddress => self.hole(Hole::CallerStack, &[], I64),
            Builtin::ThreadPointer => self.hole(Hole::ThreadPointer, &[], I64),
            Builtin::Setjmp => self.hole(Hole::SaveContext, operands, I32),
            Builtin::ApplyArgs => self.materialize(self.frame.saved_arguments.expect("the entry has saved them")),
            Builtin::VaArgPack | Builtin::VaArgPackLen => {
                let count = self.packed_arguments().len();
                self.word(count as i64)
            }
            Builtin::ByteSwap => self.swap_bytes(operands[0]),
            Builtin::Abs => self.absolute(operands[0], ty),
            Builtin::CopySign => self.copy_sign(operands[0], operands[1], ty),
            Builtin::SignBit => {
                let (bits, sign) = self.bits_and_sign(operands[0], self.format(ty));
                let masked = self.ins().band(bits, sign);
                self.ins().icmp_imm_u(IntCC::NotEqual, masked, 0)
            }
            Builtin::Unordered => self.compare_floats(FloatCC::Unordered, operands[0], operands[1], ty),
            Builtin::QuietCompare(op) => self.compare_quietly(float_condition(op), operands[0], operands[1], ty),
            Builtin::MoveMask => {
                let lanes = self.recast(operands[0], self.type_of(operands[0]).as_int());
                self.ins().vhigh_bits(I32, lanes)
            }
            _ => self.count_bits(builtin, operands[0]),
        }
    }

    fn count_bits(&mut self, builtin: Builtin, value: Value) -> Value {
        match builtin {
            Builtin::LeadingZeros => self.ins().clz(value),
            Builtin::TrailingZeros => self.ins().ctz(value),
            Builtin::PopCount => self.count_ones(value),
            Builtin::Parity => {
                let count = self.count_ones(value);
                self.ins().band_imm_u(count, 1)
            }
            Builtin::FirstSet => {
                let zeros = self.ins().ctz(value);
                let position = self.ins().iadd_imm_u(zeros, 1);
                self.ins().select(value, position, value)
            }
            Builtin::LeadingSignBits => {
                let top = i64::from(self.type_of(value).bits()) - 1;
                let sign = self.ins().sshr_imm_u(value, top);
                let magnitude = self.ins().bxor(value, sign);
                let zeros = self.ins().clz(magnitude);
                self.ins().iadd_imm_s(zeros, -1)
            }
            _ => unreachable!("{builtin:?} has no value"),
        }
    }

    /// AArch64's instruction works in a vector register. Without those, ever wider fields are summed.
    fn count_ones(&mut self, mut value: Value) -> Value {
        if self.is_x86() || !self.function.body.general_registers_only {
            return self.ins().popcnt(value);
        }
        let ty = self.type_of(value);
        for width in (0..ty.bits().ilog2()).map(|step| 1 << step) {
            let mask = self.int(ty, (u128::MAX / ((1 << width) + 1)) as i128);
            let shifted = self.ins().ushr_imm_u(value, width);
            let [low, high] = [value, shifted].map(|fields| self.ins().band(fields, mask));
            value = self.ins().iadd(low, high);
        }
        value
    }

    fn frame_address(&mut self, level: u32) -> Value {
        let own = self.ins().get_frame_pointer(I64);
        (0..level.min(1 << 12)).fold(own, |frame, _| self.read(I64, Address::at(frame), Access::PLAIN))
    }

    fn constant_p(&mut self, operand: ExprId) -> Value {
        let ty = self.unit[operand].ty;
        match scalar_type(self.types, ty) {
            Some(scalar) if self.function.policy.level > 0 && scalar.bytes() <= 8 => {
                let value = self.scalar(operand);
                let word = self.pack_word(value, I64, false);
                self.call_on_words(CONSTANT_P, TypeId::INT, &[word]).scalar()
            }
            _ => self.word(0),
        }
    }

    fn format(&self, ty: TypeId) -> FloatFormat {
        self.types.float_format(ty).expect("the tree gives a floating type here")
    }

    pub(super) fn absolute(&mut self, value: Value, ty: TypeId) -> Value {
        match self.types.float_format(ty) {
            None if !self.types.is_signed(ty) => value,
            None => {
                // Only the negation can overflow.
                if self.program.options.trapv {
                    self.negate(value, ty);
                }
                self.ins().iabs(value)
            }
            Some(FloatFormat::Single | FloatFormat::Double) => self.ins().fabs(value),
            Some(FloatFormat::X87) => self.hole(Hole::X87(X87::Absolute), &[value], F128),
            Some(_) => {
                let zero = self.zero(ty).scalar();
                self.copy_sign(value, zero, ty)
            }
        }
    }

    fn copy_sign(&mut self, magnitude: Value, sign: Value, ty: TypeId) -> Value {
        let format = self.format(ty);
        if matches!(format, FloatFormat::Single | FloatFormat::Double) {
            return self.ins().fcopysign(magnitude, sign);
        }
        let ((kept, mask), (given, _)) = (self.bits_and_sign(magnitude, format), self.bits_and_sign(sign, format));
        let different = self.ins().bxor(kept, given);
        let change = self.ins().band(different, mask);
        let bits = self.ins().bxor(kept, change);
        self.recast(bits, self.type_of(magnitude))
    }

    /// The x87's ordering and libgcc's routines raise an exception for any NaN, so they must not see one.
    fn compare_quietly(&mut self, condition: FloatCC, a: Value, b: Value, ty: TypeId) -> Value {
        if self.format(ty) < FloatFormat::X87 {
            return self.compare_floats(condition, a, b, ty);
        }
        let unordered = self.compare_floats(FloatCC::Unordered, a, b, ty);
        let ordered = self.ins().bxor_imm_u(unordered, 1);
        let for_nan = self.int(self.type_of(ordered), (condition == FloatCC::NotEqual).into());
        self.unless(ordered, &[for_nan], |this| [this.compare_floats(condition, a, b, ty)].as_slice().into())[0]
    }
}
