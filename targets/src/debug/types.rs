//! The entries of types.

use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAte, DwTag};

use super::writer::Writer;
use super::{Encoding, Length, Member, MemberPlace, Qualifier, Signature, Type};

fn tag(ty: &Type) -> DwTag {
    match ty {
        Type::Scalar { .. } => gimli::DW_TAG_base_type,
        Type::Pointer(_) => gimli::DW_TAG_pointer_type,
        Type::Qualified(Qualifier::Const, _) => gimli::DW_TAG_const_type,
        Type::Qualified(Qualifier::Volatile, _) => gimli::DW_TAG_volatile_type,
        Type::Qualified(Qualifier::Restrict, _) => gimli::DW_TAG_restrict_type,
        Type::Qualified(Qualifier::Atomic, _) => gimli::DW_TAG_atomic_type,
        Type::Named { .. } => gimli::DW_TAG_typedef,
        Type::Array { .. } => gimli::DW_TAG_array_type,
        Type::Record { is_union: true, .. } => gimli::DW_TAG_union_type,
        Type::Record { .. } => gimli::DW_TAG_structure_type,
        Type::Enumeration { .. } => gimli::DW_TAG_enumeration_type,
        Type::Function(_) => gimli::DW_TAG_subroutine_type,
    }
}

fn code(encoding: Encoding) -> DwAte {
    match encoding {
        Encoding::Boolean => gimli::DW_ATE_boolean,
        Encoding::Signed => gimli::DW_ATE_signed,
        Encoding::Unsigned => gimli::DW_ATE_unsigned,
        Encoding::SignedCharacter => gimli::DW_ATE_signed_char,
        Encoding::UnsignedCharacter => gimli::DW_ATE_unsigned_char,
        Encoding::Float => gimli::DW_ATE_float,
        Encoding::ComplexFloat => gimli::DW_ATE_complex_float,
        // DWARF has no code for these, and this is the one that gdb expects.
        Encoding::ComplexInteger => gimli::DW_ATE_lo_user,
    }
}

impl Writer<'_> {
    /// Types refer to each other in cycles, so all get an entry before any is filled.
    pub(super) fn write_types(&mut self) {
        let root = self.dwarf.unit.root();
        self.types = self.debug.types.values().map(|ty| self.dwarf.unit.add(root, tag(ty))).collect();
        for (id, ty) in &self.debug.types {
            self.fill(self.types[id], ty);
        }
    }

    fn fill(&mut self, entry: UnitEntryId, ty: &Type) {
        match ty {
            Type::Scalar { name, size, encoding } => {
                self.set_name(entry, Some(name));
                self.set_number(entry, gimli::DW_AT_byte_size, *size);
                self.set(entry, gimli::DW_AT_encoding, AttributeValue::Encoding(code(*encoding)));
            }
            Type::Pointer(pointee) => {
                self.set_number(entry, gimli::DW_AT_byte_size, 8u8);
                self.set_type(entry, *pointee);
            }
            Type::Qualified(_, ty) => self.set_type(entry, *ty),
            Type::Named { name, position, ty } => {
                self.set_name(entry, Some(name));
                self.set_declared(entry, *position);
                self.set_type(entry, *ty);
            }
            Type::Array { element, length, is_vector } => {
                self.set_type(entry, *element);
                self.set_flag(entry, gimli::DW_AT_GNU_vector, *is_vector);
                self.bounds(entry, *length);
            }
            Type::Record { name, position, size, members, .. } => {
                self.set_name(entry, name.as_deref());
                self.set_declared(entry, *position);
                self.set_flag(entry, gimli::DW_AT_declaration, size.is_none());
                size.iter().for_each(|&size| self.set_number(entry, gimli::DW_AT_byte_size, size));
                members.iter().for_each(|member| self.member(entry, member));
            }
            Type::Enumeration { name, position, size, ty, values } => {
                self.set_name(entry, name.as_deref());
                self.set_declared(entry, *position);
                self.set_number(entry, gimli::DW_AT_byte_size, *size);
                self.set_type(entry, *ty);
                values.iter().for_each(|(name, value)| self.enumerator(entry, name, *value));
            }
            Type::Function(signature) => {
                self.set_result(entry, signature);
                for &ty in &signature.parameters {
                    let parameter = self.add(entry, gimli::DW_TAG_formal_parameter);
                    self.set_type(parameter, ty);
                }
                self.end_parameters(entry, signature);
            }
        }
    }

    pub(super) fn set_result(&mut self, entry: UnitEntryId, signature: &Signature) {
        self.set_flag(entry, gimli::DW_AT_prototyped, signature.has_prototype);
        self.set_type(entry, signature.result);
    }

    pub(super) fn end_parameters(&mut self, entry: UnitEntryId, signature: &Signature) {
        if signature.is_variadic {
            self.add(entry, gimli::DW_TAG_unspecified_parameters);
        }
    }

    fn bounds(&mut self, array: UnitEntryId, length: Length) {
        let entry = self.add(array, gimli::DW_TAG_subrange_type);
        match length {
            Length::Fixed(count) => self.set_number(entry, gimli::DW_AT_count, count),
            Length::Stored(function, slot) => {
                if let Some(count) = self.functions.get(&function).and_then(|&it| self.in_slot(it, slot, 0, true)) {
                    self.set(entry, gimli::DW_AT_count, AttributeValue::Exprloc(count));
                }
            }
            Length::Unknown => {}
        }
    }

    fn member(&mut self, record: UnitEntryId, member: &Member) {
        let entry = self.add(record, gimli::DW_TAG_member);
        self.set_name(entry, member.name.as_deref());
        self.set_type(entry, member.ty);
        match member.place {
            MemberPlace::Bytes(offset) => self.set_number(entry, gimli::DW_AT_data_member_location, offset),
            MemberPlace::Bits { offset, width } => {
                self.set_number(entry, gimli::DW_AT_bit_size, width);
                self.set_number(entry, gimli::DW_AT_data_bit_offset, offset);
            }
        }
    }

    fn enumerator(&mut self, enumeration: UnitEntryId, name: &str, value: i128) {
        let entry = self.add(enumeration, gimli::DW_TAG_enumerator);
        self.set_name(entry, Some(name));
        let value = if value < 0 { AttributeValue::Sdata(value as i64) } else { AttributeValue::Udata(value as u64) };
        self.set(entry, gimli::DW_AT_const_value, value);
    }
}
