//! Builds the CLIF of one function from its tree.
//!
//! When optimising, a scalar whose address is never taken lives in an SSA variable. Everything else is in a stack
//! slot, where the optimiser may still find a way to promote it.

mod access;
mod arithmetic;
mod asm;
mod atomic;
mod bit_field;
mod builtin;
mod call;
mod complex;
mod convert;
mod declarations;
mod dispatch;
mod entry;
mod expr;
mod flow;
mod forward;
mod guard;
mod library;
mod nested;
mod object;
mod object_size;
mod overflow;
mod pieces;
mod place;
mod stmt;
mod switch;
mod variadic;
mod vector;

use attrcc_frontend::diagnostics::Diagnostic;
use attrcc_frontend::source::Span;
use attrcc_frontend::target::{Arch, Features};
use attrcc_frontend::tree::{self, FunctionId, LocalId, Unit};
use attrcc_frontend::types::{TypeId, Types};
use attrcc_targets::{Body, Callee, Hole, SymbolId};
use cranelift_codegen::ir::types::{F16, F32, F64, I64, I128};
use cranelift_codegen::ir::{
    self, AbiParam, Block, Inst, InstBuilder, MemFlagsData, Signature, SourceLoc, StackSlot, StackSlotData,
    StackSlotKind, Type, Value, immediates,
};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::EntitySet;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

use self::dispatch::Dispatch;
use self::entry::Frame;
use self::flow::Exit;
use self::forward::Forwarded;
use self::nested::SharedLayout;
use self::place::Home;
use crate::function::{Function, ScopeId, Spot};
use crate::opt;
use crate::program::Program;
use crate::shape::scalar_type;

/// The most bytes of variables that a frame may hold.
const FRAME_LIMIT: u64 = 1 << 30;

/// An address, not yet computed, so that nothing stays in a register while it waits to be used.
#[derive(Clone, Copy)]
struct Address {
    base: Base,
    offset: i64,
}

#[derive(Clone, Copy)]
enum Base {
    Value(Value),
    Slot(StackSlot),
    Symbol(SymbolId),
}

impl Address {
    fn at(value: Value) -> Self {
        Self { base: Base::Value(value), offset: 0 }
    }

    fn plus(self, offset: impl TryInto<i64>) -> Self {
        Self { offset: self.offset.wrapping_add(offset.try_into().unwrap_or(i64::MAX)), ..self }
    }
}

/// The value of an expression.
#[derive(Clone, Copy)]
enum Rvalue {
    Void,
    Scalar(Value),
    Complex(Value, Value),
    /// A record, an array, or a vector that no register fits. It must not be written through.
    Memory(Address),
}

impl Rvalue {
    fn scalar(self) -> Value {
        match self {
            Self::Scalar(value) => value,
            _ => unreachable!("the tree gives a scalar here"),
        }
    }
}

/// Lowers a function. `pack` makes a version of a variadic one that takes exactly those further arguments.
pub fn build(program: &Program, id: FunctionId, pack: Option<&[TypeId]>, errors: &mut Vec<Diagnostic>) -> Function {
    build_with(program, id, pack, errors, |_| {})
}

/// Lowers a function to be looked at and not emitted: fit to optimise, with the source of every instruction.
pub fn build_probe(program: &Program, id: FunctionId) -> Function {
    build_with(program, id, None, &mut Vec::new(), |builder| {
        (builder.function.policy.level, builder.locates_all, builder.unset) = (1, true, Some(1))
    })
}

