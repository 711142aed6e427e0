//! Calls.

use std::borrow::Cow;
use std::sync::Arc;

use attrcc_frontend::arena::List;
use attrcc_frontend::attributes::Flags;
use attrcc_frontend::builtins::Builtin;
use attrcc_frontend::target::Features;
use attrcc_frontend::tree::{self, Definition, ExprId, ExprKind, Linkage};
use attrcc_frontend::types::{Signature, TypeId, TypeKind};
use attrcc_targets::{Body, Location, SymbolId, Tracking};
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{
    Block, BlockArg, ExceptionTableData, ExceptionTableItem, Inst, InstBuilder, SigRef, Value,
};
use smallvec::SmallVec;

use super::{Address, Base, Builder, Rvalue};
use crate::abi::{Abi, Mode, Prototype, Rules};
use crate::effects::Effects;
use crate::function::Bounds;
use crate::program::{forwards_or_inlines, symbol_id};
use crate::shape::parts;

/// The most bytes of arguments that a call may put on the stack.
const ARGUMENT_LIMIT: u64 = 1 << 26;

#[derive(Clone, Copy)]
pub enum Target {
    Direct(SymbolId),
    Indirect(Value),
}

pub type Arguments = SmallVec<[(Rvalue, TypeId); 6]>;

/// What a call needs besides its signature.
pub struct Site<'a> {
    pub target: Target,
    pub effects: Effects,
    pub arguments: &'a [(Rvalue, TypeId)],
    /// The values of the signature's last parameters, which are not arguments of C.
    pub extras: &'a [Value],
    pub result: TypeId,
    /// A new object, which a result in memory may go straight to.
    pub destination: Option<Address>,
}

/// What a call does by passing values in memory.
fn effects_of_passing(abi: &Abi) -> Effects {
    let (copies, is_in_memory) =
        (Effects::READS_ARGUMENTS | Effects::WRITES_ARGUMENTS, |mode: &Mode| !matches!(mode, Mode::Direct(_)));
    match () {
        // The result may hold a pointer that was an argument.
        _ if is_in_memory(&abi.result) => copies | Effects::CAPTURES,
        _ if abi.arguments.iter().any(is_in_memory) => copies,
        _ => Effects::empty(),
    }
}

impl<'a> Builder<'a> {
    /// Initialises a new object from a call.
    pub(super) fn call_into(&mut self, expr: ExprId, callee: ExprId, arguments: List<ExprId>, destination: Address) {
        self.span = self.unit[expr].span;
        let value = self.call(expr, callee, arguments, Some(destination));
        self.store_value(destination, self.unit[expr].ty, value);
    }

    /// With a destination, it gives `Void` if the result is already there.
    pub(super) fn call(&mut self, expr: ExprId, callee: ExprId, list: List<ExprId>, into: Option<Address>) -> Rvalue {
        let (unit, span) = (self.unit, self.span);
        let symbol = unit.addressed_symbol(callee).filter(|&symbol| self.types.is_function(unit[symbol].ty));
        let target = match symbol {
            Some(symbol) => Target::Direct(symbol_id(symbol)),
            None => Target::Indirect(self.scalar(callee)),
        };
        let arguments = self.arguments(&unit[list]);
        self.locate(span);
        let effects = Effects::declared(unit.call_flags(callee));
        let site =
            Site { target, effects, arguments: &arguments, extras: &[], result: unit[expr].ty, destination: into };
        match symbol.and_then(|symbol| unit[symbol].library) {
            Some(library) => self.call_library(library, &site, |this| this.call_function(callee, list, symbol, &site)),
            None => self.call_function(callee, list, symbol, &site),
        }
    }

    fn arguments(&mut self, list: &[ExprId]) -> Arguments {
        let mut arguments = Arguments::new();
        for &argument in list {
            if let ExprKind::Builtin(Builtin::VaArgPack, _) = self.unit[argument].kind {
                arguments.extend(self.packed_arguments());
            } else {
                arguments.push((self.expr(argument), self.unit[argument].ty));
            }
        }
        arguments
    }

