//! Small blocks of memory, copied and filled a register at a time.

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::types::I8X16;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use smallvec::SmallVec;

use crate::shape::integer_type;

/// An ordinary access, which may be moved, merged or dropped.
pub const PLAIN: MemFlagsData = MemFlagsData::new().with_notrap();
pub const VOLATILE: MemFlagsData = MemFlagsData::new();

/// The most bytes that are copied or filled without a call.
pub const INLINE_BYTES: u64 = 128;

/// The type and offset of each access.
pub type Chunks = SmallVec<[(Type, i32); 8]>;

/// Cuts `size` bytes into the largest accesses, of at most `widest` bytes, that do not overlap.
pub fn cut(size: u64, widest: u64) -> Chunks {
    let mut chunks = Chunks::new();
    let mut offset = 0;
    while offset < size {
        let bytes = widest.min(1 << (size - offset).ilog2());
        chunks.push((if bytes == 16 { I8X16 } else { integer_type(bytes) }, offset as i32));
        offset += bytes;
    }
    chunks
}

/// Reads everything before it writes anything, so the blocks may overlap.
pub fn copy(at: &mut FuncCursor, flags: MemFlagsData, to: Value, from: Value, chunks: &[(Type, i32)]) {
    let values: SmallVec<[Value; 8]> =
        chunks.iter().map(|&(ty, offset)| at.ins().load(ty, flags, from, offset)).collect();
    for (value, &(_, offset)) in values.into_iter().zip(chunks) {
        at.ins().store(flags, value, to, offset);
    }
}

pub fn fill(at: &mut FuncCursor, to: Value, byte: u8, chunks: &[(Type, i32)]) {
    let pattern = u64::from_le_bytes([byte; 8]);
    for &(ty, offset) in chunks {
        let value = if ty.is_vector() {
            let constant = at.func.dfg.constants.insert([byte; 16].as_slice().into());
            at.ins().vconst(ty, constant)
        } else {
            let integer = at.ins().iconst(ty.as_int(), (pattern >> (64 - ty.bits())) as i64);
            if ty.is_int() { integer } else { at.ins().bitcast(ty, MemFlagsData::new(), integer) }
        };
        at.ins().store(PLAIN, value, to, offset);
    }
}
