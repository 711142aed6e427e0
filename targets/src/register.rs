//! Machine registers, numbered alike on both architectures.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A general register by its encoding, or a vector register by its encoding plus [`VECTOR`].
pub type Reg = u8;

pub const VECTOR: Reg = 32;

pub const fn is_vector(register: Reg) -> bool {
    register >= VECTOR
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(u64);

impl RegSet {
    pub const EMPTY: Self = Self(0);

    pub const fn one(register: Reg) -> Self {
        Self(1 << register)
    }

    pub const fn of(registers: &[Reg]) -> Self {
        match registers {
            [] => Self::EMPTY,
            [first, rest @ ..] => Self::one(*first).union(Self::of(rest)),
        }
    }

    /// From `first` to `last`, both included.
    pub const fn span(first: Reg, last: Reg) -> Self {
        Self(u64::MAX >> (63 - last) & u64::MAX << first)
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, register: Reg) -> bool {
        self.0 >> register & 1 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn general(self) -> Self {
        self & Self::span(0, VECTOR - 1)
    }

    pub fn vectors(self) -> Self {
        self - self.general()
    }

    /// In ascending order.
    pub fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let first = (!self.is_empty()).then_some(self.0.trailing_zeros() as Reg)?;
            self.0 &= self.0 - 1;
            Some(first)
        })
    }
}

impl BitOr for RegSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for RegSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for RegSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for RegSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<T: IntoIterator<Item = Reg>>(registers: T) -> Self {
        registers.into_iter().fold(Self::EMPTY, |set, register| set | Self::one(register))
    }
}
