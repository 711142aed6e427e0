//! What the type of an access says about the memory that it may touch (C17 6.5p7).

use attrcc_frontend::types::{TypeId, TypeKind, Types};

/// The class of the scalar in the low bits, and above them the member of a structure that it is, if it is one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag(u32);

const CLASS_BITS: u32 = 4;
const CLASS: u32 = (1 << CLASS_BITS) - 1;

impl Tag {
    /// An access that may touch anything.
    pub const ANY: Self = Self(0);
    /// Not an access but an `iadd` whose first operand is a pointer, so that the sum stays within the same object.
    pub const STEP: Self = Self(CLASS);

    pub fn of(types: &Types, ty: TypeId) -> Self {
        let by_size = types.size(ty).map_or(0, u64::trailing_zeros);
        Self(match types.kind(ty) {
            TypeKind::Int(_) | TypeKind::Enum(_) => by_size,
            TypeKind::Float(_) => 4 + by_size,
            TypeKind::Pointer(_) => 9,
            _ => 0,
        })
    }

    /// The same access, made to the member with this number.
    pub fn member(self, member: usize) -> Self {
        Self(self.0 | (member as u32 + 1) << CLASS_BITS)
    }

    pub fn may_alias(self, other: Self) -> bool {
        let (a, b) = (self.0, other.0);
        if a > CLASS && b > CLASS { a == b } else { a & CLASS == 0 || b & CLASS == 0 || a & CLASS == b & CLASS }
    }
}
