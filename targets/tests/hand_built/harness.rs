//! Builds units from CLIF, links them with a C program that GCC compiles, and runs that.

use std::path::Path;
use std::process::Command;

use attrcc_targets::{
    Arch, Backend, Body, Callee, Context, Definition, Format, Hole, Passing, Settings, Symbol, SymbolId, Symbols, Unit,
};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{AbiParam, Block, Function, InstBuilder, Signature, Type, Value};
use cranelift_codegen::isa::CallConv;

pub const ARCHITECTURES: [Arch; 2] = [Arch::X86_64, Arch::Aarch64];

pub fn signature(parameters: &[Type], results: &[Type]) -> Signature {
    let list = |types: &[Type]| types.iter().copied().map(AbiParam::new).collect();
    Signature { params: list(parameters), returns: list(results), call_conv: CallConv::SystemV }
}

/// The function `subject`, in the making.
pub struct Subject {
    pub arch: Arch,
    pub body: Body,
    symbols: Symbols,
    block: Block,
}

impl Subject {
    fn new(arch: Arch) -> Self {
        let mut symbols = Symbols::new();
        let symbol = symbols.push(Symbol { name: "subject".into(), defined: true, ..Symbol::default() });
        let mut body = Body::new(symbol, Function::new());
        let block = body.clif.dfg.make_block();
        body.clif.layout.append_block(block);
        Self { arch, body, symbols, block }
    }

    /// Gives the function its signature, and its parameters to the caller.
    pub fn takes(&mut self, parameters: &[Type], result: Type) -> Vec<Value> {
        self.body.clif.signature = signature(parameters, &[result]);
        parameters.iter().map(|&ty| self.body.clif.dfg.append_block_param(self.block, ty)).collect()
    }

    pub fn at(&mut self) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.body.clif).at_bottom(self.block)
    }

    pub fn new_block(&mut self) -> Block {
        self.body.clif.dfg.make_block()
    }

    pub fn start(&mut self, block: Block) {
        self.body.clif.layout.append_block(block);
        self.block = block;
    }

    pub fn import(&mut self, name: &str) -> SymbolId {
        self.symbols.push(Symbol { name: name.into(), ..Symbol::default() })
    }

    pub fn call(&mut self, callee: Callee, arguments: &[Value], result: Type, passing: Option<Passing>) -> Value {
        let types: Vec<Type> = arguments.iter().map(|&value| self.body.clif.dfg.value_type(value)).collect();
        let signature = self.body.clif.import_signature(signature(&types, &[result]));
        self.body.call_passings[signature] = passing.map(Into::into);
        let function = Body::import(&mut self.body.clif, callee, signature);
        let call = self.at().ins().call(function, arguments);
        self.body.clif.dfg.first_result(call)
    }

    pub fn hole(&mut self, hole: Hole, arguments: &[Value], result: Type) -> Value {
        let callee = Callee::Hole(self.body.holes.push(hole));
        self.call(callee, arguments, result, None)
    }

    fn into_unit(self) -> Unit {
        let backend = Backend::new(Settings { verify: true, ..Settings::new(self.arch, Format::Elf) });
        let symbol = self.body.symbol;
        let code = backend.compile(self.body, &self.symbols, &mut Context::default()).expect("the function compiles");
        let mut unit = Unit::new(backend.settings, self.symbols);
        unit.definitions.push((symbol, Definition::Code(code)));
        unit
    }
}

/// Checks that `main` returns 0, on both architectures, optimised or not, through both writers.
pub fn check(main: &str, build: impl Fn(&mut Subject)) {
    for arch in ARCHITECTURES {
        for optimize in [false, true] {
            let mut subject = Subject::new(arch);
            subject.body.optimize = optimize;
            build(&mut subject);
            let unit = subject.into_unit();
            run(arch, "subject.o", &unit.object().expect("the object is written"), main);
            run(arch, "subject.s", &unit.assembly_text().expect("the text is written"), main);
        }
    }
}

/// Why the function cannot be compiled for x86-64.
pub fn refusal(verify: bool, build: impl Fn(&mut Subject)) -> String {
    let mut subject = Subject::new(Arch::X86_64);
    build(&mut subject);
    let backend = Backend::new(Settings { verify, ..Settings::new(subject.arch, Format::Elf) });
    let outcome = backend.compile(subject.body, &subject.symbols, &mut Context::default());
    outcome.map(drop).expect_err("the function is refused").message
}

pub fn run(arch: Arch, name: &str, contents: &[u8], main: &str) {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    std::fs::write(folder.path().join(name), contents).expect("the folder is writable");
    std::fs::write(folder.path().join("main.c"), main).expect("the folder is writable");
    let machine = if arch == Arch::X86_64 { "x86_64" } else { "aarch64" };
    succeed(folder.path(), &[&format!("{machine}-linux-gnu-gcc"), "main.c", name, "-o", "program"]);
    let (emulator, root) = (format!("qemu-{machine}"), format!("/usr/{machine}-linux-gnu"));
    let command = [&emulator, "-L", &root, "./program"];
    succeed(folder.path(), if machine == std::env::consts::ARCH { &command[3..] } else { &command });
}

fn succeed(folder: &Path, command: &[&str]) {
    let program = if command[0].starts_with("./") { folder.join(command[0]) } else { command[0].into() };
    let output = Command::new(program).args(&command[1..]).current_dir(folder).output().expect("the tool is installed");
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaints.is_empty(), "{command:?}: {}\n{complaints}", output.status);
}
