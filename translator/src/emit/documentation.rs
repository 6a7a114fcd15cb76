//! Documentation for generated functions, from the APL and its comments.

use super::unit::Unit;
use apl_front::ir::{Function, Role, Signature};
use apl_front::source::shown;
use proc_macro2::TokenStream;
use quote::quote;

/// A function's comments as plain text, then its APL, so that none of either can be read as Markdown or a doc test.
pub(super) fn documentation(unit: &Unit<'_>, function: &Function) -> TokenStream {
    let (first, last) = match (function.role, function.lines) {
        (Role::Main, _) => return quote!(#[doc = " Runs the top-level statements and prints their results."]),
        (Role::Constructor, _) => {
            return quote!(#[doc = " Runs the top-level statements that can affect the state, and prints nothing."]);
        }
        (_, Some(lines)) => lines,
        (_, None) => return quote!(),
    };
    let comments = unit.source.comments_on((first, last)).into_iter().map(|comment| comment.1);
    let mut lines: Vec<_> = comments
        .filter(|text| function.role.is_entry() && Signature::in_comment(text).is_none())
        .map(escaped)
        .collect();
    lines.extend((!lines.is_empty()).then(String::new));
    if function.changes_state {
        lines.extend(["It changes the state, so it is only a method.".into(), String::new()]);
    }
    let code: Vec<_> = (first..=last).map(|line| unit.source.line(line).to_owned()).collect();
    let longest_run = code.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    match &code[..] {
        [only] if longest_run == 0 && !only.trim().is_empty() => lines.push(format!("`{}`", only.trim())),
        _ => lines.extend([format!("{fence}apl")].into_iter().chain(code).chain([fence])),
    }
    let lines = lines.into_iter().map(|line| format!(" {}", shown(&line)).trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

/// Only code between single backticks keeps its meaning.
fn escaped(comment: &str) -> String {
    let has_code = comment.matches('`').count().is_multiple_of(2) && !comment.contains("``");
    let (mut text, mut in_code) = (String::new(), false);
    for (at, character) in comment.char_indices() {
        let starts_block = "-+=.)".contains(character) && comment[..at].chars().all(|c| c.is_ascii_digit());
        let is_markup = starts_block || comment[at..].starts_with("://") || r"\`*_[]<>#|~&".contains(character);
        if has_code && character == '`' {
            in_code = !in_code;
        } else if is_markup && !in_code {
            text.push('\\');
        }
        text.push(character);
    }
    text
}
