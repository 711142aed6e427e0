//! Chooses a place for each operand of a statement.
//!
//! Operands travel through the cells of the scratch slot, and every register that the statement touches is saved
//! around it. So the choice is independent of Cranelift's allocation, and any constraint that can be met is met.

use cranelift_codegen::ir::{StackSlot, Value};

use super::constraint::{Letter, letters};
use super::{Asm, AsmOperand, AsmValue};
use crate::register::{Reg, RegSet, is_vector};
use crate::{Arch, Error, Settings, SymbolId};

/// Memory that an instruction can name with no register of the operand's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resident {
    Slot(StackSlot, i32),
    Symbol(SymbolId, i64),
    /// At an offset from an earlier operand, whose register it shares.
    Beside(usize, i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    Register(Reg),
    /// The low half, then the high half.
    Pair(Reg, Reg),
    /// This deep in the x87 stack.
    X87(u8),
    Flag(u8),
    /// In memory, at this offset from a register.
    Memory(Reg, i32),
    Resident(Resident),
    /// In the cell of this operand, for want of a register.
    Cell(u32),
    Integer(i64),
    Address(SymbolId, i64),
}

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub home: Home,
    pub size: u32,
    /// Its cell is loaded before the statement.
    pub read: bool,
    /// Its cell is stored after it.
    pub written: bool,
}

/// A statement whose operands have their places.
pub struct Statement {
    pub asm: Asm,
    pub operands: Vec<Placed>,
    /// The registers of the operands and the clobbers.
    pub touched: RegSet,
    pub clobbered: RegSet,
    /// The x87 inputs that the statement pops.
    pub x87_popped: u8,
}

impl Home {
    fn registers(self) -> RegSet {
        match self {
            Self::Register(register) | Self::Memory(register, _) => RegSet::one(register),
            Self::Pair(low, high) => RegSet::of(&[low, high]),
            _ => RegSet::EMPTY,
        }
    }
}

impl Statement {
    pub fn new(
        asm: &Asm,
        inputs: &[Option<Value>],
        residents: &[Option<Resident>],
        unavailable: RegSet,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (clobbered, x87_clobbers) = clobbers(asm, settings.arch)?;
        let mut assigner = Assigner::new(asm, residents, settings.arch, clobbered, unavailable)?;
        let homes = assigner.assign(inputs)?;
        // Memory that an input shares with an output has its address from the output.
        let has_own_address = |index: usize| residents[index].is_none() && assigner.tie(index).is_none();
        let place = |(index, (operand, home)): (usize, (&AsmOperand, Home))| Placed {
            home,
            size: operand.size,
            read: if operand.value == AsmValue::Memory { has_own_address(index) } else { operand.takes_argument() },
            written: operand.gives_result(),
        };
        let operands: Vec<Placed> = asm.operands.iter().zip(homes).enumerate().map(place).collect();
        let touched = operands.iter().fold(clobbered, |set, operand| set | operand.home.registers());
        let in_x87 = |index: usize| matches!(operands[index].home, Home::X87(_)) && operands[index].read;
        let tied = (0..operands.len()).filter(|&it| in_x87(it) && (operands[it].written || assigner.tie(it).is_some()));
        let inputs = (0..operands.len()).filter(|&index| in_x87(index)).count() as u8;
        let x87_popped = (tied.count() as u8 + x87_clobbers).min(inputs);
        Ok(Self { asm: asm.clone(), operands, touched, clobbered, x87_popped })
    }

    /// One for each operand, one for the label that was taken, and one for each register to save.
    pub fn cells(&self) -> u32 {
        let cells = self.operands.len() + self.touched.iter().count();
        if cells + self.asm.labels as usize == 0 { 0 } else { cells as u32 + 1 }
    }

    /// The cell that takes an operand's argument.
    pub fn input_cell(&self, index: usize) -> u32 {
        if let Home::Cell(cell) = self.operands[index].home { cell } else { index as u32 }
    }

    pub fn slots(&self) -> impl Iterator<Item = StackSlot> {
        self.operands.iter().filter_map(|operand| match operand.home {
            Home::Resident(Resident::Slot(slot, _)) => Some(slot),
            _ => None,
        })
    }
}

