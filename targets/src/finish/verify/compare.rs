//! Decides whether two layouts of a function mean the same, by a disassembler that is not ours.
//!
//! It walks both in step from their entries, along every edge, and passes over plain jumps. At each step both must have
//! the same instruction, symbol and constant. A branch may be inverted if its ways out are exchanged too.

use rustc_hash::FxHashSet;

use super::{Program, Reference};
use crate::arch::{Disassembler, Flow};

/// An offset in the old layout, and one in the new.
type Pair = (u32, u32);

struct Step {
    at: u32,
    next: u32,
    flow: Flow,
}

impl Program {
    /// The first instruction from `at` that is no plain jump, unless the jumps never end.
    fn step(&self, disassembler: &mut dyn Disassembler, mut at: u32) -> Result<Option<Step>, String> {
        let mut jumps = FxHashSet::default();
        loop {
            if at as usize >= self.code.bytes.len() {
                return Err(format!("control reaches {at:#x}, outside the function"));
            }
            match disassembler.flow(&self.code, at) {
                (_, Flow::Jump(to)) if jumps.insert(at) => at = to,
                (_, Flow::Jump(_)) => return Ok(None),
                (size, flow) => return Ok(Some(Step { at, next: at + size, flow })),
            }
        }
    }

    /// As many of these bytes as there are.
    fn bytes(&self, at: u32, size: u32) -> &[u8] {
        let rest = self.code.bytes.get(at as usize..).unwrap_or_default();
        &rest[..rest.len().min(size as usize)]
    }

    fn reference(&self, step: &Step) -> Option<Reference> {
        let &(at, reference) = self.references.get(self.references.partition_point(|&(at, _)| at < step.at))?;
        (at < step.next).then_some(reference)
    }

    fn table_entries(&self, at: u32) -> Option<u32> {
        let (extent, entries) = self.tables.get(self.tables.partition_point(|(extent, _)| extent.end <= at))?;
        extent.contains(&at).then_some(*entries)
    }

    fn table_target(&self, table: u32, index: u32) -> Option<u32> {
        Some(table.wrapping_add(u32::from_le_bytes(*self.bytes(table.checked_add(4 * index)?, 4).first_chunk()?)))
    }
}

pub(super) fn compare(disassembler: &mut dyn Disassembler, old: &Program, new: &Program) -> Result<(), String> {
    let (mut pending, mut seen) = (vec![(0, 0)], FxHashSet::default());
    while let Some(pair) = pending.pop() {
        if !seen.insert(pair) {
            continue;
        }
        match (old.step(disassembler, pair.0)?, new.step(disassembler, pair.1)?) {
            (Some(was), Some(is)) => {
                let same = old.bytes(was.at, was.next - was.at) == new.bytes(is.at, is.next - is.at)
                    || disassembler.meaning(&old.code, was.at) == disassembler.meaning(&new.code, is.at);
                if !same || follow((old, &was), (new, &is), &mut pending).is_none() {
                    let texts = [(old, was.at), (new, is.at)].map(|(it, at)| disassembler.meaning(&it.code, at));
                    return Err(format!("`{}` at {:#x} differs from `{}` at {:#x}", texts[0], was.at, texts[1], is.at));
                }
            }
            (None, None) => {}
            _ => return Err(format!("only one of {pair:#x?} jumps for ever")),
        }
    }
    Ok(())
}

