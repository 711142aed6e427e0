//! Functions that must leave the vector registers alone.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, Opcode, Type, Value};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::Error;

/// Makes integers of the floating and vector values that are only loaded and stored, and refuses any other.
pub fn keep_to_general_registers(clif: &mut Function) -> Result<(), Error> {
    clif.dfg.resolve_all_aliases();
    let mut insts: Vec<Inst> = clif.layout.blocks().flat_map(|block| clif.layout.block_insts(block)).collect();
    let mut computed_with = EntitySet::new();
    for &inst in insts.iter().filter(|&&inst| clif.dfg.insts[inst].opcode() != Opcode::Store) {
        computed_with.extend(clif.dfg.inst_values(inst));
    }
    let mut integers = SecondaryMap::<Value, Option<Value>>::new();
    for &inst in &insts {
        if let &[value] = clif.dfg.inst_results(inst)
            && !clif.dfg.value_type(value).is_int()
            && !computed_with.contains(value)
        {
            integers[value] = replace_with_integer(clif, inst, clif.dfg.value_type(value));
        }
    }
    insts.retain(|&inst| clif.layout.inst_block(inst).is_some());
    for inst in insts {
        let dfg = &mut clif.dfg;
        dfg.map_inst_values(inst, |value| integers[value].unwrap_or(value));
        if dfg.inst_args(inst).iter().chain(dfg.inst_results(inst)).any(|&value| !dfg.value_type(value).is_int()) {
            let error = Error::new("a floating or vector value needs registers that the options have turned off");
            return Err(error.at(clif.srcloc(inst)));
        }
    }
    Ok(())
}

/// Replaces a load or a constant by one of the same bits.
fn replace_with_integer(clif: &mut Function, inst: Inst, ty: Type) -> Option<Value> {
    let (data, ty, location) = (clif.dfg.insts[inst], Type::int(ty.bits() as u16)?, clif.srcloc(inst));
    let mut at = FuncCursor::new(clif).at_inst(inst).with_srcloc(location);
    let integer = match data {
        InstructionData::Load { opcode: Opcode::Load, arg, flags, offset } => {
            let flags = at.func.dfg.mem_flags[flags];
            at.ins().load(ty, flags, arg, offset)
        }
        InstructionData::UnaryIeee32 { imm, .. } => at.ins().iconst(ty, i64::from(imm.bits())),
        InstructionData::UnaryIeee64 { imm, .. } => at.ins().iconst(ty, imm.bits() as i64),
        _ => return None,
    };
    at.remove_inst();
    Some(integer)
}
