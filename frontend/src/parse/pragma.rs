//! The pragmas that change declarations. The preprocessor keeps the others.

use super::{Parsed, Parser, Reported};
use crate::attributes::{Flags, Link, LinkKind, Optimize, SymbolAttributes, visibility_named};
use crate::name::Name;
use crate::options::{Options, Visibility};
use crate::source::Span;
use crate::target::Features;
use crate::token::{Punct, TokenKind};
use crate::tree::Linkage;
use crate::types::TypeId;

/// What `#pragma GCC optimize` and `#pragma GCC target` have asked for.
#[derive(Clone, Copy, Default)]
struct FunctionOptions {
    optimize: Optimize,
    target: Option<Features>,
}

#[derive(Default)]
pub(crate) struct Pragmas {
    pub pack: Option<u32>,
    pushed_packs: Vec<(Option<Name>, Option<u32>)>,
    pub ms_struct: bool,
    pub is_big_endian: bool,
    pub visibility: Vec<Visibility>,
    options: FunctionOptions,
    pushed_options: Vec<FunctionOptions>,
    /// `weak name` and `weak name = target`.
    weak: Vec<(Name, Option<Name>, Span)>,
    renamed: Vec<(Name, Name)>,
}

impl Pragmas {
    pub fn new(options: &Options) -> Pragmas {
        Pragmas { pack: options.pack_struct, ms_struct: options.ms_bitfields, ..Pragmas::default() }
    }

    pub fn apply_to_function(&self, attributes: &mut SymbolAttributes) {
        if self.options.optimize != Optimize::default() {
            attributes.rare_mut().optimize = self.options.optimize;
        }
        if self.options.target.is_some() {
            attributes.rare_mut().target = self.options.target;
        }
    }
}

/// What reads the rest of the pragma that starts with these words.
fn reader(first: &str, second: &str) -> Option<fn(&mut Parser, Span) -> Parsed<()>> {
    Some(match (first, second) {
        ("pack", _) => |parser, _| parser.pack_pragma(),
        ("weak", _) => |parser, _| parser.weak_pragma(),
        ("redefine_extname", _) => |parser, _| parser.rename_pragma(),
        ("ms_struct", _) => |parser, _| parser.ms_struct_pragma(),
        ("scalar_storage_order", _) => |parser, _| parser.storage_order_pragma(),
        ("GCC", "visibility") => |parser, _| parser.visibility_pragma(),
        ("GCC", "optimize") => |parser, span| parser.options_pragma(false, span),
        ("GCC", "target") => |parser, span| parser.options_pragma(true, span),
        ("GCC", "push_options") => |parser, _| parser.push_options(),
        ("GCC", "pop_options") => |parser, _| parser.pop_options(),
        ("GCC", "reset_options") => |parser, _| parser.reset_options(),
        _ => return None,
    })
}

pub fn is_known(first: &str, second: &str) -> bool {
    reader(first, second).is_some()
}