fn build_with(
    program: &Program,
    id: FunctionId,
    pack: Option<&[TypeId]>,
    errors: &mut Vec<Diagnostic>,
    adjust: fn(&mut Builder),
) -> Function {
    let (mut clif, mut context) = (ir::Function::new(), FunctionBuilderContext::new());
    // Locations are stored relative to the base, and the one just below it would read as none.
    clif.params.ensure_base_srcloc(SourceLoc::new(0));
    let mut builder = Builder::new(program, id, FunctionBuilder::new(&mut clif, &mut context), errors);
    adjust(&mut builder);
    builder.define(pack);
    builder.clif.seal_all_blocks();
    let Builder { mut function, has_dead_code, has_statement_expression, forwarded, .. } = builder;
    if function.policy.optimizes() {
        clif.dfg.resolve_all_aliases();
    }
    function.body.clif = clif;
    if function.policy.reentered || (function.body.threaded && has_statement_expression) {
        opt::store_pending(&mut function, program);
    }
    for (call, callee) in forwarded.calls.into_iter().filter(|_| errors.is_empty()) {
        opt::splice(&mut function, call, &callee, program);
    }
    if has_dead_code {
        opt::remove_unreachable(&mut function);
    }
    function
}

struct Builder<'a> {
    program: &'a Program<'a>,
    unit: &'a Unit,
    types: &'a Types,
    id: FunctionId,
    source: &'a tree::Function,
    features: Features,
    clif: FunctionBuilder<'a>,
    /// Its own CLIF is empty until the end.
    function: Function,
    errors: &'a mut Vec<Diagnostic>,

    frame: Frame,
    frame_size: u64,
    layouts: FxHashMap<FunctionId, SharedLayout>,
    homes: Vec<Option<Home>>,
    labels: Vec<Option<Block>>,
    dispatches: Vec<Dispatch>,
    /// The landing pad for each guard that needs one, and a scope in which the guard is alive.
    pads: Vec<(LocalId, ScopeId, Block)>,
    forwarded: Forwarded,
    /// The blocks taken from the stack that no scope gives back, and how many of them are only temporaries.
    allocas: u32,
    temporaries: u32,

    /// Whether every instruction gets a spot, and not only the calls.
    locates_all: bool,
    /// The byte of a pointer or a result that is never set, where it must not be taken for a null that the source gave.
    unset: Option<u8>,
    span: Span,
    scope: ScopeId,
    guard: Option<LocalId>,
    breaks: Option<Exit>,
    continues: Option<Exit>,
    /// The blocks that live code jumps to.
    reached: EntitySet<Block>,
    /// Whether the current block is known never to run.
    dead: bool,
    /// Whether the current block has its terminator.
    ended: bool,
    has_dead_code: bool,
    has_statement_expression: bool,
}

impl<'a> Builder<'a> {
    fn new(program: &'a Program, id: FunctionId, clif: FunctionBuilder<'a>, errors: &'a mut Vec<Diagnostic>) -> Self {
        let (unit, source) = (program.unit, &program.unit[id]);
        Self {
            program,
            unit,
            types: &unit.types,
            id,
            source,
            features: program.features_of(source.symbol),
            clif,
            function: program.blank_function(source),
            errors,
            frame: Frame::default(),
            frame_size: 0,
            layouts: FxHashMap::default(),
            homes: vec![None; source.locals.len()],
            labels: vec![None; source.labels.len()],
            dispatches: Vec::new(),
            pads: Vec::new(),
            forwarded: Forwarded::default(),
            allocas: 0,
            temporaries: 0,
            locates_all: program.options.dwarf.is_some(),
            unset: None,
            span: unit[source.symbol].span,
            scope: ScopeId::default(),
            guard: None,
            breaks: None,
            continues: None,
            reached: EntitySet::new(),
            dead: false,
            ended: false,
            has_dead_code: false,
            has_statement_expression: false,
        }
    }

    fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.resume();
        self.clif.ins()
    }

    fn error(&mut self, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(self.span, message));
    }

    /// Notes where in the source the instructions from here on come from.
    fn locate(&mut self, span: Span) {
        self.span = span;
        if self.locates_all {
            let location = self.spot();
            self.clif.set_srcloc(location);
        }
    }

    fn spot(&mut self) -> SourceLoc {
        self.function.add_spot(Spot { span: self.span, scope: self.scope })
    }

    /// Gives an instruction its place in the source, with or without `-g`.
    fn pin(&mut self, inst: Inst) {
        let location = self.spot();
        self.clif.func.set_srcloc(inst, location);
    }

    fn is_x86(&self) -> bool {
        self.types.target.arch == Arch::X86_64
    }

    fn type_of(&self, value: Value) -> Type {
        self.clif.func.dfg.value_type(value)
    }

    fn clif_type(&self, ty: TypeId) -> Type {
        scalar_type(self.types, ty).expect("the tree gives a scalar type here")
    }

    fn size(&self, ty: TypeId) -> u64 {
        self.types.size(ty).unwrap_or(0)
    }

    fn int(&mut self, ty: Type, value: i128) -> Value {
        if ty == I128 {
            let (low, high) = (self.word(value as i64), self.word((value >> 64) as i64));
            return self.ins().iconcat(low, high);
        }
        self.ins().iconst(ty, (value as u64 & u64::MAX >> (64 - ty.bits())) as i64)
    }

    fn word(&mut self, value: i64) -> Value {
        self.ins().iconst(I64, value)
    }

    /// A constant of any type, from its bits.
    fn constant(&mut self, ty: Type, bits: u128) -> Value {
        match ty {
            _ if ty.is_int() => self.int(ty, bits as i128),
            F16 => self.ins().f16const(immediates::Ieee16::with_bits(bits as u16)),
            F32 => self.ins().f32const(immediates::Ieee32::with_bits(bits as u32)),
            F64 => self.ins().f64const(immediates::Ieee64::with_bits(bits as u64)),
            _ => {
                let constant = self.clif.func.dfg.constants.insert(bits.to_le_bytes().as_slice().into());
                if ty.is_vector() { self.ins().vconst(ty, constant) } else { self.ins().f128const(constant) }
            }
        }
    }

    /// The same bits as another type of the same size.
    fn recast(&mut self, value: Value, ty: Type) -> Value {
        let flags = MemFlagsData::new().with_endianness(ir::Endianness::Little);
        if self.type_of(value) == ty { value } else { self.ins().bitcast(ty, flags, value) }
    }

    /// Space that lasts until the current scope ends.
    fn slot(&mut self, size: u64, align: u32) -> Address {
        let was_within_limit = self.frame_size <= FRAME_LIMIT;
        self.frame_size = self.frame_size.saturating_add(size).saturating_add(align.into());
        if was_within_limit && self.frame_size > FRAME_LIMIT {
            self.error("the local variables of this function pass the limit of 1 GiB");
        }
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, size.min(FRAME_LIMIT) as u32, align.ilog2() as u8);
        let slot = self.clif.create_sized_stack_slot(data);
        self.function.slot_scopes[slot] = self.scope;
        Address { base: Base::Slot(slot), offset: 0 }
    }

    /// Space for a value, with room to store it in whole words.
    fn temporary(&mut self, ty: TypeId) -> Address {
        let align = self.types.align(ty);
        match self.types.size(ty) {
            Some(size) => self.slot(size.next_multiple_of(8), align),
            None => {
                let size = self.size_value(ty);
                self.allocas += 1;
                self.temporaries += 1;
                Address::at(self.allocate(size, align))
            }
        }
    }

    fn hole_call(&mut self, hole: Hole, arguments: &[Value], results: &[Type]) -> Inst {
        if self.program.options.no_x87 && matches!(hole, Hole::X87(_)) && !self.dead {
            self.error("'long double' needs the x87 unit, which the options have turned off");
        }
        let params = arguments.iter().map(|&value| AbiParam::new(self.type_of(value))).collect();
        let returns = results.iter().copied().map(AbiParam::new).collect();
        let signature = self.clif.import_signature(Signature { params, returns, call_conv: CallConv::SystemV });
        let callee = Body::import(self.clif.func, Callee::Hole(self.function.body.holes.push(hole)), signature);
        let call = self.ins().call(callee, arguments);
        self.pin(call);
        call
    }

    fn hole(&mut self, hole: Hole, arguments: &[Value], result: Type) -> Value {
        let call = self.hole_call(hole, arguments, &[result]);
        self.clif.inst_results(call)[0]
    }
}
