//! Diagnostics as values. Any stage makes them, the `Session` filters and keeps them, and the driver prints them.

mod policy;
mod warnings;

pub use policy::{Level, Policy, PolicyMap};
pub use warnings::Warning;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
    /// An error after which nothing more is read or reported.
    Fatal,
}

#[derive(Clone, Debug)]
pub struct Note {
    /// `Span::NONE` for a remark that needs no place of its own.
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    /// In lower case with no full stop; code stands in 'single quotes'.
    pub message: String,
    /// The flag that controls it. It stays when `-Werror` raises the severity.
    pub warning: Option<Warning>,
    pub notes: Vec<Note>,
}

impl Diagnostic {
    /// A diagnostic that no flag of its own controls.
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, span, message: message.into(), warning: None, notes: Vec::new() }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message)
    }

    pub fn warning(warning: Warning, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: Some(warning), ..Diagnostic::new(Severity::Warning, span, message) }
    }

    pub fn with_note(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.notes.push(Note { span, message: message.into() });
        self
    }
}
