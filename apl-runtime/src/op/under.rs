//! Under: apply `g`, then `f`, then undo `g`.
//!
//! A `g` that loses nothing is undone by its inverse. One that selects is run on an array of labels, which shows where
//! the new items go.

use super::compose::preprocessed;
use super::{Inverse, results};
use crate::array::{Kind, ambivalent, shape_text};
use crate::base::memory;
use crate::op::assign;
use crate::prim::mixed::{Grid, matches};
use crate::prim::scalar::paired;
use crate::{Array, Context, Error, Function, Result};

/// `f⍢g`
#[derive(Clone, Copy, Debug)]
pub struct Under<F, G>(pub F, pub G);

impl<F: Function, G: Function> Function for Under<F, G> {
    ambivalent!(|self, cx, a, w| under(cx, &self.0, &self.1, a, w));
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        under(cx, &Inverse(&self.0), &self.1, a, w)
    }
}

fn under(cx: &Context, f: &dyn Function, g: &dyn Function, a: Option<Array>, mut w: Array) -> Result<Array> {
    let view = g.monadic(cx, w.clone())?;
    let changed = f.call(cx, preprocessed(cx, g, a)?, view.clone())?;
    if !g.inverse(cx, None, view.clone()).map_or(Ok(false), |back| matches(cx, &back, &w))? {
        if (changed.rank() == 0 || changed.has_shape(view.shape()))
            && let Some(chosen) = plain_selection(cx, g, &w, &view)?
        {
            return assign::selected(cx, &mut w, false, chosen, 0, changed).map(|()| w);
        }
        for deep in [false, true] {
            let mut parts = Parts(Vec::new());
            let labels = parts.label(&w, deep)?;
            if let Ok(chosen) = g.monadic(cx, labels.clone())
                && parts.explains(cx, &chosen, &view)?
            {
                parts.replace(&chosen, changed)?;
                return parts.substitute(&labels);
            }
        }
    }
    g.inverse(cx, None, changed)
}

/// The position numbers in a flat array of the items of `view`, if `g` only selects those.
fn plain_selection(cx: &Context, g: &dyn Function, w: &Array, view: &Array) -> Result<Option<Array>> {
    if w.kind() == Kind::Nested || view.kind() == Kind::Nested || view.rank() == 0 || view.is_empty() {
        return Ok(None);
    }
    let are_numbers = |chosen: &Array| chosen.kind().is_integer() && chosen.data().are_indices(1, w.len());
    let Some(chosen) = g.monadic(cx, assign::positions(w, false)?).ok().filter(are_numbers) else { return Ok(None) };
    let items = Grid::of_positions(&chosen, 1, w.len()).read(w)?;
    Ok(matches(cx, &items, view)?.then_some(chosen))
}

/// The pieces of an array. Label `n` stands for piece `n-1`, which leaves 0 for fill items.
struct Parts(Vec<Array>);

impl Parts {
    /// `w` with a label in place of each item or, if `deep`, of each simple scalar.
    fn label(&mut self, w: &Array, deep: bool) -> Result<Array> {
        let labels = results(w.len(), |index| match w.item(index) {
            item if deep && item.as_scalar().is_none() => memory::with_stack(|| self.label(&item, deep)),
            item => {
                self.0.push(item);
                Ok(Array::int(self.0.len() as i64))
            }
        })?;
        Ok(w.derive(w.shape(), labels))
    }

    fn index(&self, label: &Array) -> Option<usize> {
        let label = usize::try_from(label.as_scalar()?.to_int()?).ok()?;
        label.checked_sub(1).filter(|&index| index < self.0.len())
    }

    /// Whether `view` is what the labels in `chosen` stand for.
    fn explains(&self, cx: &Context, chosen: &Array, view: &Array) -> Result<bool> {
        if chosen.as_scalar().is_some() {
            return matches(
                cx,
                view,
                &self.index(chosen).map_or_else(|| view.typical(), |index| Ok(self.0[index].clone()))?,
            );
        }
        let mut pairs = chosen.items().zip(view.items());
        let start = chosen.shape() == view.shape();
        memory::with_stack(|| {
            pairs.try_fold(start, |so_far, (label, item)| Ok(so_far && self.explains(cx, &label, &item)?))
        })
    }

    fn replace(&mut self, chosen: &Array, changed: Array) -> Result<()> {
        if chosen.as_scalar().is_some() {
            if let Some(index) = self.index(chosen) {
                self.0[index] = changed;
            }
            return Ok(());
        }
        if changed.rank() > 0 && changed.shape() != chosen.shape() {
            let (new, old) = (shape_text(changed.shape()), shape_text(chosen.shape()));
            return Err(Error::length(format!("⍢ cannot put shape {new} back in place of shape {old}")));
        }
        memory::with_stack(|| {
            chosen.items().enumerate().try_for_each(|(index, label)| self.replace(&label, paired(&changed, index)))
        })
    }

    fn substitute(&self, labels: &Array) -> Result<Array> {
        let items = results(labels.len(), |index| {
            let label = labels.item(index);
            self.index(&label)
                .map_or_else(|| memory::with_stack(|| self.substitute(&label)), |index| Ok(self.0[index].clone()))
        })?;
        Ok(labels.derive(labels.shape(), items))
    }
}
