//! The built-in functions whose arguments are not all expressions, or are not all evaluated.
//!
//! Each reads what stands between its parentheses.

use super::Builtin;
use crate::parse::{Parsed, Parser};
use crate::source::Span;
use crate::token::Punct;
use crate::tree::*;
use crate::types::{TypeId, TypeKind, Types};

/// type-name `,` identifier ((`.` | `->`) identifier | `[` expression `]`)*
pub(super) fn offsetof(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let sizes = parser.sizes.len();
    let ty = parser.type_name()?;
    parser.expect(Punct::Comma)?;
    let pointer = parser.unit.types.pointer(ty);
    let null = parser.constant(0, pointer, span);
    let mut place = parser.dereference(null, span);
    loop {
        let (name, name_span) = parser.identifier()?;
        place = parser.member(place, name, name_span);
        while parser.eat(Punct::LeftBracket) {
            let index = parser.expression()?;
            parser.expect(Punct::RightBracket)?;
            place = parser.subscript(place, index, span);
        }
        if parser.eat(Punct::Arrow) {
            place = parser.dereference(place, span);
        } else if !parser.eat(Punct::Dot) {
            break;
        }
    }
    if parser.unit.bit_field(place).is_some() {
        return Ok(invalid!(parser, span, "a bit-field has no offset in bytes"));
    }
    let address = if parser.is_error(place) { place } else { parser.address_as(place, TypeId::CHAR, span) };
    let offset = parser.convert(address, parser.types().size_t());
    Ok(parser.after_sizes(sizes, offset))
}

/// assignment `,` type-name
pub(super) fn va_arg(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let list = parser.assignment()?;
    parser.expect(Punct::Comma)?;
    let sizes = parser.sizes.len();
    let ty = parser.type_name()?.unqualified();
    let Some((address, shape)) = parser.va_list_address(list) else { return Ok(parser.error_node(span)) };
    if !parser.types().is_complete(ty) || parser.types().is_array(ty) {
        return Ok(invalid!(parser, span, "'va_arg' cannot fetch {}", parser.show(ty)));
    }
    let passed = parser.unit.types.argument_type(ty);
    if !parser.types().alike(passed, ty) {
        warn!(
            parser,
            Varargs,
            span,
            "{} is passed as {}, and has to be fetched as that",
            parser.show(ty),
            parser.show(passed)
        );
    }
    let fetched =
        parser.node(ExprKind::VaArg(address, shape), parser.types().variadic_type(passed), parser.since(span));
    let value = parser.convert(fetched, ty);
    Ok(parser.after_sizes(sizes, value))
}

/// type-name `,` type-name
pub(super) fn types_compatible_p(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let left = parser.unevaluated(Parser::type_name, |_, _| false)?;
    parser.expect(Punct::Comma)?;
    let right = parser.unevaluated(Parser::type_name, |_, _| false)?;
    Ok(parser.int(parser.types().alike(left, right), span))
}

/// constant `,` assignment `,` assignment
pub(super) fn choose_expr(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let choice = parser.constant_expression("the condition of '__builtin_choose_expr'")?;
    let mut arm = |is_chosen| {
        parser.expect(Punct::Comma)?;
        if is_chosen { parser.assignment() } else { parser.unevaluated(Parser::assignment, |_, _| false) }
    };
    let arms = [arm(choice != Some(0))?, arm(choice == Some(0))?];
    Ok(choice.map_or_else(|| parser.error_node(span), |choice| arms[usize::from(choice == 0)]))
}

/// assignment
pub(super) fn constant_p(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let level = parser.function_id().map(|id| parser.unit[parser.unit[id].symbol].attributes.rare().optimize.level);
    let is_optimised = level.is_some_and(|level| level.unwrap_or(parser.options().optimize) > 0);
    let may_become_so = |parser: &Parser, &value: &ExprId| {
        is_optimised && parser.types().is_real(parser.ty(value)) && !parser.has_effects(value)
    };
    let value = parser.unevaluated(Parser::assignment_value, may_become_so)?;
    let string = parser.unit.addressed_symbol(parser.uncast(value));
    let is_constant = parser.bits(value).is_some()
        || parser.constant_parts(value).is_some()
        || string.is_some_and(|id| parser.unit[id].traits.contains(SymbolTraits::STRING));
    Ok(if !is_constant && may_become_so(parser, &value) {
        parser.builtin_node(Builtin::ConstantP, &[value], TypeId::INT, span)
    } else {
        parser.int(is_constant, span)
    })
}

