//! One walk down the dominator tree that folds constants and branches, numbers values and forwards memory.
//!
//! An operand is simplified before its user, so each rule looks at canonical forms: a constant on the right, one copy
//! of each constant, in the entry block. New operations are made through the same rules.

mod algebra;
mod bits;
mod bytes;
mod calls;
mod compare;
mod divide;
mod floats;
mod memory;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self, Block, DataFlowGraph, Inst, InstructionData, Opcode, Type, Value};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use self::memory::Memory;
use super::alias::Aliases;
use super::edit;
use super::graph::{Edge, Graph, destinations, terminator};
use super::node::{self, Node, evaluate, home, is_computation, is_leaf, is_word, mask};
use crate::function::Function;
use crate::program::Program;

/// How deeply the making of one operation may lead to that of others.
const DEEPEST_REWRITE: u32 = 24;

/// What the walk found that may give other passes more to do.
#[derive(Clone, Copy, Default)]
pub struct Findings {
    /// A call through a pointer became a direct one.
    pub direct_calls: bool,
}

/// `is_last` says that no inlining will follow, so that what is not known now never will be.
pub fn simplify(function: &mut Function, program: &Program, is_last: bool) -> Findings {
    let graph = Graph::new(&function.body.clif);
    edit::remove_blocks_outside(&mut function.body.clif, &graph);
    let (aliases, capacity) = (Aliases::new(function, program), function.body.clif.dfg.num_values());
    let entry = graph.order[0];
    let first = function.body.clif.layout.first_inst(entry).expect("every block has a terminator");
    let mut simplifier = Simplifier {
        numbering: function.policy.optimizes(),
        function,
        program,
        graph: &graph,
        aliases,
        is_last,
        block: entry,
        inst: first,
        next: None,
        depth: 0,
        numbers: FxHashMap::with_capacity_and_hasher(capacity / 2, Default::default()),
        possible: SecondaryMap::with_default(u64::MAX),
        conditions: FxHashMap::default(),
        dead: EntitySet::new(),
        taken: SecondaryMap::new(),
        inverted: EntitySet::new(),
        memory: Memory::default(),
        calls: FxHashMap::default(),
        findings: Findings::default(),
    };
    graph.preorder().into_iter().for_each(|block| simplifier.visit_block(block));
    simplifier.finish()
}

struct Simplifier<'a> {
    function: &'a mut Function,
    program: &'a Program<'a>,
    graph: &'a Graph,
    aliases: Aliases,
    is_last: bool,
    /// Whether a value may stand in for a later one, and so live longer.
    numbering: bool,

    block: Block,
    /// New instructions go before this one.
    inst: Inst,
    next: Option<Inst>,
    depth: u32,

    numbers: FxHashMap<(InstructionData, Type), Value>,
    /// The bits of each integer that may be set.
    possible: SecondaryMap<Value, u64>,
    conditions: compare::Conditions,
    /// The blocks that the walk has found it cannot reach.
    dead: EntitySet<Block>,
    /// The one destination that a block's branch can take. Branches change only at the end, so that edges stay valid.
    taken: SecondaryMap<Block, Option<u32>>,
    /// The blocks whose branch now tests the opposite, and is to have its destinations swapped.
    inverted: EntitySet<Block>,
    memory: Memory,
    calls: calls::Calls,
    findings: Findings,
}

