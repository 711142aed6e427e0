//! Goes backwards through a block, knowing what is live, to drop dead instructions and to make one out of two.

use rustc_hash::FxHashMap;

use crate::arch::x86_64::effects::{BOTH, Effects, READ, WRITE, XMM};
use crate::arch::x86_64::inst::{Base, Inst, Memory, Rm, opcode, prefix};
use crate::arch::x86_64::{FLAGS, condition};
use crate::finish::{Block, Compiled, Condition, Constant, Exit, Item, Label, Op};
use crate::register::{Reg, RegSet, VECTOR, is_vector};

/// How far apart two instructions may be and still be made one.
const WINDOW: usize = 8;

/// An item that has been passed.
struct Later {
    item: Item<Inst>,
    effects: Effects,
    live_after: RegSet,
}

pub struct Fuser<'a> {
    function: &'a Compiled<'a>,
    constants: &'a mut Vec<Constant>,
    scalars: FxHashMap<i64, Label>,
    /// The nearest is last.
    later: Vec<Later>,
    live: RegSet,
    /// The condition of the block's branch, if nothing after that reads the flags.
    branch: Option<Condition>,
}

impl<'a> Fuser<'a> {
    pub fn new(function: &'a Compiled<'a>, constants: &'a mut Vec<Constant>) -> Self {
        Self {
            function,
            constants,
            scalars: FxHashMap::default(),
            later: Vec::new(),
            live: RegSet::EMPTY,
            branch: None,
        }
    }

    pub fn block(&mut self, block: &mut Block<Inst>, live: RegSet) {
        self.live = Effects::of_exit(&block.exit, self.function).before(live);
        self.branch = match block.exit {
            Exit::Branch { condition, .. } if !live.contains(FLAGS) => Some(condition),
            _ => None,
        };
        while let Some(mut item) = block.items.pop() {
            let mut effects = Effects::of(&item.op, self.function);
            if effects.pure && !effects.writes.meets(self.live) {
                continue;
            }
            if let Op::Inst(inst) = &mut item.op {
                if self.coalesce(*inst, &mut block.items)
                    || self.sink(*inst, effects)
                    || self.update_spill(inst, &mut block.items)
                {
                    continue;
                }
                self.drop_test(inst);
                if self.shorten(inst) {
                    effects = inst.effects();
                }
            }
            self.later.push(Later { item, effects, live_after: self.live });
            self.live = effects.before(self.live);
        }
        block.items.extend(self.later.drain(..).rev().map(|later| later.item));
    }

    /// Computes a value in the register that it would be copied to.
    fn coalesce(&mut self, inst: Inst, earlier: &mut [Item<Inst>]) -> bool {
        let Some((to, from)) = inst.as_copy() else { return false };
        if to == from {
            return true;
        }
        let start = if self.live.contains(from) { None } else { self.definition(earlier, to, from) };
        let Some((first, rest)) = start.and_then(|start| earlier[start..].split_first_mut()) else { return false };
        match &mut first.op {
            Op::Inst(inst) => inst.rename(|register, written| if written && register == from { to } else { register }),
            Op::Address { to: destination, .. } => *destination = to,
            _ => unreachable!("a call defines no register of choice"),
        }
        for item in rest {
            if let Op::Inst(inst) = &mut item.op {
                inst.rename(|register, _| if register == from { to } else { register });
            }
        }
        true
    }

    /// Where `from` gets its value, if from there on it could as well be in `to`.
    fn definition(&self, earlier: &[Item<Inst>], to: Reg, from: Reg) -> Option<usize> {
        for (index, item) in earlier.iter().enumerate().rev().take(2 * WINDOW) {
            let (effects, fixed, updates) = match item.op {
                Op::Inst(inst) if !inst.has(prefix::VEX) => {
                    let form = inst.form();
                    let updates = form.reg & BOTH == BOTH || form.rm & BOTH == BOTH;
                    (inst.effects(), form.implicit.reads | form.implicit.writes, updates)
                }
                Op::Address { .. } => (Effects::of(&item.op, self.function), RegSet::EMPTY, false),
                _ => return None,
            };
            if fixed.contains(from) || effects.writes.contains(to) {
                return None;
            }
            if effects.writes.contains(from) && !updates {
                return Some(index);
            }
            if effects.reads.contains(to) {
                return None;
            }
        }
        None
    }

