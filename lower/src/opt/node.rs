//! Looking at CLIF: a value as the operation that makes it, and what kind of thing an instruction is.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, DataFlowGraph, Function, Inst, InstructionData, Opcode, Type, Value, ValueDef};

/// An operation on scalars. An `Int` is zero-extended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Node {
    Int(u64),
    Unary(Opcode, Value),
    Binary(Opcode, Value, Value),
    Compare(IntCC, Value, Value),
    Select(Value, Value, Value),
    Other,
}

impl Node {
    pub fn of(data: &InstructionData) -> Self {
        match *data {
            InstructionData::UnaryImm { imm, .. } => Self::Int(imm.bits() as u64),
            InstructionData::Unary { opcode, arg } if opcode != Opcode::Isplit => Self::Unary(opcode, arg),
            InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } => Self::Unary(Opcode::Bitcast, arg),
            InstructionData::Binary { opcode, args: [a, b] } if opcode.constraints().num_fixed_results() == 1 => {
                Self::Binary(opcode, a, b)
            }
            InstructionData::IntCompare { cond, args: [a, b], .. } => Self::Compare(cond, a, b),
            InstructionData::Ternary { opcode: Opcode::Select, args: [test, a, b] } => Self::Select(test, a, b),
            _ => Self::Other,
        }
    }
}

pub fn definer(dfg: &DataFlowGraph, value: Value) -> Option<Inst> {
    dfg.value_def(value).inst()
}

pub fn node(dfg: &DataFlowGraph, value: Value) -> Node {
    definer(dfg, value).map_or(Node::Other, |inst| Node::of(&dfg.insts[inst]))
}

pub fn integer(dfg: &DataFlowGraph, value: Value) -> Option<u64> {
    match dfg.insts[definer(dfg, value)?] {
        InstructionData::UnaryImm { imm, .. } => Some(imm.bits() as u64),
        _ => None,
    }
}

/// A value as another plus a constant.
pub fn split_offset(dfg: &DataFlowGraph, value: Value) -> (Value, i64) {
    match node(dfg, value) {
        Node::Binary(Opcode::Iadd, base, offset) if let Some(offset) = integer(dfg, offset) => {
            let (base, more) = split_offset(dfg, base);
            (base, more.wrapping_add(offset as i64))
        }
        _ => (dfg.resolve_aliases(value), 0),
    }
}

pub fn home(clif: &Function, value: Value) -> Option<Block> {
    match clif.dfg.value_def(value) {
        ValueDef::Result(inst, _) => clif.layout.inst_block(inst),
        ValueDef::Param(block, _) => Some(block),
        ValueDef::Union(..) => None,
    }
}

/// The integers that the optimiser computes with.
pub fn is_word(ty: Type) -> bool {
    ty.is_int() && ty.bits() <= 64
}

pub fn mask(ty: Type) -> u64 {
    u64::MAX >> (64 - ty.bits().clamp(1, 64))
}

pub fn signed(bits: u64, ty: Type) -> i64 {
    let spare = 64 - ty.bits();
    (bits << spare) as i64 >> spare
}

/// A constant or a fixed address: cheaper to make again than to keep.
pub fn is_leaf(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Iconst | F16const | F32const | F64const | F128const | Vconst | StackAddr | SymbolValue)
}

pub fn is_leaf_value(dfg: &DataFlowGraph, value: Value) -> bool {
    definer(dfg, value).is_some_and(|inst| is_leaf(dfg.insts[inst].opcode()))
}

/// Whether it only computes its results from its operands, though it may fault.
pub fn is_computation(opcode: Opcode) -> bool {
    may_fault(opcode) || is_harmless(opcode)
}

/// Operations that C leaves undefined where they fault, so that they can be dropped but not run in advance.
fn may_fault(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Sdiv | Udiv | Srem | Urem | FcvtToSint | FcvtToUint)
}

/// Whether it can be run where the program would not have run it.
pub fn is_harmless(opcode: Opcode) -> bool {
    let touches_memory = opcode.can_load() || opcode.can_store();
    !(touches_memory || opcode.is_call() || opcode.is_terminator() || opcode.can_trap() || opcode.other_side_effects())
        && opcode != Opcode::SequencePoint
}

/// An ordinary load or store.
#[derive(Clone, Copy)]
pub struct Access {
    pub pointer: Value,
    pub offset: i64,
    /// What is stored, or the result of the load.
    pub value: Value,
    pub is_store: bool,
    pub is_volatile: bool,
}

pub fn access(dfg: &DataFlowGraph, inst: Inst) -> Option<Access> {
    let (pointer, offset, flags, stored) = match dfg.insts[inst] {
        InstructionData::Load { opcode: Opcode::Load, arg, flags, offset } => (arg, offset, flags, None),
        InstructionData::Store { opcode: Opcode::Store, args, flags, offset } => {
            (args[1], offset, flags, Some(args[0]))
        }
        _ => return None,
    };
    let value = stored.unwrap_or_else(|| dfg.first_result(inst));
    Some(Access {
        pointer,
        offset: offset.into(),
        value,
        is_store: stored.is_some(),
        is_volatile: !dfg.mem_flags[flags].notrap(),
    })
}

