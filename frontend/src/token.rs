//! Tokens: 16 bytes, copied freely. Literals keep their spelling, for the parser to read.

use crate::name::{Name, Names, Spelling};
use crate::options::{Options, Standard};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Identifier,
    /// Made from an identifier as it leaves the preprocessor.
    Keyword(Keyword),
    Punct(Punct),
    /// A preprocessing number (C17 6.4.8), which may yet prove to be no valid constant.
    Number,
    /// A character constant, spelt with its prefix and quotes.
    Char,
    /// One string literal, spelt with its prefix and quotes. The parser joins neighbours.
    String,
    /// Opens a `#pragma` or `_Pragma` that is the parser's business. Its tokens follow, then `PragmaEnd`.
    Pragma,
    PragmaEnd,
    /// Characters that form no token of C. The parser never sees one: the preprocessor reports it.
    Other,
    /// The end of the unit, given as often as it is asked for.
    End,
}

impl From<Keyword> for TokenKind {
    fn from(keyword: Keyword) -> TokenKind {
        TokenKind::Keyword(keyword)
    }
}

impl From<Punct> for TokenKind {
    fn from(punct: Punct) -> TokenKind {
        TokenKind::Punct(punct)
    }
}

bitflags::bitflags! {
    /// What only the preprocessor needs to know about a token.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct TokenFlags: u16 {
        const STARTS_LINE = 1;
        const AFTER_SPACE = 2;
        /// A macro's name that was met inside its own expansion, and so stays for good (C17 6.10.3.4).
        const NO_EXPAND = 4;
        const DIGRAPH = 8;
        /// In a macro's body: the payload is the index of a parameter.
        const PARAMETER = 16;
        /// In a macro's body: `__VA_OPT__`. The payload counts the tokens that it governs, which follow.
        const OPTIONAL = 32;
        /// In a macro's body: after `#`.
        const STRINGIFY = 64;
        /// In a macro's body: after `##`.
        const PASTE = 128;
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub flags: TokenFlags,
    /// A [`Name`] or a [`Spelling`], as the kind says.
    pub(crate) payload: u32,
    pub span: Span,
}

impl Token {
    /// A token whose kind says all: a punctuator or an end.
    pub fn new(kind: impl Into<TokenKind>, span: Span) -> Token {
        Token { kind: kind.into(), flags: TokenFlags::empty(), payload: 0, span }
    }

    /// A literal, or a token of the kind `Other`.
    pub(crate) fn spelt(kind: TokenKind, text: &[u8], span: Span, names: &mut Names) -> Token {
        Token { payload: names.add_spelling(text).0, ..Token::new(kind, span) }
    }

    /// The spelling, for a message.
    pub fn text(self, names: &Names) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(self.spelling(names))
    }

    pub fn is(self, kind: impl Into<TokenKind>) -> bool {
        self.kind == kind.into()
    }

    pub fn identifier(self) -> Option<Name> {
        (self.kind == TokenKind::Identifier).then_some(Name(self.payload))
    }

    /// The name of an identifier or of a keyword, as in `__attribute__((const))`.
    pub fn word(self) -> Option<Name> {
        matches!(self.kind, TokenKind::Identifier | TokenKind::Keyword(_)).then_some(Name(self.payload))
    }

    /// The token as it was written, without line splices.
    pub fn spelling(self, names: &Names) -> &[u8] {
        match self.kind {
            TokenKind::Identifier | TokenKind::Keyword(_) => names.get(Name(self.payload)).as_bytes(),
            TokenKind::Punct(punct) if self.flags.contains(TokenFlags::DIGRAPH) => punct.digraph().as_bytes(),
            TokenKind::Punct(punct) => punct.as_str().as_bytes(),
            TokenKind::Number | TokenKind::Char | TokenKind::String | TokenKind::Other => {
                names.spelling(Spelling(self.payload))
            }
            TokenKind::Pragma => b"#pragma",
            TokenKind::PragmaEnd | TokenKind::End => b"",
        }
    }
}

macro_rules! punctuators {
    ($($variant:ident $text:literal)*) => {
        /// C17 6.4.6. There is no `::`; in `[[gnu::x]]` it is two colons.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Punct { $($variant),* }

        impl Punct {
            pub fn as_str(self) -> &'static str {
                match self { $(Punct::$variant => $text),* }
            }
        }
    };
}

punctuators! {
    LeftParen "("  RightParen ")"  LeftBracket "["  RightBracket "]"  LeftBrace "{"  RightBrace "}"
    Dot "."  Arrow "->"  Ellipsis "..."  Comma ","  Colon ":"  Semicolon ";"  Question "?"
    PlusPlus "++"  MinusMinus "--"  Tilde "~"  Bang "!"
    Plus "+"  Minus "-"  Star "*"  Slash "/"  Percent "%"  Amp "&"  Pipe "|"  Caret "^"
    ShiftLeft "<<"  ShiftRight ">>"  AmpAmp "&&"  PipePipe "||"
    Less "<"  Greater ">"  LessEqual "<="  GreaterEqual ">="  EqualEqual "=="  BangEqual "!="
    Equal "="  PlusEqual "+="  MinusEqual "-="  StarEqual "*="  SlashEqual "/="  PercentEqual "%="
    AmpEqual "&="  PipeEqual "|="  CaretEqual "^="  ShiftLeftEqual "<<="  ShiftRightEqual ">>="
    Hash "#"  HashHash "##"
}

