//! Gives the busiest spill `rbp`, which Cranelift never allocates, and the next busiest the shortest offsets.

use crate::arch::x86_64::RBP;
use crate::arch::x86_64::inst::{Base, Inst};
use crate::finish::{Compiled, Frequencies, Graph, Op};
use crate::register::is_vector;

/// How often a spill must be used for each call of the function, to pay for saving a register.
const WORTH_A_REGISTER: f32 = 2.5;

#[derive(Clone, Copy, Default)]
struct Spill {
    uses: u32,
    frequency: f32,
    is_vector: bool,
    /// Its new offset.
    offset: i32,
}

pub fn rearrange(function: &Compiled, graph: &mut Graph<Inst>) {
    let spill_of =
        |op: &Op<Inst>| if let Op::Inst(inst) = op { inst.spill().map(|it| (it as usize / 8, *inst)) } else { None };
    if !graph.items().any(|item| spill_of(&item.op).is_some()) {
        return;
    }
    let (frequencies, mut spills) = (Frequencies::new(graph), Vec::<Spill>::new());
    for (id, block) in &graph.blocks {
        for (index, inst) in block.items.iter().filter_map(|item| spill_of(&item.op)) {
            spills.resize(spills.len().max(index + 1), Spill::default());
            let spill = &mut spills[index];
            (spill.uses, spill.frequency) = (spill.uses + 1, spill.frequency + frequencies.of(id));
            spill.is_vector |= inst.as_move().is_none_or(|(register, _)| is_vector(register));
        }
    }
    let promoted = busiest(function, &spills);
    let mut by_use: Vec<usize> = (0..spills.len()).filter(|&it| spills[it].uses > 0 && Some(it) != promoted).collect();
    by_use.sort_by_key(|&index| std::cmp::Reverse(spills[index].uses));
    by_use.into_iter().fold(0u32, |end, index| {
        let size = if spills[index].is_vector { 16 } else { 8 };
        spills[index].offset = end.next_multiple_of(size) as i32;
        end.next_multiple_of(size) + size
    });
    for item in graph.blocks.values_mut().flat_map(|block| &mut block.items) {
        let Some((index, inst)) = spill_of(&item.op) else { continue };
        item.op = Op::Inst(match inst.as_move() {
            Some((register, true)) if Some(index) == promoted => Inst::copy(RBP, register),
            Some((register, false)) if Some(index) == promoted => Inst::copy(register, RBP),
            _ => Inst { rm: Base::Spills.plus(spills[index].offset).into(), ..inst },
        });
    }
}

fn busiest(function: &Compiled, spills: &[Spill]) -> Option<usize> {
    let plan = &function.plan;
    let is_free = !plan.frame_pointer && !plan.dynamic && !plan.reserved.contains(RBP);
    // Saving it costs nothing more than the spill's own store if there is no other spill to make room for.
    let least = if spills.iter().filter(|spill| spill.uses > 0).count() == 1 { 1.5 } else { WORTH_A_REGISTER };
    let candidates = (0..spills.len()).filter(|&it| is_free && !spills[it].is_vector && spills[it].frequency >= least);
    candidates.max_by(|&a, &b| spills[a].frequency.total_cmp(&spills[b].frequency))
}
