//! How the parser and the checker report. A warning's message is built only if the warning is wanted.

/// `error!(parser, span, "format", ...)`
macro_rules! error {
    ($parser:expr, $span:expr, $($message:tt)+) => {{
        let diagnostic = $crate::diagnostics::Diagnostic::error($span, format!($($message)+));
        $parser.session_mut().report(diagnostic);
    }};
}

/// Reports an error and gives the expression that stands for it.
macro_rules! invalid {
    ($parser:expr, $span:expr, $($message:tt)+) => {{
        let span = $span;
        error!($parser, span, $($message)+);
        $parser.error_node(span)
    }};
}

/// Reports an error that also points to an earlier declaration.
macro_rules! conflict {
    ($parser:expr, $span:expr, $earlier:expr, $($message:tt)+) => {{
        let diagnostic = $crate::diagnostics::Diagnostic::error($span, format!($($message)+)).with_earlier($earlier);
        $parser.session_mut().report(diagnostic);
    }};
}

/// `warn!(parser, Warning, span, "format", ...)`
macro_rules! warn {
    ($parser:expr, $warning:ident, $span:expr, $($message:tt)+) => {{
        let span = $span;
        if wants!($parser, $warning, span) {
            let message = format!($($message)+);
            $parser.session_mut().warn($crate::diagnostics::Warning::$warning, span, message);
        }
    }};
}

macro_rules! wants {
    ($parser:expr, $warning:ident, $span:expr) => {
        $parser.session().wants($crate::diagnostics::Warning::$warning, $span)
    };
}

/// Warns under `-pedantic` that something is not ISO C, or came only with the standard that `since` names.
macro_rules! extension {
    ($parser:expr, $span:expr, since $standard:ident, $what:expr) => {
        if !$parser.context.is_extension && $parser.is_before($crate::options::Standard::$standard) {
            warn!($parser, Pedantic, $span, "ISO C has {} only since {}", $what, stringify!($standard));
        }
    };
    ($parser:expr, $span:expr, $what:expr) => {
        if !$parser.context.is_extension {
            warn!($parser, Pedantic, $span, "ISO C does not have {}", $what);
        }
    };
}

impl crate::diagnostics::Diagnostic {
    pub(crate) fn with_earlier(self, earlier: crate::source::Span) -> Self {
        if earlier.is_none() { self } else { self.with_note(earlier, "the earlier one is here") }
    }
}