/// The clobbered registers, and how many entries of the x87 stack are.
pub fn clobbers(asm: &Asm, arch: Arch) -> Result<(RegSet, u8), Error> {
    let dialect = arch.describe();
    let (mut registers, mut x87) = (RegSet::EMPTY, 0u8);
    for name in asm.clobbers.iter().map(|name| name.trim_start_matches(['%', '#'])) {
        match dialect.named_register(name) {
            Some(register) => registers |= RegSet::one(register),
            None if matches!(name, "memory" | "cc" | "") => {}
            None if dialect.is_harmless_clobber(name) => x87 = x87.saturating_add(name.starts_with("st").into()),
            None => return Err(Error::new(format!("'{}' is not a register of the target", name.escape_debug()))),
        }
    }
    Ok((registers, x87.min(8)))
}

struct Assigner<'a> {
    asm: &'a Asm,
    residents: &'a [Option<Resident>],
    arch: Arch,
    /// Of the alternative in use, for each operand.
    letters: Vec<Vec<Letter>>,
    clobbered: RegSet,
    unavailable: RegSet,
    /// The registers that hold something when the statement starts, and when it ends.
    before: RegSet,
    after: RegSet,
    x87_inputs: u8,
}

impl<'a> Assigner<'a> {
    fn new(
        asm: &'a Asm,
        residents: &'a [Option<Resident>],
        arch: Arch,
        clobbered: RegSet,
        unavailable: RegSet,
    ) -> Result<Self, Error> {
        let all = |operand: &AsmOperand| letters(arch, &operand.constraint).map_err(Error::new);
        let merged = asm.operands.iter().map(all).collect::<Result<_, _>>()?;
        let nth = |index: usize| {
            let suited = |operand: &AsmOperand| {
                let letters = letters(arch, operand.constraint.split(',').nth(index)?).ok()?;
                letters.iter().any(|letter| letter.accepts(operand.value)).then_some(letters)
            };
            asm.operands.iter().map(suited).collect()
        };
        let alternatives = asm.operands.first().map_or(0, |operand| operand.constraint.split(',').count());
        let letters = (0..alternatives).find_map(nth).unwrap_or(merged);
        let (before, after) = Default::default();
        Ok(Self { asm, residents, arch, letters, clobbered, unavailable, before, after, x87_inputs: 0 })
    }

    /// The output whose place an input takes.
    fn tie(&self, input: usize) -> Option<usize> {
        let output = self.letters[input].iter().find_map(|letter| match letter {
            Letter::Matches(output) => Some(*output as usize),
            _ => None,
        })?;
        let (operand, tied) = (&self.asm.operands[input], self.asm.operands.get(output)?);
        (output < input && tied.is_output() && operand.value == tied.value).then_some(output)
    }

