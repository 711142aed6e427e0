//! The initial values of objects of static storage.

use attrcc_frontend::tree::{self, Referent, SymbolTraits};
use attrcc_targets::{Data, Pointer};

use crate::program::{Program, label_value, symbol_id};

pub fn convert(program: &Program, id: tree::SymbolId, source: &tree::Data) -> Data {
    let (unit, symbol) = (program.unit, &program.unit[id]);
    let element = unit.types.innermost(symbol.ty);
    let is_string = symbol.traits.contains(SymbolTraits::STRING);
    let mut data = Data {
        size: source.size,
        writable: !is_string && (!element.is_const() || element.is_volatile()),
        mergeable: is_string && unit.types.size(element) == Some(1) && is_c_string(source),
        runs: source.chunks.iter().map(|chunk| (chunk.offset, chunk.bytes.clone())).collect(),
        pointers: Vec::new(),
    };
    for &tree::Relocation { offset, size, target, addend } in &source.relocations {
        let number = match target {
            Referent::Label(label) => label_value(unit, label),
            Referent::LabelDifference(left, right) => label_value(unit, left) - label_value(unit, right),
            Referent::Symbol(target) => {
                data.pointers.push(Pointer { offset, width: size, target: symbol_id(target), addend });
                continue;
            }
        };
        write(&mut data, offset, &number.wrapping_add(addend).to_le_bytes()[..usize::from(size.min(8))]);
    }
    let is_initialized = symbol.traits.contains(SymbolTraits::INITIALIZED);
    if is_initialized && !program.options.zero_in_bss && data.runs.is_empty() && data.size > 0 {
        write(&mut data, 0, &[0]);
    }
    data
}

/// Whether the only zero is the last byte.
fn is_c_string(data: &tree::Data) -> bool {
    let nonzero = |chunk: &tree::Chunk| chunk.bytes.iter().take_while(|&&byte| byte != 0).count() as u64;
    match &data.chunks[..] {
        [] => data.size == 1,
        [only] => only.offset == 0 && nonzero(only) + 1 == data.size,
        _ => false,
    }
}

fn write(data: &mut Data, offset: u64, bytes: &[u8]) {
    for (at, &byte) in (offset..).zip(bytes) {
        let after = data.runs.partition_point(|run| run.0 <= at);
        match data.runs[..after].last_mut() {
            Some((start, run)) if at - *start < run.len() as u64 => run[(at - *start) as usize] = byte,
            Some((start, run)) if at - *start == run.len() as u64 => run.push(byte),
            _ => data.runs.insert(after, (at, vec![byte])),
        }
    }
}

/// What some bytes of an object hold.
pub enum Contents {
    Bits(u64),
    Pointer(Pointer),
}

/// Reads up to 8 bytes. Gives `None` past the end, or for part of an address.
pub fn read(data: &Data, offset: u64, size: u64) -> Option<Contents> {
    let end = offset.checked_add(size).filter(|&end| end <= data.size)?;
    let first = data.pointers.partition_point(|pointer| pointer.offset + u64::from(pointer.width) <= offset);
    if let Some(&pointer) = data.pointers.get(first).filter(|pointer| pointer.offset < end) {
        return (pointer.offset == offset && pointer.width == 8 && size == 8).then_some(Contents::Pointer(pointer));
    }
    let byte = |at: u64| {
        let (start, run) = data.runs[..data.runs.partition_point(|run| run.0 <= at)].last()?;
        run.get((at - start) as usize).copied()
    };
    Some(Contents::Bits((offset..end).rev().fold(0, |bits, at| bits << 8 | u64::from(byte(at).unwrap_or(0)))))
}
