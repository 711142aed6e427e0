//! Turns portable CLIF into CLIF that Cranelift compiles correctly, and a [`Plan`] for the finisher.
//!
//! Afterwards every signature is System V's and has registers only: the finisher owns the stack arguments, the saved
//! registers and all else that differs among conventions.

mod calls;
mod general;
mod holes;
mod layout;
mod protector;
mod settle;

use std::rc::Rc;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    ExternalName, FuncRef, Function, GlobalValueData, Inst, InstBuilder, InstructionData, MemFlagsData, Opcode, SigRef,
    SourceLoc, StackSlot, StackSlotData, StackSlotKind, Type, UserExternalName, Value,
};
use cranelift_entity::{EntityRef, SecondaryMap};

use crate::arch::Architecture;
use crate::linkage::{Linkage, Linked, Reach, Runtime, ThreadReach};
use crate::plan::{CELL, Name, Operation, Plan, Site, SiteKind, Tag};
use crate::register::RegSet;
use crate::{Arch, Body, Callee, Entry, Error, Format, SymbolId};
use layout::Layout;
pub use settle::settle;

/// The offsets that every format can add to a symbol in an instruction.
const NEAR: std::ops::Range<i64> = 0..1 << 20;

struct Preparer<'a> {
    body: &'a mut Body,
    linkage: Linkage<'a>,
    arch: &'static dyn Architecture,
    plan: Plan,
    layouts: SecondaryMap<SigRef, Option<Rc<Layout>>>,
    /// Declarations of the back end's own, to use again.
    imports: Vec<(holes::Import, FuncRef)>,
    canary: Option<StackSlot>,
    /// New instructions go before this one, and take its location.
    at: Inst,
    location: SourceLoc,
}

pub fn prepare(body: &mut Body, linkage: Linkage) -> Result<Plan, Error> {
    if body.general_registers_only {
        general::keep_to_general_registers(&mut body.clif)?;
    }
    let layout = &body.clif.layout;
    let insts: Vec<Inst> = layout.blocks().flat_map(|block| layout.block_insts(block)).collect();
    let first = *insts.first().ok_or_else(|| Error::new("the function has no instructions"))?;
    let signatures = body.clif.dfg.signatures.len();
    let mut preparer = Preparer::new(body, linkage, first)?;
    if preparer.body.entry == Entry::Naked {
        return preparer.naked(&insts);
    }
    let own = preparer.enter()?;
    for inst in insts {
        preparer.rewrite(inst, &own).map_err(|error| error.at(preparer.location))?;
    }
    preparer.retire_signatures(signatures);
    Ok(preparer.plan)
}

impl<'a> Preparer<'a> {
    fn new(body: &'a mut Body, linkage: Linkage<'a>, at: Inst) -> Result<Self, Error> {
        let settings = linkage.settings;
        let frame_pointer = body.frame_pointer.unwrap_or(settings.frame_pointer) || settings.format == Format::MachO;
        let plan = Plan { stack_align: 16, frame_pointer, dynamic: body.realigns_stack, ..Plan::default() };
        let mut preparer = Self {
            body,
            linkage,
            arch: settings.arch.describe(),
            plan,
            layouts: SecondaryMap::new(),
            imports: Vec::new(),
            canary: None,
            at,
            location: SourceLoc::default(),
        };
        preparer.reserve_registers()?;
        preparer.enlarge_aligned_slots();
        Ok(preparer)
    }

    fn reserve_registers(&mut self) -> Result<(), Error> {
        for name in &self.linkage.settings.reserved_registers {
            let register = self.named_register(name)?;
            if self.arch.volatile(self.linkage.settings.convention()).contains(register) {
                return Err(Error::new(format!(
                    "'{name}' cannot be kept for a variable or -ffixed: calls may change it"
                )));
            }
            self.plan.reserved |= RegSet::one(register) - RegSet::one(self.arch.stack_pointer());
        }
        Ok(())
    }

    /// Cranelift accepts an alignment above the stack's own, and does not keep it.
    fn enlarge_aligned_slots(&mut self) {
        // A frame lies at a fixed distance from the caller's, so it is no better aligned.
        let (kept, assured) = if self.body.realigns_stack { (3, 0) } else { (4, 16) };
        for (slot, data) in self.body.clif.sized_stack_slots.iter_mut().filter(|(_, data)| data.align_shift > kept) {
            let align = 1 << data.align_shift;
            self.plan.realigned[slot] = align;
            data.size = data.size.saturating_add(align - assured);
            data.align_shift = 4;
        }
    }