    fn call_function(
        &mut self,
        callee: ExprId,
        list: List<ExprId>,
        symbol: Option<tree::SymbolId>,
        site: &Site,
    ) -> Rvalue {
        let pointee = self.types.pointee(self.unit[callee].ty).map(|ty| self.types.kind(ty));
        let Some(TypeKind::Function(id)) = pointee else { unreachable!("the tree calls only pointers to functions") };
        let signature = &self.types[id];
        let definition = symbol.and_then(|symbol| match self.unit[symbol].definition {
            Definition::Function(function) => Some(function),
            _ => None,
        });
        let types: SmallVec<[TypeId; 6]> = site.arguments.iter().map(|&(_, ty)| ty).collect();
        self.check_passable(symbol, site.result, &types);
        let mut extras: SmallVec<[Value; 2]> = definition.and_then(|it| self.chain_for(it)).into_iter().collect();
        let mut prototype = Prototype { chain: !extras.is_empty(), ..self.prototype(signature) };
        let forwarder = definition.filter(|&it| signature.is_variadic && self.program.takes_pack(it));
        if forwarder.is_some() || (definition.is_some() && !signature.is_variadic) {
            (prototype.named, prototype.unknown) = (None, false);
        }
        let classify = || Abi::new(self.types, prototype, site.result, &types);
        let mut abi = match signature.has_prototype && !signature.is_variadic && !prototype.chain {
            true => Cow::Borrowed(self.program.abi_of(id, classify)),
            false => Cow::Owned(classify()),
        };
        if (prototype.named.is_some() || prototype.unknown)
            && abi.used.rules == Rules::SystemV
            && abi.used.legacy.is_none()
        {
            extras.push(self.int(I32, abi.used.floats.into()));
            abi.to_mut().add_parameter(I32, Location::Accumulator);
        }
        if self.program.options.settings.protect_branches {
            let flags = self.unit.call_flags(callee);
            Arc::make_mut(&mut abi.to_mut().passing).tracking = Tracking {
                untracked: symbol.is_none() && flags.contains(Flags::NOCF_CHECK),
                returns_indirectly: flags.intersects(Flags::RETURNS_TWICE | Flags::INDIRECT_RETURN),
            };
        }
        let (call, result) = self.emit_call(&abi, &Site { extras: &extras, ..*site });
        if let Some(call) = call.filter(|_| definition.is_some_and(|it| forwards_or_inlines(self.unit, it))) {
            self.note_member_rooms(call, &abi, &self.unit[list]);
        }
        if let (Some(call), Some(function)) = (call, forwarder) {
            self.forward_to(function, call, &types[signature.parameters.len()..]);
        }
        result
    }

    pub(super) fn prototype(&self, signature: &Signature) -> Prototype {
        let named = signature.is_variadic.then_some(signature.parameters.len());
        Prototype { convention: signature.convention, named, unknown: !signature.has_prototype, chain: false }
    }

    /// Refuses what another compiler's code would expect to find where we cannot put it.
    pub(super) fn check_passable(&mut self, function: Option<tree::SymbolId>, result: TypeId, arguments: &[TypeId]) {
        if arguments.iter().fold(0, |sum: u64, &ty| sum.saturating_add(self.size(ty))) > ARGUMENT_LIMIT {
            self.error("the arguments of this function pass the limit of 64 MiB");
        }
        let is_private = function.is_some_and(|function| {
            self.unit[function].linkage != Linkage::External || self.unit[function].attributes.has(Flags::ALWAYS_INLINE)
        });
        if is_private || !self.features.contains(Features::AVX) || self.types.target.is_windows() {
            return;
        }
        let widest = if self.features.contains(Features::AVX512F) { 64 } else { 32 };
        if arguments.iter().chain([&result]).any(|&ty| (32..=widest).contains(&self.size(ty)) && self.is_one_vector(ty))
        {
            self.error(
                "passing a vector in an AVX register is not supported; pass a pointer, or make the function 'static'",
            );
        }
    }

    fn is_one_vector(&self, ty: TypeId) -> bool {
        let fills = |part| self.size(part) == self.size(ty);
        parts(self.types, ty, fills).any(|part| fills(part) && self.types.is_vector(part))
    }

    /// Calls one of the [helpers](crate::helpers).
    pub(super) fn call_routine(&mut self, name: &str, result: TypeId, operands: &[(Value, TypeId)]) -> Rvalue {
        let types: SmallVec<[TypeId; 4]> = operands.iter().map(|&(_, ty)| ty).collect();
        let arguments: Arguments = operands.iter().map(|&(value, ty)| (Rvalue::Scalar(value), ty)).collect();
        let abi = Abi::new(self.types, Prototype::default(), result, &types);
        let (target, effects) = (Target::Direct(self.program.helper(name)), Effects::declared(Flags::NOTHROW));
        self.emit_call(&abi, &Site { target, effects, arguments: &arguments, extras: &[], result, destination: None }).1
    }

    pub(super) fn call_on_words(&mut self, name: &str, result: TypeId, words: &[Value]) -> Rvalue {
        let operands: SmallVec<[_; 4]> = words.iter().map(|&word| (word, TypeId::VOID_POINTER)).collect();
        self.call_routine(name, result, &operands)
    }

