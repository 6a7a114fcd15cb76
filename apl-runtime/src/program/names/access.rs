//! Reading and assigning open names.

use super::code::{bound, niladic, spread};
use super::entry::{Entry, Nature};
use super::inside::{distribute, first_space};
use super::lookup::{Found, Sight, find, find_own};
use super::space::{Ref, Role};
use super::{properties, triggers};
use crate::base::memory;
use crate::{Array, Context, Error, Result};
use apl_language::{Assignment, Class};
use std::sync::Arc;

/// Where a name is looked for.
#[derive(Clone, Debug)]
pub enum Holder {
    /// In the current namespace, from a tradfn or the top level.
    Dynamic,
    /// The same from a dfn, with the serial number of the nearest frame.
    Lexical(Array),
    /// In each of some namespaces.
    Space(Array),
}

type Action<'a> = &'a dyn Fn(&Ref, Sight, Option<Array>) -> Result<Array>;

impl Holder {
    /// Its namespace and what is seen there, unless it is an array of them.
    pub(super) fn single(&self, cx: &Context) -> Option<(Ref, Sight)> {
        match self {
            Self::Dynamic => Some((cx.here(), Sight::Dynamic)),
            Self::Lexical(frame) => Some((cx.here(), Sight::of_frame(frame))),
            Self::Space(spaces) => spaces.as_space().map(|space| (space, Sight::NO_DFNS)),
        }
    }

    /// Does `action` in each namespace, with its share of `value`.
    pub(super) fn each(&self, cx: &Context, name: &str, value: Option<Array>, action: Action<'_>) -> Result<Array> {
        match self {
            Self::Dynamic => action(&cx.here(), Sight::Dynamic, value),
            Self::Lexical(frame) => action(&cx.here(), Sight::of_frame(frame), value),
            Self::Space(spaces) => {
                distribute(cx, spaces, name, [None, value], &|space, [_, value]| action(space, Sight::NO_DFNS, value))
            }
        }
    }
}

#[cold]
pub(super) fn undefined(name: &str) -> Error {
    Error::value(format!("`{name}` has no value"))
}

#[cold]
fn not_found(cx: &Context, space: &Ref, name: &str) -> Error {
    match super::classes::names_constructor(cx, space, name) {
        true => Error::syntax(format!("`{name}` is a constructor, which only ⎕NEW can call")),
        false => undefined(name),
    }
}

pub(super) fn read_in(cx: &Context, space: &Ref, name: &str, sight: Sight) -> Result<Array> {
    let found = find(cx, space, name, sight).ok_or_else(|| not_found(cx, space, name))?;
    match (found.entry.value, found.entry.nature) {
        (Some(functions), Nature::Property { indexing, .. }) => {
            cx.not_shy(properties::Property { name, functions, indexing, space: &found.runs_in }.get(cx))
        }
        (Some(code), _) if let Some(class) = code.as_code().map(|code| code.definition.class) => match class {
            Class::Array => niladic(cx, &code, &found.runs_in),
            _ => Err(Error::syntax(format!("`{name}` is {}, where an array is needed", class.noun()))),
        },
        (value, _) => cx.not_shy(value.ok_or_else(|| undefined(name))),
    }
}

/// The array that `name` holds, or the result of the niladic function that it is.
pub fn read(cx: &Context, holder: Holder, name: &str) -> Result<Array> {
    holder.each(cx, name, None, &|space, sight, _| read_in(cx, space, name, sight))
}

/// What `name` holds as a tradfn's result, which may be a function, or be missing.
pub fn result(cx: &Context, holder: Holder, name: &str) -> Result<Array> {
    holder.each(cx, name, None, &|space, sight, _| {
        find_own(cx, space, name, sight).and_then(|found| found.entry.value).ok_or_else(Error::no_result)
    })
}

/// The function or operator that `name` holds, or one that distributes its arguments among several.
pub fn fetch(cx: &Context, holder: Holder, name: &str) -> Result<Array> {
    let each = |space: &Ref, sight, _| {
        let (value, found) =
            find(cx, space, name, sight).and_then(Found::defined).ok_or_else(|| not_found(cx, space, name))?;
        match value.as_code() {
            None => Err(Error::syntax(format!("`{name}` is an array, where a function or an operator is needed"))),
            Some(_) if Arc::ptr_eq(&found.runs_in, &cx.here()) => Ok(value),
            Some(_) => Ok(bound(value, found.runs_in)),
        }
    };
    holder.each(cx, name, None, &each).map(spread)
}

/// Whether `name` is of `class` now, in the first of the holder's namespaces.
pub fn has_class(cx: &Context, holder: Holder, name: &str, class: Class) -> Result<Array> {
    let place = match holder {
        Holder::Space(spaces) => first_space(spaces).as_space().map(|space| match &space.role {
            Role::Fill(class) => (class.inside(), Sight::NO_DFNS),
            _ => (space.clone(), Sight::NO_DFNS),
        }),
        _ => holder.single(cx),
    };
    let value = place.and_then(|(space, sight)| find(cx, &space, name, sight)?.entry.value);
    Ok((value.as_ref().map_or(Class::Array, Array::class) == class).into())
}