impl Simplifier<'_> {
    fn clif(&self) -> &ir::Function {
        &self.function.body.clif
    }

    fn dfg(&self) -> &DataFlowGraph {
        &self.function.body.clif.dfg
    }

    fn ty(&self, value: Value) -> Type {
        self.dfg().value_type(value)
    }

    fn node(&self, value: Value) -> Node {
        node::node(self.dfg(), value)
    }

    fn integer(&self, value: Value) -> Option<u64> {
        node::integer(self.dfg(), value)
    }

    /// The operands of an operation with a constant.
    fn with_constant(&self, value: Value, opcode: Opcode) -> Option<(Value, u64)> {
        match self.node(value) {
            Node::Binary(found, a, b) if found == opcode => Some((a, self.integer(b)?)),
            _ => None,
        }
    }

    fn finish(self) -> Findings {
        let clif = &mut self.function.body.clif;
        for &block in &self.graph.order {
            let branch = terminator(clif, block);
            if let Some(index) = self.taken[block] {
                edit::make_jump(clif, branch, destinations(clif, branch)[index as usize]);
            } else if let InstructionData::Brif { blocks, .. } = &mut clif.dfg.insts[branch]
                && self.inverted.contains(block)
            {
                blocks.swap(0, 1);
            }
        }
        self.findings
    }

    /// Whether control may take an edge, for all that the walk has seen so far.
    fn may_take(&self, edge: &Edge) -> bool {
        !self.dead.contains(edge.from) && self.taken[edge.from].is_none_or(|index| index == edge.index)
    }

    fn visit_block(&mut self, block: Block) {
        let graph = self.graph;
        let mut entries = graph.predecessors(block).iter().filter(|edge| !graph.dominates(block, edge.from));
        let is_entered = !self.dead.contains(graph.parent(block)) && entries.any(|edge| self.may_take(edge));
        if block != graph.order[0] && !is_entered {
            self.dead.insert(block);
            return;
        }
        (self.block, self.next) = (block, self.clif().layout.first_inst(block));
        self.inst = self.next.unwrap_or(self.inst);
        self.memory.begin_block();
        self.enter(block);
        while let Some(inst) = self.next {
            (self.inst, self.next) = (inst, self.clif().layout.next_inst(inst));
            self.visit_inst(inst);
        }
        self.memory.end_block(block);
    }

    /// Learns what the edges into a block say about its parameters and about the test that led here.
    fn enter(&mut self, block: Block) {
        let edges: smallvec::SmallVec<[Edge; 4]> =
            self.graph.predecessors(block).iter().filter(|it| self.may_take(it)).copied().collect();
        if edges.is_empty() || self.graph.is_reentered(block) {
            return;
        }
        for index in 0..self.dfg().num_block_params(block) {
            let parameter = self.dfg().block_params(block)[index];
            let mut given = edges.iter().map(|edge| edit::argument(self.clif(), edge.call(self.clif()), index));
            let possible = given.clone().fold(0, |bits, value| bits | value.map_or(u64::MAX, |it| self.possible[it]));
            match given.next().flatten().filter(|&first| given.all(|value| value == Some(first))) {
                Some(value) => edit::replace_parameter(&mut self.function.body.clif, parameter, value),
                None => self.possible[parameter] = possible,
            }
        }
        if let [edge] = edges[..]
            && let InstructionData::Brif { arg, .. } = self.dfg().insts[edge.inst]
        {
            self.assume(arg, (edge.index == 0) != self.inverted.contains(edge.from));
        }
    }

    fn visit_inst(&mut self, inst: Inst) {
        let dfg = &mut self.function.body.clif.dfg;
        for index in 0..dfg.inst_args(inst).len() {
            let operand = dfg.resolve_aliases(dfg.inst_args(inst)[index]);
            dfg.inst_args_mut(inst)[index] = operand;
        }
        let data = dfg.insts[inst];
        match data {
            InstructionData::Brif { arg, .. } => self.visit_branch(inst, arg),
            InstructionData::BranchTable { arg, .. } => {
                let count = destinations(self.clif(), inst).len() as u64 - 1;
                self.taken[self.block] =
                    self.integer(arg).map(|index| if index < count { index as u32 + 1 } else { 0 });
            }
            InstructionData::Load { .. } | InstructionData::Store { .. } => self.visit_access(inst),
            InstructionData::Unary { opcode: Opcode::Isplit, arg } => self.visit_split(inst, arg),
            _ if data.opcode().is_call() => self.visit_call(inst),
            _ if is_computation(data.opcode()) && dfg.inst_results(inst).len() == 1 => {
                self.visit_computation(inst, data)
            }
            _ => self.note_touch(inst),
        }
    }

    fn visit_branch(&mut self, inst: Inst, test: Value) {
        let (test, is_inverted) = self.bare_test(test);
        self.function.body.clif.dfg.inst_args_mut(inst)[0] = test;
        if is_inverted {
            self.inverted.insert(self.block);
        }
        self.taken[self.block] = self.truth(test).map(|truth| u32::from(truth == is_inverted));
    }

    fn visit_split(&mut self, inst: Inst, whole: Value) {
        let halves = match self.node(whole) {
            Node::Binary(Opcode::Iconcat, low, high) => [low, high],
            _ => return,
        };
        edit::replace(&mut self.function.body.clif, inst, &halves);
    }

    fn visit_computation(&mut self, inst: Inst, data: InstructionData) {
        let result = self.dfg().first_result(inst);
        let ty = self.ty(result);
        match self.fold(&data, ty).or_else(|| self.known(data, ty)) {
            Some(value) if value != result => edit::replace(&mut self.function.body.clif, inst, &[value]),
            _ => self.remember(inst, data, ty),
        }
    }

    /// A simpler value that an operation equals.
    fn fold(&mut self, data: &InstructionData, ty: Type) -> Option<Value> {
        let node = Node::of(data);
        if is_leaf(data.opcode()) || self.depth > DEEPEST_REWRITE {
            return None;
        }
        self.depth += 1;
        let on_words = is_word(ty) && data.arguments(&self.dfg().value_lists).iter().all(|&it| is_word(self.ty(it)));
        let constant = on_words.then(|| evaluate(node, ty, |it| Some((self.integer(it)?, self.ty(it))))).flatten();
        let folded = match (constant, node) {
            (Some(bits), _) => Some(self.int(ty, bits)),
            (_, Node::Select(test, a, b)) => self.fold_select(test, a, b, ty),
            _ if !on_words => self.fold_other(data, ty),
            (_, Node::Unary(opcode, a)) => self.fold_unary(opcode, a, ty),
            (_, Node::Binary(opcode, a, b)) => self.fold_binary(opcode, a, b, ty),
            (_, Node::Compare(condition, a, b)) => self.fold_compare(condition, a, b),
            _ => None,
        };
        self.depth -= 1;
        folded
    }

    fn known(&self, data: InstructionData, ty: Type) -> Option<Value> {
        let value = *self.numbers.get(&(data, ty))?;
        let is_shared = self.numbering || is_leaf(data.opcode());
        (is_shared && self.graph.dominates(home(self.clif(), value)?, self.block)).then_some(value)
    }

    fn remember(&mut self, inst: Inst, data: InstructionData, ty: Type) {
        let result = self.dfg().first_result(inst);
        self.numbers.insert((data, ty), result);
        if is_word(ty) {
            self.possible[result] = self.possible_bits(&data, ty) & mask(ty);
        }
        let layout = &mut self.function.body.clif.layout;
        if is_leaf(data.opcode()) && self.block != self.graph.order[0] {
            layout.remove_inst(inst);
            layout.insert_inst(inst, layout.last_inst(self.graph.order[0]).expect("every block has a terminator"));
        }
    }

    /// Makes an operation, unless it folds or is already there.
    fn make(&mut self, data: InstructionData, ty: Type) -> Value {
        if let Some(value) = self.fold(&data, ty).or_else(|| self.known(data, ty)) {
            return value;
        }
        let clif = &mut self.function.body.clif;
        let (inst, location) = (clif.dfg.make_inst(data), clif.srcloc(self.inst));
        clif.dfg.make_inst_results(inst, ty);
        clif.layout.insert_inst(inst, self.inst);
        if !location.is_default() {
            clif.set_srcloc(inst, location);
        }
        self.remember(inst, data, ty);
        self.dfg().first_result(inst)
    }

    fn int(&mut self, ty: Type, bits: u64) -> Value {
        self.make(InstructionData::UnaryImm { opcode: Opcode::Iconst, imm: ((bits & mask(ty)) as i64).into() }, ty)
    }

    fn unary(&mut self, opcode: Opcode, arg: Value, ty: Type) -> Value {
        self.make(InstructionData::Unary { opcode, arg }, ty)
    }

    fn binary(&mut self, opcode: Opcode, a: Value, b: Value) -> Value {
        self.make(InstructionData::Binary { opcode, args: [a, b] }, self.ty(a))
    }

    fn by_constant(&mut self, opcode: Opcode, a: Value, bits: u64) -> Value {
        let b = self.int(self.ty(a), bits);
        self.binary(opcode, a, b)
    }

    fn icmp(&mut self, cond: IntCC, a: Value, b: Value) -> Value {
        self.make(InstructionData::IntCompare { opcode: Opcode::Icmp, cond, args: [a, b] }, I8)
    }

    fn select(&mut self, test: Value, a: Value, b: Value) -> Value {
        self.make(InstructionData::Ternary { opcode: Opcode::Select, args: [test, a, b] }, self.ty(a))
    }

    fn recast(&mut self, arg: Value, ty: Type) -> Value {
        let flags = ir::MemFlagsData::new().with_endianness(ir::Endianness::Little);
        let flags = self.function.body.clif.dfg.mem_flags.insert_unchecked(flags);
        self.make(InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, flags }, ty)
    }

    /// Reduces an integer, or extends it by `extension`.
    fn resize(&mut self, value: Value, ty: Type, extension: Opcode) -> Value {
        match self.ty(value).bits().cmp(&ty.bits()) {
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.unary(Opcode::Ireduce, value, ty),
            std::cmp::Ordering::Less => self.unary(extension, value, ty),
        }
    }

    /// The opposite of a value that is 0 or 1.
    fn negation(&mut self, value: Value) -> Value {
        match self.node(value) {
            Node::Compare(condition, a, b) => self.icmp(condition.complement(), a, b),
            _ => self.by_constant(Opcode::Bxor, value, 1),
        }
    }
}
