//! `#include`, and the stack of open files.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Dependency, FileId, Found, Lookup};
use super::print::Crossing;
use super::{Language, MacroCommand, Preprocessor, predefined};
use crate::lex::{self, Lexer};
use crate::source::{Naming, PathId, Span, Text};
use crate::token::{Punct, Token, TokenKind};

const MAX_INCLUDE_DEPTH: usize = 200;
const MAX_INCLUSIONS: usize = 500_000;

/// An open file.
pub(super) struct Frame {
    /// The lexer of the file that included this one.
    includer: Lexer,
    /// `None` for the main file and for text that the compiler made.
    pub file: Option<FileId>,
    pub path: PathId,
    next_directory: Option<usize>,
    /// How many conditionals were open when it was entered.
    pub conditionals: usize,
    /// Where its first token is, and so where an include guard would start.
    pub first_token: Span,
    /// Its tokens are thrown away, and its end is the end of the input.
    is_discarded: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Include {
    Plain,
    Next,
    Import,
}

pub(super) struct HeaderName {
    name: PathBuf,
    is_angled: bool,
    span: Span,
}

impl HeaderName {
    /// From the name with its delimiters.
    fn new(spelling: &[u8], span: Span) -> HeaderName {
        let name = OsStr::from_bytes(&spelling[1..spelling.len() - 1]).into();
        HeaderName { name, is_angled: spelling[0] == b'<', span }
    }
}

impl Preprocessor {
    pub(super) fn frame(&self) -> &Frame {
        self.frames.last().expect("the main file stays open")
    }

    /// Opens the main file, then everything that the command line puts before its first line.
    fn start(&mut self, source: Vec<u8>) {
        let (text, problem) = match lex::normalize(source, self.settings.trigraphs) {
            Ok(bytes) => (bytes, None),
            Err(problem) => (b"\n".to_vec(), Some(problem)),
        };
        let naming = Naming { path: PathId::default(), line: 1, is_system: false, included_at: Span::NONE };
        self.enter(Text::new(text), naming, Crossing::Rename);
        if let Some(problem) = problem {
            self.session.fatal(self.lexer.here(), problem);
        }
        if self.settings.language == Language::Preprocessed || self.session.is_stopped() {
            return;
        }
        self.define_builtin_macros();
        self.read_made_text("<built-in>", predefined::text(&self.session.options, &self.settings).into_bytes());
        self.read_made_text("<command-line>", command_text(&self.settings.commands));
        self.include_library_predefinitions();
        for path in std::mem::take(&mut self.settings.macro_files) {
            if self.include_from_command_line(path) {
                self.discard_file();
            }
        }
        self.settings.forced_includes.reverse();
        self.enter_forced_include();
    }

    fn read_made_text(&mut self, name: &str, text: Vec<u8>) {
        let path = self.session.sources.intern_path(Path::new(name));
        let naming = Naming { path, line: 1, is_system: false, included_at: Span::NONE };
        if !text.is_empty() && self.enter(Text::new(text), naming, Crossing::Enter) {
            self.discard_file();
        }
    }

    /// glibc keeps the macros that describe the library, such as `__STDC_ISO_10646__`, in a header that GCC reads first.
    fn include_library_predefinitions(&mut self) {
        let options = &self.session.options;
        if options.hosted
            && options.target.is_linux()
            && let Ok(Some(found)) =
                self.files.search(Path::new("stdc-predef.h"), self.settings.quote_directories, &self.settings)
            && self.enter_header(found, Span::NONE)
        {
            self.discard_file();
        }
    }

    /// Reads the innermost file to its end for the sake of its macros, and closes it.
    fn discard_file(&mut self) {
        let depth = self.frames.len();
        self.frames[depth - 1].is_discarded = true;
        while !self.expanded_token().is(TokenKind::End) {}
        while self.frames.len() >= depth {
            self.close_file();
        }
    }

