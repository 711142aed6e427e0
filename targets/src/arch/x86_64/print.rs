//! Prints finished instructions in AT&T syntax.

use iced_x86::{
    ConditionCode, Decoder, DecoderOptions, FlowControl, Formatter, GasFormatter, Instruction, Mnemonic, OpKind,
    Register,
};

use crate::Code;
use crate::arch::{Disassembler, Flow, Operand};
use crate::code::Field;

/// Stands in for a label or a symbol while the formatter runs. No instruction has it as a true operand too.
const PLACEHOLDER: u32 = 0x7edc_ba98;

pub struct Printer {
    formatter: GasFormatter,
}

impl Printer {
    pub fn new() -> Self {
        let mut formatter = GasFormatter::new();
        let options = formatter.options_mut();
        options.set_number_base(iced_x86::NumberBase::Decimal);
        options.set_signed_immediate_operands(true);
        options.set_space_after_operand_separator(true);
        options.set_rip_relative_addresses(true);
        options.set_branch_leading_zeros(false);
        options.set_show_branch_size(false);
        options.set_use_pseudo_ops(false);
        options.set_first_operand_char_index(8);
        Self { formatter }
    }
}

fn decode(code: &Code, offset: u32) -> Instruction {
    Decoder::with_ip(64, &code.bytes[offset as usize..], offset.into(), DecoderOptions::NONE).decode()
}

fn is_negated(branch: &Instruction) -> bool {
    use ConditionCode::{a, ae, g, ge, ne, no, np, ns};
    [no, ae, ne, a, ns, np, ge, g].contains(&branch.condition_code())
}

impl Disassembler for Printer {
    fn measure(&mut self, code: &Code, offset: u32) -> (u32, Option<u32>) {
        let instruction = decode(code, offset);
        let target = match instruction.op0_kind() {
            OpKind::NearBranch64 => Some(instruction.near_branch64()),
            _ => instruction.is_ip_rel_memory_operand().then(|| instruction.ip_rel_memory_address()),
        };
        (instruction.len() as u32, target.map(|target| target as u32))
    }

    fn print(&mut self, code: &Code, offset: u32, operand: Option<Operand>, out: &mut String) {
        let mut instruction = decode(code, offset);
        let start = out.len();
        let Some(operand) = operand else { return self.formatter.format(&instruction, out) };
        match operand.kind.map(|kind| kind.field) {
            _ if instruction.op0_kind() == OpKind::NearBranch64 => instruction.set_near_branch64(PLACEHOLDER.into()),
            Some(Field::Bytes(8)) => instruction.set_immediate64(PLACEHOLDER.into()),
            _ if instruction.memory_base() == Register::RIP => {
                instruction.set_memory_displacement64(instruction.next_ip() + u64::from(PLACEHOLDER));
            }
            _ => instruction.set_memory_displacement64(PLACEHOLDER.into()),
        }
        self.formatter.format(&instruction, out);
        let placeholder = PLACEHOLDER.to_string();
        let at = start + out[start..].rfind(&placeholder).expect("the formatter prints every operand");
        out.replace_range(at..at + placeholder.len(), operand.text);
    }

    fn flow(&mut self, code: &Code, offset: u32) -> (u32, Flow) {
        let instruction = decode(code, offset);
        let to = instruction.near_branch_target() as u32;
        let flow = match instruction.flow_control() {
            FlowControl::UnconditionalBranch => Flow::Jump(to),
            FlowControl::ConditionalBranch => Flow::Branch { to, negated: is_negated(&instruction) },
            FlowControl::Call | FlowControl::IndirectCall => Flow::Call,
            FlowControl::Return | FlowControl::IndirectBranch | FlowControl::Exception => Flow::Stop,
            _ if instruction.is_ip_rel_memory_operand() => {
                let size = (instruction.mnemonic() != Mnemonic::Lea).then(|| instruction.memory_size().size() as u32);
                Flow::Data { at: instruction.ip_rel_memory_address() as u32, size }
            }
            _ => Flow::Next,
        };
        (instruction.len() as u32, flow)
    }

    /// A constant fills a whole register whichever form of `mov` has it.
    fn meaning(&mut self, code: &Code, offset: u32) -> String {
        let (mut instruction, mut text) = (decode(code, offset), String::new());
        if instruction.is_jcc_short_or_near() {
            instruction.set_near_branch64(0);
            if is_negated(&instruction) {
                instruction.negate_condition_code();
            }
        } else if instruction.is_ip_rel_memory_operand() {
            instruction.set_memory_displacement64(instruction.next_ip());
        }
        let (register, value) = (instruction.op0_register(), instruction.try_immediate(1));
        match value {
            Ok(value) if instruction.mnemonic() == Mnemonic::Mov && register.size() >= 4 => {
                text = format!("{:?} = {value}", register.full_register());
            }
            _ => self.formatter.format(&instruction, &mut text),
        }
        text
    }

    fn register(&self, register: crate::register::Reg) -> String {
        format!("%{}", super::dialect::register_name(register, 8))
    }
}
