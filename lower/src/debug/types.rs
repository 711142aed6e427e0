//! Describes types, each once and only if something has it.

use attrcc_frontend::name::Name;
use attrcc_frontend::types::{Enum, Field, IntKind, Length, Qualifiers, Record, Signature, TypeId, TypeKind};
use attrcc_targets::debug::{self, Encoding, Member, MemberPlace, Qualifier, Type};

use super::{Describer, position};

const QUALIFIERS: [(Qualifiers, Qualifier); 4] = [
    (Qualifiers::CONST, Qualifier::Const),
    (Qualifiers::VOLATILE, Qualifier::Volatile),
    (Qualifiers::RESTRICT, Qualifier::Restrict),
    (Qualifiers::ATOMIC, Qualifier::Atomic),
];

impl Describer<'_> {
    pub(super) fn ty(&mut self, ty: TypeId) -> Option<debug::TypeId> {
        let types = &self.program.unit.types;
        let ty = if types.typedef(ty).is_some() { ty } else { types.plain(ty).with(ty.qualifiers()) };
        if ty == TypeId::VOID {
            return None;
        }
        if let Some(&known) = self.types.get(&ty) {
            return Some(known);
        }
        // A structure may lead back to itself, so it has its number before it has its members.
        let id = self.debug.types.push(Type::Pointer(None));
        self.types.insert(ty, id);
        self.debug.types[id] = self.describe(ty);
        Some(id)
    }

    fn describe(&mut self, ty: TypeId) -> Type {
        let types = &self.program.unit.types;
        let typedef = types.typedef(ty).map(|id| &types[id]);
        let own = ty.qualifiers() - typedef.map(|typedef| typedef.ty.qualifiers()).unwrap_or_default();
        if let Some(&(bit, qualifier)) = QUALIFIERS.iter().find(|(bit, _)| own.contains(*bit)) {
            return Type::Qualified(qualifier, self.ty(ty.unqualified().with(ty.qualifiers() - bit)));
        }
        if let Some(typedef) = typedef {
            let (name, position) = (self.program.name(typedef.name).into(), position(self.program, typedef.span));
            return Type::Named { name, position, ty: self.ty(typedef.ty) };
        }
        match types.kind(ty) {
            TypeKind::Pointer(pointee) => Type::Pointer(self.ty(pointee)),
            TypeKind::Array(element, length) => {
                Type::Array { element: self.ty(element), length: self.length(length), is_vector: false }
            }
            TypeKind::Vector(lane, count) => {
                Type::Array { element: self.ty(lane), length: debug::Length::Fixed(count.into()), is_vector: true }
            }
            TypeKind::Record(id) => self.record(&types[id], types.size(ty)),
            TypeKind::Enum(id) => self.enumeration(&types[id]),
            TypeKind::Function(id) => {
                let parameters = types[types[id].parameters].iter().map(|&parameter| self.ty(parameter)).collect();
                Type::Function(debug::Signature { parameters, ..self.result_of(&types[id]) })
            }
            _ => self.scalar(ty),
        }
    }

    fn scalar(&self, ty: TypeId) -> Type {
        let types = &self.program.unit.types;
        let (name, encoding) = match (types.kind(types.component(ty)), types.is_signed(ty)) {
            (TypeKind::Float(kind), _) => (kind.spelling(), Encoding::Float),
            (TypeKind::Int(IntKind::Bool), _) => (IntKind::Bool.spelling(), Encoding::Boolean),
            (TypeKind::Int(kind), true) if kind.rank() == 1 => (kind.spelling(), Encoding::SignedCharacter),
            (TypeKind::Int(kind), false) if kind.rank() == 1 => (kind.spelling(), Encoding::UnsignedCharacter),
            (TypeKind::Int(kind), true) => (kind.spelling(), Encoding::Signed),
            (TypeKind::Int(kind), false) => (kind.spelling(), Encoding::Unsigned),
            (other, _) => unreachable!("{other:?} is not a scalar of a unit without errors"),
        };
        let (name, encoding) = match (types.is_complex(ty), encoding) {
            (true, Encoding::Float) => (format!("complex {name}"), Encoding::ComplexFloat),
            (true, _) => (format!("complex {name}"), Encoding::ComplexInteger),
            (false, _) => (name.into(), encoding),
        };
        Type::Scalar { name, size: types.size(ty).unwrap_or(0), encoding }
    }

    fn length(&self, length: Length) -> debug::Length {
        match length {
            Length::Fixed(count) => debug::Length::Fixed(count),
            Length::Variable { count, .. } => self.lengths.get(&count).copied().unwrap_or(debug::Length::Unknown),
            Length::Unknown | Length::Star => debug::Length::Unknown,
        }
    }

    fn tag(&self, name: Option<Name>) -> Option<String> {
        name.map(|name| self.program.name(name).into())
    }

    fn record(&mut self, record: &Record, size: Option<u64>) -> Type {
        let is_shown =
            |field: &&Field| (field.name.is_some() || field.bits.is_none()) && field.variable_offset.is_none();
        let fields = if size.is_some() { &self.program.unit.types[record.fields] } else { &[] };
        let members = fields.iter().filter(is_shown).map(|field| self.member(field)).collect();
        Type::Record {
            name: self.tag(record.tag),
            position: position(self.program, record.span),
            is_union: record.is_union,
            size,
            members,
        }
    }

    fn member(&mut self, field: &Field) -> Member {
        let place = match field.bits {
            Some(bits) => {
                MemberPlace::Bits { offset: 8 * field.offset + u64::from(bits.shift), width: bits.width.into() }
            }
            None => MemberPlace::Bytes(field.offset),
        };
        Member { name: self.tag(field.name), ty: self.ty(field.ty), place }
    }

    fn enumeration(&mut self, source: &Enum) -> Type {
        let (program, integer) = (self.program, source.integer.id());
        let values =
            program.unit.types[source.enumerators].iter().map(|it| (program.name(it.name).into(), it.value)).collect();
        let (size, position) = (program.unit.types.size(integer).unwrap_or(0), position(program, source.span));
        Type::Enumeration { name: self.tag(source.tag), position, size, ty: self.ty(integer), values }
    }

    /// A signature without its parameters.
    pub(super) fn result_of(&mut self, signature: &Signature) -> debug::Signature {
        let (is_variadic, has_prototype) = (signature.is_variadic, signature.has_prototype);
        debug::Signature { result: self.ty(signature.result), parameters: Vec::new(), is_variadic, has_prototype }
    }
}
