//! What the check of the finisher needs: Cranelift's own encodings, and a reading of words that is yaxpeax's alone.

use yaxpeax_arch::{Decoder, U8Reader};
use yaxpeax_arm::armv8::a64::{InstDecoder, Instruction, Opcode, Operand, SIMDSizeCode, SizeCode};

use super::decode::Inst;
use super::word;
use crate::Code;
use crate::arch::Flow;
use crate::finish::{Assembler, Callee, Compiled, Constant, Op, Unedited};

/// From this size, the end of a function may be beyond the reach of a load.
const FAR: usize = 1 << 19;

pub fn encode(function: &Compiled, constants: &[Constant], out: &mut Assembler, what: Unedited<Inst>) {
    match what {
        Unedited::Op(Op::Inst(Inst::Word(word))) => out.word(word),
        Unedited::Op(Op::Inst(Inst::Literal(word, label))) if function.buffer().data().len() >= FAR => {
            let (island, after) = (out.label(), out.label());
            out.refer(island);
            out.word(word);
            out.jump(after);
            out.bind(island);
            constants[label.0 as usize].write(out);
            out.bind(after);
        }
        Unedited::Op(Op::Inst(Inst::Literal(word, label))) => {
            out.refer(label);
            out.word(word);
        }
        Unedited::Op(Op::Address { to, .. }) => {
            out.word(word::with(word::ADRP, to, 0));
            out.word(word::with(word::ADD_IMMEDIATE, to, to));
        }
        Unedited::Op(Op::Call { callee: Callee::Register(it), .. }) => out.word(word::with(word::CALL_REGISTER, 0, it)),
        Unedited::Op(Op::Call { .. } | Op::Operation(_)) => out.word(word::CALL),
        Unedited::Dispatch(dispatch, table) => {
            const ADD_UNSHIFTED: u32 = 0x8b00_0000;
            let [base, entry] = dispatch.temporaries;
            out.refer(table);
            out.word(word::with(word::ADR, base, 0));
            out.word(word::binary(super::emit::LOAD_ENTRY, entry, base, dispatch.index));
            out.word(word::binary(ADD_UNSHIFTED, base, base, entry));
            out.word(word::with(word::JUMP_REGISTER, 0, base));
        }
        Unedited::Return => out.word(word::RETURN),
    }
}

fn decode(code: &Code, offset: u32) -> Option<Instruction> {
    InstDecoder::default().decode(&mut U8Reader::new(&code.bytes[offset as usize..])).ok()
}

/// The opcode of a branch's positive form, and whether it has the other.
fn polarity(opcode: Opcode) -> Option<(Opcode, bool)> {
    match opcode {
        Opcode::Bcc(condition) => Some((Opcode::Bcc(condition & !1), condition & 1 != 0)),
        Opcode::CBZ | Opcode::CBNZ => Some((Opcode::CBZ, opcode == Opcode::CBNZ)),
        Opcode::TBZ | Opcode::TBNZ => Some((Opcode::TBZ, opcode == Opcode::TBNZ)),
        _ => None,
    }
}

fn distance(instruction: &Instruction) -> Option<i64> {
    instruction.operands.iter().find_map(|it| if let Operand::PCOffset(distance) = *it { Some(distance) } else { None })
}

pub fn flow(code: &Code, offset: u32) -> Flow {
    let Some(instruction) = decode(code, offset) else { return Flow::Next };
    let target = distance(&instruction).map(|distance| offset.wrapping_add(distance as u32));
    let size = match instruction.operands[0] {
        Operand::SIMDRegister(SIMDSizeCode::Q, _) => 16,
        Operand::SIMDRegister(SIMDSizeCode::D, _) | Operand::Register(SizeCode::X, _) => 8,
        _ => 4,
    };
    match (instruction.opcode, target) {
        (Opcode::BL | Opcode::BLR, _) => Flow::Call,
        (Opcode::RET | Opcode::BR | Opcode::UDF | Opcode::BRK, _) => Flow::Stop,
        (_, None) => Flow::Next,
        (Opcode::B, Some(to)) => Flow::Jump(to),
        (opcode, Some(to)) if let Some((_, negated)) = polarity(opcode) => Flow::Branch { to, negated },
        (opcode, Some(at)) => Flow::Data { at, size: (opcode != Opcode::ADR).then_some(size) },
    }
}

pub fn meaning(code: &Code, offset: u32) -> String {
    match decode(code, offset) {
        Some(Instruction { opcode: Opcode::UDF | Opcode::BRK, .. }) => "trap".into(),
        Some(Instruction { opcode, operands }) if operands.iter().any(|it| matches!(it, Operand::PCOffset(_))) => {
            let operands =
                operands.map(|it| if matches!(it, Operand::PCOffset(_)) { Operand::PCOffset(0) } else { it });
            Instruction { opcode: polarity(opcode).map_or(opcode, |(positive, _)| positive), operands }.to_string()
        }
        // The text may leave a field out, so any other word must stay as it is.
        _ => format!("{:02x?}", code.bytes[offset as usize..].first_chunk::<4>()),
    }
}
