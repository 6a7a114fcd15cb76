//! Rust identifiers for APL names.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use std::collections::{HashMap, HashSet};

/// Rust's keywords, and names that generated code uses or has used. Exports avoid them, so the list cannot change.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield assign dfn display fuse host idiom namespace op prim scalar system cx dialect thread context drop outcome left right";

/// Hands out snake-case identifiers, each only once.
#[derive(Default)]
pub(super) struct Names<'a> {
    outer: Option<&'a Names<'a>>,
    taken: HashSet<String>,

    /// How often each base has been used, so that numbering need not start again from 2.
    repeats: HashMap<String, usize>,
}

impl<'a> Names<'a> {
    /// Names that also avoid those of `outer`.
    pub fn within(outer: &'a Names<'a>) -> Self {
        Self { outer: Some(outer), ..Self::default() }
    }

    pub fn take(&mut self, name: &Ident) {
        self.taken.insert(name.to_string());
    }

    pub fn fresh(&mut self, apl_name: &str, is_used: bool) -> Ident {
        let base = snake_case(apl_name);
        let base = if is_used { base } else { format!("_{base}") };
        let repeats = self.repeats.entry(base.clone()).or_default();
        *repeats += 1;
        let first = 2.max(*repeats);
        let is_free =
            |name: &String| !self.taken.contains(name) && self.outer.is_none_or(|outer| !outer.taken.contains(name));
        let numbered = (first..).map(|number| format!("{}_{number}", base.trim_end_matches('_')));
        let name = [base.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        let ident = Ident::new(&name, Span::call_site());
        self.taken.insert(name);
        ident
    }
}

fn snake_case(apl_name: &str) -> String {
    let spelled = match apl_name {
        "⍺" => "a",
        "⍵" => "w",
        "⍺⍺" => "left_operand",
        "⍵⍵" => "right_operand",
        other => other,
    };
    let (mut name, mut after_lower) = (String::new(), false);
    for c in spelled.chars() {
        match c {
            '∆' => name += "_delta_",
            '⍙' => name += "_delta_bar_",
            '_' | '¯' | '.' => name.push('_'),
            _ if c.is_ascii_alphanumeric() || (('À'..='ÿ').contains(&c) && c.is_alphabetic()) => {
                name.extend((after_lower && c.is_uppercase()).then_some('_'));
                name.extend(c.to_lowercase());
            }
            _ => name += &format!("_u{:x}_", u32::from(c)),
        }
        after_lower = c.is_lowercase();
    }
    let name = name.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    match name.chars().next() {
        Some(first) if first.is_ascii_digit() => format!("n{name}"),
        None => "unnamed".into(),
        _ if RESERVED.split_whitespace().any(|word| word == name) => name + "_",
        _ => name,
    }
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Every identifier in `tokens`.
pub(super) fn identifiers(tokens: &TokenStream) -> HashSet<String> {
    let (mut found, mut pending) = (HashSet::new(), vec![tokens.clone()]);
    while let Some(tokens) = pending.pop() {
        for tree in tokens {
            match tree {
                TokenTree::Ident(ident) => _ = found.insert(ident.to_string()),
                TokenTree::Group(group) => pending.push(group.stream()),
                _ => {}
            }
        }
    }
    found
}

/// The name for a parameter that `code` may or may not use.
pub(super) fn context_parameter(code: &TokenStream) -> Ident {
    ident(if identifiers(code).contains("cx") { "cx" } else { "_" })
}