    /// Makes a load, a constant or an address an operand of the one instruction that uses it.
    fn sink(&mut self, inst: Inst, effects: Effects) -> bool {
        if !matches!(
            inst.opcode,
            opcode::LOAD
                | opcode::LEA
                | opcode::MOV_IMMEDIATE
                | opcode::MOVZX_BYTE
                | opcode::MOVZX_WORD
                | opcode::VECTOR_LOAD
        ) {
            return false;
        }
        let Some(register) = effects.writes.iter().next() else { return false };
        let Some(position) = self.only_reader(inst, effects, register) else { return false };
        let Op::Inst(user) = self.later[position].item.op else { return false };
        let fused = match (inst.opcode, inst.rm) {
            _ if user.has(prefix::VEX | prefix::LOCK)
                || inst.has(prefix::VEX)
                || user.form().implicit.reads.contains(register) =>
            {
                None
            }
            (opcode::MOV_IMMEDIATE, _) => self.with_constant(user, register, inst),
            (opcode::LEA, Rm::Memory(address)) if inst.has(prefix::WIDE) => with_address(user, register, address),
            (opcode::LEA, _) => None,
            (opcode::MOVZX_BYTE, Rm::Memory(memory)) if let Some(narrow) = self.narrowed(position, user, register) => {
                with_memory(narrow, register, inst, memory)
            }
            (_, Rm::Memory(memory)) => with_memory(user, register, inst, memory),
            _ => None,
        };
        let Some(fused) = fused else { return false };
        (self.later[position].item.op, self.later[position].effects) = (Op::Inst(fused), fused.effects());
        self.relive(position);
        true
    }

    /// A test of an extended byte as a test of the byte, if the flags that are then read come out the same.
    fn narrowed(&self, position: usize, user: Inst, register: Reg) -> Option<Inst> {
        let reads_flags = |later: &Later| (later.effects.reads | later.effects.writes).contains(FLAGS);
        let unsigned = |condition| (condition::BELOW..=condition::ABOVE).contains(&condition);
        let suits =
            self.branch.is_some_and(unsigned) && position < WINDOW && !self.later[..position].iter().any(reads_flags);
        let compares = matches!((user.opcode, user.reg), (opcode::ARITHMETIC, 7) | (opcode::UNARY, 0))
            && (0..0x100).contains(&user.immediate);
        let tests = (user.opcode, user.reg) == (opcode::TEST, register);
        (suits && (compares || tests)).then_some(Inst { opcode: user.opcode - 1, prefixes: 0, ..user })
    }

    /// Finds again what is live between here and an item that has changed.
    fn relive(&mut self, position: usize) {
        self.live = self.later[position].live_after;
        for later in &mut self.later[position..] {
            later.live_after = self.live;
            self.live = later.effects.before(self.live);
        }
    }

    /// The one item that reads what `inst` puts in a register, if `inst` could as well be done there.
    fn only_reader(&self, inst: Inst, effects: Effects, register: Reg) -> Option<usize> {
        let loads =
            inst.memory_operand().is_some_and(|it| !matches!(it.base, Base::Label(_))) && inst.opcode != opcode::LEA;
        for (position, later) in self.later.iter().enumerate().rev().take(WINDOW) {
            let Op::Inst(other) = later.item.op else { return None };
            if later.effects.reads.contains(register) {
                let dies = !later.live_after.contains(register) || later.effects.writes.contains(register);
                return dies.then_some(position);
            }
            let disturbs = match inst.spill() {
                Some(_) => other.spill().is_some() && other.form().rm & WRITE != 0,
                None => loads && !later.effects.pure,
            };
            if disturbs || later.effects.writes.meets(effects.reads | effects.writes) {
                return None;
            }
        }
        None
    }

    fn with_constant(&mut self, user: Inst, register: Reg, constant: Inst) -> Option<Inst> {
        let value = match constant.prefixes {
            0 => constant.immediate & 0xffff_ffff,
            prefix::WIDE => constant.immediate,
            _ => return None,
        };
        let immediate = match user.prefixes {
            0 => Some(value as i32),
            prefix::WIDE => i32::try_from(value).ok(),
            _ => None,
        };
        let in_rm = user.rm == Rm::Register(register);
        match user.opcode {
            // Cranelift builds a floating constant in a general register.
            0x16e if in_rm => {
                let (value, width) =
                    if user.has(prefix::WIDE) { (value, prefix::REPNE) } else { (value & 0xffff_ffff, prefix::REP) };
                Some(Inst::new(opcode::VECTOR_LOAD, user.reg, Base::Label(self.scalar(value)).plus(0)).prefixed(width))
            }
            0..0x40 if user.opcode & 7 == 3 && in_rm && user.reg != register => {
                Some(Inst { prefixes: user.prefixes, ..Inst::arithmetic(user.opcode, user.reg, immediate?) })
            }
            opcode::LOAD if in_rm => Some(Inst::set(user.reg, immediate?.into()).prefixed(user.prefixes)),
            opcode::STORE if !user.memory_operand()?.registers().contains(register) => {
                Some(Inst::set(user.rm, immediate?.into()).prefixed(user.prefixes))
            }
            _ => None,
        }
    }

