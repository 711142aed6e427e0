//! Statements.

use attrcc_frontend::arena::List;
use attrcc_frontend::name::Name;
use attrcc_frontend::tree::{
    ExprId, ExprKind, InitializerId, LabelId, LabelTraits, LocalId, LocalTraits, StmtId, StmtKind,
};
use attrcc_targets::Body;
use cranelift_codegen::ir::Block;
use cranelift_codegen::ir::types::I64;

use super::Builder;
use super::flow::Exit;
use super::place::{Place, Storage};
use crate::debug::Entity;
use crate::function::Scope;
use crate::shape::scalar_type;

/// The most nodes that a loop's test may have, to be written both before the loop and at its end.
const MOST_COPIED_NODES: u32 = 40;

impl Builder<'_> {
    pub(super) fn stmt(&mut self, stmt: StmtId) {
        let kind = self.unit[stmt].kind;
        if !matches!(kind, StmtKind::Block(..) | StmtKind::Empty | StmtKind::Label(_)) {
            self.locate(self.unit[stmt].span);
        }
        match kind {
            StmtKind::Empty => {}
            StmtKind::DeclareStatic(symbol) => self.note(Entity::Static(symbol)),
            StmtKind::Expr(expr) => self.full_expression(|this| this.discard(expr)),
            StmtKind::Block(body, end) => self.scoped(body, |this| this.locate(end)),
            StmtKind::Declare(local, initializer) => self.declare(local, initializer),
            StmtKind::If { test, then, otherwise } => self.if_statement(test, then, otherwise),
            StmtKind::Loop { test, step, body } => self.for_statement(test, step, body),
            StmtKind::DoWhile { body, test } => self.do_statement(body, test),
            StmtKind::Switch(switch) => self.switch(&self.unit[switch]),
            StmtKind::Label(label) => self.label(label),
            StmtKind::Goto(label) => self.goto(label),
            StmtKind::ComputedGoto(target) => self.computed_goto(target),
            StmtKind::Break => self.leave(self.breaks),
            StmtKind::Continue => self.leave(self.continues),
            StmtKind::Return(value) => self.return_statement(value),
            StmtKind::Asm(asm) => self.asm(&self.unit[asm]),
        }
    }

    /// Lowers statements in a scope of their own, and then `last` before that scope ends.
    pub(super) fn scoped<T>(&mut self, body: List<StmtId>, last: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, guard) = (self.scope, self.guard);
        self.scope = self.function.scopes.push(Scope { parent: Some(scope), inlined: None });
        for &stmt in &self.unit[body] {
            self.stmt(stmt);
        }
        let result = last(self);
        self.release_to(guard);
        (self.scope, self.guard) = (scope, guard);
        result
    }

    fn declare(&mut self, local: LocalId, initializer: Option<InitializerId>) {
        let home = self.make_home(local, self.scope);
        self.note_local(local);
        if home.mark.is_some() {
            self.allocate_local(local);
        }
        let is_exempt = self.unit[local].traits.contains(LocalTraits::UNINITIALIZED);
        let unset = self.unset.filter(|_| self.types.is_pointer(self.unit[local].ty));
        match (initializer, unset.or(self.program.options.auto_fill.filter(|_| !is_exempt))) {
            (Some(initializer), _) => {
                let place = self.local(local);
                self.full_expression(|this| this.initialize(place, initializer));
            }
            (None, _) if let Some(register) = self.stack_pointer_in(local) => {
                let (place, storage) = (self.local(local), Storage::Register(register));
                let value = self.load(Place { storage, ..place });
                self.store(place, value);
            }
            (None, Some(byte)) => self.fill_local(local, byte),
            (None, None) => {}
        }
        if home.mark.is_some() || self.unit[local].cleanup.is_some() {
            self.guard = Some(local);
        }
    }

    /// Programs read the stack pointer by declaring a variable in it. Gives the name that such a one uses.
    fn stack_pointer_in(&self, local: LocalId) -> Option<Name> {
        let local = &self.unit[local];
        let is_word = scalar_type(self.types, local.ty) == Some(I64);
        local.register.filter(|&name| is_word && matches!(self.program.name(name), "rsp" | "esp" | "sp"))
    }

    fn fill_local(&mut self, local: LocalId, byte: u8) {
        let place = self.local(local);
        if let Storage::Memory(address, _) = place.storage {
            return self.fill(address, place.ty, byte);
        }
        let value = self.constant(self.clif_type(place.ty), u128::from_le_bytes([byte; 16]));
        self.store(place, super::Rvalue::Scalar(value));
    }

    fn if_statement(&mut self, test: ExprId, then: StmtId, otherwise: Option<StmtId>) {
        let (taken, join) = (self.block(), self.block());
        let mut arm = (test, then, otherwise, taken);
        // A chain of `else if` has one end, however long it is.
        loop {
            let (test, then, otherwise, taken) = arm;
            let other = if otherwise.is_some() { self.block() } else { join };
            self.full_test(test, taken, other);
            self.enter(taken);
            self.stmt(then);
            let Some(otherwise) = otherwise else { break };
            self.jump(join, &[]);
            self.enter(other);
            let StmtKind::If { test, then, otherwise: next } = self.unit[otherwise].kind else {
                break self.stmt(otherwise);
            };
            self.locate(self.unit[otherwise].span);
            arm = (test, then, next, self.block());
        }
        self.fall_into(join, &[]);
    }

    fn loop_body(&mut self, body: StmtId, next: Block, end: Block) {
        let exit = |block| Some(Exit { block, guard: self.guard });
        let outer = (self.breaks, self.continues);
        (self.breaks, self.continues) = (exit(end), exit(next));
        self.stmt(body);
        (self.breaks, self.continues) = outer;
        self.fall_into(next, &[]);
    }

    fn loop_test(&mut self, test: Option<ExprId>, body: Block, end: Block) {
        match test {
            Some(test) => {
                self.locate(self.unit[test].span);
                self.full_test(test, body, end);
            }
            None => self.jump(body, &[]),
        }
    }

    /// When optimising, a loop is rotated, so that each round ends in the one branch that repeats it.
    fn for_statement(&mut self, test: Option<ExprId>, step: Option<ExprId>, body: StmtId) {
        let (top, next, end) = (self.block(), self.block(), self.block());
        let policy = self.function.policy;
        let mut budget = MOST_COPIED_NODES;
        let rotated = test.is_none_or(|test| policy.level > 0 && !policy.small && self.is_small(test, &mut budget));
        self.loop_test(test.filter(|_| rotated), top, end);
        self.enter_open(top);
        if !rotated {
            let start = self.block();
            self.loop_test(test, start, end);
            self.enter(start);
        }
        self.loop_body(body, next, end);
        if let Some(step) = step {
            self.locate(self.unit[step].span);
            self.full_expression(|this| this.discard(step));
        }
        self.loop_test(test.filter(|_| rotated), top, end);
        self.clif.seal_block(top);
        self.enter(end);
    }

    fn do_statement(&mut self, body: StmtId, test: ExprId) {
        if self.unit.integer(test) == Some(0) {
            let end = self.block();
            return self.loop_body(body, end, end);
        }
        let (top, next, end) = (self.block(), self.block(), self.block());
        self.jump(top, &[]);
        self.enter_open(top);
        self.loop_body(body, next, end);
        self.loop_test(Some(test), top, end);
        self.clif.seal_block(top);
        self.enter(end);
    }

    /// Whether an expression can be lowered twice, within a budget of nodes.
    fn is_small(&self, expr: ExprId, budget: &mut u32) -> bool {
        use ExprKind::*;
        let Some(left) = budget.checked_sub(1) else { return false };
        *budget = left;
        let mut all = |operands: &[ExprId]| operands.iter().all(|&operand| self.is_small(operand, budget));
        match self.unit[expr].kind {
            Local(_) | Symbol(_) | Int(_) | Float(_) => true,
            Deref(a) | Member(a, _) | Load(a) | Address(a) | Convert(a) | Unary(_, a) | Not(a) | Discard(a) => {
                all(&[a])
            }
            Binary(_, a, b) | Compare(_, a, b) | And(a, b) | Or(a, b) | PointerDifference(a, b) | Comma(a, b) => {
                all(&[a, b])
            }
            PointerAdd { pointer: a, offset: b }
            | Assign { place: a, value: b }
            | Modify { place: a, operand: b, .. } => all(&[a, b]),
            Builtin(_, arguments) => all(&self.unit[arguments]),
            _ => false,
        }
    }

    fn leave(&mut self, exit: Option<Exit>) {
        let exit = exit.expect("the tree has `break` and `continue` only where they have a target");
        self.release_to(exit.guard);
        self.jump(exit.block, &[]);
    }

    pub(super) fn label_block(&mut self, label: LabelId) -> Block {
        *self.labels[self.unit[label].index as usize].get_or_insert_with(|| self.clif.create_block())
    }

    fn label(&mut self, id: LabelId) {
        let (label, block) = (self.unit[id], self.label_block(id));
        // A run of cases shares one block.
        if label.name.is_none() && !self.ended && self.clif.current_block() == Some(block) {
            return;
        }
        if label.traits.contains(LabelTraits::COLD) {
            self.clif.set_cold_block(block);
        }
        self.jump(block, &[]);
        if label.name.is_some() { self.enter_open(block) } else { self.enter(block) }
    }

    /// A label in an operand that is never evaluated has no code, though a table or a nested function may name it.
    pub(super) fn finish_labels(&mut self) {
        for block in std::mem::take(&mut self.labels).into_iter().flatten() {
            if self.reached.contains(block) && !self.clif.func.layout.is_block_inserted(block) {
                self.enter(block);
                self.trap(Body::UNREACHABLE);
            }
        }
    }

    pub(super) fn goto(&mut self, label: LabelId) {
        if self.unit[label].owner != self.id {
            return self.nonlocal_goto(label);
        }
        let block = self.label_block(label);
        self.leave(Some(Exit { block, guard: self.unit[label].guard }));
    }
}