    fn rewrite(&mut self, inst: Inst, own: &Layout) -> Result<(), Error> {
        let clif = &mut self.body.clif;
        (self.at, self.location) = (inst, clif.srcloc(inst));
        let tag = Tag::at(self.location).into();
        clif.srclocs[inst] = tag;
        let known = clif.dfg.num_insts();
        self.rewrite_current(own)?;
        let clif = &mut self.body.clif;
        for new in (known..clif.dfg.num_insts()).map(Inst::new) {
            if clif.srclocs[new].is_default() {
                clif.srclocs[new] = tag;
            }
        }
        Ok(())
    }

    fn rewrite_current(&mut self, own: &Layout) -> Result<(), Error> {
        use InstructionData as Data;
        match self.body.clif.dfg.insts[self.at] {
            Data::Load { flags, .. } | Data::Store { flags, .. } if !self.body.clif.dfg.mem_flags[flags].notrap() => {
                self.fence();
            }
            Data::StackAddr { stack_slot, offset, .. } if self.plan.realigned[stack_slot] != 0 => {
                self.align_address(stack_slot, offset.into());
            }
            Data::UnaryGlobalValue { global_value, .. } => {
                let (symbol, offset) = self.body.address(global_value);
                self.symbol_address(symbol, offset);
            }
            Data::FuncAddr { func_ref, .. } if let Callee::Symbol(symbol) = self.body.callee(func_ref) => {
                self.replace_with_name(Name::Linked(Linked::Symbol(symbol)));
            }
            Data::Call { func_ref, .. } | Data::TryCall { func_ref, .. }
                if let Callee::Hole(hole) = self.body.callee(func_ref) =>
            {
                self.hole(hole)?;
            }
            Data::Call { .. } | Data::CallIndirect { .. } | Data::TryCall { .. } | Data::TryCallIndirect { .. } => {
                self.call(own)?;
            }
            Data::MultiAry { opcode: Opcode::Return, .. } => self.leave(own),
            Data::NullAry { opcode: Opcode::GetFramePointer } => {
                self.plan.frame_pointer = true;
                self.replace_with_name(Name::FramePointer);
            }
            Data::NullAry { opcode: Opcode::GetReturnAddress } => self.replace_with_name(Name::ReturnAddress),
            Data::NullAry { opcode: Opcode::GetStackPointer } => self.replace_with_name(Name::Outgoing),
            Data::Unary { opcode, arg } if self.linkage.settings.arch == Arch::Aarch64 => self.saturate(opcode, arg),
            _ => {}
        }
        Ok(())
    }

    /// Keeps Cranelift from merging a volatile access with its neighbours.
    fn fence(&mut self) {
        self.cursor().ins().sequence_point();
        let at = self.at;
        self.cursor().after_inst(at).ins().sequence_point();
    }

    /// AArch64's conversions saturate, so those are the ones that need no checks.
    fn saturate(&mut self, opcode: Opcode, arg: Value) {
        let opcode = match opcode {
            Opcode::FcvtToSint => Opcode::FcvtToSintSat,
            Opcode::FcvtToUint => Opcode::FcvtToUintSat,
            _ => return,
        };
        self.body.clif.dfg.insts[self.at] = InstructionData::Unary { opcode, arg };
    }

    fn align_address(&mut self, slot: StackSlot, offset: i64) {
        let align = i64::from(self.plan.realigned[slot]);
        let start = self.cursor().ins().stack_addr(I64, slot, 0);
        let above = self.add(start, align - 1);
        let aligned = self.cursor().ins().band_imm_s(above, -align);
        let address = self.add(aligned, offset);
        self.replace(&[address]);
    }

    fn symbol_address(&mut self, symbol: SymbolId, offset: i64) {
        let name = Linked::Symbol(symbol);
        let base = match self.linkage.reach(name) {
            Reach::Direct if NEAR.contains(&offset) => return,
            Reach::Pointer if offset == 0 => return,
            Reach::Thread(ThreadReach::Emulated) => {
                let control = self.address(Name::Linked(name), 0);
                self.call_runtime(Runtime::EmulatedTls, Some(control), Some(I64))[0]
            }
            Reach::Thread(reach) if reach.makes_call() => {
                self.operation(Operation::ThreadAddress(symbol), &[], Some(I64))[0]
            }
            _ => self.address(Name::Linked(name), 0),
        };
        let address = self.add(base, offset);
        self.replace(&[address]);
    }

    fn replace_with_name(&mut self, name: Name) {
        let address = self.address(name, 0);
        self.replace(&[address]);
    }

    /// Removes the current instruction, whose results are now these values.
    fn replace(&mut self, values: &[Value]) {
        let clif = &mut self.body.clif;
        let results: calls::Values = clif.dfg.inst_results(self.at).into();
        clif.dfg.clear_results(self.at);
        for (&old, &value) in results.iter().zip(values) {
            clif.dfg.change_to_alias(old, value);
        }
        clif.layout.remove_inst(self.at);
    }

