//! The built-in operations that reach the tree. Those with constant operands are folded where they can be.

use crate::tree::{BinaryOp, Comparison};
use crate::types::VaList;

/// Each variant lists its arguments. They are values, to be evaluated in order, unless it says otherwise.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Builtin {
    /// `(value)`: whether it turns out to be constant. The value has no side effect, but may trap if evaluated.
    ConstantP,
    /// `(pointer)`, as for `ConstantP`. `kind` is 0 to 3, and `dynamic` allows an answer that is not constant.
    ObjectSize {
        kind: u8,
        dynamic: bool,
    },
    /// `(long value, long expected)`: gives `value`, which equals `expected` this often in a hundred.
    Expect {
        percent: u8,
    },
    /// `(pointer, size_t offset)`: gives the pointer, which less the offset is a multiple of `align`.
    AssumeAligned {
        align: u32,
    },
    Unreachable,
    Trap,
    /// `(pointer)`.
    Prefetch {
        write: bool,
        locality: u8,
    },
    /// `(begin, end)`.
    ClearCache,

    /// `(size_t bytes)`, aligned to this many bytes. The block lasts until the function returns.
    Alloca {
        align: u32,
    },
    /// Gives the stack pointer, which `StackRestore` takes as its argument.
    StackSave,
    StackRestore,
    ReturnAddress {
        level: u32,
    },
    FrameAddress {
        level: u32,
    },
    /// The stack pointer as it was before the call of this function.
    CallFrameAddress,
    ThreadPointer,
    /// `(buffer)`, of five words.
    Setjmp,
    /// `(buffer)`: its `Setjmp` gives 1.
    Longjmp,
    ApplyArgs,
    /// `(function, arguments, size_t stack bytes)`.
    Apply,
    /// `(result of Apply)`.
    Return,

    /// `(address of the list)`. `va_end` and `va_copy` need no operation.
    VaStart(VaList),
    /// Only ever the last argument of a variadic call.
    VaArgPack,
    VaArgPackLen,

    /// These take one integer, of 32 or 64 bits, and give an `int`.
    LeadingZeros,
    TrailingZeros,
    LeadingSignBits,
    FirstSet,
    PopCount,
    Parity,
    /// `(integer)`, of 16 to 128 bits.
    ByteSwap,
    /// `(a, b, pointer)`, with `Add`, `Sub` or `Mul` and three integer types that may all differ: stores the exact
    /// result, wrapped, and gives a `_Bool` that says whether it did not fit.
    Overflow(BinaryOp),

    /// `(x)`, a signed integer or a floating value. It never calls the library.
    Abs,
    /// `(magnitude, sign)`, of one floating type. It never calls the library.
    CopySign,
    /// `(x)`, floating: an `int`, 1 if the sign bit is set and else 0. The other classifications are comparisons.
    SignBit,
    /// `(a, b)`, of one floating type: a `Compare` that raises no exception for a quiet NaN.
    QuietCompare(Comparison),
    /// `(a, b)`, of one floating type: an `int`, 1 if either is a NaN.
    Unordered,

    /// The first argument points to an integer or pointer of 1, 2, 4, 8 or 16 bytes, and values have its type.
    /// Other types have been recast, or turned into calls of `__atomic_load` and its kin.
    Atomic(AtomicOp, MemoryOrder),
    ThreadFence(MemoryOrder),
    /// A barrier to the compiler alone.
    SignalFence,

    /// `(a, mask)` or `(a, b, mask)`: lane `i` of the result is lane `mask[i]`, modulo their number, of `a` and `b`
    /// laid end to end. The mask is a vector of integers as wide as the lanes; often a `Vector` of constants.
    Shuffle,
    /// `(vector)`: `Convert` on each lane.
    ConvertVector,
    /// `(vector)`, of 16 bytes: an `int` with the top bit of lane `i` in bit `i`.
    MoveMask,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum AtomicOp {
    /// `(pointer)`.
    Load,
    /// `(pointer, value)`.
    Store,
    /// `(pointer, value)`: gives the old value.
    Exchange,
    /// `(pointer, expected, desired)`: gives the old value, and never fails spuriously.
    CompareAndSwap,
    /// `(pointer, operand)`: gives the old value.
    Fetch(AtomicUpdate),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum AtomicUpdate {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Nand,
}

/// An order that is not constant counts as `SeqCst`, and `consume` as `Acquire`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum MemoryOrder {
    Relaxed,
    Acquire,
    Release,
    AcqRel,
    SeqCst,
    /// That of the `__sync` functions, which no plain access may pass either.
    Full,
}

/// The functions of the C library that a later stage may expand or reason about. A call has the standard's
/// arguments, and a mathematical one stands for its `float`, `double` and `long double` forms.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Library {
    Memcpy,
    Mempcpy,
    Memmove,
    Memset,
    Memcmp,
    Memchr,
    Strlen,
    Strcmp,
    Strncmp,
    Strcpy,
    Strchr,
    Strrchr,
    Strstr,
    Strpbrk,
    Strspn,
    Strcspn,
    Malloc,
    Calloc,
    Realloc,
    Free,
    Sqrt,
    Floor,
    Ceil,
    Trunc,
    Rint,
    Fma,
    Fmin,
    Fmax,
    /// `__memcpy_chk`, `__memmove_chk` and `__memset_chk`: the plain arguments, then the size of the destination.
    MemcpyChecked,
    MemmoveChecked,
    MemsetChecked,
    /// Known, with nothing more to say than its attributes do.
    Other,
}
