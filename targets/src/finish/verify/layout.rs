//! Lifts a function and lays it out again with no edit: Cranelift's frame stays, and no hole is filled.

use super::{Program, Reference};
use crate::Arch;
use crate::finish::{Assembler, BlockId, Callee, Compiled, Exit, Label, Machine, Op, emit, lift, order};
use crate::plan::Name;

/// What [`Machine::encode_unedited`] writes as Cranelift does, with zeros in any field for the linker.
pub enum Unedited<I> {
    Op(Op<I>),
    Dispatch(crate::finish::Dispatch, Label),
    Return,
}

pub(super) fn unedited<'a, M: Machine<'a>>(function: &'a Compiled<'a>) -> Program {
    let arch = function.linkage.settings.arch.describe();
    let mut graph = lift::lift::<M>(function, false);
    let order = order::order(&mut graph, function.body, arch);
    let label = |block: BlockId| Label(graph.constants.len() as u32 + block.as_u32());
    let mut out = Assembler::new(arch, graph.constants.len() + graph.blocks.len(), 0, false);
    let encode = |out: &mut Assembler, what| M::encode_unedited(function, &graph.constants, out, what);
    let mut references = Vec::new();
    for (index, placement) in order.iter().enumerate() {
        let (block, next) = (&graph.blocks[placement.block], order.get(index + 1).map(|next| next.block));
        let go = |out: &mut Assembler, to| {
            if Some(to) != next {
                out.jump(label(to));
            }
        };
        out.bind(label(placement.block));
        for item in &block.items {
            let start = out.position();
            encode(&mut out, Unedited::Op(item.op));
            // Each word of an AArch64 address has a field, where an x86-64 instruction ends in one.
            let first = if function.linkage.settings.arch == Arch::X86_64 { out.position().max(4) - 4 } else { start };
            references.extend((first..out.position()).step_by(4).filter_map(|at| Some((at, reference(item.op)?))));
        }
        match block.exit {
            Exit::Jump(to) => go(&mut out, to),
            Exit::Invoke { next, pad } => {
                out.cleanup(out.position(), label(pad));
                go(&mut out, next);
            }
            Exit::Branch { condition, taken, otherwise } if Some(taken) == next => {
                out.branch(arch.invert(condition), label(otherwise));
            }
            Exit::Branch { condition, taken, otherwise } => {
                out.branch(condition, label(taken));
                go(&mut out, otherwise);
            }
            Exit::Table(dispatch) => {
                let table = out.label();
                encode(&mut out, Unedited::Dispatch(dispatch, table));
                out.table(table, graph.tables[dispatch.table].targets.iter().copied().map(label));
            }
            Exit::Return => encode(&mut out, Unedited::Return),
            Exit::Trap | Exit::Unreachable => out.bytes(arch.trap()),
            Exit::TailCall { .. } => unreachable!("to turn a call into a jump is an edit"),
        }
    }
    emit::constants(&mut out, &graph.constants);
    out.relax();
    references.iter_mut().for_each(|(at, _)| *at = out.offset(*at));
    let code = out.finish(false);
    let pads = code.cleanups.iter().map(|cleanup| (cleanup.end, cleanup.pad)).collect();
    Program { code, references, pads, tables: Vec::new() }
}

fn reference<I>(op: Op<I>) -> Option<Reference> {
    match op {
        Op::Address { name, offset, .. } => Some(Reference::Name(name, offset)),
        Op::Call { callee: Callee::Linked(name), .. } => Some(Reference::Name(Name::Linked(name), 0)),
        Op::Operation(site) => Some(Reference::Operation(site)),
        Op::Inst(_) | Op::Call { .. } => None,
    }
}