    fn cursor(&mut self) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.body.clif).at_inst(self.at)
    }

    fn add(&mut self, value: Value, offset: i64) -> Value {
        if offset == 0 { value } else { self.cursor().ins().iadd_imm_s(value, offset) }
    }

    fn external_name(&mut self, name: Name) -> ExternalName {
        let names = &mut self.plan.names;
        let user = match name {
            Name::Linked(Linked::Symbol(symbol)) => Callee::Symbol(symbol).user_name(),
            _ => {
                let index = names.iter().position(|&known| known == name).unwrap_or_else(|| {
                    names.push(name);
                    names.len() - 1
                });
                UserExternalName::new(Plan::NAMESPACE, index as u32)
            }
        };
        ExternalName::user(self.body.clif.declare_imported_user_function(user))
    }

    fn address(&mut self, name: Name, offset: i32) -> Value {
        let name = self.external_name(name);
        let data = GlobalValueData::Symbol { name, offset: i64::from(offset).into(), colocated: true, tls: false };
        let value = self.body.clif.create_global_value(data);
        self.cursor().ins().symbol_value(I64, value)
    }

    fn new_slot(&mut self, size: u32) -> StackSlot {
        let align_shift = if size >= 16 { 4 } else { 3 };
        self.body.clif.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, align_shift))
    }

    /// The scratch slot, grown to have this many cells.
    fn scratch(&mut self, cells: u32) -> StackSlot {
        let slot = self.plan.scratch.unwrap_or_else(|| self.new_slot(CELL));
        self.plan.scratch = Some(slot);
        let size = &mut self.body.clif.sized_stack_slots[slot].size;
        *size = (*size).max(cells * CELL);
        slot
    }

    fn cell(&mut self, index: u32) -> Value {
        let slot = self.scratch(index + 1);
        self.cursor().ins().stack_addr(I64, slot, (index * CELL) as i32)
    }

    fn store_cell(&mut self, index: u32, value: Value) {
        let ty = self.type_of(value);
        let whole = if ty.is_int() && ty.bits() < 64 { self.cursor().ins().uextend(I64, value) } else { value };
        let address = self.cell(index);
        self.store(whole, address, 0);
    }

    fn load_cell(&mut self, index: u32, ty: Type) -> Value {
        let address = self.cell(index);
        self.load(ty, address, 0)
    }

    fn load(&mut self, ty: Type, address: Value, offset: i32) -> Value {
        self.cursor().ins().load(ty, MemFlagsData::new().with_notrap(), address, offset)
    }

    fn store(&mut self, value: Value, address: Value, offset: i32) {
        self.cursor().ins().store(MemFlagsData::new().with_notrap(), value, address, offset);
    }

    /// A value that fills a register which nothing reads.
    fn filler(&mut self, ty: Type) -> Value {
        if ty.is_int() { self.cursor().ins().iconst(I32, 0) } else { self.cursor().ins().f32const(0.0) }
    }

    fn type_of(&self, value: Value) -> Type {
        self.body.clif.dfg.value_type(value)
    }

    fn definition(&self, value: Value) -> Option<InstructionData> {
        definition(&self.body.clif, value)
    }

    fn tag(&mut self, inst: Inst, reads: RegSet, writes: RegSet, kind: SiteKind) {
        let site = self.plan.sites.push(Site { location: self.location, reads, writes, kind });
        self.body.clif.srclocs[inst] = Tag::of(site).into();
    }
}

fn definition(clif: &Function, value: Value) -> Option<InstructionData> {
    clif.dfg.value_def(value).inst().map(|inst| clif.dfg.insts[inst])
}

/// A value as the sum of another and a constant, which may be 0.
fn split_constant(clif: &Function, value: Value) -> (Value, i64) {
    if let Some(InstructionData::Binary { opcode: Opcode::Iadd, args: [base, offset] }) = definition(clif, value)
        && let Some(InstructionData::UnaryImm { imm, .. }) = definition(clif, offset)
    {
        return (base, imm.bits());
    }
    (value, 0)
}

impl Plan {
    /// What a name in the prepared function means.
    pub fn name(&self, body: &Body, name: &ExternalName) -> Name {
        match name {
            ExternalName::LibCall(call) => Name::Linked(Linked::Runtime(Runtime::Library(*call))),
            ExternalName::User(user) => match body.clif.params.user_named_funcs()[*user] {
                UserExternalName { namespace: Self::NAMESPACE, index } => self.names[index as usize],
                UserExternalName { index, .. } => Name::Linked(Linked::Symbol(SymbolId::from_u32(index))),
            },
            other => unreachable!("{other:?} is not portable CLIF"),
        }
    }
}
