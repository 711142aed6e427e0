//! Builds an object from CLIF alone: a weak, aligned function in a section of its own, an alias, and a constructor.
//!
//! `cargo run --example plugin -- plugin.o`, then link it with a program that calls `int answer(void)`.

use std::error::Error;

use attrcc_targets::{
    Arch, Backend, Binding, Body, Context, Data, Definition, Format, Initializer, Settings, Symbol, SymbolId,
    SymbolKind, Symbols, Unit,
};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, MemFlagsData, Value, types};

/// A function of one block, whose instructions are given the address of `level`.
fn function(symbol: SymbolId, level: SymbolId, build: impl FnOnce(&mut FuncCursor, Value)) -> Body {
    let mut clif = Function::new();
    let level = Body::import_address(&mut clif, level, 0, false);
    let entry = clif.dfg.make_block();
    let mut cursor = FuncCursor::new(&mut clif);
    cursor.insert_block(entry);
    let address = cursor.ins().symbol_value(types::I64, level);
    build(&mut cursor, address);
    Body::new(symbol, clif)
}

pub fn plugin(arch: Arch) -> Result<Vec<u8>, attrcc_targets::Error> {
    let named = |name: &str| Symbol { name: name.into(), defined: true, ..Symbol::default() };
    let mut symbols = Symbols::new();
    let level = symbols.push(Symbol { kind: SymbolKind::Data, binding: Binding::Local, align: 4, ..named("level") });
    let start = symbols.push(Symbol { binding: Binding::Local, ..named("start") });
    let answer =
        symbols.push(Symbol { binding: Binding::Weak, align: 256, section: Some(".plugin".into()), ..named("answer") });
    let alias = symbols.push(named("same_answer"));

    let set = function(start, level, |at, level| {
        let value = at.ins().iconst(types::I32, 42);
        at.ins().store(MemFlagsData::trusted(), value, level, 0);
        at.ins().return_(&[]);
    });
    let get = function(answer, level, |at, level| {
        at.func.signature.returns.push(AbiParam::new(types::I32));
        let value = at.ins().load(types::I32, MemFlagsData::trusted(), level, 0);
        at.ins().return_(&[value]);
    });

    let backend = Backend::new(Settings::new(arch, Format::Elf));
    let mut context = Context::default();
    let mut unit = Unit::new(backend.settings.clone(), symbols);
    unit.definitions = vec![
        (level, Definition::Data(Data { size: 4, writable: true, ..Data::default() })),
        (start, Definition::Code(backend.compile(set, &unit.symbols, &mut context)?)),
        (answer, Definition::Code(backend.compile(get, &unit.symbols, &mut context)?)),
        (alias, Definition::Alias(answer)),
    ];
    unit.constructors.push(Initializer { function: start, priority: None });
    unit.object()
}

pub fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: plugin OUTPUT")?;
    let arch = if cfg!(target_arch = "aarch64") { Arch::Aarch64 } else { Arch::X86_64 };
    Ok(std::fs::write(path, plugin(arch).map_err(|error| error.message)?)?)
}
