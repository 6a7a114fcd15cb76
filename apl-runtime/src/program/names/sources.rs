//! The text of functions and namespaces: `⎕CR`, `⎕NR`, `⎕VR`, `⎕SRC` and `⎕DF`.

use super::code::Code;
use super::listing::{text_matrix, text_vectors};
use super::lookup::find;
use super::paths::locate;
use super::space::{Role, Space, State};
use crate::array::{Scalar, deeper, text_array, text_of};
use crate::base::memory;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Function, Result};
use apl_language::Style;

functions! {
    /// `⎕CR`
    CanonicalText { monadic: |cx, w| of_name(cx, &w, |_, lines| text_matrix(text_vectors(lines))) }
    /// `⎕NR`
    NestedText { monadic: |cx, w| of_name(cx, &w, |_, lines| Ok(text_vectors(lines))) }
    /// `⎕VR`
    VectorText { monadic: |cx, w| of_name(cx, &w, |_, lines| text_array(&numbered(lines))) }
    /// What a function on a line of its own shows. An array is left as it is.
    Displayed { monadic: |_, w| if w.as_code().is_some() { represented(&w, displayed) } else { Ok(w) } }
    /// `⎕SRC`
    ScriptText { monadic: |_, w| script_text(&w) }
    /// `⎕DF`
    DisplayForm { monadic: display_form }
}

/// Lays out the lines of a defined function.
type Layout = fn(Style, &[&str]) -> Result<Array>;

fn of_name(cx: &Context, w: &Array, layout: Layout) -> Result<Array> {
    let (sight, path) = (cx.take_sight(), text_of(w, "the name of a function")?);
    if w.rank() > 1 {
        return Err(Error::rank("the name of a function must be a vector"));
    }
    let value =
        locate(cx, &cx.here(), path.trim(), sight).and_then(|(space, name, sight)| find(cx, &space, name, sight));
    match value.and_then(|found| found.entry.value).filter(|value| value.as_code().is_some()) {
        None => layout(Style::Tradfn, &[]),
        Some(function) => represented(&function, layout).and_then(|parts| match parts.rank() {
            0 => parts.reshaped(&[1]),
            _ => Ok(parts),
        }),
    }
}

/// A function gives a scalar that shows as its text, and that can do nothing else.
pub(crate) fn object_representation(cx: &Context, format: &dyn Function, w: Array) -> Result<Array> {
    let (sight, path) = (cx.take_sight(), text_of(&w, "the argument of ⎕OR")?);
    let found =
        locate(cx, &cx.here(), path.trim(), sight).and_then(|(space, name, sight)| find(cx, &space, name, sight));
    match found.and_then(|found| found.entry.value) {
        None => Err(Error::domain(format!("`{path}` has no value"))),
        Some(function) if function.as_code().is_some() => {
            let (holder, form) = (Space::new(Role::Plain, State::default()), represented(&function, displayed)?);
            let form = format.monadic(cx, form)?;
            holder.change_details(|details| details.form = Some(form));
            Ok(Array::reference(holder))
        }
        Some(space) if space.as_space().is_some() => Err(Error::nonce("⎕OR of a namespace is not supported")),
        Some(array) => Ok(array),
    }
}

/// The parts of a function, in which those that are functions themselves are laid out.
fn represented(part: &Array, layout: Layout) -> Result<Array> {
    match part.as_code() {
        Some(Code { definition, .. }) if definition.style == Style::Tacit => {
            deeper(|| represented(&definition.text, layout))
        }
        Some(Code { definition, .. }) => {
            let text = text_of(&definition.text, "a function's text")?;
            layout(definition.style, &text.split('\n').collect::<Vec<_>>())
        }
        None if part.is_simple_scalar()
            || part.is_empty()
            || !part.items().any(|item| item.is_reference() || !item.is_simple()) =>
        {
            Ok(part.clone())
        }
        None => {
            let parts = part.items().map(|item| deeper(|| represented(&item, layout)));
            Ok(Array::new(part.shape(), memory::try_collect(parts)?))
        }
    }
}

fn numbered(lines: &[&str]) -> String {
    let Some((header, body)) = lines.split_first() else { return String::new() };
    let line = |(at, line): (usize, &&str)| format!("{:<6}{line}\r", format!("[{}]", at + 1));
    format!("     ∇{header}\r{}     ∇ ", body.iter().enumerate().map(line).collect::<String>())
}

/// A dfn is shown without its name, and a tradfn by its header.
fn displayed(style: Style, lines: &[&str]) -> Result<Array> {
    let first = lines.first().copied().unwrap_or_default();
    let first = match style {
        Style::Dfn => first[first.find('{').unwrap_or(0)..].to_owned(),
        _ => return Ok(format!("∇{}", first.split([';', '⍝']).next().unwrap_or_default().trim()).as_str().into()),
    };
    match lines {
        [_] => Ok(first.as_str().into()),
        _ => text_matrix(text_vectors([first.as_str()].iter().chain(&lines[1..]))),
    }
}

fn script_text(w: &Array) -> Result<Array> {
    let space = w.as_space().ok_or_else(|| Error::domain("⎕SRC needs a namespace"))?;
    let source = space.detail(|details| details.source.clone()).filter(|source| !source.is_empty());
    let source = source.ok_or_else(|| Error::nonce("⎕SRC needs a namespace that a script made"))?;
    Ok(text_vectors(text_of(&source, "a script")?.split('\n')))
}

fn display_form(cx: &Context, w: Array) -> Result<Array> {
    let form = match w.as_scalar() {
        Some(Scalar::Null) => None,
        _ if w.kind().is_text() || w.is_empty() => Some(w.owned()?),
        _ => return Err(Error::domain("⎕DF needs characters, or ⎕NULL")),
    };
    let old = cx.here().outside().change_details(|details| std::mem::replace(&mut details.form, form));
    cx.shy(Ok(old.unwrap_or(Array::NULL)))
}

/// Gives a namespace the display form that has these rows.
pub(crate) fn show_as(namespace: &Array, rows: &[String]) -> Result<()> {
    let form = text_matrix(text_vectors(rows))?;
    namespace
        .as_space()
        .into_iter()
        .for_each(|space| space.change_details(|details| details.form = Some(form.clone())));
    Ok(())
}
