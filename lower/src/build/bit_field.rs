//! Bit-fields: read from, and merged into, the bytes that hold them.

use attrcc_frontend::types::{BitField, TypeId};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::access::Access;
use super::{Address, Builder};
use crate::shape::integer_type;

impl Builder<'_> {
    /// The integer that holds a bit-field, in the machine's byte order. `bytes` is at most 16.
    fn load_container(&mut self, ty: TypeId, address: Address, access: Access, bytes: u64) -> Value {
        let container = integer_type(bytes.next_power_of_two().max(4));
        let value = self.read_bytes(container, address, bytes, access);
        self.order_container(ty, value, bytes)
    }

    fn order_container(&mut self, ty: TypeId, value: Value, bytes: u64) -> Value {
        if !self.types.is_reversed(ty) {
            return value;
        }
        let spare = u64::from(self.type_of(value).bytes()) - bytes;
        let swapped = self.swap_bytes(value);
        self.ins().ushr_imm_u(swapped, spare as i64 * 8)
    }

    /// A bit-field that touches 17 bytes, as its part in the lowest 8 and the rest, each with its offset.
    fn split_bits(&self, ty: TypeId, bits: BitField) -> [(u8, BitField); 2] {
        let low = BitField { shift: bits.shift, width: 64 - bits.shift, bytes: 8 };
        let high = BitField { shift: 0, width: bits.width - low.width, bytes: 9 };
        if self.types.is_reversed(ty) { [(9, low), (0, high)] } else { [(0, low), (8, high)] }
    }

    pub(super) fn load_bits(&mut self, ty: TypeId, address: Address, access: Access, bits: BitField) -> Value {
        if bits.bytes > 16 {
            let [low, high] = self.split_bits(ty, bits);
            let [a, b] = [low, high].map(|(offset, bits)| self.load_bits(ty, address.plus(offset), access, bits));
            let (a, b) = (self.truncate(a, low.1.width, false), self.ins().ishl_imm_u(b, i64::from(low.1.width)));
            return self.ins().bor(a, b);
        }
        let signed = self.types.is_signed(ty);
        let container = self.load_container(ty, address, access, bits.bytes.into());
        let value = if signed {
            let above = self.type_of(container).bits() - u32::from(bits.width);
            let top = self.ins().ishl_imm_u(container, i64::from(above - u32::from(bits.shift)));
            self.ins().sshr_imm_u(top, i64::from(above))
        } else {
            let low = self.ins().ushr_imm_u(container, i64::from(bits.shift));
            self.truncate(low, bits.width, false)
        };
        self.resize(value, self.clif_type(ty), signed)
    }

    pub(super) fn store_bits(&mut self, ty: TypeId, address: Address, access: Access, bits: BitField, value: Value) {
        if bits.bytes > 16 {
            let [low, high] = self.split_bits(ty, bits);
            let rest = self.ins().ushr_imm_u(value, i64::from(low.1.width));
            self.store_bits(ty, address.plus(low.0), access, low.1, value);
            return self.store_bits(ty, address.plus(high.0), access, high.1, rest);
        }
        let bytes = u64::from(bits.bytes);
        let old = self.load_container(ty, address, access, bytes);
        let container = self.type_of(old);
        let others = self.int(container, !(u128::MAX >> (128 - bits.width) << bits.shift) as i128);
        let kept = self.ins().band(old, others);
        let value = self.resize(value, container, false);
        let value = self.truncate(value, bits.width, false);
        let value = self.ins().ishl_imm_u(value, i64::from(bits.shift));
        let new = self.ins().bor(kept, value);
        let new = self.order_container(ty, new, bytes);
        self.write_bytes(new, address, bytes, access);
    }
}
