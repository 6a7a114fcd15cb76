//! `⎕VGET` and `⎕VSET`.

use super::access::{assign_in, read_in, store_in, undefined};
use super::code::is_code;
use super::entry::Nature;
use super::listing::{listed, name_classes_in, text_matrix, text_vectors};
use super::lookup::{Sight, find};
use super::paths::{is_one_space, is_path, locate, names_in, space_named};
use super::space::Ref;
use crate::array::{ambivalent, text_of};
use crate::base::memory;
use crate::op::Options;
use crate::{Array, Context, Error, Function, Result};

/// The name class of a field, times ten.
const FIELD: i64 = 22;

/// Does `action` in the current namespace, or in each that `spaces` refers to or names.
pub(super) fn in_each(
    cx: &Context,
    spaces: Option<&Array>,
    sight: Sight,
    action: &dyn Fn(&Ref, Sight) -> Result<Array>,
) -> Result<Array> {
    match spaces {
        None => action(&cx.here(), sight),
        Some(one) if is_one_space(one) => action(&space_named(cx, one, sight)?, Sight::NO_DFNS),
        Some(many) => {
            let each = |one: Array| action(&space_named(cx, &one, sight)?, Sight::NO_DFNS);
            Ok(Array::new(many.shape(), memory::try_collect(many.items().map(each))?))
        }
    }
}

/// Names, each with any value that is given for it, and the shape that they come in.
struct Pairs {
    pairs: Vec<(String, Option<Array>)>,
    /// `None` for one name that is not enclosed.
    shape: Option<Vec<usize>>,
}

impl Pairs {
    fn read(w: &Array, function: &str) -> Result<Self> {
        let is_matrix = |names: &Array| names.rank() == 2 && names.kind().is_text();
        if is_matrix(w) || (w.shape() == [2] && is_matrix(&w.item(0))) {
            let (names, values) = if is_matrix(w) { (w.clone(), None) } else { (w.item(0), Some(w.item(1))) };
            let names = names_in(&names, function)?;
            if let Some(values) = values.as_ref().filter(|values| values.rank() > 0 && values.shape() != [names.len()])
            {
                return Err(Error::length(format!("{} names cannot take {} values", names.len(), values.len())));
            }
            let value = |at: usize| values.as_ref().map(|values| values.item(at.min(values.len() - 1)));
            let shape = Some(vec![names.len()]);
            return Ok(Self {
                pairs: names.into_iter().enumerate().map(|(at, name)| (name, value(at))).collect(),
                shape,
            });
        }
        if w.rank() > 1 {
            return Err(Error::rank(format!("{function} needs a vector of names, or a matrix of their characters")));
        }
        let name = |text: &Array| match text.rank() {
            ..=1 => Ok(text_of(text, "a name")?.trim().to_owned()),
            _ => Err(Error::domain("a name must be a character vector")),
        };
        if w.kind().is_text() {
            return Ok(Self { pairs: vec![(name(w)?, None)], shape: None });
        }
        let pair = |item: Array| match item.shape() {
            _ if item.kind().is_text() && (function == "⎕VGET" || item.shape() != [2]) => Ok((name(&item)?, None)),
            [2] => Ok((name(&item.item(0))?, Some(item.item(1)))),
            _ => Err(Error::domain(format!("each item for {function} must be a name, or a name and a value"))),
        };
        Ok(Self { pairs: memory::try_collect(w.items().map(pair))?, shape: Some(w.shape().into()) })
    }
}

/// Where the variable `path` is, and whether it has a value.
fn variable<'a>(cx: &Context, space: &Ref, path: &'a str, sight: Sight) -> Result<Option<(Ref, &'a str, Sight, bool)>> {
    if !is_path(path) {
        return Err(Error::domain(format!("`{path}` is not a name")));
    }
    let Some((space, name, sight)) = locate(cx, space, path, sight) else { return Ok(None) };
    match find(cx, &space, name, sight).and_then(|found| found.entry.value) {
        Some(code) if is_code(&code) => Err(Error::domain(format!("`{path}` is a function or an operator"))),
        value => Ok(Some((space, name, sight, value.is_some()))),
    }
}

