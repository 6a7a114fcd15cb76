//! Finds what a name means: a caller's local, a member of a namespace or class, or a function on `⎕PATH`.

use super::entry::{Entry, Nature};
use super::paths::follow;
use super::space::{Injection, Ref, Role, Space};
use crate::{Array, Context};
use std::sync::Arc;

/// Which locals of dfns a lookup sees. Those of tradfns are always seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sight {
    /// All, as from a tradfn.
    #[default]
    Dynamic,
    /// Those of the frame with this serial number, and of the ones that it is written in.
    Lexical(i64),
}

impl Sight {
    pub(super) const NO_DFNS: Self = Self::Lexical(0);

    pub(crate) fn of_frame(frame: &Array) -> Self {
        Self::Lexical(frame.as_int().unwrap_or(0))
    }
}

pub(super) struct Found {
    pub entry: Entry,
    /// The namespace whose table has it. A local has none.
    pub table: Option<Ref>,
    /// Where it runs, if it is a function or a property.
    pub runs_in: Ref,
}

impl Found {
    pub fn in_table(space: &Ref, name: &str) -> Option<Self> {
        let entry = space.state().members.get(name)?.clone();
        Some(Self { entry, table: Some(space.clone()), runs_in: space.clone() })
    }

    /// The same name, unless it has no value.
    pub fn defined(self) -> Option<(Array, Self)> {
        Some((self.entry.value.clone()?, self))
    }
}

/// What assigning `name` in `space` would change.
pub(super) fn find_own(cx: &Context, space: &Ref, name: &str, sight: Sight) -> Option<Found> {
    let local = cx.workspace_if_any().and_then(|mut names| names.frames.local(name, space, sight).cloned());
    match local {
        Some(entry) => Some(Found { entry, table: None, runs_in: space.clone() }),
        None => Found::in_table(space, name).or_else(|| super::classes::member(cx, space, name)),
    }
}

/// What reading it would give.
pub(super) fn find(cx: &Context, space: &Ref, name: &str, sight: Sight) -> Option<Found> {
    let fixed = |other: Ref| Found {
        entry: Entry { value: Some(Array::reference(other)), nature: Nature::Label },
        table: None,
        runs_in: space.clone(),
    };
    match name {
        "#" => Some(fixed(cx.root())),
        "##" => Some(fixed(space.outside().parent().map_or_else(|| cx.root(), |parent| parent.outside()))),
        "⎕THIS" => Some(fixed(space.outside())),
        "⎕BASE" => super::classes::base_view(cx, space).map(fixed),
        _ => find_own(cx, space, name, sight)
            .or_else(|| class_in_scripts(cx, space, name).map(fixed))
            .or_else(|| on_path(cx, space, name)),
    }
}

#[cfg(feature = "eval")]
pub(crate) fn visible_value(cx: &Context, name: &str, sight: Sight) -> Option<Array> {
    find(cx, &cx.here(), name, sight)?.entry.value
}

fn ancestors(cx: &Context, space: &Ref) -> impl Iterator<Item = Ref> + use<> {
    let root = cx.root();
    let parent = move |space: &Ref| {
        (!Arc::ptr_eq(space, &root)).then(|| space.outside().parent().unwrap_or_else(|| root.clone()))
    };
    std::iter::successors(Some(space.clone()), parent).skip(1)
}

/// The namespaces and classes whose scripts are in that of `space`.
pub(super) fn children(space: &Ref) -> Vec<Ref> {
    let inside = space.inside();
    let members: Vec<_> = inside.state().members.values().filter_map(|entry| entry.value.clone()).collect();
    let is_child = |child: &Ref| child.is_scripted() && child.parent().is_some_and(|of| Arc::ptr_eq(&of, &inside));
    members.iter().filter_map(Array::as_space).filter(is_child).collect()
}

/// A script's code sees the classes that are inside it, around it and beside it. A class sees namespaces too.
fn class_in_scripts(cx: &Context, space: &Ref, name: &str) -> Option<Ref> {
    let script = match space.role {
        Role::Face(_) => None,
        _ => Some(space.outside().class_of_instance().unwrap_or_else(|| space.outside())),
    };
    let script = script.filter(|script| script.is_scripted())?;
    let injection = script.detail(|details| Some(details.injection)).filter(|kind| *kind != Injection::None)?;
    let is_class = matches!(script.role, Role::Face(_));
    let is_named = |other: &Ref| other.name().as_deref() == Some(name);
    let is_wanted = |other: &Ref| is_named(other) && (is_class || matches!(other.role, Role::Face(_)));
    let is_injected = |other: &Ref| injection == Injection::All && is_named(other) && !Arc::ptr_eq(other, &script);
    let mut below = vec![script.clone()];
    while let Some(next) = below.pop() {
        if is_wanted(&next) || is_injected(&next) {
            return Some(next);
        }
        below.extend(children(&next));
    }
    let container = script.parent().map(|parent| parent.outside()).filter(|parent| parent.is_scripted());
    let sibling = container.filter(|_| injection == Injection::All).iter().flat_map(children).find(is_injected);
    sibling.or_else(|| ancestors(cx, &script).flat_map(|ancestor| children(&ancestor)).find(is_wanted))
}

impl Space {
    fn is_scripted(&self) -> bool {
        self.detail(|details| details.source.as_ref().map(drop)).is_some()
    }
}

fn on_path(cx: &Context, space: &Ref, name: &str) -> Option<Found> {
    // Taking the path keeps it out of the search for its own namespaces.
    let path = std::mem::take(&mut cx.workspace_if_any()?.path);
    let spaces = path.split_whitespace().flat_map(|item| match item {
        "↑" => ancestors(cx, space).collect(),
        _ => Vec::from_iter(follow(cx, space, item, Sight::NO_DFNS)),
    });
    let mut functions = spaces.filter_map(|other| find_own(cx, &other, name, Sight::NO_DFNS));
    let found = functions.find(|found| found.entry.value.as_ref().is_some_and(|value| value.as_code().is_some()));
    cx.set_search_path(path.clone());
    found
}
