//! The one model of what a call may do.
//!
//! Attributes, the builtin table and inference each give an upper bound, and the bounds combine here. A pass asks an
//! [`Effects`] whether its transformation is valid, and never looks at an attribute.

use attrcc_frontend::attributes::Flags;

bitflags::bitflags! {
    /// Each flag is something that may happen, so a smaller set is a stronger promise.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Effects: u16 {
        /// Through a pointer that is computed from an argument.
        const READS_ARGUMENTS = 1;
        const WRITES_ARGUMENTS = 1 << 1;
        /// Any memory whose address the callee could have come by.
        const READS_ANY = 1 << 2;
        const WRITES_ANY = 1 << 3;
        /// What it reads and writes includes the statics that only this unit can name, perhaps by a callback.
        const ENTERS_UNIT = 1 << 4;
        /// It keeps a pointer argument after it has returned.
        const CAPTURES = 1 << 5;
        /// It does input or output, a volatile access or an endless loop.
        const OBSERVABLE = 1 << 6;
        const RETURNS = 1 << 7;
        const UNWINDS = 1 << 8;
        const RETURNS_TWICE = 1 << 9;

        const READS = Self::READS_ARGUMENTS.bits() | Self::READS_ANY.bits();
        const WRITES = Self::WRITES_ARGUMENTS.bits() | Self::WRITES_ANY.bits();
    }
}

impl Effects {
    /// A function of which nothing is known.
    pub const UNKNOWN: Self = Self::all().difference(Self::RETURNS_TWICE);
    /// A function whose result depends on its arguments alone.
    pub const CONST: Self = Self::RETURNS;
    pub const PURE: Self = Self::CONST.union(Self::READS).union(Self::ENTERS_UNIT);

    /// Either of two things may happen.
    pub fn join(self, other: Self) -> Self {
        self | other
    }

    /// Two promises about one call both hold.
    pub fn meet(self, other: Self) -> Self {
        self & other
    }

    /// What a function's attributes promise.
    pub fn declared(flags: Flags) -> Self {
        if flags.contains(Flags::RETURNS_TWICE) {
            return Self::all();
        }
        let promises = [
            (Flags::CONST, Self::CONST),
            (Flags::PURE, Self::PURE),
            (Flags::LEAF, !Self::ENTERS_UNIT),
            (Flags::NOTHROW, !Self::UNWINDS),
            (Flags::NORETURN, !Self::RETURNS),
        ];
        let made = promises.into_iter().filter(|&(flag, _)| flags.contains(flag));
        made.fold(Self::UNKNOWN, |bound, (_, promise)| bound.meet(promise))
    }

    /// Whether a call may be dropped if its result is unused, or merged with an equal one while memory is unchanged.
    pub fn is_pure(self) -> bool {
        self.contains(Self::RETURNS) && Self::PURE.contains(self)
    }

    pub fn is_const(self) -> bool {
        self == Self::CONST
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn effects() -> impl Strategy<Value = Effects> {
        any::<u16>().prop_map(Effects::from_bits_truncate)
    }

    fn flags() -> impl Strategy<Value = Flags> {
        any::<u64>().prop_map(|bits| Flags::from_bits_truncate(bits) - Flags::RETURNS_TWICE)
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn meet_and_join_make_a_lattice(a in effects(), b in effects(), c in effects()) {
            prop_assert_eq!((a.join(b), a.meet(b)), (b.join(a), b.meet(a)));
            prop_assert_eq!(a.join(b).join(c), a.join(b.join(c)));
            prop_assert_eq!(a.meet(b).meet(c), a.meet(b.meet(c)));
            prop_assert_eq!((a.join(a.meet(b)), a.meet(a.join(b))), (a, a));
        }

        #[test]
        fn a_call_that_may_do_more_is_no_purer(a in effects(), b in effects()) {
            let a = a.join(Effects::RETURNS);
            prop_assert!(a.is_pure() || !a.join(b).is_pure());
            prop_assert!(a.is_pure() || !a.is_const());
        }

        #[test]
        fn attributes_combine_by_meet(a in flags(), b in flags()) {
            prop_assert_eq!(Effects::declared(a | b), Effects::declared(a).meet(Effects::declared(b)));
        }
    }
}