/// `⎕VGET`
#[derive(Clone, Copy, Debug)]
pub struct GetValues;

impl Function for GetValues {
    ambivalent!(|self, cx, a, w| in_each(cx, a.as_ref(), cx.take_sight(), &|space, sight| {
        if w.is_numeric() && !w.is_empty() { of_classes(cx, space, sight, &w) } else { of_names(cx, space, sight, &w) }
    }));
}

fn of_names(cx: &Context, space: &Ref, sight: Sight, w: &Array) -> Result<Array> {
    let Pairs { pairs, shape } = Pairs::read(w, "⎕VGET")?;
    // One enclosed name gives an enclosed value, but one enclosed pair does not.
    let shape = shape.filter(|shape| !(shape.is_empty() && pairs[0].1.is_some()));
    let value = |(path, fallback): (String, Option<Array>)| match variable(cx, space, &path, sight)? {
        Some((space, name, sight, true)) => read_in(cx, &space, name, sight),
        _ => fallback.ok_or_else(|| undefined(&path)),
    };
    let mut values = memory::try_collect(pairs.into_iter().map(value))?;
    Ok(match shape {
        Some(shape) => Array::new(&shape, values),
        None => values.swap_remove(0),
    })
}

fn of_classes(cx: &Context, space: &Ref, sight: Sight, classes: &Array) -> Result<Array> {
    let (wanted, is_nested) = name_classes_in(classes)?;
    if wanted.iter().any(|class| matches!(class / 10, 3 | 4)) {
        return Err(Error::domain("⎕VGET gives only arrays, and not functions or operators"));
    }
    let mut names = listed(cx, space, sight, &[&wanted[..], &[FIELD]].concat(), true);
    names.retain(|(_, found)| match (found.entry.nature, &found.entry.value) {
        (Nature::Field { .. }, Some(value)) => {
            wanted.contains(&FIELD) || wanted.contains(&if value.as_space().is_some() { 90 } else { 20 })
        }
        (_, value) => value.is_some(),
    });
    let values = memory::try_collect(names.iter().map(|(name, _)| read_in(cx, space, name, sight)))?;
    if !is_nested {
        return Ok(Array::strand([
            text_matrix(text_vectors(names.iter().map(|pair| &pair.0)))?,
            Array::strand(values),
        ]));
    }
    let pairs: Vec<_> =
        names.iter().zip(values).map(|((name, _), value)| Array::strand([name.as_str().into(), value])).collect();
    Ok(Array::strand([Array::strand(["".into(), Array::int(0)])]).derive(&[pairs.len()], pairs))
}

/// `⎕VSET`
#[derive(Clone, Copy, Debug)]
pub struct SetValues;

impl Function for SetValues {
    ambivalent!(|self, cx, a, w| self.with_options(cx, &[], a, w));

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let (sight, triggers) = (cx.take_sight(), Options::read(options, &["Trigger"])?.flag("Trigger", true)?);
        let pairs = Pairs::read(&w, "⎕VSET")?.pairs;
        let set_all = |space: &Ref, sight| {
            let checked = |(path, value): &'_ (String, Option<Array>)| {
                let value = value.clone().ok_or_else(|| Error::domain(format!("⎕VSET has no value for `{path}`")))?;
                let (space, name, sight, _) = variable(cx, space, path, sight)?.ok_or_else(|| undefined(path))?;
                Ok((space, name.to_owned(), sight, value.owned()?))
            };
            for (space, name, sight, value) in memory::try_collect(pairs.iter().map(checked))? {
                match triggers {
                    true => assign_in(cx, &space, &name, sight, value)?,
                    false => _ = store_in(cx, &space, &name, sight, value)?,
                }
            }
            Ok(Array::reference(space.outside()))
        };
        cx.shy(in_each(cx, a.as_ref(), sight, &set_all))
    }
}