/// `name←value`, where the value may be a function or an operator.
pub fn write(cx: &Context, holder: Holder, name: &str, assignment: Assignment, value: Array) -> Result<()> {
    let value = value.owned()?;
    memory::require(memory::SMALL_VALUE)?;
    let entry = |value, nature| Entry { value: Some(value), nature };
    let (frame, entry) = match (assignment, &holder) {
        (Assignment::Assign, _) => {
            let each = |space: &Ref, sight, share: Option<Array>| {
                assign_in(cx, space, name, sight, share.unwrap_or(Array::NULL)).map(|()| Array::NULL)
            };
            return holder.each(cx, name, Some(value), &each).map(drop);
        }
        (Assignment::Local, Holder::Lexical(frame)) => (frame.as_int(), Entry::of(value)),
        (Assignment::Settle, Holder::Lexical(frame)) => (frame.as_int(), entry(value, Nature::Settled)),
        (Assignment::Local, _) => (None, Entry::of(value)),
        (Assignment::Settle, _) => (None, entry(value, Nature::Settled)),
        (Assignment::Label, _) => {
            cx.workspace().frames.shadow(name, entry(value, Nature::Label));
            return Ok(());
        }
        (Assignment::Field { visibility, is_read_only, is_set }, _) => {
            (None, Entry { value: is_set.then_some(value), nature: Nature::Field { visibility, is_read_only } })
        }
        (Assignment::Property { visibility, indexing, is_default }, _) => {
            (None, entry(value, Nature::Property { visibility, indexing, is_default }))
        }
    };
    let here = cx.here();
    entry.value.iter().for_each(|value| note_code(cx, &here, name, value));
    let mut workspace = cx.workspace();
    let _old = match frame.and_then(|serial| workspace.frames.own(serial, name)) {
        Some(local) => Some(std::mem::replace(local, entry)),
        None => here.state().members.insert(name.into(), entry),
    };
    Ok(())
}

fn note_code(cx: &Context, space: &Ref, name: &str, value: &Array) {
    let Some(code) = value.as_code() else { return };
    cx.note_class(name, code.definition.class);
    triggers::attach(cx, space, value);
}

/// The error for changing a name that cannot be.
pub(super) fn require_changeable(name: &str, nature: Nature) -> Result<()> {
    match nature {
        Nature::Settled => Err(Error::nonce(format!(
            "`{name}` is compiled as a name that only the program's own text changes; `no-optimise` lifts that"
        ))),
        Nature::Label => Err(Error::syntax(format!("the label `{name}` cannot be assigned to"))),
        Nature::Field { is_read_only: true, .. } => Err(Error::syntax(format!("the field `{name}` is read-only"))),
        _ => Ok(()),
    }
}

/// Puts `value` where `found` is, and gives what was there.
pub(super) fn replace(cx: &Context, found: &Found, name: &str, sight: Sight, value: Option<Array>) -> Option<Array> {
    let swap = |entry: &mut Entry| std::mem::replace(&mut entry.value, value);
    match &found.table {
        Some(table) => table.state().members.get_mut(name).and_then(swap),
        None => cx.workspace().frames.local(name, &found.runs_in, sight).and_then(swap),
    }
}

/// Like [`assign_in`], without running triggers. It gives the namespace whose triggers those would be.
pub(super) fn store_in(cx: &Context, space: &Ref, name: &str, sight: Sight, value: Array) -> Result<Ref> {
    if name.starts_with(['#', '⎕']) {
        return Err(Error::syntax(format!("`{name}` cannot be assigned to")));
    }
    note_code(cx, space, name, &value);
    let Some(found) = find_own(cx, space, name, sight) else {
        space.state().members.insert(name.into(), Entry::of(value));
        return Ok(space.clone());
    };
    require_changeable(name, found.entry.nature)?;
    match (found.entry.value.clone(), found.entry.nature) {
        (Some(functions), Nature::Property { indexing, .. }) => {
            properties::Property { name, functions, indexing, space: &found.runs_in }.set(cx, value)?
        }
        _ => _ = replace(cx, &found, name, sight, Some(value)),
    }
    Ok(found.runs_in)
}

pub(super) fn assign_in(cx: &Context, space: &Ref, name: &str, sight: Sight, value: Array) -> Result<()> {
    let before = cx.has_triggers().then(|| find_own(cx, space, name, sight));
    let owner = store_in(cx, space, name, sight, value)?;
    before.map_or(Ok(()), |before| triggers::run(cx, &owner, name, sight, before))
}

/// An open name, as what an assignment changes part of.
pub struct Open<'a> {
    cx: &'a Context,
    holder: Holder,
    name: &'a str,
    /// Whether the change may run code, which must still be able to read the name.
    is_copied: bool,
}

impl<'a> Open<'a> {
    pub fn new(cx: &'a Context, holder: Holder, name: &'a str) -> Self {
        Self { cx, holder, name, is_copied: false }
    }

    pub fn through_copy(self) -> Self {
        Self { is_copied: true, ..self }
    }

    pub(crate) fn update(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        let (mut value, found) = self.take()?;
        let outcome = change(&mut value);
        let Some((found, sight)) = found else {
            return outcome.and_then(|()| write(self.cx, self.holder, self.name, Assignment::Assign, value));
        };
        let (value, outcome) = match value.clone().owned() {
            Ok(owned) => (owned, outcome),
            Err(error) => (value, Err(error)),
        };
        replace(self.cx, &found, self.name, sight, Some(value));
        outcome
    }

    /// The value. If it is a plain variable of one namespace, that is left without it, so that it can change in place.
    fn take(&self) -> Result<(Array, Option<(Found, Sight)>)> {
        let Self { cx, holder, name, is_copied } = self;
        let place = holder.single(cx);
        if let Some((space, sight)) = place.filter(|_| !is_copied)
            && !(cx.has_triggers() && triggers::is_watched(cx, &space, name, sight))
            && let Some(mut found) = find_own(cx, &space, name, sight)
            && !matches!(found.entry.nature, Nature::Property { .. })
            && found.entry.value.take().is_some_and(|value| value.as_code().is_none())
        {
            require_changeable(name, found.entry.nature)?;
            let value = replace(cx, &found, name, sight, None).ok_or_else(|| undefined(name))?;
            return Ok((value, Some((found, sight))));
        }
        Ok((read(cx, holder.clone(), name)?, None))
    }
}
