//! Lets the slots of scopes that are never open together share their space, and says if the frame may be left early.

use attrcc_targets::{Entry, Location};
use cranelift_codegen::ir::{InstructionData, Opcode, StackSlotData, StackSlotKind};
use cranelift_entity::SecondaryMap;

use crate::function::{Function, ScopeId};

pub fn share_slots(function: &mut Function) {
    let clif = &mut function.body.clif;
    let is_shared = |data: &StackSlotData| data.size > 0 && data.align_shift <= 4;
    let mut slots: Vec<_> =
        clif.sized_stack_slots.iter().filter(|(_, data)| is_shared(data)).map(|(slot, _)| slot).collect();
    if slots.len() < 2 {
        return;
    }
    // Large arrays go last in their scope, which leaves short offsets to the rest.
    slots.sort_by_key(|&slot| (function.slot_scopes[slot].as_u32(), clif.sized_stack_slots[slot].size));
    let (mut ends, mut offsets) = (SecondaryMap::<ScopeId, u32>::new(), SecondaryMap::new());
    let (mut slots, mut size) = (slots.into_iter().peekable(), 0);
    for (id, scope) in function.scopes.iter() {
        let mut end = scope.parent.map_or(0, |parent| ends[parent]);
        while let Some(slot) = slots.next_if(|&slot| function.slot_scopes[slot] == id) {
            let data = &mut clif.sized_stack_slots[slot];
            let offset = end.next_multiple_of(1 << data.align_shift);
            (offsets[slot], end) = (Some(offset), offset.saturating_add(data.size).min(i32::MAX as u32));
            (data.size, data.align_shift) = (0, 0);
        }
        (ends[id], size) = (end, size.max(end));
    }
    let frame = clif.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 4));
    for inst in function.insts().collect::<Vec<_>>() {
        if let InstructionData::StackAddr { stack_slot, offset, .. } = &mut function.body.clif.dfg.insts[inst]
            && let Some(start) = offsets[*stack_slot]
        {
            (*stack_slot, *offset) = (frame, i32::from(*offset).wrapping_add(start as i32).into());
        }
    }
}

/// Whether no callee can be handed an address in this function's frame or among its arguments.
pub fn allows_sibling_calls(function: &Function) -> bool {
    let mut parameters = function.body.passing.iter().flat_map(|passing| &passing.parameters);
    function.policy.sibling_calls
        && function.policy.level > 1
        && function.body.entry == Entry::Ordinary
        && !function.has_frame()
        && !parameters.any(|location| matches!(location, Location::StackBytes { .. }))
        && function.insts().all(|inst| function.body.clif.dfg.insts[inst].opcode() != Opcode::GetFramePointer)
}
