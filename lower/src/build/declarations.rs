//! Notes what comes into scope and where it is kept, if there is to be debugging information.

use attrcc_frontend::tree::{LocalId, LocalTraits};
use attrcc_targets::debug;

use super::place::Storage;
use super::{Address, Base, Builder};
use crate::debug::{Declaration, Entity};

impl Builder<'_> {
    pub(super) fn note(&mut self, entity: Entity) {
        if self.program.options.dwarf.is_some() {
            self.function.declarations.push(Declaration { scope: self.scope, entity });
        }
    }

    /// The optimiser may promote, split or share a slot, so only unoptimised code says where a local is.
    pub(super) fn note_local(&mut self, local: LocalId) {
        let home = self.homes[self.unit[local].index as usize].filter(|_| !self.function.policy.optimizes());
        let storage = match home.map(|home| (home.storage, home.mark.is_some())) {
            Some((Storage::Memory(Address { base: Base::Slot(slot), offset }, _), indirect)) => {
                debug::Storage::Slot { slot, offset: offset as u32, indirect }
            }
            _ => debug::Storage::Unknown,
        };
        self.note(Entity::Local(local, storage));
    }

    /// The parameters, and the hidden locals that may hold the length of an array.
    pub(super) fn note_undeclared_locals(&mut self) {
        if self.program.options.dwarf.is_none() {
            return;
        }
        let (source, unit) = (self.source, self.unit);
        let is_hidden =
            |local: &&LocalId| unit[**local].name.is_none() && !unit[**local].traits.contains(LocalTraits::PARAMETER);
        for &local in source.parameters.iter().chain(source.locals.iter().filter(is_hidden)) {
            self.note_local(local);
        }
    }
}
