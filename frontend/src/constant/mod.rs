//! Arithmetic at compile time, exact for every target whatever the host.
//!
//! A scalar is 128 bits: an integer extended by its sign, or the encoding of a floating value.

mod evaluate;
pub mod float;
mod image;
pub mod scalar;

pub use self::evaluate::{Constant, Evaluator};
pub use self::image::Image;
