//! APL's diagnostics as rustc's. A macro cannot point inside a literal, so each carries its own excerpt and caret.

use apl_translator::{Diagnostic, Source};
use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::{Error, LitStr};

/// The APL in a literal, placed where that is in its Rust file.
pub fn source(literal: &LitStr) -> Source {
    let (span, written, text) = (literal.span().unwrap(), literal.token().to_string(), literal.value());
    let opening = written.find('"').map_or(0, |quote| quote + 1);
    let is_verbatim = written.lines().count() == text.split('\n').count();
    Source::new(&span.file(), &text).starting_at(span.line() as u32, (span.column() + opening) as u32, is_verbatim)
}

const RAW_STRING_HELP: &str = r#"Rust has read a `\` as an escape; use a raw string, as in r"+\n""#;

pub fn errors(mut diagnostics: Vec<Diagnostic>, literal: &LitStr) -> Error {
    if let Some(first) = diagnostics.first_mut().filter(|_| hides_scan(literal)) {
        first.help = Some(RAW_STRING_HELP.into());
    }
    Error::new(literal.span(), Diagnostic::all(&diagnostics))
}

/// `"+\n"` is valid, as the function `+`, but is not what was meant.
pub fn refuse_hidden_scan(literal: &LitStr) -> syn::Result<()> {
    match hides_scan(literal) {
        true => Err(Error::new(
            literal.span(),
            format!("SYNTAX ERROR: a function has no argument\n  = help: {RAW_STRING_HELP}"),
        )),
        false => Ok(()),
    }
}

/// Whether a plain string has a scan or expand whose argument makes it one of Rust's escapes.
fn hides_scan(literal: &LitStr) -> bool {
    let written = literal.token().to_string();
    let follows_function = |at: usize| written[..at].ends_with(|c| "+-×÷⌈⌊∧∨<≤=≥>≠,".contains(c));
    written.starts_with('"')
        && written
            .match_indices('\\')
            .any(|(at, _)| follows_function(at) && written[at + 1..].starts_with(['n', 'r', 't', '0']))
}

/// Items that make rustc warn. On stable Rust, a use of something deprecated is the only way.
pub fn warnings(diagnostics: &[Diagnostic], literal: &LitStr) -> TokenStream {
    let warning = |diagnostic: &Diagnostic| {
        let lead = if diagnostic.is_ignored() { "" } else { "if it is reached, this fails with " };
        let note = format!("{lead}{diagnostic}");
        quote_spanned!(literal.span()=> const _: () = { #[deprecated = #note] const APL: () = (); APL };)
    };
    diagnostics.iter().map(warning).collect()
}

/// Refuses a free name that the Rust file has nowhere else, which rustc would report without the place in the APL.
pub fn refuse_unknown(name: &str, literal: &LitStr) -> syn::Result<()> {
    let (written, file) = (literal.token().to_string(), literal.span().unwrap().local_file());
    let text = file.and_then(|file| std::fs::read_to_string(file).ok()).filter(|text| text.contains(&written));
    // A glob or an included file may bring in any name.
    let Some(rust) =
        text.map(|text| text.replace(&written, " ")).filter(|rust| !rust.contains("::*") && !rust.contains("include!"))
    else {
        return Ok(());
    };
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    if rust.split(|c| !is_letter(c)).any(|word| word == name) {
        return Ok(());
    }
    let help = match rust.split(|c| !is_letter(c)).find(|word| apl_translator::is_near(name, word)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("declare it in Rust, assign it in the APL, or pass `{name} = …` after the string"),
    };
    Err(Error::new(literal.span(), format!("VALUE ERROR: `{name}` has no value in APL or in Rust\n  = help: {help}")))
}
