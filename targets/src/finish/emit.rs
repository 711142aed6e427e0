//! Emits the blocks in their order, then the constants and tables.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::order::Placement;
use super::{Assembler, Block, BlockId, Callee, Compiled, Constant, Exit, Graph, Item, Label, Machine, Op};
use crate::arch::Architecture;
use crate::code::{Code, Seh, Variables};
use crate::plan::{Call, Extra, Operation, SiteId, SiteKind};
use crate::register::RegSet;
use crate::{Arch, Error};

/// The most instructions of a dispatch that is copied into the blocks that jump to it.
const THREADED_DISPATCH: usize = 16;

/// `lea 0(%rsp), %rsp`, with a displacement of 32 bits.
const HOOK_SITE: [u8; 8] = [0x48, 0x8d, 0xa4, 0x24, 0, 0, 0, 0];

pub(super) struct Emitter<'a, 'b, M: Machine<'a>> {
    pub function: &'a Compiled<'a>,
    pub arch: &'static dyn Architecture,
    pub frame: &'b M,
    pub out: Assembler,
    graph: &'b Graph<M::Inst>,
    used_tables: Vec<bool>,
    /// The position after the last call that must not return straight to an epilogue.
    return_address: Option<u32>,
}

pub fn emit<'a, 'b, M: Machine<'a>>(
    function: &'a Compiled<'a>,
    frame: &'b M,
    graph: &'b Graph<M::Inst>,
    order: &[Placement],
) -> Result<Code, Error> {
    let arch = function.linkage.settings.arch.describe();
    let labels = graph.constants.len() + graph.tables.len() + graph.blocks.len();
    let out = open(function, labels, function.buffer().data().len());
    let used_tables = vec![false; graph.tables.len()];
    let mut emitter = Emitter { function, arch, frame, out, graph, used_tables, return_address: None };
    emitter.enter();
    let landings = emitter.landings();
    // LLVM's assembler must know the length of a function to describe it for Windows on Arm.
    let may_pad = !(function.is_windows() && function.linkage.settings.arch == Arch::Aarch64);
    for (index, placement) in order.iter().enumerate() {
        if placement.aligned && may_pad {
            emitter.part_from_call();
            emitter.out.align(16, 10);
        }
        let label = emitter.label(placement.block);
        emitter.out.bind(label);
        if landings[placement.block] {
            emitter.out.bytes(arch.landing());
        }
        emitter.block(&graph.blocks[placement.block], order.get(index + 1).map(|next| next.block))?;
    }
    emitter.pool();
    emitter.out.code.variables = emitter.variables();
    Ok(emitter.out.finish(function.linkage.settings.verify))
}

/// A function that is nothing but its assembly statements.
pub fn naked(function: &Compiled) -> Result<Code, Error> {
    let arch = function.linkage.settings.arch.describe();
    let mut out = open(function, 0, 0);
    for site in function.plan.sites.values() {
        let SiteKind::Operation(Operation::Asm(statement)) = &site.kind else { continue };
        out.locate(site.location);
        let pieces = statement.expand(arch, &statement.operands, &[]).map_err(|error| error.at(site.location))?;
        out.text(pieces, statement.asm.origin.clone());
    }
    out.bytes(arch.trap());
    out.end_text();
    Ok(out.finish(function.linkage.settings.verify))
}

pub fn constants(out: &mut Assembler, constants: &[Constant]) {
    // The vectors come first, so nothing after them needs padding.
    match constants.first() {
        Some(Constant::Vector(_)) => out.align(16, 16),
        Some(Constant::Scalar(_)) => out.align(8, 8),
        None => {}
    }
    for (index, constant) in constants.iter().enumerate() {
        out.bind(Label(index as u32));
        constant.write(out);
    }
}

impl Constant {
    pub fn write(&self, out: &mut Assembler) {
        match self {
            Self::Vector(bytes) => out.bytes(bytes),
            Self::Scalar(bits) => out.bytes(&bits.to_le_bytes()),
        }
    }
}

/// Starts a function with what comes before its prologue.
fn open(function: &Compiled, labels: usize, capacity: usize) -> Assembler {
    let (body, settings) = (function.body, function.linkage.settings);
    let arch = settings.arch.describe();
    let mut out = Assembler::new(arch, labels, capacity, settings.debug);
    out.code.features = body.features.clone();
    out.code.align = if body.optimize && !body.small { 16 } else { arch.nop().len() as u32 };
    out.locate(body.location);
    let idle = |out: &mut Assembler, instruction| {
        out.bytes(instruction);
        function.note_unwind(out, Seh::Nop, []);
    };
    if settings.protect_branches && body.landing_pad {
        idle(&mut out, arch.landing());
    }
    if body.hookable && settings.arch == Arch::X86_64 {
        out.code.is_hookable = true;
        out.raw(&HOOK_SITE);
    }
    if body.patch.total > 0 {
        let before = (body.patch.before * arch.nop().len() as u32) as i32;
        out.code.patch = Some(if before > 0 { -before } else { out.position() as i32 });
        (body.patch.before..body.patch.total).for_each(|_| idle(&mut out, arch.nop()));
    }
    out
}