    fn scalar(&mut self, bits: i64) -> Label {
        *self.scalars.entry(bits).or_insert_with(|| {
            self.constants.push(Constant::Scalar(bits as u64));
            Label(self.constants.len() as u32 - 1)
        })
    }

    /// Turns a reload, an operation and a spill to the same place into one operation on the spill.
    fn update_spill(&mut self, store: &mut Inst, earlier: &mut Vec<Item<Inst>>) -> bool {
        let (Some((register, true)), Some(_)) = (store.as_move(), store.spill()) else { return false };
        let Some([Item { op: Op::Inst(load), .. }, Item { op: Op::Inst(operation), location }]) =
            earlier.last_chunk().copied()
        else {
            return false;
        };
        if self.live.contains(register)
            || is_vector(register)
            || load.as_move() != Some((register, false))
            || load.rm != store.rm
        {
            return false;
        }
        // A narrower operation would leave the upper half as it was, and a wide reload after it would stall.
        let updated = match (operation.opcode, operation.rm) {
            _ if operation.prefixes != prefix::WIDE => return false,
            (opcode::ARITHMETIC, Rm::Register(target)) if target == register && operation.reg != 7 => {
                Inst { rm: store.rm, ..operation }
            }
            (opcode::ADD | opcode::SUB | opcode::AND | opcode::OR | opcode::XOR, Rm::Register(other))
                if operation.reg == register && other != register =>
            {
                Inst::wide(operation.opcode & !2, other, store.rm)
            }
            _ => return false,
        };
        earlier.truncate(earlier.len() - 2);
        earlier.push(Item { op: Op::Inst(updated), location });
        true
    }

    /// Drops a later test of what `inst` computes, where the branch can use the flags that `inst` sets.
    fn drop_test(&mut self, inst: &Inst) {
        let (operation, target) = match (inst.opcode, inst.rm) {
            (0..0x40, _) if inst.opcode & 2 != 0 => (inst.opcode >> 3, inst.reg),
            (0x80 | opcode::ARITHMETIC, Rm::Register(target)) => (inst.reg.into(), target),
            _ => return,
        };
        let Some(condition) = self.branch.filter(|_| operation != 7) else { return };
        let logical = matches!(operation, 1 | 4 | 6);
        let matters = |later: &Later| (later.effects.reads | later.effects.writes).contains(FLAGS);
        let disturbs = |later: &Later| matters(later) || later.effects.writes.contains(target);
        if self.later.len() > WINDOW || !(logical || matches!(condition & !1, condition::EQUAL | condition::SIGN)) {
            return;
        }
        let Some(position) = self.later.iter().rposition(disturbs) else { return };
        let Op::Inst(test) = self.later[position].item.op else { return };
        let tests = test.opcode | 1 == opcode::TEST && (test.reg, test.rm) == (target, Rm::Register(target));
        if tests && test.width() == inst.width() && !self.later[..position].iter().any(matters) {
            self.later.remove(position);
            self.later[position..].iter_mut().for_each(|later| later.live_after |= RegSet::one(FLAGS));
            self.live |= RegSet::one(FLAGS);
        }
    }

    /// Replaces an instruction with a shorter one, and says whether it did.
    fn shorten(&self, inst: &mut Inst) -> bool {
        let flags_are_dead = !self.live.contains(FLAGS);
        *inst = match (inst.opcode, inst.rm) {
            (opcode::MOV_IMMEDIATE, Rm::Register(to)) if inst.immediate == 0 && flags_are_dead => {
                Inst::new(opcode::XOR, to, to)
            }
            (opcode::XOR, Rm::Register(to)) if to == inst.reg && inst.prefixes == prefix::WIDE => {
                Inst::new(opcode::XOR, to, to)
            }
            (0x80 | opcode::ARITHMETIC, Rm::Register(tested)) if (inst.reg, inst.immediate) == (7, 0) => {
                Inst::new(0x84 | inst.opcode & 1, tested, tested).prefixed(inst.prefixes)
            }
            (opcode::ARITHMETIC, Rm::Register(_))
                if inst.reg == 4 && inst.immediate >= 0 && inst.prefixes == prefix::WIDE =>
            {
                Inst { prefixes: 0, ..*inst }
            }
            // The low byte has the same sign as the whole if the mask leaves out its top bit.
            (opcode::UNARY, Rm::Register(_)) if inst.reg == 0 && (0..0x80).contains(&inst.immediate) => {
                Inst { opcode: 0xf6, prefixes: 0, ..*inst }
            }
            (opcode::ARITHMETIC, Rm::Register(to)) if (inst.reg, inst.immediate) == (4, 0xff) && flags_are_dead => {
                Inst::new(opcode::MOVZX_BYTE, to, to)
            }
            // Nothing reads the rest of the register, and writing a part of it would wait for that.
            (opcode::ARITHMETIC | 0x80, Rm::Register(_)) if inst.width() < 4 && inst.reg & 6 != 2 && flags_are_dead => {
                Inst { opcode: opcode::ARITHMETIC, prefixes: 0, ..*inst }
            }
            (0x16f | 0x17f, Rm::Memory(_)) if !inst.has(prefix::VEX) => {
                Inst::new(opcode::VECTOR_LOAD + u16::from(inst.opcode == 0x17f), inst.reg, inst.rm)
            }
            _ => return false,
        };
        true
    }
}

