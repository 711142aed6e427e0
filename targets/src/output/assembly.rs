//! Prints an image as assembly text: its sections, names and data.

use std::borrow::Cow;
use std::fmt::{Arguments, Write};

use cranelift_entity::{EntityRef, SecondaryMap};

use super::image::{Contents, Piece};
use super::{Class, FunctionId, Image, NameId, Place, Placement, Reference, SectionId, Table, directive};
use crate::arch::Disassembler;
use crate::code::{Field, Quantity};
use crate::{Binding, Error, Features, Format};

pub struct Printer<'a> {
    pub image: &'a Image<'a>,
    pub(super) out: Vec<u8>,
    pub(super) disassembler: Box<dyn Disassembler>,
    /// The instructions of each function that something outside it refers to.
    pub(super) labels: SecondaryMap<FunctionId, Vec<u32>>,
    /// How many assembly statements have been printed.
    pub(super) statements: u32,
    /// What the assembler has last been told that it may use.
    pub(super) features: Option<&'a Features>,
}

pub fn print(mut image: Image) -> Result<Vec<u8>, Error> {
    check_spellings(&image)?;
    crate::debug::describe(&mut image, false);
    let (format, disassembler) = (image.format, image.settings.arch.describe().disassembler());
    let labels = SecondaryMap::new();
    let mut printer = Printer { image: &image, out: Vec::new(), disassembler, labels, statements: 0, features: None };
    image
        .sections
        .values()
        .flat_map(|section| &section.pieces)
        .for_each(|piece| printer.want_labels(&piece.references));
    format.start_assembly(&mut printer);
    printer.allow(&image.settings.features);
    printer.source_files();
    directive!(printer, ".text");
    for text in &image.unit.assembly {
        printer.verbatim(text);
    }
    for section in image.sections.keys() {
        printer.section(section);
    }
    for name in image.names.keys() {
        printer.outside_sections(name);
    }
    format.end_assembly(&mut printer);
    Ok(printer.out)
}

/// Assemblers agree about escapes only in the name of an ELF section, so any other that would need some is refused.
fn check_spellings(image: &Image) -> Result<(), Error> {
    for (id, symbol) in &image.unit.symbols {
        let Some(name) = image.known_name(id) else { continue };
        let section = symbol.section.as_ref().filter(|_| image.settings.format != Format::Elf);
        let mut texts = [&image.names[name].text].into_iter().chain(section).chain(&symbol.versions);
        if let Some(text) = texts.find(|text| needs_escapes(text)) {
            let message = format!("the name '{}' cannot be written as assembly text", text.escape_debug());
            return Err(Error::new(message).about(id));
        }
    }
    Ok(())
}

/// Whether quotes around the text are not enough to keep it whole.
pub fn needs_escapes(text: &str) -> bool {
    text.contains(|character: char| character.is_control() || matches!(character, '"' | '\\'))
}

/// A string in the assembler's syntax.
pub fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b' '..=b'~' => text.push(byte.into()),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text + "\""
}

impl<'a> Printer<'a> {
    pub fn line(&mut self, text: Arguments) {
        use std::io::Write;
        writeln!(self.out, "\t{text}").expect("memory can be written");
    }

    pub(super) fn label(&mut self, label: &str) {
        self.out.extend_from_slice(label.as_bytes());
        self.out.extend_from_slice(b":\n");
    }

    pub(super) fn verbatim(&mut self, text: &[u8]) {
        self.out.push(b'\t');
        self.out.extend_from_slice(text);
        self.out.push(b'\n');
    }