/// About how many machine instructions it takes.
pub fn weight(dfg: &DataFlowGraph, inst: Inst) -> u32 {
    match dfg.insts[inst].opcode() {
        Opcode::Jump | Opcode::Return | Opcode::Ireduce | Opcode::Uextend | Opcode::Trap => 0,
        Opcode::BrTable => {
            4 + dfg.insts[inst].branch_destination(&dfg.jump_tables, &dfg.exception_tables).len() as u32 / 2
        }
        opcode if is_leaf(opcode) => 0,
        opcode if opcode.is_call() => 2 + dfg.inst_args(inst).len() as u32,
        _ => 1,
    }
}

/// Computes an operation on integers. `ty` is the type of its result; `operand` gives a value and its type.
pub fn evaluate(node: Node, ty: Type, mut operand: impl FnMut(Value) -> Option<(u64, Type)>) -> Option<u64> {
    let result = match node {
        Node::Int(bits) => bits,
        Node::Unary(opcode, a) => operand(a).and_then(|(a, from)| evaluate_unary(opcode, a, from))?,
        Node::Binary(opcode, a, b) => evaluate_binary(opcode, operand(a)?.0, operand(b)?.0, ty)?,
        Node::Compare(condition, a, b) => {
            operand(a).and_then(|(a, ty)| Some(compare(condition, a, operand(b)?.0, ty)))?.into()
        }
        Node::Select(test, a, b) => {
            let chosen = if operand(test)?.0 != 0 { a } else { b };
            operand(chosen)?.0
        }
        Node::Other => return None,
    };
    Some(result & mask(ty))
}

fn evaluate_unary(opcode: Opcode, a: u64, ty: Type) -> Option<u64> {
    let spare = 64 - ty.bits();
    Some(match opcode {
        Opcode::Uextend | Opcode::Ireduce => a,
        Opcode::Sextend => signed(a, ty) as u64,
        Opcode::Ineg => a.wrapping_neg(),
        Opcode::Bnot => !a,
        Opcode::Iabs => signed(a, ty).unsigned_abs(),
        Opcode::Popcnt => a.count_ones().into(),
        Opcode::Clz => (a.leading_zeros() - spare).into(),
        Opcode::Ctz => a.trailing_zeros().min(ty.bits()).into(),
        Opcode::Bswap => a.swap_bytes() >> spare,
        Opcode::Bmask => u64::from(a != 0).wrapping_neg(),
        _ => return None,
    })
}

fn evaluate_binary(opcode: Opcode, a: u64, b: u64, ty: Type) -> Option<u64> {
    let (width, (left, right)) = (ty.bits(), (signed(a, ty), signed(b, ty)));
    let count = b as u32 % width;
    Some(match opcode {
        Opcode::Iadd => a.wrapping_add(b),
        Opcode::Isub => a.wrapping_sub(b),
        Opcode::Imul => a.wrapping_mul(b),
        Opcode::Band => a & b,
        Opcode::Bor => a | b,
        Opcode::Bxor => a ^ b,
        Opcode::Ishl => a << count,
        Opcode::Ushr => a >> count,
        Opcode::Sshr => (left >> count) as u64,
        Opcode::Rotl => a << count | a >> ((width - count) % width),
        Opcode::Rotr => a >> count | a << ((width - count) % width),
        Opcode::Udiv => a.checked_div(b)?,
        Opcode::Urem => a.checked_rem(b)?,
        Opcode::Sdiv => left.checked_div(right)? as u64,
        Opcode::Srem => left.checked_rem(right)? as u64,
        Opcode::Umulhi => ((u128::from(a) * u128::from(b)) >> width) as u64,
        Opcode::Smulhi => ((i128::from(left) * i128::from(right)) >> width) as u64,
        _ => return None,
    })
}

pub fn compare(condition: IntCC, a: u64, b: u64, ty: Type) -> bool {
    let order = if condition == condition.unsigned() { a.cmp(&b) } else { signed(a, ty).cmp(&signed(b, ty)) };
    match condition.unsigned() {
        IntCC::Equal => order.is_eq(),
        IntCC::NotEqual => order.is_ne(),
        IntCC::UnsignedLessThan => order.is_lt(),
        IntCC::UnsignedLessThanOrEqual => order.is_le(),
        IntCC::UnsignedGreaterThan => order.is_gt(),
        _ => order.is_ge(),
    }
}

/// The value that an integer has if some others have those that `given` says, looking through a few operations.
pub fn assuming(dfg: &DataFlowGraph, value: Value, depth: u32, given: &impl Fn(Value) -> Option<u64>) -> Option<u64> {
    let ty = dfg.value_type(value);
    let operand = |operand| Some((assuming(dfg, operand, depth.checked_sub(1)?, given)?, dfg.value_type(operand)));
    is_word(ty).then(|| given(value).or_else(|| evaluate(node(dfg, value), ty, operand))).flatten()
}
