//! What came of the attributes that the optimiser acts on, for `--explain-attributes`.

use attrcc_targets::SymbolId;

/// How many calls of one function met each end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub inlined: u32,
    /// Replaced by the result of an equal call.
    pub merged: u32,
    pub hoisted: u32,
    /// Removed because nothing used the result.
    pub dropped: u32,
    /// Sent to a copy of the function that is specialised for their constant arguments.
    pub specialized: u32,
    /// Still in the code.
    pub kept: u32,
    /// How many calls were inlined into the function itself.
    pub absorbed: u32,
    /// Whether the object defines the symbol.
    pub emitted: bool,
}

/// Picks one count of an [`Outcome`].
pub type Count = fn(&mut Outcome) -> &mut u32;

/// What happened while one function was optimised.
#[derive(Clone, Default)]
pub struct Tally(Vec<(SymbolId, Count)>);

impl Tally {
    pub fn add(&mut self, symbol: SymbolId, count: Count) {
        self.0.push((symbol, count));
    }

    pub fn count_into(&self, outcomes: &mut [Outcome]) {
        for (symbol, count) in &self.0 {
            if let Some(outcome) = outcomes.get_mut(symbol.as_u32() as usize) {
                *count(outcome) += 1;
            }
        }
    }
}