/// assignment
pub(super) fn classify_type(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let value = parser.unevaluated(Parser::assignment_value, |_, _| false)?;
    let class = match parser.types().kind(parser.ty(value)) {
        TypeKind::Void => 0,
        TypeKind::Int(_) | TypeKind::Enum(_) => 1,
        TypeKind::Pointer(_) => 5,
        TypeKind::Float(_) => 8,
        TypeKind::Complex(_) => 9,
        TypeKind::Record(id) => 12 + i32::from(parser.types()[id].is_union),
        _ => -1,
    };
    Ok(parser.int(class, span))
}

/// assignment `,` type-name
pub(super) fn convertvector(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let value = parser.assignment_value()?;
    parser.expect(Punct::Comma)?;
    let ty = parser.type_name()?.unqualified();
    Ok(match (parser.types().kind(parser.ty(value)), parser.types().kind(ty), parser.constant_parts(value)) {
        (TypeKind::Vector(_, from), TypeKind::Vector(lane, to), Some(lanes)) if from == to => {
            let lanes = lanes.into_iter().map(|it| parser.convert(it, lane)).collect();
            parser.vector(lanes, ty, span)
        }
        (TypeKind::Vector(_, from), TypeKind::Vector(_, to), None) if from == to => {
            parser.builtin_node(Builtin::ConvertVector, &[value], ty, span)
        }
        (TypeKind::Error, ..) => value,
        _ => invalid!(parser, span, "'__builtin_convertvector' needs two vector types with the same number of lanes"),
    })
}

/// (type-name | assignment) `,` attribute
pub(super) fn has_attribute(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let (ty, operand) = match parser.starts_type(parser.token()) {
        true => (parser.unevaluated(Parser::type_name, |_, _| false)?, None),
        false => parser.unevaluated(Parser::assignment, |_, _| false).map(|it| (parser.ty(it), Some(it)))?,
    };
    parser.expect(Punct::Comma)?;
    let attribute = parser.lone_attribute()?.ok_or_else(|| parser.expected("an attribute"))?;
    Ok(match parser.bears(ty, operand, &attribute) {
        Some(answer) => parser.int(answer, span),
        None => invalid!(parser, attribute.span, "'__builtin_has_attribute' cannot test for this attribute"),
    })
}

/// function (`,` function)+ (`,` argument)+
///
/// Calls the function whose generic parameters suit the arguments (C17 7.25p3).
pub(super) fn tgmath(parser: &mut Parser, span: Span) -> Parsed<ExprId> {
    let mut operands = Vec::new();
    parser.comma_separated(|parser| parser.assignment().map(|operand| operands.push(operand)))?;
    let arity = parser.types().signature(parser.ty(operands[0])).map_or(0, |it| it.parameters.len());
    let count = operands.len().saturating_sub(arity);
    let (functions, arguments) = operands.split_at_mut(count);
    let parameters = |&function: &ExprId| {
        let signature = parser.types().signature(parser.ty(function))?;
        Some(parser.types()[signature.parameters].to_vec()).filter(|list| list.len() == arity && arity > 0)
    };
    let lists: Option<Vec<_>> = functions.iter().map(parameters).collect();
    let given: Vec<_> = arguments.iter().map(|&argument| parser.ty(argument)).collect();
    Ok(match lists.and_then(|lists| choose_generic(&mut parser.unit.types, &lists, &given)) {
        Some(index) => parser.call(functions[index], arguments, parser.since(span)),
        None => invalid!(parser, span, "no function of this type-generic macro suits the arguments"),
    })
}

/// Which of several parameter lists is for arguments of these types.
fn choose_generic(types: &mut Types, lists: &[Vec<TypeId>], given: &[TypeId]) -> Option<usize> {
    let is_generic = |&index: &usize| lists.iter().any(|list| !types.alike(list[index], lists[0][index]));
    let generic: Vec<_> = (0..given.len()).filter(is_generic).collect();
    let first = *generic.first()?;
    let is_complex = generic.iter().any(|&index| types.is_complex(given[index]))
        || lists.iter().all(|it| types.is_complex(it[first]));
    let real = generic.iter().try_fold(None, |common: Option<TypeId>, &index| {
        let part = Some(types.component(given[index])).filter(|&it| types.is_real(it))?;
        let part = if types.is_integer(part) { TypeId::DOUBLE } else { types.plain(part) };
        Some(Some(common.map_or(part, |common| types.common(common, part))))
    })??;
    let position = |fits: &dyn Fn(TypeId) -> bool| {
        lists.iter().position(|list| types.is_complex(list[first]) == is_complex && fits(types.component(list[first])))
    };
    position(&|ty| types.alike(ty, real)).or_else(|| position(&|ty| types.float_format(ty) >= types.float_format(real)))
}
