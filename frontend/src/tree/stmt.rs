//! Statements, and the functions, locals and labels that they are made of.
//!
//! A *guard* is a local that needs work when its scope is left: one with a `cleanup`, or of variable size. The guards
//! in scope at any point form a chain through [`Local::outer_guard`], and a label records the head of its chain. So a
//! `goto` releases the guards of its own chain that are not in the label's.

use bitflags::bitflags;

use crate::arena::{Id, List};
use crate::name::Name;
use crate::source::Span;
use crate::tree::{ExprId, SymbolId};
use crate::types::{BitField, TypeId};

pub type StmtId = Id<Stmt>;
pub type FunctionId = Id<Function>;
pub type LocalId = Id<Local>;
pub type LabelId = Id<Label>;
pub type SwitchId = Id<Switch>;
pub type AsmId = Id<Asm>;
pub type InitializerId = Id<Initializer>;

#[derive(Clone, Copy, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum StmtKind {
    Empty,
    /// Evaluates a value and drops it.
    Expr(ExprId),
    /// A scope, and the span of its closing brace.
    Block(List<StmtId>, Span),
    /// Brings a local into scope until the end of the enclosing block: allocates it if its size varies, initialises
    /// it, and arms its cleanup. A jump may pass the declaration of a local of fixed size.
    Declare(LocalId, Option<InitializerId>),
    /// Where a `static` local comes into scope. Only debug information cares.
    DeclareStatic(SymbolId),
    If {
        test: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    /// `while` and `for`; the first clause of a `for` comes before it, in a block around both.
    /// A `break` or `continue` in `test` or `step` belongs to an enclosing statement.
    Loop {
        test: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
    },
    DoWhile {
        body: StmtId,
        test: ExprId,
    },
    Switch(SwitchId),
    /// Marks the position of a named label or a `case`. What it labels is the next statement of the block.
    Label(LabelId),
    /// The label belongs to this function, or to one that encloses it.
    Goto(LabelId),
    /// `goto *pointer`, which releases no guard.
    ComputedGoto(ExprId),
    Break,
    Continue,
    /// The value has the function's result type, which may be `void`. It may be missing whatever that type is.
    Return(Option<ExprId>),
    Asm(AsmId),
}

/// A function's definition.
#[derive(Debug)]
pub struct Function {
    pub symbol: SymbolId,
    /// The definition's own type. The types of its parameters are those of `parameters`.
    pub ty: TypeId,
    /// One for each argument, with the type that is passed. Where the declared type differs (old-style definitions,
    /// transparent unions) the local is hidden, and the body starts by declaring the named one from it.
    pub parameters: Vec<LocalId>,
    /// A block. That of `main` ends in `return 0` where C asks for it.
    pub body: StmtId,
    /// All its locals, by [`Local::index`]; parameters and hidden ones too.
    pub locals: Vec<LocalId>,
    /// All its labels, by [`Label::index`].
    pub labels: Vec<LabelId>,
    pub parent: Option<FunctionId>,
    pub nested: Vec<FunctionId>,
    /// Every symbol that the body names, once each, but not those that only its nested functions name.
    pub references: Vec<SymbolId>,
    pub traits: FunctionTraits,
}

