//! Selective assignment. The selecting expression runs on an array of position numbers in place of the target, and
//! the numbers that come out say where the values go.
//!
//! Shallow numbering counts the target's items. Deep numbering keeps its structure and counts its simple scalars; an
//! empty array, having nowhere to hold a number, carries one in its prototype.

use super::modify::modify_paths;
use super::store::{Path, item_at, replace_at};
use super::{along_path, change_grid, item_for, require_fit};
use crate::array::{Scalar, Slice};
use crate::base::memory;
use crate::prim::mixed::{Grid, consecutive, follow};
use crate::{Array, Context, Error, Function, Result};

/// The stand-in for `target` in a selecting expression. It counts from 1, so that fill items are 0.
pub fn positions(target: &Array, deep: bool) -> Result<Array> {
    if deep {
        return number_deeply(target, &mut 1);
    }
    consecutive(1, target.len())?.reshaped(target.shape())
}

fn nested_items(w: &Array) -> Option<&[Array]> {
    if let (Slice::Nested(items @ [_, ..]), None) = (w.data(), w.as_scalar()) { Some(items) } else { None }
}

fn number_deeply(w: &Array, next: &mut i64) -> Result<Array> {
    if let Some(items) = nested_items(w) {
        let mut numbered = memory::reserve(items.len())?;
        for item in items {
            numbered.push(memory::with_stack(|| number_deeply(item, next))?);
        }
        return Ok(Array::new(w.shape(), numbered));
    }
    let first = *next;
    *next += w.len().max(1) as i64;
    if w.is_empty() {
        return Ok(Array::empty(w.shape(), Array::vector(vec![first])));
    }
    consecutive(first, w.len())?.reshaped(w.shape())
}

/// The first number in part of a selection, and how many levels down it lies. An empty array counts as its own number.
fn first_number(part: &Array) -> (usize, usize) {
    let (mut part, mut levels) = (part.clone(), 0);
    while part.as_scalar().is_none() && !part.is_empty() {
        (part, levels) = (part.item(0), levels + 1);
    }
    let number = if part.is_empty() { part.prototype().first() } else { part };
    (number.as_scalar().and_then(Scalar::to_int).map_or(0, |number| number as usize), levels)
}

/// Turns the numbers in a selection back into paths in the target.
struct Places {
    /// The target's deep numbering, if that is in use.
    numbered: Option<Array>,
    count: usize,
}

impl Places {
    fn new(target: &Array, deep: bool) -> Result<Self> {
        Ok(Self { numbered: deep.then(|| positions(target, true)).transpose()?, count: target.len() })
    }

    /// The path of the part of the target that `part` stands for, if it stands for a whole one.
    fn path(&self, part: &Array) -> Option<Path> {
        let (number, levels) = first_number(part);
        let Some(numbered) = &self.numbered else {
            return (levels == 0 && (1..=self.count).contains(&number)).then(|| Path::from_elem(number - 1, 1));
        };
        let mut path = Path::new();
        let mut node = numbered.clone();
        while node != *part {
            let position = match nested_items(&node) {
                Some(items) => items.partition_point(|item| first_number(item).0 <= number).checked_sub(1)?,
                None if node.as_scalar().is_some() => return None,
                None => number.checked_sub(first_number(&node).0).filter(|&position| position < node.len())?,
            };
            path.push(position);
            node = node.item(position);
        }
        Some(path)
    }

    /// Pairs the items of `selection` with those of `value`. It goes down through the levels that `eaches` selected
    /// within, even where they selected everything, and into items that are not whole parts.
    fn pair(&self, selection: &Array, eaches: usize, value: &Array, updates: &mut Vec<(Path, Array)>) -> Result<()> {
        require_fit(selection.shape(), value)?;
        for (index, part) in selection.items().enumerate() {
            self.pair_item(&part, eaches, item_for(value, index), updates)?;
        }
        Ok(())
    }