/// An instruction whose address is in a register, with the address itself.
fn with_address(mut user: Inst, register: Reg, address: Memory) -> Option<Inst> {
    let (used, form) = (user.memory_operand()?, user.form());
    if form.reg & (READ | XMM) == READ && user.reg == register {
        return None;
    }
    let other = match (used.base, used.index) {
        (Base::Register(base), index) if base == register && index != Some(register) => {
            index.map(|it| (it, used.scale))
        }
        (Base::Register(base), Some(index)) if index == register && base != register && used.scale == 0 => {
            Some((base, 0))
        }
        _ => return None,
    };
    let indexable = matches!(address.base, Base::Register(_) | Base::Slots) && address.index.is_none();
    let offset = address.offset.checked_add(used.offset).filter(|offset| offset.unsigned_abs() < 1 << 30)?;
    let fused = match other {
        _ if matches!(address.base, Base::Label(_)) => return None,
        Some((index, scale)) if indexable => address.indexed(index, scale),
        Some(_) => return None,
        None => address,
    };
    user.rm = Memory { offset, ..fused }.into();
    Some(user)
}

/// An instruction that reads a register, made to read the memory that the register was loaded from.
fn with_memory(user: Inst, register: Reg, load: Inst, memory: Memory) -> Option<Inst> {
    let (number, form) = (register & 15, user.form());
    let loaded = match load.opcode {
        opcode::MOVZX_BYTE => 1,
        opcode::MOVZX_WORD => 2,
        opcode::VECTOR_LOAD => scalar_width(&load).unwrap_or(16),
        _ => load.width(),
    };
    let used = match user.opcode {
        0x12e | 0x12f if is_vector(register) => 4 << u32::from(user.has(prefix::OPERAND_SIZE)),
        0x151 | 0x158..=0x15a | 0x15c..=0x15f | 0x12c if is_vector(register) => scalar_width(&user)?,
        _ if register >= VECTOR => return None,
        opcode::MOVZX_BYTE | 0x1be => 1,
        opcode::MOVZX_WORD | 0x1bf => 2,
        opcode::MOVSXD => 4,
        0..0x40
        | 0x80
        | opcode::ARITHMETIC
        | 0x84
        | opcode::TEST
        | opcode::LOAD
        | 0xf6
        | opcode::UNARY
        | opcode::IMUL
        | opcode::IMUL_IMMEDIATE => user.width(),
        _ => return None,
    };
    if used != loaded && (memory.base != Base::Spills || used > loaded) {
        return None;
    }
    let class = if is_vector(register) { XMM } else { 0 };
    let in_reg = user.reg == number && form.reg & (READ | XMM) == READ | class;
    let Rm::Register(rm) = user.rm else { return None };
    match (in_reg, rm == number && form.rm == READ | class) {
        (false, true) => Some(Inst { rm: memory.into(), ..user }),
        (true, true) if user.opcode | 1 == opcode::TEST => {
            Some(Inst::new(0x80 | user.opcode & 1, 7, memory).prefixed(user.prefixes))
        }
        (true, false) if rm != number && matches!(user.opcode | 1, opcode::CMP | opcode::TEST) => {
            Some(Inst { opcode: user.opcode & !2, reg: rm, rm: memory.into(), ..user })
        }
        _ => None,
    }
}

/// The bytes that a scalar floating instruction reads.
fn scalar_width(inst: &Inst) -> Option<u32> {
    inst.has(prefix::REP | prefix::REPNE).then(|| if inst.has(prefix::REP) { 4 } else { 8 })
}
