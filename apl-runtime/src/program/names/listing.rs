//! `⎕NC`, `⎕NL` and `⎕EX`.

use super::access::{replace, require_changeable};
use super::entry::{Entry, Nature};
use super::lookup::{Found, Sight, find, find_own};
use super::paths::{is_path, locate, names_in};
use super::space::{Ref, Role};
use crate::op::assign::Variable;
use crate::prim::Take;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Function, Result};
use apl_language::{Class, Style, is_name};
use std::collections::BTreeSet;

functions! {
    /// `⎕NC`
    NameClass { monadic: name_classes }
    /// `⎕NC` of a name that compiled code holds, given its value.
    ClassOfValue { monadic: |_, w| Ok(simple_class(&w)) }
    /// `⎕NL`
    NameList {
        monadic: |cx, w| name_list(cx, None, &w),
        dyadic: |cx, a, w| name_list(cx, Some(&a.to_text("the left argument of ⎕NL")?), &w),
    }
    /// `⎕SIZE`
    Size { monadic: sizes }
    /// `⎕EX`
    Expunge { monadic: expunge }
}

fn simple_class(value: &Array) -> Array {
    Array::int(tenths(&Entry::of(value.clone())) / 10)
}

impl Variable {
    /// `⎕NC`
    pub fn name_class(&self) -> Array {
        self.get().map_or(Array::int(0), |value| simple_class(&value))
    }
}

/// The name class with its subclass, times ten.
pub(super) fn tenths(entry: &Entry) -> i64 {
    let value = match (entry.nature, &entry.value) {
        (Nature::Field { .. }, _) => return 22,
        (Nature::Property { .. }, _) => return 23,
        (_, None) => return 0,
        (Nature::Label, Some(line)) if line.as_space().is_none() => return 10,
        (_, Some(value)) => value,
    };
    match (value.as_code().map(|code| &code.definition), value.as_space()) {
        (Some(definition), _) => {
            let class = if matches!(definition.class, Class::Array | Class::Function) { 30 } else { 40 };
            match definition.style {
                Style::Tradfn => class + 1,
                Style::Dfn => class + 2,
                Style::Tacit => class + 3,
            }
        }
        (_, Some(space)) => match &space.role {
            _ if space.class_of_instance().is_some() => 92,
            Role::Face(_) if space.is_interface() => 95,
            Role::Face(_) => 94,
            _ => 91,
        },
        _ => 21,
    }
}

/// Whether a class exposes it, so that it is not in the namespace itself.
fn is_exposed(space: &Ref, found: &Found) -> bool {
    matches!(space.role, Role::Face(_)) && found.table.as_ref().is_some_and(|table| table.layer().is_some())
}

/// One result for each name, or a scalar for a simple vector.
fn for_names(w: &Array, results: Vec<Array>) -> Array {
    let shape = if w.rank() <= 1 && w.kind().is_text() || w.rank() == 0 { vec![] } else { vec![results.len()] };
    if results.is_empty() { Array::zilde() } else { Array::new(&shape, results) }
}

fn name_classes(cx: &Context, w: Array) -> Result<Array> {
    let (sight, here, is_detailed) = (cx.take_sight(), cx.here(), !w.is_simple());
    let class = |path: &String| {
        if !is_path(path) && !matches!(&**path, "⍺" | "⍵" | "⍺⍺" | "⍵⍵") {
            return Array::int(-1);
        }
        let found = locate(cx, &here, path, sight).and_then(|(space, name, sight)| {
            let found = if is_name(name) && !is_scripted_class(cx, &space, name) { find_own } else { find };
            found(cx, &space, name, sight).map(|found| (tenths(&found.entry), is_exposed(&space, &found)))
        });
        match found.unwrap_or((0, false)) {
            (tenths, is_exposed) if is_detailed && tenths % 10 != 0 => {
                Array::float(if is_exposed { -tenths } else { tenths } as f64 / 10.0)
            }
            (tenths, is_exposed) => Array::int(if is_exposed { 0 } else { tenths / 10 }),
        }
    };
    Ok(for_names(&w, names_in(&w, "⎕NC")?.iter().map(class).collect()))
}

/// `⎕PATH` gives functions and no namespaces, and its names are not in use here.
fn is_scripted_class(cx: &Context, space: &Ref, name: &str) -> bool {
    find(cx, space, name, Sight::NO_DFNS)
        .and_then(|found| found.entry.value)
        .is_some_and(|value| value.as_space().is_some())
}

/// The name classes times ten, and whether any is negative.
pub(super) fn name_classes_in(classes: &Array) -> Result<(Vec<i64>, bool)> {
    if classes.rank() > 1 {
        return Err(Error::rank("the name classes must be a scalar or a vector"));
    }
    let classes = classes.to_floats("the name classes")?;
    let wanted: Vec<_> = classes.iter().map(|class| (class.abs() * 10.0).round() as i64).collect();
    if let Some(class) = wanted.iter().find(|&&class| !matches!(class / 10, 1..=9)) {
        return Err(Error::domain(format!("{} is not a name class", *class as f64 / 10.0)));
    }
    Ok((wanted, classes.iter().any(|&class| class < 0.0)))
}