    /// Gives the call, unless it is dead, and its result.
    fn emit_call(&mut self, abi: &Abi, site: &Site) -> (Option<Inst>, Rvalue) {
        let mut values = Vec::with_capacity(abi.signature.params.len());
        let space = matches!(abi.result, Mode::Indirect(_))
            .then(|| site.destination.unwrap_or_else(|| self.temporary(site.result)));
        values.extend(space.map(|space| self.materialize(space)));
        for (mode, &(value, ty)) in abi.arguments.iter().zip(site.arguments) {
            let address = match mode {
                Mode::Direct(pieces) => {
                    self.cut(value, ty, pieces, &mut values);
                    continue;
                }
                Mode::Indirect(_) => self.copy_for_callee(value, ty, abi),
                Mode::Bytes(_) => self.spill(value, ty),
            };
            values.push(self.materialize(address));
        }
        values.extend(site.extras);
        let (call, results) = self.call_with(abi, site.target, site.effects, &values);
        let result = match (&abi.result, space) {
            (Mode::Direct(pieces), _) => self.join(site.result, pieces, &results),
            (_, Some(space)) if site.destination.is_none() => self.load_value(space, site.result),
            _ => Rvalue::Void,
        };
        if !site.effects.contains(Effects::RETURNS) {
            self.trap(Body::UNREACHABLE);
        }
        (call, result)
    }

    /// The copy of an argument that is passed by reference. Microsoft's convention has it aligned to 16 bytes.
    fn copy_for_callee(&mut self, value: Rvalue, ty: TypeId, abi: &Abi) -> Address {
        let copy = self.fresh_copy(value, ty);
        if let (Rules::Win64, Base::Slot(slot)) = (abi.used.rules, copy.base) {
            let shift = &mut self.clif.func.sized_stack_slots[slot].align_shift;
            *shift = (*shift).max(4);
        }
        copy
    }

    /// Calls with one value for each parameter of the signature.
    pub(super) fn call_with(
        &mut self,
        abi: &Abi,
        target: Target,
        effects: Effects,
        values: &[Value],
    ) -> (Option<Inst>, SmallVec<[Value; 2]>) {
        self.resume();
        let signature = self.import_signature(abi, target, effects);
        let may_unwind = self.program.options.exceptions && effects.contains(Effects::UNWINDS) && !self.dead;
        if let Some(pad) = may_unwind.then(|| self.landing_pad()).flatten() {
            return self.try_call(signature, target, values, pad);
        }
        let call = match target {
            Target::Direct(symbol) => {
                let callee = self.function.imports.callee(self.clif.func, symbol, signature);
                self.ins().call(callee, values)
            }
            Target::Indirect(pointer) => self.ins().call_indirect(signature, pointer, values),
        };
        self.pin(call);
        ((!self.dead).then_some(call), self.clif.inst_results(call).into())
    }

    fn import_signature(&mut self, abi: &Abi, target: Target, effects: Effects) -> SigRef {
        let at_most = if matches!(target, Target::Direct(_)) { Effects::UNKNOWN } else { effects };
        // What the type of a pointer promises goes with a signature of its own.
        let own = (at_most != Effects::UNKNOWN).then(|| Arc::new((*abi.passing).clone()));
        let (passings, passing) = (&mut self.function.body.call_passings, own.as_ref().unwrap_or(&abi.passing));
        let signature = self.function.imports.signature(self.clif.func, passings, &abi.signature, passing);
        let at_least = effects_of_passing(abi);
        if !at_least.is_empty() || own.is_some() {
            self.function.bounds.insert(signature, Bounds { at_most, at_least });
        }
        signature
    }

    fn try_call(
        &mut self,
        signature: SigRef,
        target: Target,
        values: &[Value],
        pad: Block,
    ) -> (Option<Inst>, SmallVec<[Value; 2]>) {
        let next = self.block();
        let returns = self.clif.func.dfg.signatures[signature].returns.clone();
        let results = returns.iter().map(|result| self.clif.append_block_param(next, result.value_type)).collect();
        let dfg = &mut self.clif.func.dfg;
        let returned: Vec<_> = (0..returns.len() as u32).map(BlockArg::TryCallRet).collect();
        let handler = ExceptionTableItem::Default(dfg.block_call(pad, &[BlockArg::TryCallExn(0)]));
        let table = ExceptionTableData::new(signature, dfg.block_call(next, &returned), [handler]);
        let table = dfg.exception_tables.push(table);
        self.end_block(&[next, pad]);
        let call = match target {
            Target::Direct(symbol) => {
                let callee = self.function.imports.callee(self.clif.func, symbol, signature);
                self.clif.ins().try_call(callee, values, table)
            }
            Target::Indirect(pointer) => self.clif.ins().try_call_indirect(pointer, values, table),
        };
        self.pin(call);
        self.enter(next);
        (Some(call), results)
    }
}