/// Adds the pairs that come after two like instructions, unless these refer to different things.
fn follow((old, was): (&Program, &Step), (new, is): (&Program, &Step), pending: &mut Vec<Pair>) -> Option<()> {
    let reference = old.reference(was);
    (reference == new.reference(is)).then_some(())?;
    match (was.flow, is.flow) {
        (Flow::Stop, Flow::Stop) => return Some(()),
        (Flow::Branch { to: old_to, negated }, Flow::Branch { to: new_to, negated: new_negated }) => {
            let (taken, otherwise) = if negated == new_negated { (new_to, is.next) } else { (is.next, new_to) };
            pending.extend([(old_to, taken), (was.next, otherwise)]);
            return Some(());
        }
        (Flow::Call, Flow::Call) => match (old.pads.get(&was.next), new.pads.get(&is.next)) {
            (Some(&old_pad), Some(&new_pad)) => pending.push((old_pad, new_pad)),
            (None, None) => {}
            _ => return None,
        },
        (Flow::Data { .. }, Flow::Data { .. }) if reference.is_some() => {}
        (Flow::Data { at: from, size }, Flow::Data { at: to, .. }) => match old.table_entries(was.at) {
            Some(entries) if size.is_none() => {
                for index in 0..entries {
                    pending.push((old.table_target(from, index)?, new.table_target(to, index)?));
                }
            }
            _ => {
                // The only constants whose addresses Cranelift takes are tables of eight vectors.
                let constant = old.bytes(from, size.unwrap_or(8 * 16));
                (constant == new.bytes(to, constant.len() as u32)).then_some(())?;
            }
        },
        (Flow::Next, Flow::Next) => {}
        _ => return None,
    }
    pending.push((was.next, is.next));
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Arch;
    use crate::finish::{Assembler, Label};
    use crate::plan::Name;

    /// `if (equal) { load a constant; call; return } else switch { return; trap }`, with either arm first.
    fn sample(arch: Arch, load_first: bool) -> Program {
        let pick = |x86_64: &[u8], aarch64: u32| match arch {
            Arch::X86_64 => x86_64.to_vec(),
            Arch::Aarch64 => aarch64.to_le_bytes().to_vec(),
        };
        let refer = |out: &mut Assembler, opcode: &[u8], word, to| {
            out.bytes(if arch == Arch::X86_64 { opcode } else { &[] });
            out.refer(to);
            out.bytes(&pick(&(-4i32).to_le_bytes(), word));
        };
        let [second, constant, table, leave, trap] = [0, 1, 2, 3, 4].map(Label);
        let equal = if arch == Arch::X86_64 { 4 } else { 0x5400_0000 };
        let (machine, mut call) = (arch.describe(), 0);
        let mut out = Assembler::new(machine, 5, 0, false);
        out.branch(if load_first { machine.invert(equal) } else { equal }, second);
        for (index, loads) in [load_first, !load_first].into_iter().enumerate() {
            if index == 1 {
                out.bind(second);
            }
            if loads {
                refer(&mut out, &[0x0f, 0x10, 0x05], 0x9c00_0000, constant);
                call = out.position();
                out.bytes(&pick(&[0xff, 0xd0], 0xd63f_0000));
                out.bind(leave);
                out.bytes(&pick(&[0xc3], 0xd65f_03c0));
            } else {
                refer(&mut out, &[0x8d, 0x05], 0x1000_0000, table);
                out.bytes(&pick(&[0xff, 0xe0], 0xd61f_0000));
                out.table(table, [leave, trap].into_iter());
            }
        }
        out.bind(constant);
        out.bytes(b"sixteen bytes: !");
        out.bind(trap);
        out.bytes(&pick(&[0x0f, 0x0b], 0xc11f));
        out.relax();
        let references = vec![(out.offset(call), Reference::Name(Name::Incoming, 0))];
        Program { code: out.finish(false), references, tables: vec![(0..u32::MAX, 2)], ..Program::default() }
    }

    fn agrees(arch: Arch, corrupt: impl FnOnce(&mut Program)) -> bool {
        let mut new = sample(arch, false);
        corrupt(&mut new);
        compare(&mut *arch.describe().disassembler(), &sample(arch, true), &new).is_ok()
    }

    #[test]
    fn a_corrupted_layout_is_caught() {
        for arch in [Arch::X86_64, Arch::Aarch64] {
            assert!(agrees(arch, |_| {}), "{arch:?}: another order of the blocks means the same");
            // Every trap means the same, so the last word may change.
            for at in 0..sample(arch, false).code.bytes.len() - 4 {
                assert!(!agrees(arch, |it| it.code.bytes[at] ^= 1), "{arch:?}: a wrong bit in byte {at}");
            }
            assert!(!agrees(arch, |it| it.references[0].1 = Reference::Name(Name::Outgoing, 0)), "a wrong symbol");
            assert!(!agrees(arch, |it| it.pads.extend((0..64).map(|at| (at, 0)))), "a wrong landing pad");
        }
    }
}