impl Parser<'_> {
    /// Reads the pragmas that come next, if any.
    pub(super) fn pragmas(&mut self) {
        while self.at(TokenKind::Pragma) {
            self.pragma();
        }
    }

    /// Reads a whole pragma. One that is malformed draws a warning and is ignored, as in GCC.
    pub(super) fn pragma(&mut self) {
        let start = self.advance().span;
        let first = self.pragma_word().unwrap_or_default();
        let second = if first == "GCC" { self.pragma_word().unwrap_or_default() } else { String::new() };
        if reader(&first, &second).is_none_or(|read| read(self, start).is_err()) {
            let name = format!("{first} {second}");
            warn!(self, Pragmas, start, "'#pragma {}' is malformed, and is ignored", name.trim_end());
        }
        while !self.at(TokenKind::End) && !self.advance().is(TokenKind::PragmaEnd) {}
    }

    fn pragma_word(&mut self) -> Parsed<String> {
        self.pragma_name().map(|name| self.text(name).to_owned())
    }

    fn pragma_name(&mut self) -> Parsed<Name> {
        let name = self.token().word().ok_or(Reported)?;
        self.advance();
        Ok(name)
    }

    fn require(&mut self, punct: Punct) -> Parsed<()> {
        if self.eat(punct) { Ok(()) } else { Err(Reported) }
    }

    /// `pack` `(` ((`push` | `pop`) (`,` identifier)?)? (`,`? number)? `)`
    ///
    /// Only Clang takes a number after `pop`.
    fn pack_pragma(&mut self) -> Parsed<()> {
        self.require(Punct::LeftParen)?;
        let action = self.pragma_word().unwrap_or_default();
        let (mut label, mut value) = (None, None);
        while (action.is_empty() && value.is_none() && self.at(TokenKind::Number)) || self.eat(Punct::Comma) {
            if self.at(TokenKind::Number) {
                let number = self.number();
                value = Some(self.bits(number).filter(|it| [0, 1, 2, 4, 8, 16].contains(it)).ok_or(Reported)? as u32);
            } else {
                label = Some(self.pragma_name()?);
            }
        }
        self.require(Punct::RightParen)?;
        if action == "pop" && value.is_some() && !self.types().target.follows_clang() {
            return Err(Reported);
        }
        let (initial, pragmas) = (self.options().pack_struct, &mut self.pragmas);
        match action.as_str() {
            "" => pragmas.pack = initial,
            "push" => pragmas.pushed_packs.push((label, pragmas.pack)),
            "pop" => {
                let named = label.and_then(|_| pragmas.pushed_packs.iter().rposition(|pushed| pushed.0 == label));
                let index = named.or(pragmas.pushed_packs.len().checked_sub(1)).ok_or(Reported)?;
                pragmas.pack = pragmas.pushed_packs[index].1;
                pragmas.pushed_packs.truncate(index);
            }
            _ => return Err(Reported),
        }
        pragmas.pack = value.map_or(pragmas.pack, |value| (value != 0).then_some(value));
        Ok(())
    }

    /// `weak` identifier (`=` identifier)?
    fn weak_pragma(&mut self) -> Parsed<()> {
        let (span, name) = (self.here(), self.pragma_name()?);
        let target = self.eat(Punct::Equal).then(|| self.pragma_name()).transpose()?;
        self.pragmas.weak.push((name, target, span));
        // Whether its address can be null matters to the expressions that follow.
        if let Some(&id) = self.linker.linked.get(&name).filter(|&&id| self.unit[id].linkage == Linkage::External) {
            self.unit.symbols[id].attributes.flags |= Flags::WEAK;
        }
        Ok(())
    }

    /// `redefine_extname` identifier identifier
    fn rename_pragma(&mut self) -> Parsed<()> {
        let names = (self.pragma_name()?, self.pragma_name()?);
        self.pragmas.renamed.push(names);
        Ok(())
    }

    /// `ms_struct` (`on` | `off` | `reset`)
    fn ms_struct_pragma(&mut self) -> Parsed<()> {
        let span = self.here();
        self.pragmas.ms_struct = match self.pragma_word()?.as_str() {
            "on" if !self.types().target.follows_clang() && !self.options().ms_bitfields => {
                warn!(
                    self,
                    UnknownPragmas, span, "'ms_struct' is ignored, as by GCC on this target; use the attribute"
                );
                false
            }
            "on" => true,
            "off" | "reset" => self.options().ms_bitfields,
            _ => return Err(Reported),
        };
        Ok(())
    }

    /// `scalar_storage_order` (`big-endian` | `little-endian` | `default`)
    fn storage_order_pragma(&mut self) -> Parsed<()> {
        self.pragmas.is_big_endian = match self.pragma_word()?.as_str() {
            "big" => true,
            "little" | "default" => false,
            _ => return Err(Reported),
        };
        Ok(())
    }

    /// `GCC visibility` (`push` `(` visibility `)` | `pop`)
    fn visibility_pragma(&mut self) -> Parsed<()> {
        match self.pragma_word()?.as_str() {
            "push" => {
                self.require(Punct::LeftParen)?;
                let visibility = visibility_named(&self.pragma_word()?).ok_or(Reported)?;
                self.pragmas.visibility.push(visibility);
                Ok(())
            }
            "pop" => self.pragmas.visibility.pop().map(drop).ok_or(Reported),
            _ => Err(Reported),
        }
    }

    /// `GCC` (`optimize` | `target`) `(`? (string | number) (`,` (string | number))* `)`?
    fn options_pragma(&mut self, is_target: bool, span: Span) -> Parsed<()> {
        self.eat(Punct::LeftParen);
        self.comma_separated(|parser| {
            let text = match parser.token().kind {
                TokenKind::String => parser.string_text()?,
                TokenKind::Number => {
                    let number = parser.advance();
                    parser.spelling(number).into_owned()
                }
                _ => return Err(Reported),
            };
            let mut options = parser.pragmas.options;
            if !is_target {
                options.optimize.change(&text).unwrap_or_else(|problem| warn!(parser, Pragmas, span, "{problem}"));
            } else {
                match parser.changed_features(options.target, &text) {
                    Ok(features) => options.target = Some(features),
                    Err(problem) => error!(parser, span, "{problem}"),
                }
            }
            parser.pragmas.options = options;
            Ok(())
        })
    }

    fn push_options(&mut self) -> Parsed<()> {
        self.pragmas.pushed_options.push(self.pragmas.options);
        Ok(())
    }

    fn pop_options(&mut self) -> Parsed<()> {
        self.pragmas.options = self.pragmas.pushed_options.pop().ok_or(Reported)?;
        Ok(())
    }

    fn reset_options(&mut self) -> Parsed<()> {
        self.pragmas.options = FunctionOptions::default();
        Ok(())
    }

    /// The type of what has this name or `asm` label. If nothing has, the alias is reported with the others.
    fn type_of_linked(&self, name: Name) -> TypeId {
        let labelled = || self.unit.symbols.ids().find(|&id| self.unit[id].asm_name == Some(name));
        self.linker.linked.get(&name).copied().or_else(labelled).map_or(TypeId::INT, |id| self.unit[id].ty)
    }

    /// Applies the pragmas that name a symbol, which may be declared before or after them.
    pub fn apply_symbol_pragmas(&mut self) {
        for (name, new_name) in std::mem::take(&mut self.pragmas.renamed) {
            if let Some(&id) = self.linker.linked.get(&name).filter(|&&id| self.unit[id].linkage == Linkage::External) {
                self.unit.symbols[id].asm_name.get_or_insert(new_name);
            }
        }
        for (name, target, span) in std::mem::take(&mut self.pragmas.weak) {
            let aliased = target.map(|target| self.type_of_linked(target));
            let known = self.linker.linked.get(&name).copied();
            let Some(id) = known.or_else(|| aliased.map(|ty| self.new_symbol(Some(name), span, ty, Linkage::External)))
            else {
                continue;
            };
            self.linker.linked.insert(name, id);
            if self.unit[id].linkage != Linkage::External {
                error!(self, span, "{} is 'static', so it cannot be weak", self.quote(name));
            }
            self.unit.symbols[id].attributes.flags |= Flags::WEAK;
            self.linker.links.extend(target.map(|_| (id, Link { kind: LinkKind::Alias, target, span })));
        }
    }
}
