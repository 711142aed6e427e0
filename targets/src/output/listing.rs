//! Prints a finished function as assembly text.
//!
//! Whatever the code refers to gets a label, so the assembler is free to size instructions and inline text as it likes.

use cranelift_codegen::ir::SourceLoc;

use super::{FunctionId, Place, Printer, Reference, directive, quoted};
use crate::arch::Operand;
use crate::code::{Mark, Origin, Piece, Unwind};
use crate::debug::Spot;
use crate::{Arch, Code, Features};

/// The extensions of AArch64 that assemblers know by the same names as the compiler.
const EXTENSIONS: [&str; 22] = [
    "crc", "crypto", "aes", "sha2", "sha3", "sm4", "lse", "rdma", "fp16", "fp16fml", "dotprod", "rcpc", "i8mm", "bf16",
    "sve", "sve2", "rng", "memtag", "sb", "pauth", "flagm", "mops",
];

/// What a function has at one offset.
#[derive(Clone, Copy)]
enum Part<'a> {
    Instruction { size: u32, target: Option<u32> },
    Marked(&'a Mark),
    Constants(u32),
}

/// Takes the entries up to an offset off the front of a list.
fn due<'a, T>(list: &mut &'a [(u32, T)], offset: u32) -> &'a [(u32, T)] {
    let count = list.iter().take_while(|(at, _)| *at <= offset).count();
    list.split_off(..count).unwrap_or_default()
}

fn table_target(code: &Code, start: u32, entry: u32) -> u32 {
    let bytes = code.bytes[(start + 4 * entry) as usize..].first_chunk().expect("the table has this entry");
    start.wrapping_add(u32::from_le_bytes(*bytes))
}

impl<'a> Printer<'a> {
    /// Tells the assembler which extensions the following code may use.
    pub(super) fn allow(&mut self, features: &'a Features) {
        if self.image.settings.arch == Arch::Aarch64 && self.features.replace(features) != Some(features) {
            let known = EXTENSIONS.iter().filter(|name| features.contains(name));
            let version = features.iter().filter(|name| name.starts_with("armv")).max().unwrap_or(&"armv8-a");
            directive!(self, ".arch {version}{}", known.flat_map(|name| ["+", name]).collect::<String>());
        }
    }

    pub(super) fn source_files(&mut self) {
        for (index, path) in self.image.unit.debug.iter().flat_map(|debug| &debug.files).enumerate() {
            directive!(self, ".file {} {}", index + 1, quoted(path));
        }
    }

    fn parts(&mut self, code: &'a Code, references: &[Reference]) -> Vec<(u32, Part<'a>)> {
        let (mut parts, mut at) = (Vec::new(), 0);
        let mut marks = code.marks.iter().peekable();
        while (at as usize) < code.bytes.len() {
            let (part, size) = match marks.next_if(|(start, _)| *start == at) {
                Some((_, mark @ (Mark::Padding { size, .. } | Mark::Text { size, .. } | Mark::Raw(size)))) => {
                    (Part::Marked(mark), *size)
                }
                Some((_, mark @ Mark::Table(entries))) => (Part::Marked(mark), 4 * entries),
                None if at >= code.text_size => (Part::Constants(8), 8),
                None => {
                    let (size, target) = self.disassembler.measure(code, at);
                    (
                        Part::Instruction { size, target: target.filter(|_| within(references, at, size).is_none()) },
                        size,
                    )
                }
            };
            parts.push((at, part));
            at += size;
        }
        parts
    }

    fn labels_of(&mut self, id: FunctionId, parts: &[(u32, Part)]) -> Vec<(u32, ())> {
        let code = self.image.functions[id].code;
        let mut labels = std::mem::take(&mut self.labels[id]);
        labels.extend(code.cleanups.iter().flat_map(|cleanup| [0, cleanup.start, cleanup.pad]));
        for (at, part) in parts {
            match part {
                Part::Instruction { target, .. } => labels.extend(target),
                Part::Marked(Mark::Table(entries)) => {
                    labels.extend((0..*entries).map(|it| table_target(code, *at, it)))
                }
                Part::Marked(Mark::Text { pieces, .. }) => {
                    labels
                        .extend(pieces.iter().filter_map(|it| if let Piece::Label(at) = it { Some(at) } else { None }));
                }
                _ => {}
            }
        }
        labels.sort_unstable();
        labels.dedup();
        labels.into_iter().map(|label| (label, ())).collect()
    }

    pub(super) fn function(&mut self, id: FunctionId, references: &[Reference]) {
        let (format, code) = (self.image.format, self.image.functions[id].code);
        let parts = self.parts(code, references);
        let labels = self.labels_of(id, &parts);
        let (mut labels, mut lines) = (&labels[..], &code.lines[..]);
        self.allow(&code.features);
        let described = format.start_function(self, id);
        let mut unwind = if described { &code.unwind[..] } else { &[] };
        let (text, pool) = parts.split_at(parts.partition_point(|(at, _)| *at < code.text_size));
        for &(at, part) in text {
            due(&mut unwind, at).iter().for_each(|&(_, change)| format.print_unwind(self, change));
            if !matches!(part, Part::Marked(Mark::Padding { size: 0, .. })) {
                self.print_labels(id, due(&mut labels, at));
                due(&mut lines, at).iter().for_each(|&(_, location)| self.source_line(id, location));
            }
            self.part(id, at, part, references);
        }
        if described {
            format.end_function(self, id);
        }
        for &(at, part) in pool {
            if !matches!(part, Part::Marked(Mark::Padding { size: 0, .. })) {
                self.print_labels(id, due(&mut labels, at));
            }
            self.part(id, at, part, references);
        }
        self.print_labels(id, labels);
    }

