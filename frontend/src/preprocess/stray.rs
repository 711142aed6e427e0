//! Messages for characters that form no token, most of which came from a word processor.

use super::Preprocessor;
use crate::diagnostics::Diagnostic;
use crate::token::{Token, TokenKind};

impl Preprocessor {
    #[cold]
    pub(super) fn report_stray(&mut self, token: Token) {
        let message = describe(token.spelling(&self.session.names));
        self.session.error(token.span, message);
    }

    /// The error for a token that is not `what` a directive needs. It names a character that only looks right.
    pub(super) fn expected(&self, what: &str, found: Token) -> Diagnostic {
        let stray = found.is(TokenKind::Other).then(|| found.spelling(&self.session.names));
        let lookalike = stray.filter(|spelling| !spelling.is_ascii()).map(describe);
        Diagnostic::error(found.span, lookalike.unwrap_or_else(|| format!("expected {what}")))
    }
}

fn describe(spelling: &[u8]) -> String {
    match spelling.iter().find(|byte| matches!(byte, b'"' | b'\'')) {
        Some(b'"') => {
            return "this string has no closing '\"'; to span lines, end each with '\\n\"' and open the next with '\"'"
                .to_owned();
        }
        Some(_) => return "this character constant has no closing quote".to_owned(),
        None => {}
    }
    let Some(stray) = std::str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) else {
        return format!("stray byte 0x{:02x}, which is not UTF-8", spelling[0]);
    };
    let (what, remedy) = match stray {
        '\u{201c}'..='\u{201f}' | '\u{ab}' | '\u{bb}' => ("typographic double quote", "write '\"'"),
        '\u{2018}'..='\u{201b}' | '\u{b4}' => ("typographic single quote", "write an ASCII apostrophe"),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("no-break space", "write a plain space"),
        '\u{200b}' | '\u{2060}' => ("zero-width space", "delete it"),
        '\u{feff}' => ("byte-order mark", "delete it"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("typographic dash", "write '-'"),
        _ if stray.is_whitespace() => ("Unicode space", "write a plain space"),
        _ if stray.is_ascii_graphic() => {
            return format!("stray '{}' in the program", String::from_utf8_lossy(spelling));
        }
        _ => return format!("stray character U+{:04X} in the program", u32::from(stray)),
    };
    format!("stray {what} (U+{:04X}); {remedy}", u32::from(stray))
}
