//! The meaning of what the parser has read: names, conversions, operators, calls and the rules of declarations.

mod assignment;
pub mod body;
mod build;
mod call;
mod complex;
mod convert;
mod derive;
pub mod effects;
mod finish;
pub mod initialize;
mod operators;
mod places;
mod record;
pub mod scope;
pub mod symbols;

pub use self::assignment::Purpose;
pub use self::build::Saved;
pub use self::operators::Operator;
