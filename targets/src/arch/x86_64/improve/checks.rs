//! Removes what is left of the checks that WebAssembly needs and portable CLIF does not.

use crate::arch::x86_64::condition;
use crate::arch::x86_64::inst::{Inst, Rm, opcode, prefix};
use crate::finish::{BlockId, Dispatch, Exit, Graph, Item, Op};

pub fn remove(graph: &mut Graph<Inst>) {
    let mut changed = false;
    for block in graph.blocks.keys() {
        changed |= skip_remainder_test(graph, block) || skip_conversion_test(graph, block);
        unclamp(graph, block);
    }
    if changed {
        graph.simplify(true);
    }
}

fn inst(item: Option<&Item<Inst>>) -> Option<Inst> {
    if let Op::Inst(inst) = item?.op { Some(inst) } else { None }
}

/// `srem` tests for a divisor of -1. Only that branches to an `idiv`, past the instruction that extends the dividend.
fn skip_remainder_test(graph: &mut Graph<Inst>, block: BlockId) -> bool {
    let Exit::Branch { condition: condition::NOT_EQUAL, taken, .. } = graph.blocks[block].exit else { return false };
    let divides =
        inst(graph.blocks[taken].items.first()).is_some_and(|it| (it.opcode | 1, it.reg) == (opcode::UNARY, 7));
    if divides {
        graph.blocks[block].exit = Exit::Jump(taken);
    }
    divides
}

/// A conversion to a signed integer compares its result with 1 to see whether that overflows. With the traps gone,
/// the code that then runs changes nothing but scratch registers, and comes back.
fn skip_conversion_test(graph: &mut Graph<Inst>, block: BlockId) -> bool {
    let Exit::Branch { condition: condition::NO_OVERFLOW, taken, otherwise } = graph.blocks[block].exit else {
        return false;
    };
    let items = &graph.blocks[block].items;
    let converts = inst(items.iter().nth_back(1)).is_some_and(|it| it.opcode == 0x12c);
    let compares = inst(graph.blocks[otherwise].items.first())
        .is_some_and(|it| it.opcode == 0x12e && it.rm == Rm::Register(it.reg));
    let found = converts && compares && matches!(graph.blocks[otherwise].exit, Exit::Jump(next) if next == taken);
    if found {
        graph.blocks[block].exit = Exit::Jump(taken);
    }
    found
}

/// The index of a table is clamped by `mov $size, limit; cmp limit, index; cmovb index, limit`.
fn unclamp(graph: &mut Graph<Inst>, block: BlockId) {
    let Exit::Table(dispatch) = graph.blocks[block].exit else { return };
    let items = &mut graph.blocks[block].items;
    let is_clamp = |it: Inst| (it.opcode, it.reg) == (opcode::CMOV + condition::BELOW as u16, dispatch.index);
    let Some(position) = items.iter().rposition(|item| inst(Some(item)).is_some_and(is_clamp)) else { return };
    let Op::Inst(clamp) = &mut items[position].op else { return };
    let Rm::Register(index) = clamp.rm else { return };
    // The allocator may have put moves after the clamp, and then the index may not be where it was.
    if position + 1 == items.len() && index != dispatch.temporaries[0] {
        items.pop();
        graph.guard_table(block, Dispatch { index, ..dispatch }, condition::ABOVE_OR_EQUAL);
    } else if items[position + 1..].iter().all(|item| is_move_keeping(item, dispatch)) {
        items[position].op = Op::Inst(Inst::new(opcode::LOAD, dispatch.index, index).prefixed(prefix::WIDE));
        graph.guard_table(block, dispatch, condition::ABOVE_OR_EQUAL);
    }
}

fn is_move_keeping(item: &Item<Inst>, dispatch: Dispatch) -> bool {
    inst(Some(item)).is_some_and(|it| it.as_move().is_some() && !it.effects().writes.contains(dispatch.index))
}
