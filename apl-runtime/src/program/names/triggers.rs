//! Functions that run when a name is assigned.

use super::access::read_in;
use super::code::{Held, bound, is_code, niladic};
use super::lookup::{Found, Sight, find_own};
use super::space::Ref;
use crate::{Array, Context, Function, Result};
use apl_language::{Class, Trait};

/// What a function watches to watch every global variable.
const ANY_NAME: &str = "*";

/// Connects `function` to the names that it declares, in place of any earlier one.
pub(super) fn attach(cx: &Context, space: &Ref, function: &Array) {
    for quality in function.as_code().iter().flat_map(|code| &code.definition.traits) {
        if let Trait::Trigger(watched) = quality {
            cx.note_triggers();
            space.change_details(|details| details.triggers.insert(watched.to_string(), function.clone()));
        }
    }
}

fn watchers(space: &Ref, name: &str, is_global: bool) -> Vec<Array> {
    let names = [name].into_iter().chain(is_global.then_some(ANY_NAME));
    let found = space
        .declarations()
        .detail(|details| Some(names.filter_map(|name| details.triggers.get(name).cloned()).collect()));
    found.unwrap_or_default()
}

pub(super) fn is_watched(cx: &Context, space: &Ref, name: &str, sight: Sight) -> bool {
    find_own(cx, space, name, sight)
        .is_some_and(|found| !watchers(&found.runs_in, name, found.table.is_some()).is_empty())
}

/// Runs those of a name that has just been assigned, and that was `before`.
pub(super) fn run(cx: &Context, space: &Ref, name: &str, sight: Sight, before: Option<Found>) -> Result<()> {
    if find_own(cx, space, name, sight).and_then(|now| now.entry.value).is_some_and(|value| is_code(&value)) {
        return Ok(());
    }
    let is_global = before.as_ref().is_none_or(|before| before.table.is_some());
    let old = before.and_then(|before| before.entry.copied()?.value);
    for function in watchers(space, name, is_global) {
        let details = [("Name", name.into()), ("NewValue", read_in(cx, space, name, sight)?)];
        let argument = super::namespace(cx, details.into_iter().chain(old.clone().map(|old| ("OldValue", old))))?;
        crate::program::dfn::discard(match function.class() {
            Class::Array => niladic(cx, &function, space),
            _ => Held(bound(function, space.clone())).monadic(cx, argument),
        })?;
    }
    Ok(())
}