impl<'a, M: Machine<'a>> Emitter<'a, '_, M> {
    fn table_label(&self, table: usize) -> Label {
        Label((self.graph.constants.len() + table) as u32)
    }

    fn label(&self, block: BlockId) -> Label {
        self.table_label(self.graph.tables.len() + block.index())
    }

    /// The blocks that are reached indirectly, if they have to be marked.
    fn landings(&self) -> SecondaryMap<BlockId, bool> {
        let mut landings = SecondaryMap::new();
        if self.function.linkage.settings.protect_branches {
            let pad = |block: &Block<_>| if let Exit::Invoke { pad, .. } = block.exit { Some(pad) } else { None };
            let pads = self.graph.blocks.values().filter_map(pad);
            self.graph
                .tables
                .iter()
                .flat_map(|table| &table.targets)
                .copied()
                .chain(pads)
                .for_each(|block| landings[block] = true);
        }
        landings
    }

    fn enter(&mut self) {
        self.frame.enter(&mut self.out);
        for &(register, slot) in &self.function.plan.incoming {
            self.frame.store(&mut self.out, register, self.function.slot(slot), 8);
        }
    }

    fn block(&mut self, block: &Block<M::Inst>, next: Option<BlockId>) -> Result<(), Error> {
        for (index, item) in block.items.iter().enumerate() {
            let pad = match block.exit {
                Exit::Invoke { pad, .. } if index + 1 == block.items.len() => Some(self.label(pad)),
                _ => None,
            };
            self.item(item, pad).map_err(|error| error.at(item.location))?;
        }
        self.out.locate(block.location);
        match block.exit {
            Exit::Jump(to) | Exit::Invoke { next: to, .. } => return self.go(to, next),
            Exit::Branch { condition, taken, otherwise } if Some(taken) == next => {
                self.out.branch(self.arch.invert(condition), self.label(otherwise));
            }
            Exit::Branch { condition, taken, otherwise } => {
                self.out.branch(condition, self.label(taken));
                return self.go(otherwise, next);
            }
            Exit::Table(dispatch) => {
                self.used_tables[dispatch.table] = true;
                let table = self.table_label(dispatch.table);
                self.frame.dispatch(&mut self.out, dispatch, table);
            }
            Exit::Return => {
                self.function.body.zeroing.into_iter().for_each(|zeroing| self.clear_registers(zeroing));
                self.leave(None);
            }
            Exit::TailCall { callee, site } => {
                let callee = self.load_extras(callee, self.call_of(site), self.function.plan.preserved);
                self.leave(Some(callee));
            }
            // An unwinder must find the return address of a last call inside the function.
            Exit::Unreachable if next.is_some() && !self.function.is_windows() => {}
            Exit::Trap | Exit::Unreachable => self.out.bytes(self.arch.trap()),
        }
        Ok(())
    }

    fn leave(&mut self, tail: Option<Callee>) {
        self.part_from_call();
        self.frame.leave(&mut self.out, tail);
    }

    /// Windows takes a frame that returns to an epilogue, or to a jump to one, for a frame that is already being left,
    /// and runs no handler for it. So this comes before those, and before whatever may turn out to have no bytes.
    fn part_from_call(&mut self) {
        if self.return_address == Some(self.out.position()) {
            self.out.bytes(self.arch.nop());
        }
    }

    /// Goes on to a block: by falling into it, by a copy of it, or by a jump.
    fn go(&mut self, to: BlockId, next: Option<BlockId>) -> Result<(), Error> {
        let (block, body) = (&self.graph.blocks[to], self.function.body);
        let plain = |limit| block.items.len() <= limit && block.items.iter().all(|it| matches!(it.op, Op::Inst(_)));
        let copied = match block.exit {
            Exit::Return => body.optimize && !self.frame.has_long_exit() && body.zeroing.is_none() && plain(1),
            // A copy of a short test is no larger than the jump, and not taking that leaves one branch of two.
            Exit::Branch { taken, otherwise, .. } => {
                body.optimize && !body.small && plain(2) && (next == Some(taken) || next == Some(otherwise))
            }
            Exit::Table(_) => body.threaded && !body.small && plain(THREADED_DISPATCH),
            _ => false,
        };
        match Some(to) == next {
            true => {}
            false if copied => self.block(block, next)?,
            false => {
                self.part_from_call();
                self.out.jump(self.label(to));
            }
        }
        Ok(())
    }

