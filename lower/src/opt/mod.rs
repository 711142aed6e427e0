//! The passes over CLIF. Each is near-linear, and asks the [facts](crate::facts) what it may assume.

mod alias;
mod arrange;
mod assembly;
mod edit;
mod graph;
mod infer;
mod inline;
mod loops;
mod node;
mod splice;
mod usage;

pub use self::assembly::settle_asm;
pub use self::edit::remove_unreachable;
pub use self::inline::{Bodies, Optimized};
pub use self::splice::splice;
pub use self::usage::{Usage, learn};
use crate::function::Function;
use crate::program::Program;

/// Inlines into a function and simplifies it, so that its callers see what it really costs and does.
pub fn early(function: &mut Function, program: &Program, bodies: &Bodies) {
    inline::inline(function, program, bodies);
    remove_unreachable(function);
    let facts = &program.facts[function.body.symbol];
    if facts.trusted && function.policy.optimizes() {
        facts.inferred.get_or_init(|| infer::infer(function, program));
    }
}

/// Shapes a function for the code generator.
pub fn late(function: &mut Function, program: &Program) {
    if function.policy.optimizes() {
        let graph = graph::Graph::new(&function.body.clif);
        arrange::arrange(function, program, &graph, &loops::Loops::new(&graph));
    }
}
