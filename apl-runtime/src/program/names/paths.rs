//! Names that a program gives as text, with or without dots.

use super::lookup::{Sight, find};
use super::space::Ref;
use crate::array::text_of;
use crate::base::memory;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use apl_language::is_name;

fn is_reference(text: &str) -> bool {
    matches!(text, "#" | "##" | "⎕THIS")
}

pub(super) fn is_path(text: &str) -> bool {
    text.split('.').all(|part| is_name(part) || is_reference(part))
}

/// The rows of a character array, or the items of a vector of them. `role` names it in an error.
pub(crate) fn text_lines(w: &Array, role: &str) -> Result<Vec<String>> {
    match *w.shape() {
        [_, _, _, ..] => Err(Error::rank(format!("{role} must have at most two axes"))),
        [rows, width] => memory::try_collect((0..rows).map(|row| text_of(&w.cell(&[width], row)?, role))),
        _ if w.kind().is_text() => Ok(vec![text_of(w, role)?]),
        _ => memory::try_collect(w.items().map(|item| match item.rank() {
            ..=1 => text_of(&item, role),
            _ => Err(Error::domain(format!("each item of {role} must be a character vector"))),
        })),
    }
}

/// The names that are the argument of `function`.
pub(super) fn names_in(w: &Array, function: &str) -> Result<Vec<String>> {
    let lines = text_lines(w, &format!("the names for {function}"))?;
    Ok(lines.iter().map(|line| line.trim().into()).collect())
}

/// The namespace at the end of `path`, from `start`.
pub(super) fn follow(cx: &Context, start: &Ref, path: &str, mut sight: Sight) -> Option<Ref> {
    path.split('.').try_fold(start.clone(), |space, name| {
        let found = find(cx, &space, name, std::mem::replace(&mut sight, Sight::NO_DFNS))?;
        found.entry.value?.as_space()
    })
}

/// The namespace that holds the last name of `path`, that name, and what is seen there.
pub(super) fn locate<'a>(cx: &Context, start: &Ref, path: &'a str, sight: Sight) -> Option<(Ref, &'a str, Sight)> {
    match path.rsplit_once('.') {
        Some((spaces, name)) => Some((follow(cx, start, spaces, sight)?, name, Sight::NO_DFNS)),
        None => Some((start.clone(), path, sight)),
    }
}

/// The namespace that `w` refers to or names. No name at all is the current one.
pub(super) fn space_named(cx: &Context, w: &Array, sight: Sight) -> Result<Ref> {
    if let Some(space) = (w.len() == 1).then(|| w.item(0)).as_ref().and_then(Array::as_space) {
        return Ok(space.clone());
    }
    if !w.is_empty() && (!w.kind().is_text() || w.rank() > 1) {
        return Err(Error::domain("a namespace, or the name of one, is needed"));
    }
    match text_of(w, "the name of a namespace")?.trim() {
        "" => Ok(cx.here()),
        path => follow(cx, &cx.here(), path, sight).ok_or_else(|| Error::value(format!("`{path}` is not a namespace"))),
    }
}

/// Whether `w` stands for one namespace, and is not an array of references or names.
pub(super) fn is_one_space(w: &Array) -> bool {
    w.as_space().is_some() || w.kind().is_text()
}

functions! {
    /// The left argument of `⍎`, as references.
    SpaceOf {
        monadic: |cx, w| match cx.take_sight() {
            sight if w.kind().is_text() => space_named(cx, &w, sight).map(Array::reference),
            _ => Ok(w),
        },
    }
}
