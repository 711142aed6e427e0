//! Moves out of loops what is the same in every round: computations, loads, and calls that only compute.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self, Block, Inst, InstBuilder, Opcode};
use cranelift_entity::SecondaryMap;

use super::alias::{Aliases, Origin, Span, Touch, touch};
use super::edit::{self, Arguments};
use super::graph::{Graph, successors, terminator};
use super::loops::Loops;
use super::node::{access, home, is_computation, is_harmless, is_leaf_value, weight};
use crate::effects::Effects;
use crate::function::Function;
use crate::program::Program;

/// A loop of at most this [weight] has registers to spare for what only some rounds need.
const SMALL_LOOP: u32 = 80;
/// No load leaves a loop with more stores and calls than this.
const MOST_WRITES: usize = 48;
/// Loops deeper within one than this are not searched for it.
const DEEPEST: usize = 8;

#[derive(Clone, Default)]
struct Body {
    /// In reverse postorder, with those of inner loops.
    blocks: Vec<Block>,
    is_too_deep: bool,
}

struct Loop<'a> {
    head: Block,
    /// The instruction before which things are put.
    end: Inst,
    loops: &'a Loops,
    writes: Option<Vec<Touch>>,
    has_calls: bool,
    is_small: bool,
    /// What the first round is sure to have read by now.
    seen: Vec<Span>,
}

pub fn hoist(function: &mut Function, program: &Program) {
    let mut graph = Graph::without_dominators(&function.body.clif);
    if !graph.has_cycle() {
        return;
    }
    graph.add_dominators();
    if add_preheaders(&mut function.body.clif, &graph) {
        graph = Graph::new(&function.body.clif);
    }
    let (loops, aliases) = (Loops::new(&graph), Aliases::new(function, program));
    let mut bodies = SecondaryMap::<Block, Body>::new();
    for &block in &graph.order {
        loops.around(block).take(DEEPEST).for_each(|head| bodies[head].blocks.push(block));
        loops.around(block).nth(DEEPEST).into_iter().for_each(|head| bodies[head].is_too_deep = true);
    }
    for &head in loops.heads.iter().filter(|&&head| !bodies[head].is_too_deep) {
        hoist_from(function, program, &aliases, (&graph, &loops), &bodies[head].blocks);
    }
}

/// Gives each loop one block that is its only way in and that leads nowhere else. Gives whether any was added.
fn add_preheaders(clif: &mut ir::Function, graph: &Graph) -> bool {
    let mut changed = false;
    for &head in graph.order.iter().filter(|&&block| graph.is_reentered(block)) {
        let entries: Vec<_> =
            graph.predecessors(head).iter().filter(|edge| !graph.dominates(head, edge.from)).collect();
        if matches!(entries[..], [only] if clif.dfg.insts[only.inst].opcode() == Opcode::Jump) {
            continue;
        }
        let preheader = edit::block_like(clif, head);
        clif.layout.insert_block(preheader, head);
        let arguments: Arguments = clif.dfg.block_params(preheader).iter().map(|&it| it.into()).collect();
        FuncCursor::new(clif).at_bottom(preheader).ins().jump(head, &arguments);
        entries.into_iter().for_each(|edge| edge.redirect(clif, preheader));
        changed = true;
    }
    changed
}

fn hoist_from(
    function: &mut Function,
    program: &Program,
    aliases: &Aliases,
    (graph, loops): (&Graph, &Loops),
    blocks: &[Block],
) {
    let (clif, head) = (&function.body.clif, blocks[0]);
    let insts = || blocks.iter().flat_map(|&block| clif.layout.block_insts(block).map(move |inst| (block, inst)));
    let writes = insts().filter_map(|(_, inst)| touch(function, program, inst)).filter(Touch::writes);
    let mut state = Loop {
        head,
        end: terminator(clif, graph.parent(head)),
        loops,
        writes: Some(writes.take(MOST_WRITES + 1).collect::<Vec<_>>()).filter(|it| it.len() <= MOST_WRITES),
        has_calls: insts().any(|(block, inst)| clif.dfg.insts[inst].opcode().is_call() && !clif.layout.is_cold(block)),
        is_small: insts().map(|(_, inst)| weight(&clif.dfg, inst)).sum::<u32>() <= SMALL_LOOP,
        seen: Vec::new(),
    };
    let latches: Vec<_> =
        graph.predecessors(head).iter().map(|edge| edge.from).filter(|&it| graph.dominates(head, it)).collect();
    // Whether the first round is sure to get this far.
    let mut is_certain = true;
    for &block in blocks {
        let in_every_round = latches.len() < 16 && latches.iter().all(|&latch| graph.dominates(block, latch));
        let is_own = loops.innermost(block) == Some(head);
        is_certain &= is_own;
        for inst in edit::block_insts(&function.body.clif, block) {
            let is_sure = is_certain && in_every_round;
            if is_own
                && (in_every_round || state.is_small)
                && state.may_hoist(function, program, aliases, inst, is_sure)
            {
                move_out(function, inst, state.end);
            } else if function.body.clif.dfg.insts[inst].opcode().is_call() {
                is_certain &= !program.effects(function, inst).intersects(Effects::OBSERVABLE | Effects::UNWINDS);
            }
        }
        let goes_on = |next| loops.contains(head, next) && graph.rank(next) > graph.rank(block);
        is_certain &= successors(&function.body.clif, block).all(goes_on);
    }
}

