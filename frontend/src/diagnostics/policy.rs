//! Which warnings are on, and which are errors, at each place in a unit.
//!
//! As in GCC, a flag that names a warning beats one that names its group, whatever their order.

use std::collections::BTreeMap;

use super::warnings::{Traits, Warning};
use crate::source::{SourceMap, Span};

const COUNT: usize = Warning::ALL.len();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Ignored,
    Warning,
    Error,
}

/// What the command line, and the pragmas so far, have asked for.
#[derive(Clone, Debug)]
pub struct Policy {
    /// `-w`
    pub silent: bool,
    /// `-Werror`
    pub all_are_errors: bool,
    /// `-pedantic-errors`
    pub pedantic_errors: bool,
    /// `-Wsystem-headers`
    pub system_headers: bool,
    /// `-fmax-errors=`; 0 sets no limit.
    pub max_errors: usize,
    enabled: [Option<bool>; COUNT],
    is_error: [Option<bool>; COUNT],
}

impl Default for Policy {
    fn default() -> Policy {
        Policy {
            silent: false,
            all_are_errors: false,
            pedantic_errors: false,
            system_headers: false,
            max_errors: 0,
            enabled: [None; COUNT],
            is_error: [None; COUNT],
        }
    }
}

impl Policy {
    /// `-WNAME` and `-Wno-NAME`
    pub fn enable(&mut self, warning: Warning, enabled: bool) {
        self.enabled[warning as usize] = Some(enabled);
    }

    /// `-Werror=NAME`, which also turns it on, and `-Wno-error=NAME`, which does not.
    pub fn make_error(&mut self, warning: Warning, is_error: bool) {
        self.is_error[warning as usize] = Some(is_error);
        if is_error {
            self.enable(warning, true);
        }
    }

    /// `#pragma GCC diagnostic LEVEL "-WNAME"`
    fn set(&mut self, warning: Warning, level: Level) {
        self.enable(warning, level != Level::Ignored);
        self.is_error[warning as usize] = Some(level == Level::Error);
    }

    fn resolve(&self) -> [Level; COUNT] {
        let (mut enabled, mut is_error) = (self.enabled, self.is_error);
        std::array::from_fn(|index| {
            let warning = Warning::ALL[index];
            let traits = warning.row().traits;
            let mut groups = warning.groups().iter().map(|&group| enabled[group as usize]);
            let inherited = if warning.needs_every_group() {
                Some(groups.all(|group| group == Some(true)))
            } else {
                groups.max().flatten()
            };
            enabled[index] = enabled[index].or(inherited).or(warning.is_default().then_some(true));
            is_error[index] = is_error[index].or_else(|| warning.groups().iter().find_map(|&g| is_error[g as usize]));
            let required = self.pedantic_errors && traits.contains(Traits::REQUIRED);
            match is_error[index].unwrap_or(self.all_are_errors || required) {
                _ if enabled[index] != Some(true) || (self.silent && !required) => Level::Ignored,
                true => Level::Error,
                false => Level::Warning,
            }
        })
    }
}

/// The policy at every position of a unit.
#[derive(Debug)]
pub struct PolicyMap {
    /// Every policy that has held, with its levels. The first is the command line's.
    states: Vec<(Policy, [Level; COUNT])>,
    current: usize,
    pushed: Vec<usize>,
    /// The state that holds from each position on.
    changes: BTreeMap<u32, usize>,
    ever_on: [bool; COUNT],
}

impl PolicyMap {
    pub fn new(policy: Policy) -> PolicyMap {
        let levels = policy.resolve();
        let ever_on = levels.map(|level| level != Level::Ignored);
        PolicyMap { states: vec![(policy, levels)], current: 0, pushed: Vec::new(), changes: BTreeMap::new(), ever_on }
    }

    pub fn command_line(&self) -> &Policy {
        &self.states[0].0
    }

    /// Whether `warning` is on anywhere in what has been read so far. This is one load.
    #[inline]
    pub fn is_ever_on(&self, warning: Warning) -> bool {
        self.ever_on[warning as usize]
    }

    pub fn level(&self, warning: Warning, span: Span, sources: &SourceMap) -> Level {
        if !self.is_ever_on(warning) || self.is_hushed(warning.row().traits, span, sources) {
            return Level::Ignored;
        }
        let change = self.changes.range(..=sources.root(span).position()).next_back();
        self.states[change.map_or(0, |(_, &state)| state)].1[warning as usize]
    }

    /// The level of a warning that has no flag.
    pub fn unnamed_level(&self, span: Span, sources: &SourceMap) -> Level {
        match self.command_line() {
            policy if policy.silent || self.is_hushed(Traits::empty(), span, sources) => Level::Ignored,
            policy if policy.all_are_errors => Level::Error,
            _ => Level::Warning,
        }
    }

    fn is_hushed(&self, traits: Traits, span: Span, sources: &SourceMap) -> bool {
        if self.command_line().system_headers || traits.contains(Traits::SYSTEM) {
            return false;
        }
        sources.is_in_system_header(span) || (!traits.contains(Traits::SYSTEM_MACRO) && sources.is_system(span))
    }

    /// Notes that reading goes on at `at`. Positions are not in reading order across files, so the preprocessor calls
    /// this whenever it enters or comes back to one.
    pub fn resume(&mut self, at: Span) {
        self.changes.insert(at.position(), self.current);
    }

    pub fn set(&mut self, warning: Warning, level: Level, at: Span) {
        let mut policy = self.states[self.current].0.clone();
        policy.set(warning, level);
        let levels = policy.resolve();
        for (ever_on, level) in self.ever_on.iter_mut().zip(levels) {
            *ever_on |= level != Level::Ignored;
        }
        self.current = self.states.len();
        self.states.push((policy, levels));
        self.resume(at);
    }

    pub fn push(&mut self) {
        self.pushed.push(self.current);
    }

    /// With nothing pushed, this goes back to the command line's policy.
    pub fn pop(&mut self, at: Span) {
        self.current = self.pushed.pop().unwrap_or(0);
        self.resume(at);
    }
}