    fn pair_item(&self, part: &Array, eaches: usize, item: Array, updates: &mut Vec<(Path, Array)>) -> Result<()> {
        match self.path(part) {
            Some(path) if part.as_scalar().is_some() || (eaches == 0 && path.len() > 1) => {
                memory::push(updates, (path, item))?
            }
            None if part.as_scalar().is_some() => {}
            _ => memory::with_stack(|| self.pair(part, eaches.saturating_sub(1), &item, updates))?,
        }
        Ok(())
    }
}

/// `(expression)←value`, where `selection` is the expression's result on [`positions`].
pub fn selected(
    cx: &Context,
    target: &mut Array,
    deep: bool,
    selection: Array,
    eaches: usize,
    value: Array,
) -> Result<()> {
    change_selected(cx, target, deep, &selection, eaches, None, value)
}

pub(super) fn change_selected(
    cx: &Context,
    target: &mut Array,
    deep: bool,
    selection: &Array,
    eaches: usize,
    f: Option<&dyn Function>,
    value: Array,
) -> Result<()> {
    if selection.kind().is_integer() && selection.data().are_indices(1, target.len()) && (!deep || target.is_simple()) {
        let grid = Grid::of_positions(selection, 1, target.len());
        return change_grid(cx, target, &grid, f, value);
    }
    let mut updates = memory::reserve(selection.len())?;
    Places::new(target, deep)?.pair(selection, eaches, &value, &mut updates)?;
    match f {
        Some(f) => modify_paths(cx, target, f, updates),
        None => replace_at(target, updates),
    }
}

/// `(path⊃expression)←value`, or `(⊃expression)←value` without a path.
pub fn picked(
    cx: &Context,
    target: &mut Array,
    deep: bool,
    selection: Array,
    path: Option<Array>,
    value: Array,
) -> Result<()> {
    if let Some(path) = &path
        && selection.has_shape(target.shape())
        && selection == positions(target, deep)?
    {
        return along_path(cx, target, path, value);
    }
    let nothing = || Error::index("the selection holds no item to assign");
    let places = Places::new(target, deep)?;
    let mut steps = Path::new();
    match path {
        Some(path) => {
            follow(cx, &path, &values_of(&selection, target, &places)?, |position| steps.push(position))?;
        }
        None if cx.settings().migration >= 2 => {
            return Err(Error::nonce("selective assignment through ⊃ when ⎕ML is 2 or more"));
        }
        None if selection.is_empty() => return Err(nothing()),
        None => steps.push(0),
    }
    // Follow the steps through the selection as far as it goes; the rest lie inside one item of the target.
    let (mut part, mut rest) = (selection, &steps[..]);
    while let [position, later @ ..] = rest {
        (part, rest) = (part.item(*position), later);
        if part.as_scalar().is_some() {
            break;
        }
    }
    match places.path(&part) {
        Some(mut place) => {
            place.extend_from_slice(rest);
            replace_at(target, vec![(place, value)])
        }
        None if part.as_scalar().is_some() => Err(nothing()),
        None => selected(cx, target, deep, part, 0, value),
    }
}

/// `selection` with each number replaced by what it stands for.
fn values_of(selection: &Array, target: &Array, places: &Places) -> Result<Array> {
    let mut items = memory::reserve(selection.len())?;
    for part in selection.items() {
        items.push(match places.path(&part).and_then(|path| item_at(target, &path)) {
            Some(item) => item,
            None if part.as_scalar().is_some() => part,
            None => memory::with_stack(|| values_of(&part, target, places))?,
        });
    }
    Ok(Array::new(selection.shape(), items))
}

/// `(expression)f←value` and `target[…]f←value`. A place that is selected twice is modified twice.
pub fn modified(
    cx: &Context,
    target: &mut Array,
    deep: bool,
    selection: Array,
    eaches: usize,
    f: &dyn Function,
    value: Array,
) -> Result<()> {
    change_selected(cx, target, deep, &selection, eaches, Some(f), value)
}
