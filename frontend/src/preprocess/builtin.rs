//! The macros whose values are worked out at each use, and the operators that look like macros.

use std::os::unix::ffi::OsStrExt;
use std::time::SystemTime;

use super::Preprocessor;
use super::define::{Form, Macro};
use super::expand::SPACING;
use super::include::Include;
use crate::diagnostics::Warning;
use crate::lex;
use crate::name::Name;
use crate::source::{PathId, Span};
use crate::token::{Punct, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasStandardAttribute,
    HasFunction,
}

const BUILTINS: &[(&str, Builtin)] = &[
    ("__LINE__", Builtin::Line),
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::FileName),
    ("__BASE_FILE__", Builtin::BaseFile),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__COUNTER__", Builtin::Counter),
    ("__DATE__", Builtin::Date),
    ("__TIME__", Builtin::Time),
    ("__TIMESTAMP__", Builtin::Timestamp),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_include_next", Builtin::HasIncludeNext),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_cpp_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasStandardAttribute),
    ("__has_builtin", Builtin::HasFunction),
];

enum Value {
    Number(u64),
    String(Vec<u8>),
}

impl Preprocessor {
    pub(super) fn define_builtin_macros(&mut self) {
        for &(name, builtin) in BUILTINS {
            let definition = Macro { form: Form::Builtin(builtin), span: Span::NONE, parameters: 0..0, body: 0..0 };
            self.macros.insert(self.session.names.intern(name), definition);
        }
    }

    /// Replaces `token` by its value, unless that must wait.
    pub(super) fn expand_builtin(&mut self, builtin: Builtin, token: Token) -> bool {
        // A pragma in an argument acts where the argument lands, and as often.
        if builtin == Builtin::Pragma && (self.expander.depth > 0 || self.lexer.in_directive) {
            return false;
        }
        if !self.deepen(token.span) {
            return false;
        }
        let value = self.builtin_value(builtin, token.span);
        self.expander.nesting -= 1;
        let (kind, text) = match value {
            None => return true,
            Some(Value::Number(number)) => (TokenKind::Number, number.to_string().into_bytes()),
            Some(Value::String(bytes)) => {
                let mut literal = Vec::new();
                lex::quote(&bytes, &mut literal);
                (TokenKind::String, literal)
            }
        };
        let result = Token::spelt(kind, &text, token.span, &mut self.session.names);
        self.pending.push(Token { flags: token.flags & SPACING, ..result });
        true
    }

    fn builtin_value(&mut self, builtin: Builtin, span: Span) -> Option<Value> {
        let location = |preprocessor: &Self| preprocessor.session.sources.locate(span);
        Some(match builtin {
            Builtin::Line => Value::Number(location(self)?.line.into()),
            Builtin::File => Value::String(self.mapped_path(location(self)?.path)),
            Builtin::BaseFile => Value::String(self.mapped_path(PathId::default())),
            Builtin::FileName => {
                Value::String(self.session.sources.path(location(self)?.path).file_name()?.as_bytes().to_vec())
            }
            Builtin::IncludeLevel => Value::Number(self.frames.len() as u64 - 1),
            Builtin::Counter => {
                self.counter += 1;
                Value::Number(self.counter - 1)
            }
            Builtin::Date | Builtin::Time | Builtin::Timestamp => Value::String(self.time(builtin, span).into_bytes()),
            Builtin::Pragma => {
                let literal = self.operand(span, |this| this.expect(TokenKind::String))?;
                self.pragma_operator(literal, span);
                return None;
            }
            _ => Value::Number(self.operand(span, |this| this.query(builtin)).unwrap_or(0).into()),
        })
    }

    fn mapped_path(&self, path: PathId) -> Vec<u8> {
        self.settings.prefix_map.apply(self.session.sources.path(path)).into_os_string().into_encoded_bytes()
    }

    fn expect(&mut self, kind: impl Into<TokenKind>) -> Option<Token> {
        let token = self.expanded_token();
        self.unread_end(token);
        token.is(kind).then_some(token)
    }

    /// Reads `( operand )` after the operator at `span`.
    fn operand<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let errors = self.session.error_count();
        let operand = self.expect(Punct::LeftParen).and_then(|_| read(self));
        let operand = operand.filter(|_| self.expect(Punct::RightParen).is_some());
        if operand.is_none() && self.session.error_count() == errors {
            self.session.error(span, "this operator needs one operand of the right kind, in parentheses");
        }
        operand
    }

    fn query(&mut self, builtin: Builtin) -> Option<u32> {
        if matches!(builtin, Builtin::HasInclude | Builtin::HasIncludeNext) {
            let header = self.header_name()?;
            let kind = if builtin == Builtin::HasInclude { Include::Plain } else { Include::Next };
            return Some(u32::from(!matches!(self.find(&header, kind), Ok(None))));
        }
        let (scope, name) = self.scoped_name()?;
        let (options, name) = (&self.session.options, self.name(name));
        Some(match builtin {
            Builtin::HasFunction => (self.queries.builtin)(options, name).into(),
            _ => {
                let scope = scope.map(|scope| self.name(scope));
                (self.queries.attribute)(options, scope, name, builtin == Builtin::HasStandardAttribute)
            }
        })
    }

    /// `name` or `scope::name`
    fn scoped_name(&mut self) -> Option<(Option<Name>, Name)> {
        let first = self.expect(TokenKind::Identifier)?.identifier()?;
        if !self.comes_before(Punct::Colon) {
            return Some((None, first));
        }
        self.expect(Punct::Colon).and_then(|_| self.expect(Punct::Colon))?;
        Some((Some(first), self.expect(TokenKind::Identifier)?.identifier()?))
    }

    /// The date or time, in UTC.
    fn time(&mut self, builtin: Builtin, span: Span) -> String {
        self.session.warn(Warning::DateTime, span, "this macro makes the build differ from one time to the next");
        let seconds = |time: SystemTime| time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_secs());
        let mut time = *self.settings.epoch.get_or_insert_with(|| seconds(SystemTime::now()));
        if builtin == Builtin::Timestamp {
            let path = self.session.sources.path(self.frame().path);
            time = path.metadata().and_then(|metadata| metadata.modified()).map_or(time, seconds).min(time);
        }
        let (days, clock) = (time / 86400, format!("{:02}:{:02}:{:02}", time / 3600 % 24, time / 60 % 60, time % 60));
        let (year, month, day) = civil_date(days);
        let weekday = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"][days as usize % 7];
        match builtin {
            Builtin::Date => format!("{month} {day:2} {year}"),
            Builtin::Time => clock,
            _ => format!("{weekday} {month} {day:2} {clock} {year}"),
        }
    }
}

/// The year, month and day that lie `days` after the start of 1970.
fn civil_date(mut days: u64) -> (u64, &'static str, u64) {
    const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let mut year = 1970u64;
    loop {
        let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        for (month, length) in
            MONTHS.into_iter().zip([31, 28 + u64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
        {
            if days < length {
                return (year, month, days + 1);
            }
            days -= length;
        }
        year += 1;
    }
}
