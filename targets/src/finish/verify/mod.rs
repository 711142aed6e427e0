//! Checks that the finisher, with no edit to make, keeps the meaning of a function.
//!
//! Cranelift's bytes are lifted and laid out again, and [`compare`] must find that both do the same. A failure is a
//! fault of the back end, so it panics.

mod compare;
mod layout;

use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::ir::RelSourceLoc;
use cranelift_codegen::{FinalizedMachReloc, FinalizedRelocTarget};
use rustc_hash::FxHashMap;

use super::{Compiled, Machine, lift};
use crate::arch::Architecture;
use crate::plan::{Name, SiteId, SiteKind, Tag};
use crate::{Arch, Code};
pub use layout::Unedited;

static VERIFIED: AtomicUsize = AtomicUsize::new(0);

/// How many functions have passed the check of [`Settings::verify`](crate::Settings::verify) in this process.
pub fn verified_functions() -> usize {
    VERIFIED.load(Ordering::Relaxed)
}

/// The bytes of a function, and what they alone do not say.
#[derive(Default)]
struct Program {
    code: Code,
    /// What each field for the linker stands for, in ascending order of offset.
    references: Vec<(u32, Reference)>,
    /// The landing pad of each call that has one, by its return address.
    pads: FxHashMap<u32, u32>,
    /// The extent of each dispatch, and the entries of its table that can be reached. Only the original needs them.
    tables: Vec<(std::ops::Range<u32>, u32)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reference {
    Name(Name, i32),
    Operation(SiteId),
}

pub fn round_trip<'a, M: Machine<'a>>(function: &'a Compiled<'a>) {
    let mut disassembler = function.linkage.settings.arch.describe().disassembler();
    if let Err(difference) = compare::compare(&mut *disassembler, &original(function), &layout::unedited::<M>(function))
    {
        panic!("the finisher changes the meaning of a function: {difference}");
    }
    VERIFIED.fetch_add(1, Ordering::Relaxed);
}

fn original(function: &Compiled) -> Program {
    let (buffer, plan) = (function.buffer(), &function.plan);
    let sites = buffer.get_srclocs_sorted().iter();
    let sites: Vec<_> =
        sites.filter_map(|it| Some((it.start..it.end, Tag::from(RelSourceLoc::new(it.loc.bits())).site()?))).collect();
    let table = |(range, site): &(std::ops::Range<u32>, SiteId)| match plan.sites[*site].kind {
        SiteKind::Table { entries, default_reached } => Some((range.clone(), entries + u32::from(default_reached))),
        _ => None,
    };
    let reference = |relocation: &FinalizedMachReloc| {
        let FinalizedRelocTarget::ExternalName(name) = &relocation.target else { return None };
        let (at, name) = (relocation.offset, plan.name(function.body, name));
        // On x86-64 the addend makes up for the four bytes of the field.
        let offset = relocation.addend as i32 + if function.linkage.settings.arch == Arch::X86_64 { 4 } else { 0 };
        let site = sites.get(sites.partition_point(|(range, _)| range.end <= at)).filter(|it| it.0.contains(&at));
        match site {
            Some(&(_, site)) if is_call(relocation, function) && !matches!(name, Name::Linked(_)) => {
                Some((at, Reference::Operation(site)))
            }
            _ => Some((at, Reference::Name(name, offset))),
        }
    };
    Program {
        code: Code { bytes: buffer.data().to_vec(), ..Code::default() },
        references: buffer.relocs().iter().filter_map(reference).collect(),
        pads: lift::pads(function),
        tables: sites.iter().filter_map(table).collect(),
    }
}

/// Whether a relocation is in `bl`, or follows the opcode of `call`.
fn is_call(relocation: &FinalizedMachReloc, function: &Compiled) -> bool {
    match function.linkage.settings.arch {
        Arch::X86_64 => function.buffer().data()[relocation.offset as usize - 1] == 0xe8,
        Arch::Aarch64 => relocation.kind == cranelift_codegen::binemit::Reloc::Arm64Call,
    }
}

/// Checks that each branch of the edited function, given by its last instruction, arrives where it should.
pub fn branches(arch: &dyn Architecture, code: &Code, expected: impl Iterator<Item = (u32, u32)>) {
    use crate::arch::Flow::{Branch, Jump};
    let mut disassembler = arch.disassembler();
    for (at, target) in expected {
        let flow = disassembler.flow(code, at).1;
        assert!(matches!(flow, Jump(to) | Branch { to, .. } if to == target), "the new branch at {at:#x}");
    }
}
