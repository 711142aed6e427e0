//! The last changes before instruction selection, which steer it: around Cranelift's faults, or to better addresses.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    Block, GlobalValue, GlobalValueData, Inst, InstBuilder, InstructionData, JumpTable, MemFlagsData, Opcode,
    StackSlot, StackSlotData, StackSlotKind, Value,
};
use cranelift_entity::EntitySet;

use super::{NEAR, definition, split_constant};
use crate::linkage::{Linkage, Reach};
use crate::plan::{Name, Operation, Plan, Site, SiteKind, Tag};
use crate::register::RegSet;
use crate::{Arch, Body};

struct Settler<'a> {
    body: &'a mut Body,
    plan: &'a mut Plan,
    linkage: Linkage<'a>,
    used_slots: EntitySet<StackSlot>,
}

pub fn settle(body: &mut Body, plan: &mut Plan, linkage: Linkage) {
    let mut settler = Settler { body, plan, linkage, used_slots: EntitySet::new() };
    let mut next = settler.body.clif.layout.entry_block();
    while let Some(block) = next {
        settler.block(block);
        next = settler.body.clif.layout.next_block(block);
    }
    if settler.body.optimize {
        settler.shrink_unused_slots();
    }
}

impl Settler<'_> {
    fn block(&mut self, block: Block) {
        let cold = self.body.clif.layout.is_cold(block);
        let mut next = self.body.clif.layout.first_inst(block);
        while let Some(inst) = next {
            match self.body.clif.dfg.insts[inst] {
                InstructionData::Load { arg, offset, .. } => self.access(inst, 0, arg, offset.into()),
                InstructionData::Store { args, offset, .. } => self.access(inst, 1, args[1], offset.into()),
                InstructionData::BranchTable { table, .. } => self.tag_table(inst, table),
                InstructionData::StackAddr { stack_slot, .. } => _ = self.used_slots.insert(stack_slot),
                InstructionData::FloatCompare { args, .. } => self.compare_in_registers(inst, args),
                InstructionData::AtomicCas { args: [_, expected, _], .. } => self.clean_expected(inst, expected),
                _ => {}
            }
            if cold {
                let carried = &mut self.body.clif.srclocs[inst];
                *carried = Tag::from(*carried).cold().into();
            }
            next = self.body.clif.layout.next_inst(inst);
        }
    }

    fn tag_table(&mut self, inst: Inst, table: JumpTable) {
        let clif = &mut self.body.clif;
        let data = &clif.dfg.jump_tables[table];
        let default = clif.layout.first_inst(data.default_block().block(&clif.dfg.value_lists));
        let never = InstructionData::Trap { opcode: Opcode::Trap, code: Body::UNREACHABLE };
        let default_reached = default.is_none_or(|first| clif.dfg.insts[first] != never);
        let kind = SiteKind::Table { entries: data.as_slice().len() as u32, default_reached };
        let location = Tag::from(clif.srclocs[inst]).location(self.plan);
        let site = self.plan.sites.push(Site { location, reads: RegSet::EMPTY, writes: RegSet::EMPTY, kind });
        clif.srclocs[inst] = Tag::of(site).into();
    }

    /// Cranelift's loop for AArch64 compares all 64 bits of the register that holds an `i32`.
    fn clean_expected(&mut self, inst: Inst, expected: Value) {
        let clif = &mut self.body.clif;
        if self.linkage.settings.arch == Arch::Aarch64 && clif.dfg.value_type(expected) == I32 {
            let mut cursor = FuncCursor::new(clif).at_inst(inst);
            let clean = cursor.ins().bor(expected, expected);
            clif.dfg.inst_args_mut(inst)[1] = clean;
        }
    }

    /// Cranelift would fold a load into `cmpps`, which faults unless the address is aligned.
    fn compare_in_registers(&mut self, inst: Inst, operands: [Value; 2]) {
        let clif = &mut self.body.clif;
        let ty = clif.dfg.value_type(operands[0]);
        if self.linkage.settings.arch == Arch::X86_64 && ty.is_vector() {
            let mut cursor = FuncCursor::new(clif).at_inst(inst);
            let hidden = operands.map(|operand| cursor.ins().bitcast(ty, MemFlagsData::new(), operand));
            clif.dfg.inst_args_mut(inst).copy_from_slice(&hidden);
        }
    }

    fn access(&mut self, inst: Inst, operand: usize, address: Value, offset: i64) {
        if !self.misses_slot(address, offset) {
            return self.fold(inst, operand, address, offset);
        }
        // Cranelift would add the offset to the slot's, which may overflow or look like a disguise. So it is not shown
        // the slot.
        let hidden = FuncCursor::new(&mut self.body.clif).at_inst(inst).ins().bor(address, address);
        self.body.clif.dfg.inst_args_mut(inst)[operand] = hidden;
    }

    /// Whether an access is at a constant offset from a stack slot, but outside it. Code that never runs may be so.
    fn misses_slot(&self, address: Value, extra: i64) -> bool {
        let (base, added) = split_constant(&self.body.clif, address);
        let Some(InstructionData::StackAddr { stack_slot, offset, .. }) = definition(&self.body.clif, base) else {
            return false;
        };
        let size = self.body.clif.sized_stack_slots[stack_slot].size;
        !(0..=size.into()).contains(&added.wrapping_add(extra + i64::from(offset)))
    }

    /// x86-64 can reach a near symbol, or the stack arguments, with no register. Cranelift does that only for stack
    /// slots, so the access is disguised as one to an impossible offset, which the finisher recognises.
    fn fold(&mut self, inst: Inst, operand: usize, address: Value, offset: i64) {
        if self.linkage.settings.arch != Arch::X86_64 {
            return;
        }
        let Some((name, base)) = self.named_address(address) else { return };
        let offset = base.wrapping_add(offset);
        let near = match name {
            Name::Linked(name) => self.linkage.reach(name) == Reach::Direct && NEAR.contains(&offset),
            Name::Incoming | Name::Outgoing => offset.unsigned_abs() < 1 << 30,
            _ => false,
        };
        if !near {
            return;
        }
        let clif = &mut self.body.clif;
        if clif.sized_stack_slots.is_empty() {
            clif.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 0));
        }
        let impossible = Plan::FOLDED + Plan::STRIDE * self.plan.folded.len() as i32;
        let disguised = FuncCursor::new(clif).at_inst(inst).ins().stack_addr(I64, StackSlot::from_u32(0), impossible);
        clif.dfg.inst_args_mut(inst)[operand] = disguised;
        if let InstructionData::Load { offset, .. } | InstructionData::Store { offset, .. } = &mut clif.dfg.insts[inst]
        {
            *offset = 0.into();
        }
        self.plan.folded.push((name, offset as i32));
    }

    /// The name and offset that `value` is the address of.
    fn named_address(&self, value: Value) -> Option<(Name, i64)> {
        let (base, extra) = split_constant(&self.body.clif, value);
        let InstructionData::UnaryGlobalValue { global_value, .. } = definition(&self.body.clif, base)? else {
            return None;
        };
        let (name, offset) = self.plan.address(self.body, global_value);
        Some((name, offset.wrapping_add(extra)))
    }

    fn shrink_unused_slots(&mut self) {
        let mut keep = |slot| _ = self.used_slots.insert(slot);
        self.plan.scratch.into_iter().chain(self.plan.incoming.iter().map(|&(_, slot)| slot)).for_each(&mut keep);
        for site in self.plan.sites.values() {
            match &site.kind {
                SiteKind::Operation(Operation::SaveContext(slot)) => keep(*slot),
                SiteKind::Operation(Operation::Asm(statement)) => statement.slots().for_each(&mut keep),
                _ => {}
            }
        }
        for (slot, data) in self.body.clif.sized_stack_slots.iter_mut() {
            if !self.used_slots.contains(slot) {
                (data.size, data.align_shift) = (0, 0);
            }
        }
    }
}

impl Plan {
    pub(super) fn address(&self, body: &Body, value: GlobalValue) -> (Name, i64) {
        match &body.clif.global_values[value] {
            GlobalValueData::Symbol { name, offset, .. } => (self.name(body, name), offset.bits()),
            other => unreachable!("{other} is not portable CLIF"),
        }
    }
}
