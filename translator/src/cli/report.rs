//! Diagnostics for people and for editors.

use crate::failure::Failure;
use crate::files;
use apl_translator::Diagnostic;
use clap::builder::styling::AnsiColor;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    Error,
    Warning,
}

/// A message of the command's own. Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn note(message: &str) {
    let _ = writeln!(std::io::stderr(), "apl2rs: {message}");
}

/// The stream drops the colour unless it is a terminal that wants it.
pub fn print(severity: Severity, diagnostics: &[Diagnostic]) {
    let (prefix, colour) =
        if severity == Severity::Error { ("", AnsiColor::Red) } else { ("warning: ", AnsiColor::Yellow) };
    let style = colour.on_default().bold();
    for diagnostic in diagnostics {
        let (text, name) = (diagnostic.to_string(), &diagnostic.name);
        let end_of_place = if diagnostic.help.is_some() { text.rfind('\n').unwrap_or(text.len()) } else { text.len() };
        let (place, help) = (&text[name.len()..end_of_place - 1], &text[end_of_place..]);
        // With standard error closed there is nowhere to report that.
        let _ = writeln!(anstream::stderr(), "{style}{prefix}{name}{style:#}{place}{style}^{style:#}{help}");
    }
}

pub fn print_json(severity: Severity, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
    diagnostics.iter().try_for_each(|Diagnostic { name, message, help, file, line, column, excerpt, .. }| {
        let object = serde_json::json!({
            "severity": if severity == Severity::Error { "error" } else { "warning" },
            "name": name, "message": message, "help": help,
            "file": file, "line": line, "column": column, "excerpt": excerpt,
        });
        files::print(&format!("{object}\n"))
    })
}
