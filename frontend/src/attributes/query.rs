//! The answers of `__builtin_has_attribute`.

use super::row::Action;
use super::{Attribute, Flags, SymbolAttributes};
use crate::parse::Parser;
use crate::tree::{ExprId, ExprKind};
use crate::types::TypeId;

impl Parser<'_> {
    /// Whether a type, or the expression that has it, bears an attribute. `None` where that is not recorded.
    pub fn bears(&mut self, ty: TypeId, operand: Option<ExprId>, attribute: &Attribute) -> Option<bool> {
        let asked = self.attributes.arguments[attribute.arguments].first().copied();
        let named = asked.and_then(|argument| self.name_argument(argument).ok());
        let asked = asked.and_then(|argument| self.integer_argument(argument).ok());
        let (types, none) = (self.types(), SymbolAttributes::default());
        let own = match operand.map(|operand| self.kind(operand)) {
            Some(ExprKind::Symbol(id)) => &self.unit[id].attributes,
            _ => &none,
        };
        let call = types.signature(ty).map(|signature| signature.attributes).unwrap_or_default();
        let raised = types.record(ty).filter(|record| record.align > record.member_align).map(|record| record.align);
        let align = own.align.or(Some(types.variant(ty).align).filter(|&align| align != 0)).or(raised);
        Some(match (attribute.row.action, attribute.row.name()) {
            (Action::Set(flags) | Action::SetCall(flags), _) => (own.flags | call.flags).contains(flags),
            (Action::Trait(traits), _) => types.record(ty).is_some_and(|record| record.traits.contains(traits)),
            (_, "aligned") => align.is_some_and(|align| asked.is_none_or(|asked| asked == align.into())),
            (_, "section") => own.section.is_some_and(|section| named.is_none_or(|named| named == section)),
            (_, "weak") => own.has(Flags::WEAK),
            (_, "used") => own.has(Flags::USED),
            (_, "malloc") => own.has(Flags::MALLOC),
            (_, "deprecated") => own.notice.is_some(),
            (_, "nonnull") => {
                asked.map_or(call.nonnull != 0, |asked| call.is_nonnull((asked as usize).wrapping_sub(1)))
            }
            (_, "format") => call.format.is_some(),
            (_, "alloc_size") => call.alloc_size.is_some(),
            (_, "may_alias") => types.may_alias(ty),
            (_, "vector_size") => types.is_vector(ty),
            _ => return None,
        })
    }
}
