//! Compiles one function at a time, and writes the finished unit.

use cranelift_codegen::ir::SourceLoc;

use crate::{Body, Settings, SymbolId, Symbols, Unit};

/// Something that the target cannot do.
#[derive(Clone, Debug)]
pub struct Error {
    pub message: String,
    pub symbol: Option<SymbolId>,
    /// The instruction at fault, if it is not the default.
    pub location: SourceLoc,
}

/// Shared by all threads.
pub struct Backend {
    pub settings: Settings,
}

/// The buffers that one thread reuses from function to function.
#[derive(Default)]
pub struct Context {}

/// A finished function.
pub struct Code {}

impl Backend {
    pub fn new(settings: Settings) -> Self {
        Self { settings }
    }

    pub fn compile(&self, body: Body, symbols: &Symbols, _: &mut Context) -> Result<Code, Error> {
        let message = format!("no code generator for '{}'", symbols[body.symbol].name);
        Err(Error { message, symbol: Some(body.symbol), location: SourceLoc::default() })
    }
}

impl Unit {
    /// Whether the unit has assembly text, so that only [`Unit::assembly_text`] can write it.
    pub fn needs_assembler(&self) -> bool {
        !self.assembly.is_empty()
    }

    pub fn object(&self) -> Result<Vec<u8>, Error> {
        Err(Error { message: "no writer".into(), symbol: None, location: SourceLoc::default() })
    }

    pub fn assembly_text(&self) -> Result<Vec<u8>, Error> {
        self.object()
    }
}