    fn print_labels(&mut self, id: FunctionId, labels: &[(u32, ())]) {
        labels.iter().for_each(|&(offset, ())| self.label(&self.place(Place::Code(id, offset))));
    }

    fn source_line(&mut self, id: FunctionId, location: SourceLoc) {
        let function = self.image.unit.debug.as_ref().and_then(|it| it.functions.get(&self.image.functions[id].symbol));
        if let Some(Spot { position, .. }) = function.and_then(|function| function.spot(location)) {
            directive!(self, ".loc {} {} {}", position.file + 1, position.line, position.column);
        }
    }

    fn part(&mut self, id: FunctionId, at: u32, part: Part, references: &[Reference]) {
        let code = self.image.functions[id].code;
        match part {
            Part::Instruction { size, target } => {
                let reference = within(references, at, size);
                let label = target.map(|target| self.place(Place::Code(id, target)).into_owned());
                let text = label.or_else(|| reference.map(|reference| self.expression(reference)));
                let operand = text.as_deref().map(|text| Operand { text, kind: reference.map(|it| it.kind) });
                let mut line = String::new();
                self.disassembler.print(code, at, operand, &mut line);
                self.verbatim(line.as_bytes());
            }
            Part::Constants(size) | Part::Marked(&Mark::Raw(size)) => {
                self.bytes(&code.bytes[at as usize..][..size as usize])
            }
            Part::Marked(Mark::Padding { align, limit, .. }) if limit < align => {
                directive!(self, ".p2align {},,{limit}", align.ilog2())
            }
            Part::Marked(Mark::Padding { align, .. }) => directive!(self, ".p2align {}", align.ilog2()),
            Part::Marked(Mark::Table(entries)) => {
                let start = self.place(Place::Code(id, at));
                for entry in 0..*entries {
                    let target = self.place(Place::Code(id, table_target(code, at, entry)));
                    directive!(self, ".long {target}-{start}");
                }
            }
            Part::Marked(Mark::Text { pieces, origin, .. }) => self.statement(id, pieces, origin.as_ref()),
        }
    }

    fn statement(&mut self, id: FunctionId, pieces: &[Piece], origin: Option<&Origin>) {
        self.statements += 1;
        let mut text = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Literal(bytes) => text.extend_from_slice(bytes),
                Piece::Symbol(symbol) => text.extend(
                    self.image.known_name(*symbol).iter().flat_map(|&it| self.name(it).into_owned().into_bytes()),
                ),
                Piece::Label(offset) => text.extend(self.place(Place::Code(id, *offset)).bytes()),
                Piece::Unique => text.extend(self.statements.to_string().bytes()),
            }
        }
        self.out.extend(origin.iter().flat_map(|(file, line)| format!("# {line} {} 1\n", quoted(file)).into_bytes()));
        self.verbatim(&text);
        self.out.extend(origin.iter().flat_map(|_| b"# 0 \"\" 2\n"));
    }

    /// Starts the call frame information of a function, if it is to have any.
    pub fn start_frame(&mut self, id: FunctionId, call_site_encoding: u8) -> bool {
        let function = &self.image.functions[id];
        let wanted = self.image.has_unwind_info(function);
        if wanted {
            directive!(self, ".cfi_startproc");
        }
        if let (Some(personality), Some(call_sites)) = (self.image.personality, function.call_sites) {
            let (personality, call_sites) = (self.name(personality), self.name(call_sites));
            directive!(self, ".cfi_personality 0x9b, {personality}\n\t.cfi_lsda {call_site_encoding:#x}, {call_sites}");
        }
        wanted
    }

    pub fn frame_change(&mut self, change: Unwind) {
        let number = |register| self.image.settings.arch.describe().dwarf_number(register);
        let text = match change {
            Unwind::Frame(register, offset) => format!("def_cfa {}, {offset}", number(register)),
            Unwind::Saved(register, offset) => format!("offset {}, {offset}", number(register)),
            Unwind::Restored(register) => format!("restore {}", number(register)),
            Unwind::ToggleSigned => "negate_ra_state".into(),
            Unwind::Remember => "remember_state".into(),
            Unwind::Recall => "restore_state".into(),
            Unwind::Windows(_) => unreachable!("Windows has directives of its own"),
        };
        directive!(self, ".cfi_{text}");
    }

    pub fn register(&self, register: crate::register::Reg) -> String {
        self.disassembler.register(register)
    }
}

/// The reference whose field is in the instruction at `at`.
fn within(references: &[Reference], at: u32, size: u32) -> Option<&Reference> {
    let next = references.get(references.partition_point(|reference| reference.offset < at.into()))?;
    (next.offset < (at + size).into()).then_some(next)
}
