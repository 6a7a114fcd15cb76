//! New namespaces: `(a:1 ⋄ b:2)` and `⎕NS`.

use super::access::{assign_in, store_in, undefined};
use super::code::is_code;
use super::entry::Entry;
use super::lookup::{Sight, find, find_own};
use super::paths::{is_one_space, is_path, locate, names_in, space_named};
use super::space::{Details, Ref, Role, Space, State};
use crate::array::{ambivalent, text_of};
use crate::base::memory;
use crate::op::Options;
use crate::{Array, Context, Error, Function, Result};
use apl_language::is_name;
use std::sync::Arc;

/// `(a:1 ⋄ b:2)`
pub fn namespace<'a>(cx: &Context, members: impl IntoIterator<Item = (&'a str, Array)>) -> Result<Array> {
    let mut state = cx.child_state();
    for (name, value) in members {
        memory::require(memory::SMALL_VALUE)?;
        value.as_code().into_iter().for_each(|code| cx.note_class(name, code.definition.class));
        state.members.insert(name.into(), Entry::of(value.owned()?));
    }
    memory::allocated(memory::SMALL_VALUE).map(|()| Array::reference(Space::new(Role::Plain, state)))
}

/// `⎕NS`
#[derive(Clone, Copy, Debug)]
pub struct NewSpace;

impl Function for NewSpace {
    ambivalent!(|self, cx, a, w| self.with_options(cx, &[], a, w));

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        if a.is_none() && w.is_empty() {
            return cx.not_shy(namespace(cx, []));
        }
        let (sight, triggers) = (cx.take_sight(), Options::read(options, &["Trigger"])?.flag("Trigger", false)?);
        let members = members(cx, &w, sight)?;
        let fill = |target: &Ref| {
            members.iter().try_for_each(|member| {
                let value = member.value_for(target)?;
                match triggers {
                    true => assign_in(cx, target, &member.name, Sight::NO_DFNS, value),
                    false => store_in(cx, target, &member.name, Sight::NO_DFNS, value).map(drop),
                }
            })
        };
        let named = |one: &Array| {
            let target = target(cx, one, sight)?;
            fill(&target).map(|()| Array::from(target.outside().path().as_str()))
        };
        match a {
            None => {
                let space = Space::new(Role::Plain, cx.child_state());
                cx.not_shy(fill(&space).map(|()| Array::reference(space)))
            }
            Some(one) if is_one_space(&one) => cx.shy(named(&one)),
            Some(many) => {
                cx.shy(Ok(Array::new(many.shape(), memory::try_collect(many.items().map(|one| named(&one)))?)))
            }
        }
    }
}

/// A name to be copied.
struct Member {
    name: String,
    value: Array,
    /// Whether it is a namespace that belongs where it was found, so that the copy is of its contents.
    is_child: bool,
}

impl Member {
    fn new(name: &str, value: Array, owner: &Ref) -> Self {
        let is_child = value.as_space().is_some_and(|space| {
            matches!(space.role, Role::Plain)
                && space.name().as_deref() == Some(name)
                && space.parent().is_some_and(|parent| Arc::ptr_eq(&parent, owner))
        });
        Self { name: name.into(), value, is_child }
    }

    fn all(space: &Ref) -> Vec<Self> {
        let copied = |(name, entry): (&String, &Entry)| Some((name.clone(), entry.copied()?.value?));
        let values: Vec<_> = space.state().members.iter().filter_map(copied).collect();
        values.into_iter().map(|(name, value)| Self::new(&name, value, space)).collect()
    }

    fn value_for(&self, parent: &Ref) -> Result<Array> {
        memory::require(memory::SMALL_VALUE)?;
        let Some(original) = self.value.as_space().filter(|_| self.is_child) else { return Ok(self.value.clone()) };
        let (settings, details) = {
            let state = original.state();
            (state.settings, state.details.clone())
        };
        let copy =
            Space::new(Role::Plain, State { settings, details, parent: Arc::downgrade(parent), ..State::default() });
        for member in Self::all(&original) {
            let value = memory::with_stack(|| member.value_for(&copy))?;
            copy.state().members.insert(member.name, Entry::of(value));
        }
        Ok(Array::reference(copy))
    }
}

/// What the right argument refers to or names.
fn members(cx: &Context, w: &Array, sight: Sight) -> Result<Vec<Member>> {
    if w.items().all(|item| item.as_space().is_some()) {
        let spaces: Vec<_> = w.items().filter_map(|item| item.as_space()).collect();
        if spaces.iter().any(|space| matches!(space.role, Role::Face(_))) {
            return Err(Error::nonce("⎕NS of a class or an instance is not supported"));
        }
        return Ok(spaces.iter().flat_map(Member::all).collect());
    }
    let named = |path: &String| {
        if !is_path(path) {
            return Err(Error::domain(format!("⎕NS needs names or namespaces, and `{path}` is neither")));
        }
        let (space, name, sight) = locate(cx, &cx.here(), path, sight).ok_or_else(|| undefined(path))?;
        let value = find(cx, &space, name, sight).and_then(|found| found.entry.copied()?.value);
        Ok(Member::new(name, value.ok_or_else(|| undefined(path))?, &space))
    };
    names_in(w, "⎕NS")?.iter().filter(|path| !path.is_empty()).map(named).collect()
}

/// The namespace that one item of the left argument refers to or names. Any on the way to it are made.
fn target(cx: &Context, a: &Array, mut sight: Sight) -> Result<Ref> {
    if !a.kind().is_text() || a.is_empty() {
        return space_named(cx, a, sight);
    }
    let path = text_of(a, "the name of a namespace")?;
    if !is_path(path.trim()) {
        return Err(Error::domain(format!("`{path}` cannot name a namespace")));
    }
    path.trim().split('.').try_fold(cx.here(), |parent, name| {
        let (sight, look) =
            (std::mem::replace(&mut sight, Sight::NO_DFNS), if is_name(name) { find_own } else { find });
        match look(cx, &parent, name, sight).and_then(|found| found.entry.value) {
            Some(ref value) if let Some(space) = value.as_space() => Ok(space.clone()),
            Some(value) if is_code(&value) => Err(Error::domain(format!("`{name}` is a function or an operator"))),
            _ => {
                let details = Some(Details { name: Some(name.into()), ..Details::default() }.into());
                let child =
                    Space::new(Role::Plain, State { parent: Arc::downgrade(&parent), details, ..cx.child_state() });
                store_in(cx, &parent, name, sight, Array::reference(child.clone())).map(|_| child)
            }
        }
    })
}