    /// The register that the variable of an operand, or of an input that is tied to it, is declared to be in.
    fn declared_register(&self, index: usize) -> Option<&'a str> {
        let ties = (0..self.letters.len()).filter(|&input| self.tie(input) == Some(index));
        [index].into_iter().chain(ties).find_map(|it| self.asm.operands[it].register.as_deref())
    }

    /// Whether a value may be given in memory, as `g` and `rm` allow. On AArch64 that would take a register too.
    fn may_stay_in_cell(&self, index: usize) -> bool {
        self.arch == Arch::X86_64
            && self.asm.operands[index].value == AsmValue::Register
            && self.letters[index].iter().any(|letter| matches!(letter, Letter::Memory))
            && self.declared_register(index).is_none()
    }

    fn candidates(&self, index: usize) -> Result<RegSet, Error> {
        let (operand, dialect) = (&self.asm.operands[index], self.arch.describe());
        if operand.value == AsmValue::Memory {
            return Ok(dialect.general_registers() - self.unavailable);
        }
        if let Some(name) = self.declared_register(index) {
            let register = dialect.named_register(name.trim_start_matches('%'));
            let unknown = || Error::new(format!("'{}' is not a register of the target", name.escape_debug()));
            return register.map(RegSet::one).ok_or_else(unknown);
        }
        let allowed = self.letters[index].iter().fold(RegSet::EMPTY, |set, letter| match letter {
            Letter::Registers(registers) => set | *registers,
            _ => set,
        });
        Ok(if allowed.iter().count() == 1 { allowed } else { allowed - self.unavailable })
    }

    fn assign(&mut self, inputs: &[Option<Value>]) -> Result<Vec<Home>, Error> {
        let count = self.asm.operands.len();
        let mut homes = vec![None; count];
        let mut wanting = Vec::new();
        for index in (0..count).filter(|&index| self.tie(index).is_none()).collect::<Vec<_>>() {
            homes[index] = self.home_without_register(index);
            if homes[index].is_none() {
                wanting.push((self.candidates(index)?, index));
            }
        }
        // Those with the least choice go first.
        wanting.sort_by_key(|&(candidates, index)| (self.may_stay_in_cell(index), candidates.iter().count()));
        for (candidates, index) in wanting {
            let shared = self.shared_register(index, candidates, inputs, &homes);
            let cell = self.may_stay_in_cell(index).then_some(Home::Cell(index as u32));
            let home = self.take_registers(index, candidates).or(shared).or(cell).ok_or_else(|| {
                let constraint = self.asm.operands[index].constraint.escape_debug();
                Error::new(format!(
                    "impossible constraint in 'asm': no register is left for operand {index} ('{constraint}')"
                ))
            })?;
            homes[index] = Some(home);
        }
        let beside = |home| match home {
            Home::Resident(Resident::Beside(other, offset)) if let Some(Home::Memory(base, _)) = homes[other] => {
                Home::Memory(base, offset)
            }
            home => home,
        };
        Ok((0..count).filter_map(|index| homes[self.tie(index).unwrap_or(index)]).map(beside).collect())
    }

    /// A register among the candidates that already brings the value of this input, and keeps it while inputs are read.
    fn shared_register(
        &self,
        index: usize,
        candidates: RegSet,
        inputs: &[Option<Value>],
        homes: &[Option<Home>],
    ) -> Option<Home> {
        let operands = &self.asm.operands;
        let value =
            inputs[index].filter(|_| !operands[index].is_output() && operands[index].value == AsmValue::Register)?;
        let owners = (0..inputs.len()).filter(|&it| inputs[it] == Some(value)).map(|it| self.tie(it).unwrap_or(it));
        let mut homes = owners.filter(|&it| !operands[it].constraint.contains('&')).filter_map(|it| homes[it]);
        homes.find(|home| matches!(home, &Home::Register(register) if candidates.contains(register)))
    }

    fn home_without_register(&mut self, index: usize) -> Option<Home> {
        match self.asm.operands[index].value {
            AsmValue::Integer(number) => Some(Home::Integer(number)),
            AsmValue::Address(symbol, offset) => Some(Home::Address(symbol, offset)),
            AsmValue::Memory => self.residents[index].map(Home::Resident),
            AsmValue::Register if self.letters[index].iter().any(|it| matches!(it, Letter::Registers(_))) => None,
            AsmValue::Register => self.letters[index].clone().iter().find_map(|letter| match *letter {
                Letter::Flag(condition) => Some(Home::Flag(condition)),
                Letter::X87(Some(depth)) => Some(Home::X87(depth)),
                Letter::X87(None) => {
                    self.x87_inputs += 1;
                    Some(Home::X87(self.fixed_x87_inputs() + self.x87_inputs - 1))
                }
                _ => None,
            }),
        }
    }

    /// How deep the inputs go that have a fixed place in the x87 stack. A mere output is not there yet.
    fn fixed_x87_inputs(&self) -> u8 {
        let inputs = (0..self.letters.len()).filter(|&index| self.is_read(index));
        let depth = |letter: &Letter| if let Letter::X87(Some(depth)) = letter { depth + 1 } else { 0 };
        inputs.flat_map(|index| &self.letters[index]).map(depth).max().unwrap_or(0)
    }

    /// Whether the operand's place holds something when the statement starts.
    fn is_read(&self, index: usize) -> bool {
        self.asm.operands[index].takes_argument() || (0..self.letters.len()).any(|input| self.tie(input) == Some(index))
    }

    fn take_registers(&mut self, index: usize, candidates: RegSet) -> Option<Home> {
        let operand = &self.asm.operands[index];
        let at_start = self.is_read(index) || operand.constraint.contains('&');
        let at_end = operand.is_output() || operand.value == AsmValue::Memory;
        let pick = |wanted: bool, set: RegSet| if wanted { set } else { RegSet::EMPTY };
        let free = candidates - self.clobbered - pick(at_start, self.before) - pick(at_end, self.after);
        // An output may share an input's register, but gets its own if it can: templates often forget the `&`.
        let home = [free - self.before - self.after, free].into_iter().find_map(|free| {
            let first = free.iter().next()?;
            Some(match operand.value {
                AsmValue::Memory => Home::Memory(first, 0),
                _ if operand.size <= 8 || is_vector(first) => Home::Register(first),
                _ if operand.register.is_some() => Home::Pair(first, first + 1),
                _ if self.arch == Arch::X86_64 => Home::Pair(first, free.general().iter().nth(1)?),
                _ => {
                    free.iter().find(|&low| low % 2 == 0 && free.contains(low + 1)).map(|it| Home::Pair(it, it + 1))?
                }
            })
        })?;
        self.before |= pick(at_start, home.registers());
        self.after |= pick(at_end, home.registers());
        Some(home)
    }
}
