//! Decodes the instructions that refer to code, symbols or constants. Any other is kept as its word.

use super::word::{self, destination, second_source, source};
use crate::finish::{Decoded, Label, Reader};

#[derive(Clone, Copy)]
pub enum Inst {
    Word(u32),
    /// A load of a constant, with a distance of zero.
    Literal(u32, Label),
}

/// `udf #0xc11f`
const TRAP: u32 = 0xc11f;

pub fn decode(reader: &mut Reader, at: u32) -> (Decoded<Inst>, u32) {
    let word = reader.word(at);
    let target = || at.wrapping_add_signed(word::distance(word));
    let decoded = match word {
        word::RETURN => Decoded::Return,
        TRAP => Decoded::Trap,
        word::CALL => Decoded::CallName(reader.relocation(at).expect("a call has a name").0),
        _ if word & !(31 << 5) == word::CALL_REGISTER => Decoded::CallRegister(source(word)),
        _ if word & !31 == word::ADRP => {
            let (name, offset) = reader.relocation(at).expect("a page has a name");
            return (Decoded::Address { to: destination(word), name, offset }, at + 8);
        }
        _ if word::distance_bits(word) == 0 => Decoded::Inst(Inst::Word(word)),
        // `adr first, table; ldrsw second, [first, index, uxtw #2]; add first, first, second; br first`
        _ if word & 0x9f00_0000 == word::ADR => {
            let load = reader.word(at + 4);
            Decoded::Table {
                index: second_source(load),
                temporaries: [source(load), destination(load)],
                start: target(),
            }
        }
        _ if word::is_literal_load(word) => {
            Decoded::Inst(Inst::Literal(word::with_distance(word, 0), Label(reader.constant(target(), 1))))
        }
        _ if word::distance_bits(word) == 26 => Decoded::Jump(target()),
        _ => Decoded::Branch(word::with_distance(word, 0), target()),
    };
    (decoded, at + 4)
}
