//! Types as a programmer writes them.

use super::{Length, Qualifiers, Signature, TypeId, TypeKind, Types};
use crate::attributes::Convention;
use crate::name::{Name, Names};

/// Typedefs can double a type's text at each step, so a message shows only this many of its parts.
const MAX_PARTS: u32 = 64;

struct Writer<'a> {
    types: &'a Types,
    names: &'a Names,
    keep_typedefs: bool,
    parts: u32,
}

impl Types {
    /// The type in quotes, followed by what its typedefs stand for if it has any.
    pub fn quoted(&self, ty: TypeId, names: &Names) -> String {
        let [written, resolved] = [true, false]
            .map(|keep_typedefs| Writer { types: self, names, keep_typedefs, parts: 0 }.declare(ty, String::new()));
        if written == resolved || resolved.contains("<unnamed>") {
            format!("'{written}'")
        } else {
            format!("'{written}' (that is, '{resolved}')")
        }
    }
}

impl Writer<'_> {
    /// A declaration of `declarator` with this type.
    fn declare(&mut self, ty: TypeId, declarator: String) -> String {
        let types = self.types;
        self.parts += 1;
        let mut qualifiers = ty.qualifiers();
        let specifier = match (types.kind(ty), types.typedef(ty)) {
            _ if self.parts > MAX_PARTS => "...".to_owned(),
            (_, Some(typedef)) if self.keep_typedefs => {
                qualifiers -= types[typedef].ty.qualifiers();
                self.names[types[typedef].name].to_owned()
            }
            (TypeKind::Pointer(pointee), _) => {
                let pointer = format!("*{}", join(&qualifiers.to_string(), &declarator));
                let is_named = self.keep_typedefs && types.typedef(pointee).is_some();
                let binds_tighter = !is_named && (types.is_array(pointee) || types.is_function(pointee));
                return self.declare(pointee, if binds_tighter { format!("({pointer})") } else { pointer });
            }
            (TypeKind::Array(element, Length::Fixed(n)), _) => {
                return self.declare(element, format!("{declarator}[{n}]"));
            }
            (TypeKind::Array(element, Length::Unknown), _) => return self.declare(element, declarator + "[]"),
            (TypeKind::Array(element, _), _) => return self.declare(element, declarator + "[*]"),
            (TypeKind::Function(id), _) => {
                let suffix = self.parameters(&types[id]);
                return self.declare(types[id].result, declarator + &suffix);
            }
            (TypeKind::Error, _) => "<error>".to_owned(),
            (TypeKind::Void, _) => "void".to_owned(),
            (TypeKind::Int(kind), _) => kind.spelling().to_owned(),
            (TypeKind::Float(kind), _) => kind.spelling().to_owned(),
            (TypeKind::Complex(part), _) => format!("_Complex {}", self.declare(part, String::new())),
            (TypeKind::Vector(lane, count), _) => format!("vector of {count} {}", self.declare(lane, String::new())),
            (TypeKind::Enum(id), _) => self.tagged("enum", types[id].tag),
            (TypeKind::Record(id), _) => {
                self.tagged(if types[id].is_union { "union" } else { "struct" }, types[id].tag)
            }
        };
        let specifiers = join(&qualifiers.to_string(), &specifier);
        if declarator.starts_with('[') { specifiers + &declarator } else { join(&specifiers, &declarator) }
    }

    fn tagged(&self, keyword: &str, tag: Option<Name>) -> String {
        format!("{keyword} {}", tag.map_or("<unnamed>", |tag| &self.names[tag]))
    }

    fn parameters(&mut self, signature: &Signature) -> String {
        let mut list = Vec::new();
        if signature.has_prototype {
            let types = self.types[signature.parameters].iter().take(MAX_PARTS as usize);
            list.extend(types.map(|&ty| self.declare(ty, String::new())));
            list.extend(signature.is_variadic.then(|| "...".to_owned()));
            list.extend(list.is_empty().then(|| "void".to_owned()));
        }
        let convention = match signature.convention {
            Convention::Platform => String::new(),
            Convention::Microsoft => "ms_abi".to_owned(),
            Convention::SystemV => "sysv_abi".to_owned(),
            Convention::Legacy { registers, callee_pops } => {
                let regparm = if registers == 0 { String::new() } else { format!("regparm({registers})") };
                join(if callee_pops { "stdcall" } else { "cdecl" }, &regparm)
            }
        };
        join(&format!("({})", list.join(", ")), &convention)
    }
}

fn join(left: &str, right: &str) -> String {
    if left.is_empty() || right.is_empty() { format!("{left}{right}") } else { format!("{left} {right}") }
}

impl std::fmt::Display for Qualifiers {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let words = ["const", "volatile", "restrict", "_Atomic"].into_iter().zip(Qualifiers::all());
        let present: Vec<_> = words.filter(|(_, flag)| self.contains(*flag)).map(|(word, _)| word).collect();
        formatter.write_str(&present.join(" "))
    }
}