impl Punct {
    fn digraph(self) -> &'static str {
        match self {
            Punct::LeftBracket => "<:",
            Punct::RightBracket => ":>",
            Punct::LeftBrace => "<%",
            Punct::RightBrace => "%>",
            Punct::Hash => "%:",
            Punct::HashHash => "%:%:",
            other => other.as_str(),
        }
    }
}

/// The dialects in which a spelling is a keyword.
#[derive(Clone, Copy)]
enum Reserved {
    Always,
    C99,
    C23,
    Gnu,
    GnuOrC99,
    GnuOrC23,
}

impl Reserved {
    fn holds(self, options: &Options) -> bool {
        let gnu = options.gnu && options.gnu_keywords;
        match self {
            Reserved::Always => true,
            Reserved::C99 => options.standard >= Standard::C99,
            Reserved::C23 => options.standard >= Standard::C23,
            Reserved::Gnu => gnu,
            Reserved::GnuOrC99 => gnu || options.standard >= Standard::C99,
            Reserved::GnuOrC23 => gnu || options.standard >= Standard::C23,
        }
    }
}

macro_rules! keywords {
    (@reserved) => { Reserved::Always };
    (@reserved $reserved:ident) => { Reserved::$reserved };
    ($($variant:ident: $($text:literal $(if $reserved:ident)?)|+,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($variant),* }

        const KEYWORDS: &[(&str, Keyword, Reserved)] =
            &[$($(($text, Keyword::$variant, keywords!(@reserved $($reserved)?)),)+)*];

        impl Keyword {
            /// The usual spelling.
            pub fn as_str(self) -> &'static str {
                match self { $(Keyword::$variant => [$($text),+][0]),* }
            }
        }
    };
}

keywords! {
    Alignas: "_Alignas" | "alignas" if C23,
    Alignof: "_Alignof" | "alignof" if C23,
    Asm: "asm" if Gnu | "__asm" | "__asm__",
    Atomic: "_Atomic",
    Attribute: "__attribute__" | "__attribute",
    Auto: "auto",
    AutoType: "__auto_type",
    Bool: "_Bool" | "bool" if C23,
    Break: "break",
    Case: "case",
    Char: "char",
    Complex: "_Complex" | "__complex" | "__complex__",
    Const: "const" | "__const" | "__const__",
    Constexpr: "constexpr" if C23,
    Continue: "continue",
    Decimal: "_Decimal64" | "_Decimal32" | "_Decimal128",
    Default: "default",
    Do: "do",
    Double: "double",
    Else: "else",
    Enum: "enum",
    Extension: "__extension__",
    Extern: "extern",
    False: "false" if C23,
    Float: "float",
    Float16: "_Float16",
    Float32: "_Float32",
    Float32x: "_Float32x",
    Float64: "_Float64",
    Float64x: "_Float64x",
    Float128: "_Float128",
    For: "for",
    Func: "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__",
    Generic: "_Generic",
    GnuAlignof: "__alignof__" | "__alignof",
    Goto: "goto",
    If: "if",
    Imag: "__imag__" | "__imag",
    Imaginary: "_Imaginary",
    Inline: "inline" if GnuOrC99 | "__inline" | "__inline__",
    Int: "int",
    Int128: "__int128" | "__int128__",
    Label: "__label__",
    Long: "long",
    Noreturn: "_Noreturn",
    Nullptr: "nullptr" if C23,
    Real: "__real__" | "__real",
    Register: "register",
    Restrict: "restrict" if C99 | "__restrict" | "__restrict__",
    Return: "return",
    Short: "short",
    Signed: "signed" | "__signed" | "__signed__",
    Sizeof: "sizeof",
    Static: "static",
    StaticAssert: "_Static_assert" | "static_assert" if C23,
    Struct: "struct",
    Switch: "switch",
    ThreadLocal: "_Thread_local" | "__thread" | "thread_local" if C23,
    True: "true" if C23,
    Typedef: "typedef",
    Typeof: "typeof" if GnuOrC23 | "__typeof" | "__typeof__",
    TypeofUnqual: "typeof_unqual" if C23 | "__typeof_unqual" | "__typeof_unqual__",
    Union: "union",
    Unsigned: "unsigned",
    Void: "void",
    Volatile: "volatile" | "__volatile" | "__volatile__",
    While: "while",
}

/// Which names are keywords in one dialect.
#[derive(Debug)]
pub struct Keywords(Vec<Option<Keyword>>);

impl Keywords {
    pub fn new(names: &mut Names, options: &Options) -> Keywords {
        let mut table = Vec::new();
        for &(text, keyword, _) in KEYWORDS.iter().filter(|(.., reserved)| reserved.holds(options)) {
            let index = names.intern(text).index();
            table.resize(table.len().max(index + 1), None);
            table[index] = Some(keyword);
        }
        Keywords(table)
    }

    #[inline]
    pub fn get(&self, name: Name) -> Option<Keyword> {
        self.0.get(name.index()).copied().flatten()
    }
}
