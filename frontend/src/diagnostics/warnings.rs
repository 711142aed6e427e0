//! The one table of warnings: each one's flag, what turns it on, and what it is about.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug)]
    pub(super) struct Traits: u8 {
        /// On unless it is turned off.
        const DEFAULT = 1;
        /// The standard demands a diagnostic, so `-pedantic-errors` makes it an error.
        const REQUIRED = 2;
        /// On only if all its groups are, where otherwise one is enough.
        const EVERY_GROUP = 4;
        /// Given in system headers too.
        const SYSTEM = 8;
        /// Given inside a system header's macro, if the user's code called it.
        const SYSTEM_MACRO = 16;
    }
}

pub(super) struct Row {
    flag: &'static str,
    pub(super) traits: Traits,
    groups: &'static [Warning],
    summary: &'static str,
}

macro_rules! warnings {
    ($($variant:ident $flag:literal [$($traits:ident)*] [$($group:ident)*] $summary:literal,)*) => {
        /// A warning, or a group of them.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Warning { $($variant),* }

        impl Warning {
            pub const ALL: &[Warning] = &[$(Warning::$variant),*];
        }

        const ROWS: &[Row] = &[$(Row {
            flag: $flag,
            traits: Traits::empty()$(.union(Traits::$traits))*,
            groups: &[$(Warning::$group),*],
            summary: $summary,
        }),*];
    };
}

// A row comes after the groups that turn it on.
warnings! {
    All "all" [] [] "The warnings that most code should be free of.",
    Extra "extra" [] [] "More warnings, which some sound code draws.",
    Pedantic "pedantic" [REQUIRED] [] "Anything that the chosen ISO standard forbids.",
    Constraint "constraint" [DEFAULT REQUIRED] [] "A broken rule of C that has a plain meaning all the same.",
    Unused "unused" [] [All] "The warnings about unused names and values.",
    Attributes "attributes" [DEFAULT] [] "An attribute that is unknown, misplaced or without effect.",
    BuiltinMacroRedefined "builtin-macro-redefined" [DEFAULT] [] "A change to a macro such as `__FILE__`.",
    Comment "comment" [] [All] "`/*` inside a comment, or a `//` comment that a backslash continues.",
    Cpp "cpp" [DEFAULT SYSTEM] [] "A `#warning` directive.",
    DateTime "date-time" [] [] "A use of `__DATE__`, `__TIME__` or `__TIMESTAMP__`.",
    EndifLabels "endif-labels" [DEFAULT REQUIRED] [] "Text after `#else` or `#endif`.",
    MacroRedefined "macro-redefined" [DEFAULT REQUIRED] [] "A macro that is defined again with another body.",
    Pragmas "pragmas" [DEFAULT] [] "A malformed pragma.",
    Trigraphs "trigraphs" [DEFAULT] [] "A trigraph that is ignored.",
    Undef "undef" [] [] "A name in `#if` that is no macro.",
    UnknownPragmas "unknown-pragmas" [] [All] "A pragma that is not known.",
    UnusedParameter "unused-parameter" [EVERY_GROUP] [Unused Extra] "A parameter that is never used.",
    UnusedVariable "unused-variable" [] [Unused] "A local or static variable that is never used.",
}

impl Warning {
    /// The warning that `-WNAME` names.
    pub fn named(name: &str) -> Option<Warning> {
        Warning::ALL.iter().copied().find(|warning| warning.flag() == name)
    }

    /// Its name after `-W`.
    pub fn flag(self) -> &'static str {
        self.row().flag
    }

    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    /// The groups that turn it on.
    pub fn groups(self) -> &'static [Warning] {
        self.row().groups
    }

    pub fn is_default(self) -> bool {
        self.row().traits.contains(Traits::DEFAULT)
    }

    pub(super) fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }
}
