//! The first line of a tradfn.

use super::tree::{Header, Statement, Term, TermKind};

pub(super) fn is_definable(name: &str) -> bool {
    !name.starts_with(['#', '⍺', '⍵', '∇']) && !matches!(name, "⎕THIS" | "⎕BASE")
}

/// The names in `{a}` or `{(a b)}`, or the term itself, and whether there were braces.
fn unbraced(term: &Term) -> Option<(Term, bool)> {
    match &term.kind {
        TermKind::Dfn(dfn) => match &dfn.body[..] {
            [Statement::Plain(names)] => Some((Term { kind: TermKind::Paren(names.clone()), span: term.span }, true)),
            _ => None,
        },
        TermKind::Name(_) | TermKind::Paren(_) => Some((term.clone(), false)),
        _ => None,
    }
}

pub(super) fn header(signature: &[Term]) -> Option<Header> {
    let (result, call) = match signature {
        [result, arrow, call @ ..] if arrow.is_glyph('←') => (Some(unbraced(result)?), call),
        _ => (None, signature),
    };
    let (left, function, right) = match call {
        [function] => (None, function, None),
        [function, right] => (None, function, Some(right)),
        [left, function, right] => (Some(unbraced(left)?), function, Some(right)),
        _ => return None,
    };
    let mut names: Vec<_> = match &function.kind {
        TermKind::Paren(terms) if (2..=3).contains(&terms.len()) => {
            terms.iter().map(|term| term.name().map(String::from)).collect::<Option<_>>()?
        }
        _ => vec![function.name()?.into()],
    };
    let name = names.remove(usize::from(names.len() > 1));
    let mut locals = names.clone();
    for term in result.iter().chain(&left).map(|pair| &pair.0).chain(right) {
        term.walk(&mut |term| locals.extend(term.name().map(String::from)));
    }
    locals.iter().chain([&name]).all(|name| is_definable(name)).then_some(())?;
    Some(Header {
        name,
        is_shy: result.as_ref().is_some_and(|result| result.1),
        result: result.map(|result| result.0),
        is_left_optional: left.as_ref().is_some_and(|left| left.1),
        left: left.map(|left| left.0),
        right: right.cloned(),
        operands: names,
        locals,
        settings: Vec::new(),
        unsupported: None,
        traits: Vec::new(),
    })
}
