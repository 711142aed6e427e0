//! Debug information.

use cranelift_codegen::ir::SourceLoc;

use crate::Error;
use crate::output::Image;

pub struct Position {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

pub struct Debug {
    pub files: Vec<Vec<u8>>,
}

impl Debug {
    pub(crate) fn position(&self, _: SourceLoc) -> Option<Position> {
        None
    }
}

pub(crate) fn describe(_: &mut Image, _: bool) -> Result<(), Error> {
    Ok(())
}