fn move_out(function: &mut Function, inst: Inst, end: Inst) {
    if let Some(callee) = function.called_symbol(inst) {
        function.tally.add(callee, |outcome| &mut outcome.hoisted);
    }
    function.body.clif.layout.remove_inst(inst);
    function.body.clif.layout.insert_inst(inst, end);
}

impl Loop<'_> {
    /// `is_sure` says that entering the loop means running the instruction.
    fn may_hoist(
        &mut self,
        function: &Function,
        program: &Program,
        aliases: &Aliases,
        inst: Inst,
        is_sure: bool,
    ) -> bool {
        let (clif, opcode) = (&function.body.clif, function.body.clif.dfg.insts[inst].opcode());
        let is_outside =
            |&value: &ir::Value| home(clif, value).is_some_and(|block| !self.loops.contains(self.head, block));
        if opcode.is_terminator() || !clif.dfg.inst_args(inst).iter().all(is_outside) {
            return false;
        }
        match touch(function, program, inst) {
            // An operation on floats may raise an exception that the program can see.
            None if clif.dfg.inst_args(inst).iter().any(|&it| !clif.dfg.value_type(it).lane_type().is_int()) => {
                is_computation(opcode) && is_sure
            }
            // What is as cheap as reloading it from the stack is not worth a register that calls must preserve.
            None if self.has_calls && is_trivial(clif, inst) => false,
            None => is_harmless(opcode) || (is_computation(opcode) && is_sure),
            Some(Touch::Load(span)) => {
                let is_kept =
                    |writes: &Vec<Touch>| writes.iter().all(|it| !aliases.may_write(program, function, it, &span));
                let is_safe =
                    is_sure || is_in_bounds(function, program, &span) || self.seen.iter().any(|it| it.covers(&span));
                self.seen.extend((is_sure && self.seen.len() < 16).then_some(span));
                is_safe
                    && access(&clif.dfg, inst).is_some_and(|it| !it.is_volatile)
                    && self.writes.as_ref().is_some_and(is_kept)
            }
            Some(Touch::Call(_, effects)) => {
                is_sure
                    && (effects.is_const() || (effects.is_pure() && self.writes.as_ref().is_some_and(Vec::is_empty)))
            }
            Some(_) => false,
        }
    }
}

fn is_trivial(clif: &ir::Function, inst: Inst) -> bool {
    let has_constant = clif.dfg.inst_args(inst).last().is_some_and(|&it| is_leaf_value(&clif.dfg, it));
    match clif.dfg.insts[inst].opcode() {
        Opcode::Icmp | Opcode::Ireduce | Opcode::Uextend | Opcode::Sextend => true,
        Opcode::Iadd | Opcode::Band => has_constant,
        _ => false,
    }
}

/// Whether some bytes are sure to be readable.
fn is_in_bounds(function: &Function, program: &Program, span: &Span) -> bool {
    let size = match span.origin {
        _ if !is_leaf_value(&function.body.clif.dfg, span.base) => None,
        Origin::Slot(slot) => Some(function.body.clif.sized_stack_slots[slot].size.into()),
        Origin::Symbol(symbol) => program.facts[symbol].size.filter(|_| program.facts[symbol].nonnull),
        _ => None,
    };
    size.is_some_and(|size| span.offset >= 0 && span.offset as u64 + u64::from(span.size) <= size)
}
