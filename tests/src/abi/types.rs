//! Random C types, and a value for each scalar inside one.

use fastrand::Rng;

/// An integer type and its width, where the width is the same on every target.
const INTEGERS: [(&str, u32); 9] = [
    ("_Bool", 1),
    ("signed char", 8),
    ("unsigned char", 8),
    ("short", 16),
    ("unsigned short", 16),
    ("int", 32),
    ("unsigned", 32),
    ("long long", 64),
    ("unsigned long long", 64),
];

#[derive(Clone, Copy)]
enum Scalar {
    Integer,
    Wide,
    Real,
    Complex,
}

/// A scalar within an object: what follows the object's name to reach it, and its value.
#[derive(Clone)]
pub struct Leaf {
    pub path: String,
    pub value: String,
}

#[derive(Clone)]
pub struct Type {
    pub name: String,
    /// The path, type and kind of each scalar. Of a union, only one member's are listed.
    scalars: Vec<(String, String, Scalar)>,
    /// Whether the default promotions leave it alone, as `va_arg` needs.
    pub is_promoted: bool,
}

impl Type {
    fn scalar(name: &str, kind: Scalar) -> Type {
        let is_narrow =
            ["_Bool", "char", "short", "_Float16"].iter().any(|word| name.ends_with(word)) || name == "float";
        Type { name: name.into(), scalars: vec![(String::new(), name.into(), kind)], is_promoted: !is_narrow }
    }

    /// The scalars of a member or element of this type, which `prefix` reaches.
    fn within(&self, prefix: &str) -> impl Iterator<Item = (String, String, Scalar)> {
        self.scalars.iter().map(move |(path, name, kind)| (format!("{prefix}{path}"), name.clone(), *kind))
    }

    pub fn leaves(&self, random: &mut Rng) -> Vec<Leaf> {
        let leaf = |(path, name, kind): &(String, String, Scalar)| {
            let (bits, small) = (random.u64(..), random.i32(-999..999));
            let value = match kind {
                Scalar::Integer if name == "_Bool" => (bits & 1).to_string(),
                Scalar::Integer => match name.split_once(':') {
                    Some((base, width)) => format!("({base}){bits:#x}ull >> (8 * sizeof({base}) - {width})"),
                    None => format!("({name}){bits:#x}ull"),
                },
                Scalar::Wide => format!("({name})((unsigned __int128){bits:#x}ull << 64 | {small}u)"),
                Scalar::Real => format!("({name})({small} / 7.0L)"),
                Scalar::Complex => format!("({name})({small}.25 + {}.5i)", bits % 99),
            };
            Leaf { path: path.clone(), value: format!("({value})") }
        };
        self.scalars.iter().map(leaf).collect()
    }
}

/// Makes types, and collects the typedefs that name them.
pub struct Types<'a> {
    pub random: &'a mut Rng,
    pub definitions: &'a mut String,
    /// Starts each name.
    pub prefix: String,
    /// Most scalars of one signature have this type, which makes homogeneous aggregates and fills the registers.
    pub favourite: Option<Type>,
}

impl Types<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    /// Writes `typedef BEFORE name AFTER;`, and returns the name.
    fn define(&mut self, before: &str, after: &str) -> String {
        let name = format!("{}_{}", self.prefix, self.definitions.len());
        *self.definitions += &format!("typedef {before} {name}{after};\n");
        name
    }

    pub fn any(&mut self, depth: u32) -> Type {
        if depth > 0 && self.one_in(2) { self.aggregate(depth) } else { self.scalar() }
    }

    pub fn scalar(&mut self) -> Type {
        if let Some(favourite) = self.favourite.clone().filter(|_| !self.one_in(6)) {
            return favourite;
        }
        match self.random.u32(..20) {
            0..7 => Type::scalar(self.pick(&INTEGERS).0, Scalar::Integer),
            7 => Type::scalar(self.pick(&["void *", "char", "long"]), Scalar::Integer),
            8 => Type::scalar(self.pick(&["__int128", "unsigned __int128"]), Scalar::Wide),
            9..15 => Type::scalar(self.pick(&["float", "double"]), Scalar::Real),
            15 | 16 => Type::scalar(self.pick(&["long double", "long double", "_Float128", "_Float16"]), Scalar::Real),
            17 => {
                Type::scalar(self.pick(&["_Complex float", "_Complex double", "_Complex long double"]), Scalar::Complex)
            }
            _ => self.vector(),
        }
    }

    fn vector(&mut self) -> Type {
        let integers = [("signed char", 1), ("short", 2), ("int", 4), ("long long", 8)].map(|it| (it, Scalar::Integer));
        let reals = [("float", 4), ("double", 8)].map(|it| (it, Scalar::Real));
        let ((element, size), kind) = self.pick(&[&integers[..], &reals[..]].concat());
        let bytes = self.pick(&[8, 16, 16, 32]);
        let name = self.define(element, &format!(" __attribute__((vector_size({bytes})))"));
        let lanes = (0..bytes / size).map(|lane| (format!("[{lane}]"), element.to_owned(), kind));
        Type { name, scalars: lanes.collect(), is_promoted: true }
    }

    fn aggregate(&mut self, depth: u32) -> Type {
        let is_union = self.one_in(6);
        let count = self.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5]);
        let (fields, mut scalars): (Vec<String>, Vec<_>) = (0..count).map(|index| self.member(index, depth)).unzip();
        if is_union && count > 0 {
            scalars = vec![scalars.swap_remove(self.random.usize(..count))];
        }
        let attribute = match self.random.u32(..16) {
            0 | 1 => "__attribute__((packed)) ".to_owned(),
            2 => format!("__attribute__((aligned({}))) ", self.pick(&[8, 16, 32])),
            _ => String::new(),
        };
        let keyword = if is_union { "union" } else { "struct" };
        let name = self.define(&format!("{keyword} {attribute}{{ {}}}", fields.concat()), "");
        Type { name, scalars: scalars.concat(), is_promoted: true }
    }

    /// A member's declaration, and its scalars.
    fn member(&mut self, index: usize, depth: u32) -> (String, Vec<(String, String, Scalar)>) {
        if self.one_in(7) {
            let (base, most) = self.pick(&INTEGERS[1..]);
            let width = self.random.u32(1..=most);
            if self.one_in(4) {
                return (format!("{base} : {}; ", self.pick(&[0, width])), Vec::new());
            }
            return (
                format!("{base} m{index} : {width}; "),
                vec![(format!(".m{index}"), format!("{base}:{width}"), Scalar::Integer)],
            );
        }
        let member = if self.one_in(2) { self.any(depth - 1) } else { self.scalar() };
        let name = &member.name;
        if self.one_in(6) {
            let length = self.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4]);
            let elements =
                (0..length).flat_map(|element| member.within(&format!(".m{index}[{element}]")).collect::<Vec<_>>());
            return (format!("{name} m{index}[{length}]; "), elements.collect());
        }
        let attribute = if self.one_in(20) {
            self.pick(&[" __attribute__((aligned(16)))", " __attribute__((packed))"])
        } else {
            ""
        };
        (format!("{name} m{index}{attribute}; "), member.within(&format!(".m{index}")).collect())
    }
}