    fn item(&mut self, item: &Item<M::Inst>, pad: Option<Label>) -> Result<(), Error> {
        self.out.locate(item.location);
        match item.op {
            Op::Inst(inst) => self.frame.inst(&mut self.out, inst),
            Op::Address { to, name, offset } => self.frame.address(&mut self.out, to, name, offset),
            Op::Call { callee, site: Some(site) } => self.call(callee, self.call_of(site), pad),
            Op::Call { callee, site: None } => self.call(callee, &Call::default(), pad),
            Op::Operation(site) => match &self.function.plan.sites[site].kind {
                SiteKind::Operation(Operation::Asm(statement)) => {
                    self.part_from_call();
                    return self.statement(statement);
                }
                SiteKind::Operation(Operation::SaveContext(slot)) => self.save_context(*slot),
                SiteKind::Operation(Operation::RestoreContext) => self.restore_context(),
                SiteKind::Operation(operation) => self.operation(operation),
                _ => unreachable!("only operations are called by a placeholder's name"),
            },
        }
        Ok(())
    }

    fn operation(&mut self, operation: &Operation) {
        let borrowed = match *operation {
            Operation::ReadRegister(it) | Operation::WriteRegister(it) => self.frame.borrowed() & RegSet::one(it),
            _ => RegSet::EMPTY,
        };
        self.out.code.executable_stack |= matches!(operation, Operation::Trampoline);
        self.exchange(borrowed);
        self.frame.operation(&mut self.out, operation);
        self.exchange(borrowed);
    }

    pub fn exchange(&mut self, registers: RegSet) {
        registers.iter().for_each(|register| self.frame.exchange(&mut self.out, register));
    }

    fn call_of(&self, site: SiteId) -> &'a Call {
        match &self.function.plan.sites[site].kind {
            SiteKind::Call(call) => call,
            _ => unreachable!("a call is tagged as one"),
        }
    }

    fn call(&mut self, callee: Callee, call: &Call, pad: Option<Label>) {
        let callee = self.load_extras(callee, call, self.frame.borrowed());
        self.exchange(self.frame.borrowed());
        let start = self.out.position();
        if call.tracking.untracked && matches!(callee, Callee::Register(_)) {
            self.frame.untrack(&mut self.out);
        }
        self.frame.call(&mut self.out, callee, call.pops);
        if let Some(pad) = pad {
            self.out.cleanup(start, pad);
        }
        // On x86-64 every call is treated so, as by GCC: any frame may be the one that an unwinding is to stop at.
        if self.function.is_windows() && (pad.is_some() || self.function.linkage.settings.arch == Arch::X86_64) {
            self.return_address = Some(self.out.position());
        }
        if call.tracking.returns_indirectly {
            self.out.bytes(self.arch.landing());
        }
        self.exchange(self.frame.borrowed());
        for cell in 0..call.x87_results {
            self.frame.x87(&mut self.out, false, Some(self.function.cell(cell.into())), 16);
        }
    }

    /// Loads the extra arguments, and gives a callee that survives them and the loss of the `doomed` registers.
    fn load_extras(&mut self, callee: Callee, call: &Call, doomed: RegSet) -> Callee {
        let doomed = doomed | call.extras.iter().map(|&(register, _)| register).collect();
        let callee = match callee {
            Callee::Register(it) if doomed.contains(it) => Callee::Register(self.frame.shelter(&mut self.out, it)),
            _ => callee,
        };
        for &(register, extra) in &call.extras {
            match extra {
                Extra::Constant(value) => self.frame.load_constant(&mut self.out, register, value),
                Extra::Cell(cell) => self.frame.load(&mut self.out, register, self.function.cell(cell), 8),
            }
        }
        callee
    }

    fn pool(&mut self) {
        self.out.end_text();
        constants(&mut self.out, &self.graph.constants);
        if self.graph.constants.is_empty() && self.used_tables.contains(&true) {
            self.out.align(4, 4);
        }
        for (index, table) in self.graph.tables.iter().enumerate().filter(|(index, _)| self.used_tables[*index]) {
            let first = self.label(Graph::<M::Inst>::ENTRY).0;
            self.out.table(self.table_label(index), table.targets.iter().map(|block| Label(first + block.as_u32())));
        }
    }

    fn variables(&self) -> Variables {
        let mut variables = Variables { base: self.frame.locate(0).0, ..Variables::default() };
        if self.function.linkage.settings.debug {
            for (slot, _) in self.function.body.clif.sized_stack_slots.iter().filter(|(_, data)| data.size > 0) {
                let offset = self.frame.locate(self.function.slot(slot)).1;
                variables.slots[slot] = Some((offset, self.function.plan.realigned[slot]));
            }
        }
        variables
    }
}