    fn enter_forced_include(&mut self) {
        while self.settings.forced_includes.pop().is_some_and(|path| !self.include_from_command_line(path)) {}
    }

    fn include_from_command_line(&mut self, name: PathBuf) -> bool {
        let header = HeaderName { name, is_angled: false, span: Span::NONE };
        let lookup = self.find_from(&header, Some(PathBuf::new()), 0);
        self.require(lookup, &header).is_some_and(|found| self.enter_header(found, Span::NONE))
    }

    /// Makes `text` the innermost file. It fails only at a limit.
    fn enter(&mut self, text: Arc<Text>, naming: Naming, crossing: Crossing) -> bool {
        let Some(span) = self.session.sources.add(Arc::clone(&text), naming) else {
            self.session.fatal(naming.included_at, "the unit is past the limit of 2 GiB of source");
            return false;
        };
        let mut lexer = Lexer::new(text, span, self.dialect);
        lexer.keeps_comments = self.printer.as_ref().is_some_and(|printer| printer.style.comments);
        self.frames.push(Frame {
            first_token: lexer.peek_span(),
            includer: std::mem::replace(&mut self.lexer, lexer),
            file: None,
            path: naming.path,
            next_directory: None,
            conditionals: self.conditionals.len(),
            is_discarded: false,
        });
        self.cross(crossing);
        true
    }

    /// Tells those who follow the lexer that it is now somewhere else.
    pub(super) fn cross(&mut self, crossing: Crossing) {
        let here = self.lexer.here();
        self.session.policy.resume(here);
        if let Some(printer) = &mut self.printer {
            printer.cross(crossing, here, &self.session.sources);
        }
    }

    /// At the end of a file, goes on with the one that included it, if that is allowed now.
    #[cold]
    pub(super) fn leave_file(&mut self) -> bool {
        if let Some(source) = self.unread.take() {
            self.start(source);
            return true;
        }
        if self.expander.is_collecting {
            return false;
        }
        self.close_conditionals();
        if self.frames.len() == 1 || self.frame().is_discarded {
            return false;
        }
        self.close_file();
        if self.frames.len() == 1 {
            self.enter_forced_include();
        }
        true
    }

    fn close_file(&mut self) {
        self.lexer = self.frames.pop().expect("a file is open").includer;
        self.cross(Crossing::Return);
    }

    /// `#include`, `#include_next` and `#import`
    pub(super) fn include(&mut self, kind: Include) {
        let header = self.header_name();
        self.end_directive(header.is_some());
        let Some(header) = header else { return };
        if self.frames.len() > MAX_INCLUDE_DEPTH {
            let message = format!("#include is nested past the limit of {MAX_INCLUDE_DEPTH} files");
            return self.session.fatal(header.span, message);
        }
        if self.session.sources.inclusion_count() > MAX_INCLUSIONS {
            return self
                .session
                .fatal(header.span, format!("the unit is past the limit of {MAX_INCLUSIONS} inclusions"));
        }
        let lookup = self.find(&header, kind);
        if let Some(mut found) = self.require(lookup, &header) {
            found.is_system |= self.session.sources.is_in_system_header(header.span);
            self.files.get(found.file).once |= kind == Include::Import;
            if self.enter_header(found, self.session.sources.root(header.span)) {
                self.files.entered.push((self.frames.len() - 1, self.frame().path));
            }
        }
    }

    fn require(&mut self, lookup: Lookup<Found>, header: &HeaderName) -> Option<Found> {
        match lookup {
            Ok(Some(found)) => return Some(found),
            Ok(None) if self.settings.allow_missing_headers => {
                self.files.dependencies.push(Dependency { path: header.name.clone(), is_system: header.is_angled });
            }
            Ok(None) => {
                self.session.fatal(header.span, format!("{}: No such file or directory", header.name.display()))
            }
            Err(problem) => self.session.fatal(header.span, problem),
        }
        None
    }