    /// A name, in quotes unless it is plainly one.
    pub fn spell(text: &str) -> Cow<'_, str> {
        let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_.$".contains(&byte);
        if text.bytes().all(plain) && text.starts_with(|first: char| !first.is_ascii_digit() && first != '$') {
            return text.into();
        }
        if needs_escapes(text) { quoted(text.as_bytes()) } else { format!("\"{text}\"") }.into()
    }

    pub fn name(&self, name: NameId) -> Cow<'a, str> {
        Self::spell(&self.image.names[name].text)
    }

    /// Declares a weak name, or a global definition, as GNU `as` has it.
    pub fn binding(&mut self, id: NameId) {
        let (name, text) = (&self.image.names[id], self.name(id));
        match name.binding {
            Binding::Weak => directive!(self, ".weak {text}"),
            Binding::Global if name.is_defined() => directive!(self, ".globl {text}"),
            _ => {}
        }
    }

    pub fn place(&self, place: Place) -> Cow<'a, str> {
        let prefix = self.image.format.traits().label;
        match place {
            Place::Name(name) => self.name(name),
            Place::Code(function, offset) => format!("{prefix}f{}_{offset}", function.index()).into(),
            Place::Section(section) => format!("{prefix}s{}", section.index()).into(),
        }
    }

    pub fn want_labels(&mut self, references: &[Reference]) {
        for reference in references {
            if let Place::Code(function, offset) = reference.place {
                self.labels[function].extend([0, offset]);
            }
        }
    }

    /// What a reference is about, as an operand or as the value of a directive.
    pub(super) fn expression(&self, reference: &Reference) -> String {
        let target = self.place(reference.place);
        let addend = if reference.addend == 0 { String::new() } else { format!("{:+}", reference.addend) };
        match (reference.kind.value, reference.place) {
            (Quantity::FunctionOffset, Place::Code(function, _)) => {
                format!("{target}-{}", self.place(Place::Code(function, 0)))
            }
            _ => self.image.format.expression(self.image, reference, &target, &addend),
        }
    }

    fn section(&mut self, id: SectionId) {
        let (format, section) = (self.image.format, &self.image.sections[id]);
        if !format.print_section(self, section) {
            return;
        }
        if section.class == Class::Debug {
            self.label(&self.place(Place::Section(id)));
        }
        for piece in &section.pieces {
            self.piece(piece, section.class);
        }
    }

    fn piece(&mut self, piece: &'a Piece, class: Class) {
        let format = self.image.format;
        if piece.align > 1 {
            directive!(self, ".p2align {}", piece.align.trailing_zeros());
        }
        if piece.prefix > 0 {
            let filler = self.image.filler(piece);
            let name = if filler == self.image.settings.arch.describe().nop() { "nop" } else { "int3" };
            directive!(self, ".rept {}\n\t{name}\n\t.endr", piece.prefix / filler.len() as u64);
        }
        if let Some(name) = piece.name {
            format.declare(self, name);
            self.label(&self.name(name));
        }
        match &piece.contents {
            Contents::Code(function) => self.function(*function, &piece.references),
            Contents::Jump => {
                let mnemonic = self.image.settings.arch.describe().linked_jump().mnemonic;
                let target = self.expression(&piece.references[0]);
                directive!(self, "{mnemonic} {target}");
            }
            Contents::Runs(runs) => {
                let runs = if class.has_contents() { &runs[..] } else { &[] };
                self.data(runs, &piece.references, piece.size.max(format.traits().least_size));
            }
        }
        if let Some(name) = piece.name {
            format.end_definition(self, name);
        }
    }

    pub fn table(&mut self, table: Table) {
        let size = table.bytes.len() as u64;
        self.data(&[(0, table.bytes)], &table.references, size);
    }

    fn data(&mut self, mut runs: &[(u64, Vec<u8>)], references: &[Reference], size: u64) {
        let mut at = 0;
        for reference in references {
            self.stretch(&mut runs, at, reference.offset);
            let width = if let Field::Bytes(width) = reference.kind.field { width } else { 4 };
            let usual = [".byte", ".short", ".long", ".quad"][width.trailing_zeros() as usize];
            let directive = self.image.format.data_directive(reference.kind).unwrap_or(usual);
            let value = self.expression(reference);
            directive!(self, "{directive} {value}");
            at = reference.offset + u64::from(width);
        }
        self.stretch(&mut runs, at, size);
    }

    /// Prints the bytes from `at` to `end`, and drops the runs that are done with.
    fn stretch(&mut self, runs: &mut &[(u64, Vec<u8>)], mut at: u64, end: u64) {
        while at < end {
            let Some((start, bytes)) = runs.first().filter(|(start, _)| *start < end) else { break };
            let stop = start + bytes.len() as u64;
            if stop > at {
                self.zeros(start.saturating_sub(at));
                self.bytes(&bytes[at.saturating_sub(*start) as usize..(stop.min(end) - start) as usize]);
                at = stop.min(end);
            }
            if stop <= end {
                *runs = &runs[1..];
            }
        }
        self.zeros(end.saturating_sub(at));
    }

    fn zeros(&mut self, count: u64) {
        if count > 0 {
            directive!(self, ".space {count}");
        }
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        let readable = bytes.iter().filter(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()).count();
        if 4 * readable >= 3 * bytes.len() {
            return bytes.chunks(96).for_each(|chunk| directive!(self, ".ascii {}", quoted(chunk)));
        }
        for chunk in bytes.chunks(16) {
            let numbers: Vec<String> = chunk.iter().map(u8::to_string).collect();
            directive!(self, ".byte {}", numbers.join(", "));
        }
    }

    /// Prints a name that no piece defines.
    fn outside_sections(&mut self, id: NameId) {
        let (format, name) = (self.image.format, self.name(id));
        match self.image.names[id].placement {
            Placement::At { .. } => {}
            Placement::Undefined => format.declare(self, id),
            Placement::Common { size, align } => {
                let align = if format.traits().common_in_bytes { align } else { align.trailing_zeros().into() };
                directive!(self, ".comm {name}, {size}, {align}");
                format.declare(self, id);
            }
            Placement::Alias(target) => {
                let target = self.name(target);
                format.declare(self, id);
                directive!(self, ".set {name}, {target}");
            }
        }
    }
}
