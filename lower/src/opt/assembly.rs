//! Settles how each input of an `asm` statement is passed, now that it is known which are constants.

use std::sync::Arc;

use attrcc_frontend::diagnostics::Diagnostic;
use attrcc_targets::{AsmOperand, AsmValue, Callee, Constraint, Hole};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Inst, InstBuilder, InstructionData, StackSlotData, StackSlotKind, Value, ValueList,
};

use super::edit;
use super::node::{assuming, definer, signed, split_offset};
use crate::chunks::PLAIN;
use crate::finish::located;
use crate::function::Function;
use crate::program::Program;

pub fn settle_asm(function: &mut Function, program: &Program, diagnostics: &mut Vec<Diagnostic>) {
    if !function.body.holes.values().any(|hole| matches!(hole, Hole::Asm(_))) {
        return;
    }
    for call in function.insts().collect::<Vec<_>>() {
        if let Err(message) = settle(function, program, call) {
            diagnostics.push(located(function, program, call, |span| Diagnostic::error(span, message)));
        }
    }
}

fn settle(function: &mut Function, program: &Program, call: Inst) -> Result<(), String> {
    let Some(Callee::Hole(hole)) = function.callee(call) else { return Ok(()) };
    let Hole::Asm(asm) = &function.body.holes[hole] else { return Ok(()) };
    let (mut asm, mut arguments) = ((**asm).clone(), Vec::new());
    let mut given = function.body.clif.dfg.inst_args(call).to_vec().into_iter();
    for (number, operand) in asm.operands.iter_mut().enumerate() {
        let is_output = operand.constraint.contains(['=', '+']);
        let takes_one = operand.value == AsmValue::Memory || !operand.constraint.contains('=');
        let Some(value) = takes_one.then(|| given.next()).flatten() else { continue };
        arguments.extend(match is_output || operand.value == AsmValue::Memory {
            true => Some(value),
            false => settle_input(function, program, call, operand, value).ok_or_else(|| {
                format!(
                    "operand {number} of this 'asm' is not a constant that the constraint '{}' allows",
                    operand.constraint
                )
            })?,
        });
    }
    let dfg = &function.body.clif.dfg;
    let mut signature = dfg.signatures[dfg.call_signature(call).expect("it is a call")].clone();
    signature.params = arguments.iter().map(|&value| AbiParam::new(dfg.value_type(value))).collect();
    let settled = function.body.import_hole(Hole::Asm(Arc::new(asm)), signature);
    let dfg = &mut function.body.clif.dfg;
    let list = ValueList::from_slice(&arguments, &mut dfg.value_lists);
    if let InstructionData::Call { args, func_ref, .. } = &mut dfg.insts[call] {
        (*args, *func_ref) = (list, settled);
    }
    Ok(())
}

/// Gives the argument that the operand still needs, or `None` if there is no way to pass it.
fn settle_input(
    function: &mut Function,
    program: &Program,
    call: Inst,
    operand: &mut AsmOperand,
    value: Value,
) -> Option<Option<Value>> {
    let arch = program.options.settings.arch;
    let constraint = Constraint::parse(arch, &operand.constraint).ok()?;
    let constant = as_constant(function, value).filter(|&it| Constraint::accepts(arch, &operand.constraint, it));
    if let Some(constant) = constant.filter(|_| operand.register.is_none()) {
        operand.value = constant;
        return Some(None);
    }
    if constraint.register || !constraint.memory {
        return constraint.register.then_some(Some(value));
    }
    let clif = &mut function.body.clif;
    let slot = clif.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 16, 4));
    let at = &mut edit::before(clif, call);
    let address = at.ins().stack_addr(I64, slot, 0);
    at.ins().store(PLAIN, value, address, 0);
    (operand.value, function.body.sibling_calls) = (AsmValue::Memory, false);
    Some(Some(address))
}

fn as_constant(function: &Function, value: Value) -> Option<AsmValue> {
    let dfg = &function.body.clif.dfg;
    if let Some(bits) = assuming(dfg, value, 4, &|_| None) {
        return Some(AsmValue::Integer(signed(bits, dfg.value_type(value))));
    }
    let (base, offset) = split_offset(dfg, value);
    let inst =
        definer(dfg, base).filter(|&inst| dfg.insts[inst].opcode() == cranelift_codegen::ir::Opcode::SymbolValue)?;
    Some(AsmValue::Address(function.addressed_symbol(inst)?, offset))
}
