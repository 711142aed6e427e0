//! `.pdata` and `.xdata`, as Microsoft's "x64 exception handling" and "ARM64 exception handling" lay them out.

use crate::code::{Quantity, Seh, Unwind};
use crate::output::{Class, FunctionId, Image, Place, Table, call_site_table};
use crate::register::{VECTOR, is_vector};
use crate::{Arch, Code};

/// The most instructions that one AArch64 record can cover.
const LONGEST: u32 = (1 << 18) - 1;

fn steps(code: &Code) -> impl Iterator<Item = (u32, Seh)> {
    code.unwind
        .iter()
        .filter_map(|&(at, change)| if let Unwind::Windows(step) = change { Some((at, step)) } else { None })
}

fn prologue(code: &Code) -> Vec<(u32, Seh)> {
    steps(code).take_while(|&(_, step)| step != Seh::EndPrologue).collect()
}

/// Windows takes a function without a record for one that leaves the stack pointer alone.
pub fn needs_record(code: &Code) -> bool {
    steps(code).any(|(_, step)| !matches!(step, Seh::Nop | Seh::EndPrologue))
}

pub fn add_tables(image: &mut Image) {
    for id in image.functions.keys() {
        if needs_record(image.functions[id].code) {
            add_record(image, id);
        }
    }
}

fn add_record(image: &mut Image, id: FunctionId) {
    let (code, arch) = (image.functions[id].code, image.settings.arch);
    let handler = image.personality.filter(|_| !code.cleanups.is_empty());
    let mut data =
        if arch == Arch::X86_64 { x86_64_data(code, handler.is_some()) } else { aarch64_data(code, handler.is_some()) };
    if let Some(handler) = handler {
        data.offset(Quantity::ImageOffset, Place::Name(handler), 0);
        data.extend(call_site_table(id, code));
    }
    // A section of code that the linker may drop has tables that it can drop too.
    let home = &image.sections[image.functions[id].section].key.name;
    let suffix = home.find('$').map_or(String::new(), |start| home[start..].into());
    let data_section = image.section(format!(".xdata{suffix}"), Class::Unwind);
    let offset = image.append_table(data_section, None, 4, data);
    let mut entry = Table::default();
    entry.offset(Quantity::ImageOffset, Place::Code(id, 0), 0);
    if arch == Arch::X86_64 {
        entry.offset(Quantity::ImageOffset, Place::Code(id, code.text_size), 0);
    }
    entry.offset(Quantity::ImageOffset, Place::Section(data_section), offset as i64);
    let entry_section = image.section(format!(".pdata{suffix}"), Class::Unwind);
    image.append_table(entry_section, None, 4, entry);
}

fn x86_64_data(code: &Code, has_handler: bool) -> Table {
    const RBP: u8 = 5;
    let prologue = prologue(code);
    let mut codes = Vec::new();
    for &(at, step) in prologue.iter().rev() {
        let (operation, information, operand): (u8, u8, &[u8]) = match step {
            Seh::Push(register) => (0, register, &[]),
            Seh::Allocate(size @ ..=128) => (2, (size / 8 - 1) as u8, &[]),
            Seh::Allocate(size @ ..0x80000) => (1, 0, &((size / 8) as u16).to_le_bytes()),
            Seh::Allocate(size) => (1, 1, &size.to_le_bytes()),
            Seh::SetFrame(_) => (3, 0, &[]),
            Seh::Save(register, offset @ ..0x10_0000) => (8, register - VECTOR, &((offset / 16) as u16).to_le_bytes()),
            Seh::Save(register, offset) => (9, register - VECTOR, &offset.to_le_bytes()),
            Seh::MachineFrame(with_code) => (10, with_code.into(), &[]),
            _ => continue,
        };
        codes.extend([at.min(255) as u8, information << 4 | operation]);
        codes.extend_from_slice(operand);
    }
    let size = prologue.last().map_or(0, |&(at, _)| at.min(255) as u8);
    let frame = if prologue.iter().any(|(_, step)| matches!(step, Seh::SetFrame(_))) { RBP } else { 0 };
    let mut bytes = vec![if has_handler { 0x19 } else { 1 }, size, (codes.len() / 2) as u8, frame];
    bytes.extend(codes);
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    Table { bytes, ..Table::default() }
}

fn aarch64_data(code: &Code, has_handler: bool) -> Table {
    const END: u8 = 0xe4;
    let mut codes: Vec<u8> =
        prologue(code).iter().rev().flat_map(|&(_, step)| aarch64_code(step)).chain([END]).collect();
    // Every epilogue is the same.
    let epilogue_codes = (codes.len() as u32) << 22;
    let epilogue = steps(code).skip_while(|it| it.1 != Seh::StartEpilogue).take_while(|it| it.1 != Seh::EndEpilogue);
    codes.extend(epilogue.flat_map(|(_, step)| aarch64_code(step)).chain([END]));
    codes.resize(codes.len().next_multiple_of(4), END);
    let starts = steps(code).filter(|&(at, step)| step == Seh::StartEpilogue && at / 4 < LONGEST);
    let scopes: Vec<u32> = starts.map(|(at, _)| (at / 4) | epilogue_codes).take(0xffff).collect();
    let header = (code.text_size / 4).min(LONGEST) | u32::from(has_handler) << 20;
    let mut table = Table::default();
    match (scopes.len() as u32, codes.len() as u32 / 4) {
        (epilogues @ ..32, words @ ..32) => table.words(&[header | epilogues << 22 | words << 27]),
        (epilogues, words) => table.words(&[header, epilogues | words << 16]),
    }
    table.words(&scopes);
    table.bytes.extend(codes);
    table
}

/// Each push moves the stack pointer by 16, which the codes hold as 1.
fn aarch64_code(step: Seh) -> Vec<u8> {
    let wide = |code: u16, number: u8, shift: u32| (code | u16::from(number) << shift | 1).to_be_bytes().to_vec();
    match step {
        Seh::PushPair(29) => vec![0x81],
        Seh::PushPair(first) if is_vector(first) => wide(0xda00, first - VECTOR - 8, 6),
        Seh::PushPair(first) => wide(0xcc00, first - 19, 6),
        Seh::Push(register) if is_vector(register) => wide(0xde00, register - VECTOR - 8, 5),
        Seh::Push(register) => wide(0xd400, register - 19, 5),
        Seh::Allocate(size) => vec![(size / 16) as u8],
        Seh::SetFrame(0) => vec![0xe1],
        Seh::SetFrame(offset) => vec![0xe2, (offset / 8) as u8],
        Seh::Nop => vec![0xe3],
        _ => Vec::new(),
    }
}