bitflags! {
    /// What a function's own body contains.
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct FunctionTraits: u16 {
        /// A call of a `returns_twice` function, or `__builtin_setjmp`.
        const CALLS_RETURNS_TWICE = 1;
        /// A value of a structure or union whose size varies.
        const VARIABLE_SIZE_VALUE = 1 << 1;
        const VA_START = 1 << 2;
        /// `__builtin_va_arg_pack` or `__builtin_va_arg_pack_len`.
        const VA_ARG_PACK = 1 << 3;
        const APPLY_ARGS = 1 << 4;
        const COMPUTED_GOTO = 1 << 5;
        /// `&&label`, in code or in a static initialiser.
        const LABEL_ADDRESS = 1 << 6;
        /// A label that a nested function jumps to.
        const NONLOCAL_LABEL = 1 << 7;
        const ASM = 1 << 8;
        /// It is nested, and it or a function nested in it uses a local, label or nested function of an enclosing
        /// one. A nested function without this needs no static chain and no trampoline.
        const NEEDS_CHAIN = 1 << 9;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Local {
    /// `None` if it is hidden: a temporary, a size, or a compound literal. Those have no `Declare`.
    pub name: Option<Name>,
    pub span: Span,
    pub ty: TypeId,
    /// What an attribute or `_Alignas` asked for, or else the type's.
    pub align: u32,
    pub owner: FunctionId,
    /// Its position in its owner's [`Function::locals`].
    pub index: u32,
    pub traits: LocalTraits,
    /// The call that the `cleanup` attribute makes, ready to be lowered at each exit.
    pub cleanup: Option<ExprId>,
    /// The innermost guard in scope at its declaration.
    pub outer_guard: Option<LocalId>,
    /// `register int x asm("r8")`, without any `%`.
    pub register: Option<Name>,
}

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct LocalTraits: u16 {
        const PARAMETER = 1;
        /// It or a part of it is the operand of an `Address` (array decay too) or a memory-only `asm` operand.
        const ADDRESS_TAKEN = 1 << 1;
        /// A nested function uses it.
        const CAPTURED = 1 << 2;
        /// Its value is assigned somewhere other than its declaration.
        const ASSIGNED = 1 << 3;
        const READ = 1 << 4;
        const NAMED = 1 << 5;
        const REGISTER = 1 << 6;
        const MAYBE_UNUSED = 1 << 7;
        /// A parameter that was declared as an array.
        const WAS_ARRAY = 1 << 8;
        /// A pointer parameter with the `noescape` attribute.
        const NOESCAPE = 1 << 9;
        /// `-ftrivial-auto-var-init` leaves it alone.
        const UNINITIALIZED = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Label {
    /// `None` for a `case` or `default`.
    pub name: Option<Name>,
    pub span: Span,
    pub owner: FunctionId,
    /// Its position in its owner's [`Function::labels`].
    pub index: u32,
    /// The innermost guard in scope at the label.
    pub guard: Option<LocalId>,
    pub traits: LabelTraits,
}

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct LabelTraits: u8 {
        const DEFINED = 1;
        const USED = 1 << 1;
        const ADDRESS_TAKEN = 1 << 2;
        /// A nested function jumps to it.
        const NONLOCAL = 1 << 3;
        const HOT = 1 << 4;
        const COLD = 1 << 5;
        const MAYBE_UNUSED = 1 << 6;
    }
}

#[derive(Debug)]
pub struct Switch {
    /// A promoted integer.
    pub value: ExprId,
    pub body: StmtId,
    /// Disjoint, and rising in the order of the value's type.
    pub cases: Vec<Case>,
    pub default: Option<LabelId>,
}

/// The values `low..=high`, extended to 128 bits as [`ExprKind::Int`](crate::tree::ExprKind::Int) is.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub low: u128,
    pub high: u128,
    pub label: LabelId,
}

/// How an automatic object gets its first value. A scalar has one store at offset 0 with its own type.
#[derive(Clone, Copy, Debug)]
pub struct Initializer {
    /// Whether to fill the whole object with zeros first.
    pub zero: bool,
    /// To be done in order; a later store may overwrite part of an earlier one.
    pub stores: List<Store>,
}

#[derive(Clone, Copy, Debug)]
pub struct Store {
    pub offset: u64,
    pub bits: Option<BitField>,
    /// The type of the place, which may be `volatile` or reversed.
    pub ty: TypeId,
    /// A value of that type. For an array it is a `Load` of a constant symbol, of which `ty` gives the size to copy.
    pub value: ExprId,
}

#[derive(Debug)]
pub struct Asm {
    /// With each `%[name]` and `%l[name]` turned into its number. Labels are numbered after the outputs, the inputs
    /// and one hidden input for each `+` output, as in GCC.
    pub template: Vec<u8>,
    /// It has no colon, so `%` stands for itself.
    pub is_basic: bool,
    /// Written so, or implied by having no outputs or by `goto`.
    pub is_volatile: bool,
    pub is_inline: bool,
    /// Places.
    pub outputs: Vec<AsmOperand>,
    /// Places where the constraint allows only memory and the operand is an lvalue; otherwise values.
    pub inputs: Vec<AsmOperand>,
    pub clobbers: Vec<(String, Span)>,
    pub labels: Vec<LabelId>,
}

#[derive(Debug)]
pub struct AsmOperand {
    /// As written, but with `[name]` turned into its number.
    pub constraint: String,
    pub span: Span,
    pub expr: ExprId,
}