/// The names of `space` whose classes, times ten, are among `wanted`, in order.
pub(super) fn listed(
    cx: &Context,
    space: &Ref,
    sight: Sight,
    wanted: &[i64],
    with_exposed: bool,
) -> Vec<(String, Found)> {
    let mut names: BTreeSet<_> = cx.workspace().frames.local_names().filter(|name| is_name(name)).cloned().collect();
    names.extend(
        super::classes::tables(cx, space)
            .iter()
            .flat_map(|table| Vec::from_iter(table.state().members.keys().cloned())),
    );
    let is_wanted = |found: &Found| {
        let class = tenths(&found.entry);
        (with_exposed || !is_exposed(space, found))
            && wanted.iter().any(|&each| each == class || each == class / 10 * 10)
    };
    let found = |name: String| find_own(cx, space, &name, sight).filter(is_wanted).map(|found| (name, found));
    names.into_iter().filter_map(found).collect()
}

pub(super) fn text_vectors(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Array {
    let texts: Vec<_> = texts.into_iter().map(|text| Array::from(text.as_ref())).collect();
    if texts.is_empty() { Array::empty(&[0], "".into()) } else { Array::strand(texts) }
}

pub(super) fn text_matrix(texts: Array) -> Result<Array> {
    Take.monadic(&Context::new(), texts)
}

fn name_list(cx: &Context, initials: Option<&str>, classes: &Array) -> Result<Array> {
    let (sight, (wanted, is_nested)) = (cx.take_sight(), name_classes_in(classes)?);
    let names = listed(cx, &cx.here(), sight, &wanted, is_nested);
    let starts_right = |name: &String| initials.is_none_or(|initials| name.starts_with(|c| initials.contains(c)));
    let names = text_vectors(names.into_iter().map(|pair| pair.0).filter(starts_right));
    if is_nested { Ok(names) } else { text_matrix(names) }
}

/// The bytes that a value takes here, as though nothing were shared. What a reference refers to does not count.
pub(super) fn size(value: &Array) -> usize {
    let items = match value.as_code() {
        Some(code) => size(&code.definition.text),
        None if value.is_simple_scalar() => 0,
        None if value.is_simple() => value.kind().bytes(value.len()).next_multiple_of(size_of::<usize>()),
        None => crate::array::deeper(|| value.items().map(|item| size(&item)).sum()),
    };
    size_of::<Array>() + size_of_val(value.shape()) + items
}

fn sizes(cx: &Context, w: Array) -> Result<Array> {
    let (sight, here) = (cx.take_sight(), cx.here());
    let value = |path: &String| {
        locate(cx, &here, path, sight).and_then(|(space, name, sight)| find(cx, &space, name, sight)?.entry.value)
    };
    Ok(for_names(
        &w,
        names_in(&w, "⎕SIZE")?.iter().map(|path| Array::int(value(path).as_ref().map_or(0, size) as i64)).collect(),
    ))
}

fn expunge(cx: &Context, w: Array) -> Result<Array> {
    let (sight, here) = (cx.take_sight(), cx.here());
    let expunged = |path: &String| {
        let (Some((space, name, sight)), true) = (locate(cx, &here, path, sight), is_path(path)) else {
            return Ok(is_path(path));
        };
        let Some(found) = find_own(cx, &space, name, sight) else { return Ok(is_name(name)) };
        match (found.entry.nature, &found.table) {
            (Nature::Settled, _) => require_changeable(name, Nature::Settled)?,
            (Nature::Ordinary, Some(table)) => _ = table.state().members.remove(name),
            (Nature::Ordinary, None) => _ = replace(cx, &found, name, sight, None),
            _ => return Ok(false),
        }
        Ok(true)
    };
    let results = names_in(&w, "⎕EX")?.iter().map(|path| expunged(path).map(Array::from)).collect::<Result<_>>()?;
    cx.shy(Ok(for_names(&w, results)))
}

/// The names in the namespace at `path`, or in the current one, that are of these classes.
#[cfg(feature = "eval")]
pub(crate) fn members_of(cx: &Context, path: &str, classes: &[i64]) -> Result<Vec<String>> {
    let space = super::paths::space_named(cx, &path.into(), Sight::Dynamic)?;
    let (wanted, with_exposed) = name_classes_in(&Array::ints(classes))?;
    Ok(listed(cx, &space, Sight::Dynamic, &wanted, with_exposed).into_iter().map(|pair| pair.0).collect())
}

/// `)clear`
#[cfg(feature = "eval")]
pub(crate) fn clear(cx: &Context) {
    let (dialect, root) = (cx.dialect(), cx.root());
    cx.names.take();
    // Members that refer to the root would otherwise keep it.
    let members = std::mem::take(&mut root.state().members);
    drop((root, members));
    cx.settings.take();
    cx.set_last_error(None);
    cx.set_dialect(&dialect);
}
