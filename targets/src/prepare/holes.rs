//! Turns each hole into a call whose [`Site`](crate::plan::Site) tells the finisher what to put in its place.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F16, F32, I8, I16, I32};
use cranelift_codegen::ir::{
    AbiParam, ExtFuncData, FuncRef, Inst, InstBuilder, InstructionData, MemFlagsData, Signature, Type, Value,
};
use cranelift_codegen::isa::CallConv;
use smallvec::SmallVec;

use super::calls::Values;
use super::{NEAR, Preparer, split_constant};
use crate::asm::{Resident, Statement};
use crate::linkage::{Linked, Reach, Runtime};
use crate::plan::{CELL, Name, Operation, Plan, Site, SiteKind};
use crate::register::{Reg, RegSet, VECTOR};
use crate::{Arch, Asm, AsmValue, Callee, Convention, Error, Hole, HoleId, X87};

/// A function that the back end declares for its own calls.
#[derive(Clone, PartialEq)]
pub struct Import {
    name: Name,
    parameters: SmallVec<[Type; 3]>,
    result: Option<Type>,
    convention: CallConv,
}

impl Preparer<'_> {
    pub(super) fn hole(&mut self, hole: HoleId) -> Result<(), Error> {
        let dfg = &self.body.clif.dfg;
        if dfg.insts[self.at].opcode().is_terminator() {
            return Err(Error::new("a hole cannot throw"));
        }
        let arguments: Values = dfg.inst_args(self.at).into();
        let types: SmallVec<[Type; 4]> = dfg.inst_results(self.at).iter().map(|&it| dfg.value_type(it)).collect();
        let result = types.first().copied();
        let results = match self.body.holes[hole].clone() {
            Hole::CallerStack => Values::from_slice(&[self.address(Name::Incoming, 0)]),
            Hole::ThreadPointer => Values::from_slice(&[self.address(Name::ThreadPointer, 0)]),
            Hole::ConvertHalf => self.convert_half(arguments[0], types[0]),
            Hole::X87(operation) => Values::from_slice(&[self.x87(operation, &arguments, types[0])]),
            Hole::Asm(asm) => self.asm(&asm, &arguments, &types)?,
            simple => {
                let operation = self.simple_operation(&simple)?;
                self.operation(operation, &arguments, result)
            }
        };
        self.replace(&results);
        Ok(())
    }

    fn simple_operation(&mut self, hole: &Hole) -> Result<Operation, Error> {
        self.plan.dynamic |= matches!(hole, Hole::Alloca | Hole::RestoreStack | Hole::SaveContext);
        Ok(match hole {
            Hole::Alloca => Operation::Alloca,
            Hole::SaveStack => Operation::SaveStack,
            Hole::RestoreStack => Operation::RestoreStack,
            Hole::SaveContext => {
                let kept = self.arch.registers() - self.arch.volatile(self.linkage.settings.convention());
                Operation::SaveContext(self.new_slot(kept.iter().count() as u32 * CELL))
            }
            Hole::RestoreContext => Operation::RestoreContext,
            Hole::Trampoline => Operation::Trampoline,
            Hole::ReadRegister(name) => Operation::ReadRegister(self.accessed_register(name)?),
            Hole::WriteRegister(name) => {
                let register = self.accessed_register(name)?;
                self.plan.dynamic |= register == self.arch.stack_pointer();
                Operation::WriteRegister(register)
            }
            &Hole::Prefetch { write, locality } => Operation::Prefetch { write, locality },
            other => unreachable!("{other:?} is not a single operation"),
        })
    }

    pub(super) fn named_register(&self, name: &str) -> Result<Reg, Error> {
        let register = self.arch.named_register(name).filter(|&register| register < VECTOR);
        register.ok_or_else(|| Error::new(format!("'{name}' is not the name of a general register")))
    }

    fn accessed_register(&mut self, name: &str) -> Result<Reg, Error> {
        let register = self.named_register(name)?;
        self.plan.frame_pointer |= register == self.arch.frame_pointer() && !self.plan.reserved.contains(register);
        Ok(register)
    }

    fn import(&mut self, import: Import) -> FuncRef {
        if let Some(&(_, function)) = self.imports.iter().find(|(known, _)| *known == import) {
            return function;
        }
        let params = import.parameters.iter().copied().map(AbiParam::new).collect();
        let returns = import.result.into_iter().map(AbiParam::new).collect();
        let signature = self.body.clif.import_signature(Signature { params, returns, call_conv: import.convention });
        let name = self.external_name(import.name);
        let function =
            self.body.clif.import_function(ExtFuncData { name, signature, colocated: true, patchable: false });
        self.imports.push((import, function));
        function
    }

    /// Calls a function of the platform's convention.
    pub(super) fn call_runtime(&mut self, callee: Runtime, argument: Option<Value>, result: Option<Type>) -> Values {
        let windows = self.linkage.settings.convention() == Convention::Win64;
        let convention = if windows { CallConv::WindowsFastcall } else { CallConv::SystemV };
        let parameters = argument.iter().map(|&value| self.type_of(value)).collect();
        let function =
            self.import(Import { name: Name::Linked(Linked::Runtime(callee)), parameters, result, convention });
        let layout = self.layout(self.body.clif.dfg.ext_funcs[function].signature).expect("one register is enough");
        let call = self.cursor().ins().call(function, argument.as_slice());
        let at = std::mem::replace(&mut self.at, call);
        self.call_with(&layout, false);
        self.at = at;
        self.body.clif.dfg.inst_results(call).into()
    }

    pub(super) fn operation(&mut self, operation: Operation, arguments: &[Value], result: Option<Type>) -> Values {
        use Operation::{Asm, Barrier, Prefetch, PushX87, X87};
        let keeps_all = matches!(operation, Prefetch { .. } | X87(..) | PushX87(_) | Asm(_) | Barrier);
        let convention = if keeps_all { CallConv::PreserveAll } else { CallConv::SystemV };
        let parameters: SmallVec<[Type; 3]> = arguments.iter().map(|&value| self.type_of(value)).collect();
        let general = self.arch.native_registers(false).iter().copied();
        let reads =
            general.zip(&parameters).map(|(register, ty)| if ty.is_int() { register } else { VECTOR }).collect();
        // The name is a placeholder: it is the site that counts.
        let function = self.import(Import { name: Name::Outgoing, parameters, result, convention });
        let call = self.cursor().ins().call(function, arguments);
        let writes = match operation {
            _ if keeps_all => RegSet::EMPTY,
            Operation::ThreadAddress(_) | Operation::SaveContext(_) => {
                self.arch.volatile(self.linkage.settings.convention())
            }
            _ => self.arch.volatile(self.linkage.settings.convention()).general() | RegSet::one(VECTOR) | reads,
        };
        self.tag(call, reads, writes, SiteKind::Operation(operation));
        self.body.clif.dfg.inst_results(call).into()
    }

    fn convert_half(&mut self, value: Value, to: Type) -> Values {
        let from = self.type_of(value);
        let callee = match from {
            _ if self.linkage.settings.arch == Arch::Aarch64 => {
                return self.operation(Operation::Convert { from, to }, &[value], Some(to));
            }
            F16 => Runtime::ExtendHalf,
            F32 => Runtime::TruncateFloat,
            _ => Runtime::TruncateDouble,
        };
        if self.linkage.settings.format == crate::Format::Elf {
            return self.call_runtime(callee, Some(value), Some(to));
        }
        // The routines of MinGW and macOS take and give a half in a general register.
        if from == F16 {
            let bits = self.cursor().ins().bitcast(I16, MemFlagsData::new(), value);
            let word = self.cursor().ins().uextend(I32, bits);
            return self.call_runtime(callee, Some(word), Some(to));
        }
        let word = self.call_runtime(callee, Some(value), Some(I32))[0];
        let bits = self.cursor().ins().ireduce(I16, word);
        [self.cursor().ins().bitcast(F16, MemFlagsData::new(), bits)].into_iter().collect()
    }

    fn x87(&mut self, operation: X87, arguments: &[Value], result: Type) -> Value {
        for (index, &value) in arguments.iter().enumerate() {
            self.store_cell(index as u32, value);
        }
        let ty = if operation == X87::Widen { self.type_of(arguments[0]) } else { result };
        self.scratch(2);
        self.operation(Operation::X87(operation, ty), &[], None);
        let first = self.load_cell(0, result);
        // Equality takes two flags: the second cell says whether the operands were ordered.
        let X87::Compare(condition @ (FloatCC::Equal | FloatCC::NotEqual)) = operation else { return first };
        let ordered = self.load_cell(1, I8);
        let equal = self.cursor().ins().band(first, ordered);
        if condition == FloatCC::Equal { equal } else { self.cursor().ins().bxor_imm_u(equal, 1) }
    }

    fn asm(&mut self, asm: &Asm, arguments: &[Value], results: &[Type]) -> Result<Values, Error> {
        let mut arguments = arguments.iter().copied();
        let inputs: Vec<_> = asm.operands.iter().map(|it| it.takes_argument().then(|| arguments.next())?).collect();
        if let Some(outputs) = self.passed_through(asm, &inputs, results) {
            crate::asm::clobbers(asm, self.linkage.settings.arch)?;
            self.operation(Operation::Barrier, &[], None);
            return Ok(outputs);
        }
        let residents = self.residents(asm, &inputs);
        let statement = Statement::new(asm, &inputs, &residents, self.unavailable(), self.linkage.settings)?;
        for (index, input) in inputs.iter().enumerate() {
            if let Some(value) = input.filter(|_| residents[index].is_none()) {
                self.store_cell(statement.input_cell(index), value);
            }
        }
        if statement.cells() > 0 {
            self.scratch(statement.cells());
        }
        self.operation(Operation::Asm(Box::new(statement)), &[], None);
        let outputs = asm.operands.iter().enumerate().filter(|(_, operand)| operand.gives_result());
        let mut values: Values =
            outputs.zip(results).map(|((index, _), &ty)| self.load_cell(index as u32, ty)).collect();
        if asm.labels > 0 {
            values.push(self.load_cell(asm.operands.len() as u32, I32));
        }
        Ok(values)
    }

    /// The registers that no operand gets unless it names them.
    fn unavailable(&self) -> RegSet {
        self.plan.reserved | RegSet::of(&[self.arch.stack_pointer(), self.arch.frame_pointer()])
    }

    /// The results of a statement that has no instructions, if each is just one of its arguments.
    fn passed_through(&self, asm: &Asm, inputs: &[Option<Value>], results: &[Type]) -> Option<Values> {
        if !asm.is_blank() || asm.labels > 0 || asm.operands.iter().any(|operand| operand.register.is_some()) {
            return None;
        }
        let outputs = asm.operands.iter().enumerate().filter(|(_, operand)| operand.gives_result());
        let source = |((index, _), &ty): ((usize, _), &Type)| {
            let tied = || asm.operands.iter().position(|input| input.constraint.parse() == Ok(index));
            inputs[index].or_else(|| inputs[tied()?]).filter(|&value| self.type_of(value) == ty)
        };
        outputs.zip(results).map(source).collect()
    }

    /// Where each memory operand is, if an instruction can say so with no register of the operand's own.
    fn residents(&self, asm: &Asm, inputs: &[Option<Value>]) -> Vec<Option<Resident>> {
        let mut in_registers: Vec<(Value, i32, usize)> = Vec::new();
        let mut resident = |index: usize| {
            let is_memory = asm.operands[index].value == AsmValue::Memory && self.linkage.settings.arch == Arch::X86_64;
            let (base, offset) = self.split_offset(inputs[index].filter(|_| is_memory)?);
            let neighbour = in_registers.iter().find(|it| it.0 == base).map(|it| Resident::Beside(it.2, offset - it.1));
            let found = self.named_memory(base, offset).or(neighbour);
            let is_tied = asm.operands[index].constraint.starts_with(|first: char| first.is_ascii_digit());
            in_registers.extend((found.is_none() && !is_tied).then_some((base, offset, index)));
            found
        };
        (0..inputs.len()).map(&mut resident).collect()
    }

    /// An address as a value and a small constant.
    fn split_offset(&self, address: Value) -> (Value, i32) {
        let (base, offset) = split_constant(&self.body.clif, address);
        let (base, offset) = if NEAR.contains(&offset) { (base, offset as i32) } else { (address, 0) };
        (self.body.clif.dfg.resolve_aliases(base), offset)
    }

    fn named_memory(&self, base: Value, extra: i32) -> Option<Resident> {
        match self.definition(base)? {
            InstructionData::StackAddr { stack_slot, offset, .. } if self.plan.realigned[stack_slot] == 0 => {
                Some(Resident::Slot(stack_slot, i32::from(offset).checked_add(extra)?))
            }
            InstructionData::UnaryGlobalValue { global_value, .. } => {
                match self.plan.address(self.body, global_value) {
                    (Name::Linked(name @ Linked::Symbol(symbol)), offset)
                        if self.linkage.reach(name) == Reach::Direct =>
                    {
                        Some(Resident::Symbol(symbol, offset + i64::from(extra)))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The plan of a function that is nothing but its assembly statements: one site for each.
    pub(super) fn naked(mut self, insts: &[Inst]) -> Result<Plan, Error> {
        for &inst in insts {
            let location = self.body.clif.srcloc(inst);
            let InstructionData::Call { func_ref, .. } = self.body.clif.dfg.insts[inst] else { continue };
            let asm = match self.body.callee(func_ref) {
                Callee::Hole(hole) if let Hole::Asm(asm) = &self.body.holes[hole] => asm,
                _ => return Err(Error::new("a naked function can hold nothing but 'asm' statements").at(location)),
            };
            if asm.labels > 0 || asm.operands.iter().any(|operand| operand.takes_argument() || operand.gives_result()) {
                return Err(Error::new("in a naked function, 'asm' can have constant operands only").at(location));
            }
            let (inputs, residents) = (vec![None; asm.operands.len()], vec![None; asm.operands.len()]);
            let statement = Statement::new(asm, &inputs, &residents, RegSet::EMPTY, self.linkage.settings);
            let kind = SiteKind::Operation(Operation::Asm(Box::new(statement.map_err(|error| error.at(location))?)));
            self.plan.sites.push(Site { location, reads: RegSet::EMPTY, writes: RegSet::EMPTY, kind });
        }
        Ok(self.plan)
    }
}
