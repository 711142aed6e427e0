//! Interned identifiers, and the spellings of literals.
//!
//! Names are numbered densely from 0, so a table keyed by name can be an array.

use std::hash::Hasher;

/// An identifier. Two are equal exactly when they are spelt the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The characters of a number, character constant or string literal. These need not be UTF-8, and are not interned.
#[derive(Clone, Copy, Debug)]
pub struct Spelling(pub(crate) u32);

/// A slot of the open-addressed table.
#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    name: u32,
}

const EMPTY: Slot = Slot { hash: 0, name: u32::MAX };

#[derive(Debug)]
pub struct Names {
    /// All names end to end; name `n` lies between `bounds[n]` and `bounds[n + 1]`.
    text: String,
    bounds: Vec<u32>,
    /// A power of two in length, and at most half full.
    slots: Vec<Slot>,
    spellings: Vec<u8>,
    spelling_bounds: Vec<usize>,
}

impl Default for Names {
    fn default() -> Names {
        let slots = vec![EMPTY; 2048];
        Names { text: String::new(), bounds: vec![0], slots, spellings: Vec::new(), spelling_bounds: vec![0] }
    }
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        self.intern_utf8(text.as_bytes())
    }

    /// Like [`Names::intern`], for bytes that the caller knows to be UTF-8: only a new name is checked.
    #[inline]
    pub(crate) fn intern_utf8(&mut self, bytes: &[u8]) -> Name {
        let hash = hash(bytes);
        self.probe(bytes, hash).unwrap_or_else(|slot| self.insert(bytes, hash, slot))
    }

    /// The name spelt `text`, if the unit has used it.
    pub fn lookup(&self, text: &str) -> Option<Name> {
        self.probe(text.as_bytes(), hash(text.as_bytes())).ok()
    }

    pub fn get(&self, name: Name) -> &str {
        &self.text[self.range(name)]
    }

    /// How many names there are; every [`Name::index`] is below it.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.count() as u32).map(Name)
    }

    pub fn add_spelling(&mut self, bytes: &[u8]) -> Spelling {
        self.spellings.extend_from_slice(bytes);
        self.spelling_bounds.push(self.spellings.len());
        Spelling(self.spelling_bounds.len() as u32 - 2)
    }

    pub fn spelling(&self, spelling: Spelling) -> &[u8] {
        let index = spelling.0 as usize;
        &self.spellings[self.spelling_bounds[index]..self.spelling_bounds[index + 1]]
    }

    fn range(&self, name: Name) -> std::ops::Range<usize> {
        self.bounds[name.index()] as usize..self.bounds[name.index() + 1] as usize
    }

    /// Finds the name, or the empty slot where it belongs.
    #[inline]
    fn probe(&self, bytes: &[u8], hash: u32) -> Result<Name, usize> {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        loop {
            let slot = self.slots[index];
            if slot.name == EMPTY.name {
                return Err(index);
            }
            if slot.hash == hash && self.text.as_bytes()[self.range(Name(slot.name))] == *bytes {
                return Ok(Name(slot.name));
            }
            index = (index + 1) & mask;
        }
    }

    fn insert(&mut self, bytes: &[u8], hash: u32, slot: usize) -> Name {
        let name = self.count() as u32;
        self.text.push_str(std::str::from_utf8(bytes).expect("the lexer takes only UTF-8 into a name"));
        self.bounds.push(self.text.len() as u32);
        self.slots[slot] = Slot { hash, name };
        if self.count() * 2 > self.slots.len() {
            self.grow();
        }
        Name(name)
    }

    fn grow(&mut self) {
        let mut slots = vec![EMPTY; self.slots.len() * 4];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot.name != EMPTY.name) {
            let mut index = slot.hash as usize & mask;
            while slots[index].name != EMPTY.name {
                index = (index + 1) & mask;
            }
            slots[index] = slot;
        }
        self.slots = slots;
    }
}

impl std::ops::Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        self.get(name)
    }
}

#[inline]
fn hash(bytes: &[u8]) -> u32 {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(bytes);
    hasher.finish() as u32
}