    /// Enters the header unless it is known to give nothing.
    fn enter_header(&mut self, found: Found, included_at: Span) -> bool {
        self.files.depend_on(&found);
        let (is_spent, file) = (self.files.is_spent(found.file), self.files.get(found.file));
        if is_spent || file.guard.is_some_and(|guard| self.macros.is_defined(guard)) {
            return false;
        }
        file.was_entered = true;
        let text = Arc::clone(&file.text);
        let path = self.session.sources.intern_path(&found.path);
        let entered =
            self.enter(text, Naming { path, line: 1, is_system: found.is_system, included_at }, Crossing::Enter);
        if entered && let Some(frame) = self.frames.last_mut() {
            frame.file = Some(found.file);
            frame.next_directory = found.next_directory;
        }
        entered
    }

    pub(super) fn find(&mut self, header: &HeaderName, kind: Include) -> Lookup<Found> {
        let frame = self.frame();
        match frame.next_directory {
            Some(next) if kind == Include::Next => self.find_from(header, None, next),
            _ if header.is_angled => self.find_from(header, None, self.settings.quote_directories),
            _ if kind == Include::Next && frame.file.is_some() => self.find_from(header, None, 0),
            _ => self.find_from(header, self.session.sources.path(frame.path).parent().map(Path::to_owned), 0),
        }
    }

    /// Looks in `beside`, and then in the directories from the one numbered `first` on.
    fn find_from(&mut self, header: &HeaderName, beside: Option<PathBuf>, first: usize) -> Lookup<Found> {
        if header.name.is_absolute() {
            return self.files.open(header.name.clone(), &self.settings);
        }
        if let Some(directory) = beside
            && let Some(found) = self.files.open(directory.join(&header.name), &self.settings)?
        {
            return Ok(Some(found));
        }
        self.files.search(&header.name, first, &self.settings)
    }

    /// The operand of `#include` or `__has_include`, which macros may give (C17 6.10.2).
    pub(super) fn header_name(&mut self) -> Option<HeaderName> {
        let written = if self.pending.is_empty() { self.lexer.header_name() } else { None };
        let (spelling, span) = written.or_else(|| self.computed_header_name())?;
        if spelling.len() == 2 {
            self.session.error(span, "the name of the header is empty");
            return None;
        }
        Some(HeaderName::new(&spelling, span))
    }

    fn computed_header_name(&mut self) -> Option<(Vec<u8>, Span)> {
        let first = self.expanded_token();
        let mut tokens: Vec<Token> = vec![first];
        let mut last = first;
        while first.is(Punct::Less) && !last.is(Punct::Greater) && !last.is(TokenKind::End) {
            last = self.expanded_token();
            tokens.push(last);
        }
        let spelling = self.spell(&tokens);
        if (first.is(Punct::Less) && last.is(Punct::Greater)) || (first.is(TokenKind::String) && spelling[0] == b'"') {
            return Some((spelling, first.span));
        }
        self.unread_end(last);
        self.session.report(self.expected("the name of a header, as \"name\" or <name>", first));
        None
    }
}

/// `-D` and `-U` as directives.
fn command_text(commands: &[MacroCommand]) -> Vec<u8> {
    let mut text = Vec::new();
    for command in commands {
        let (MacroCommand::Define(argument) | MacroCommand::Undefine(argument)) = command;
        let line = argument.as_bytes().split(|&byte| byte == b'\n').next().unwrap_or_default();
        let parts: [&[u8]; 4] = match (command, memchr::memchr(b'=', line)) {
            (MacroCommand::Undefine(_), _) => [b"#undef ", line, b"", b""],
            (_, Some(equals)) => [b"#define ", &line[..equals], b" ", &line[equals + 1..]],
            (_, None) => [b"#define ", line, b" ", b"1"],
        };
        text.extend(parts.concat());
        // The blank line keeps a final backslash from swallowing the next command.
        text.extend(if line.trim_ascii_end().ends_with(b"\\") { &b"\n\n"[..] } else { b"\n" });
    }
    text
}
