//! Patterns, compiled by PCRE2 and kept for the next call.

use crate::{Error, Result};
use pcre2::bytes::{Regex, RegexBuilder};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

const MOST_KEPT: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub is_literal: bool,
    pub ignores_case: bool,
    pub dot_matches_all: bool,
    pub is_greedy: bool,
    pub is_multiline: bool,
    pub has_unicode_classes: bool,
    /// Machine code is quicker, but has only a small stack for backtracking.
    pub is_interpreted: bool,
}

thread_local!(static KEPT: RefCell<HashMap<(String, Flags), Rc<Regex>>> = RefCell::default());

pub(super) fn compiled(source: &str, flags: Flags) -> Result<Rc<Regex>> {
    KEPT.with_borrow_mut(|kept| {
        let key = (source.to_owned(), flags);
        if let Some(known) = kept.get(&key) {
            return Ok(known.clone());
        }
        let regex = Rc::new(compile(source, flags)?);
        (kept.len() >= MOST_KEPT).then(|| kept.clear());
        Ok(kept.entry(key).or_insert(regex).clone())
    })
}

fn compile(source: &str, flags: Flags) -> Result<Regex> {
    let pattern =
        if flags.is_literal { format!("\\Q{}\\E", source.replace("\\E", "\\E\\\\E\\Q")) } else { source.into() };
    // Settings such as `(*UCP)` must stay at the very start.
    let mut body = &pattern[..];
    while let Some((word, rest)) = body.strip_prefix("(*").and_then(|rest| rest.split_once(')'))
        && ["UCP", "UTF", "CR", "LF", "ANY", "BSR_", "NO", "LIMIT_"].iter().any(|start| word.starts_with(start))
    {
        body = rest;
    }
    let (settings, greed) = (&pattern[..pattern.len() - body.len()], if flags.is_greedy { "" } else { "(?U)" });
    let build = |classes: &str, is_ucp: bool| {
        let (mut builder, whole) = (RegexBuilder::new(), format!("(*ANY){settings}{classes}{greed}{body}"));
        builder.utf(true).ucp(is_ucp).jit_if_available(!flags.is_interpreted);
        builder.caseless(flags.ignores_case).dotall(flags.dot_matches_all).multi_line(flags.is_multiline);
        builder.build(&whole).map_err(|error| (error, whole.len() - pattern.len()))
    };
    // Without `ucp`, the crate has the rest of the text checked before each match, which takes quadratic time. So
    // that is the way only for a PCRE2 that is too old to narrow the classes again.
    let built = match flags.has_unicode_classes || settings.contains("UCP") {
        true => build("", true),
        false => build("(?a)", true).or_else(|_| build("", false)),
    };
    built.map_err(|(error, added)| {
        let cause = error.to_string();
        let offset = error.offset().unwrap_or(0).saturating_sub(added);
        Error::domain(format!(
            "bad pattern '{source}' at byte {offset}: {}",
            cause.splitn(3, ": ").last().unwrap_or_default()
        ))
    })
}
