//! `asm` statements, as holes.
//!
//! An input that may be a constant is passed as a value for now. Whether it is one is settled after inlining.

use std::sync::Arc;

use attrcc_frontend::tree::{self, Definition, ExprId, ExprKind, LocalId, LocalTraits};
use attrcc_frontend::types::TypeId;
use attrcc_targets::{Asm, AsmOperand, AsmValue, Constraint, Hole};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::access::Access;
use super::place::{Place, Storage};
use super::{Address, Builder, Rvalue};
use crate::shape::{integer_type, scalar_type};

/// What is left to do for an output once the statement has run.
enum Output {
    Done,
    /// Store the next result.
    Result(Place, Type),
    /// Copy it from the memory that stood in for it.
    Staged(Place, Address),
}

#[derive(Default)]
struct Statement {
    operands: Vec<AsmOperand>,
    arguments: Vec<Value>,
    outputs: Vec<Output>,
    /// The variables that operands have read.
    variables: Vec<(LocalId, Value)>,
}

impl Builder<'_> {
    pub(super) fn asm(&mut self, source: &tree::Asm) {
        let (mut statement, span) = (Statement::default(), self.span);
        let operands = source.outputs.iter().map(|it| (it, true)).chain(source.inputs.iter().map(|it| (it, false)));
        for (operand, is_output) in operands {
            self.span = operand.span;
            if let Err(message) = self.asm_operand(operand, is_output, source, &mut statement) {
                return self.error(message);
            }
        }
        self.span = span;
        let Statement { operands, arguments, outputs, .. } = statement;
        let given =
            outputs.iter().filter_map(|output| if let Output::Result(_, ty) = output { Some(*ty) } else { None });
        let types: Vec<_> = given.chain((!source.labels.is_empty()).then_some(I32)).collect();
        let clobbers = source.clobbers.iter().map(|(name, _)| name.clone()).collect();
        let labels = source.labels.len() as u32;
        let sources = &self.program.session.sources;
        let file =
            |path| self.program.options.debug_paths.apply(sources.path(path)).into_os_string().into_encoded_bytes();
        let origin = sources.locate(sources.root(span)).map(|at| (file(at.path), at.line));
        let asm = Asm { template: source.template.clone(), basic: source.is_basic, operands, clobbers, labels, origin };
        let call = self.hole_call(Hole::Asm(Arc::new(asm)), &arguments, &types);
        let mut results = self.clif.inst_results(call).to_vec().into_iter();
        for output in outputs {
            self.finish_output(output, &mut results);
        }
        if let Some(taken) = results.next() {
            self.asm_branch(taken, &source.labels);
        }
    }

    fn asm_operand(
        &mut self,
        operand: &tree::AsmOperand,
        is_output: bool,
        asm: &tree::Asm,
        statement: &mut Statement,
    ) -> Result<(), String> {
        let arch = self.program.options.settings.arch;
        let mut constraint = Constraint::parse(arch, &operand.constraint)?;
        if let Some(tied) = constraint.matches.and_then(|index| asm.outputs.get(index as usize)) {
            constraint.register &= Constraint::parse(arch, &tied.constraint)?.register;
        }
        let ty = self.unit[operand.expr].ty;
        let register = self.register_type_of(ty).filter(|_| constraint.register || (constraint.constant && !is_output));
        let value = match (register, is_output) {
            (None, _) if !constraint.memory => return Err("this operand does not fit its constraint".into()),
            (None, true) => self.memory_output(operand, statement),
            (None, false) => self.memory_input(operand.expr, statement),
            (Some(register), true) => {
                self.register_output(operand, if constraint.flag { I8 } else { register }, statement)
            }
            (Some(register), false) => {
                let value = self.any_value(operand.expr);
                let value = self.register_value(value, ty, register);
                self.pass_in_register(operand.expr, value, statement);
                AsmValue::Register
            }
        };
        let (register, size) = (self.declared_register(operand.expr), self.size(ty).min(u32::MAX.into()) as u32);
        statement.operands.push(AsmOperand { constraint: operand.constraint.clone(), register, size, value });
        Ok(())
    }

    /// The type as which a value can be in a register.
    fn register_type_of(&self, ty: TypeId) -> Option<Type> {
        let size = self.types.size(ty).filter(|size| size.is_power_of_two() && *size <= 16)?;
        Some(scalar_type(self.types, ty).unwrap_or_else(|| integer_type(size)))
    }

    fn any_value(&mut self, expr: ExprId) -> Rvalue {
        if !self.unit[expr].kind.is_place() {
            return self.expr(expr);
        }
        let place = self.place(expr);
        self.load(place)
    }

    fn register_value(&mut self, value: Rvalue, ty: TypeId, register: Type) -> Value {
        if let Rvalue::Scalar(value) = value {
            return value;
        }
        let address = self.spill(value, ty);
        self.read(register, address, Access::PLAIN)
    }

    /// Operands that are one variable get one value, which lets them share a register. No call may be able to change it.
    fn pass_in_register(&self, operand: ExprId, mut value: Value, statement: &mut Statement) {
        let place = if let ExprKind::Load(place) = self.unit[operand].kind { place } else { operand };
        if let ExprKind::Local(local) = self.unit[place].kind
            && !self.unit[local].traits.intersects(LocalTraits::ADDRESS_TAKEN | LocalTraits::CAPTURED)
        {
            match statement.variables.iter().find(|it| it.0 == local && self.type_of(it.1) == self.type_of(value)) {
                Some(&(_, earlier)) => value = earlier,
                None => statement.variables.push((local, value)),
            }
        }
        statement.arguments.push(value);
    }

    fn register_output(&mut self, operand: &tree::AsmOperand, register: Type, statement: &mut Statement) -> AsmValue {
        let place = self.place(operand.expr);
        if operand.constraint.contains('+') {
            let value = self.load(place);
            let value = self.register_value(value, place.ty, register);
            self.pass_in_register(operand.expr, value, statement);
        }
        statement.outputs.push(Output::Result(place, register));
        AsmValue::Register
    }

    /// The address of a place, or of a copy if it has none.
    fn addressable(&mut self, place: Place) -> (Address, Output) {
        if let Storage::Memory(address, _) = place.storage {
            return (address, Output::Done);
        }
        let value = self.load(place);
        let copy = self.fresh_copy(value, place.ty);
        (copy, Output::Staged(place, copy))
    }

    fn memory_output(&mut self, operand: &tree::AsmOperand, statement: &mut Statement) -> AsmValue {
        let place = self.place(operand.expr);
        let (address, output) = self.addressable(place);
        statement.arguments.push(self.materialize(address));
        statement.outputs.push(output);
        AsmValue::Memory
    }

    fn memory_input(&mut self, expr: ExprId, statement: &mut Statement) -> AsmValue {
        let place = self.place(expr);
        let (address, _) = self.addressable(place);
        statement.arguments.push(self.materialize(address));
        AsmValue::Memory
    }

    /// The register that an operand names, if it is just a variable that was declared to be in one.
    fn declared_register(&self, expr: ExprId) -> Option<String> {
        let name = match self.unit[expr].kind {
            ExprKind::Load(place) => return self.declared_register(place),
            ExprKind::Local(local) => self.unit[local].register?,
            ExprKind::Symbol(symbol) if let Definition::Register(name) = self.unit[symbol].definition => name,
            _ => return None,
        };
        Some(self.program.name(name).into())
    }

    fn finish_output(&mut self, output: Output, results: &mut impl Iterator<Item = Value>) {
        let (place, value) = match output {
            Output::Done => return,
            Output::Staged(place, copy) => (place, self.load_value(copy, place.ty)),
            Output::Result(place, _) => {
                let result = results.next().expect("the hole has a result for each output in a register");
                match scalar_type(self.types, place.ty) {
                    Some(scalar) => (place, Rvalue::Scalar(self.pack_word(result, scalar, false))),
                    None => {
                        let copy = self.temporary(place.ty);
                        self.write(result, copy, Access::PLAIN);
                        (place, self.load_value(copy, place.ty))
                    }
                }
            }
        };
        self.store(place, value);
    }

    fn asm_branch(&mut self, taken: Value, labels: &[tree::LabelId]) {
        for (number, &label) in (1..).zip(labels) {
            let (is_taken, leave, next) =
                (self.ins().icmp_imm_u(IntCC::Equal, taken, number), self.block(), self.block());
            self.branch(is_taken, leave, next);
            self.enter(leave);
            self.goto(label);
            self.enter(next);
        }
    }
}
