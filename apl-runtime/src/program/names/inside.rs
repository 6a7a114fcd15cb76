//! Running code in other namespaces, and in each of an array of them.

use super::code::Held;
use super::instances::new_instance;
use super::lookup::{Sight, find};
use super::paths::{names_in, space_named};
use super::space::{Ref, Role};
use crate::array::{ambivalent, deeper};
use crate::base::memory;
use crate::prim::mixed::functions;
use crate::prim::scalar::conform;
use crate::{Array, Context, Error, Function, Result};

/// A left and a right argument.
type Shares = [Option<Array>; 2];

/// Does `action` for each reference in `references`, at any depth. The `shares` are paired with those as by `¨`.
fn pervade(
    references: &Array,
    name: &str,
    shares: Shares,
    action: &dyn Fn(&Array, Shares) -> Result<Array>,
) -> Result<Array> {
    if references.is_reference() {
        return action(references, shares);
    }
    if references.is_simple_scalar() {
        return Err(Error::domain(format!("`.{name}` needs a namespace on its left")));
    }
    let shape = references.shape();
    if let Some(share) = shares.iter().flatten().find(|share| share.len() != 1 && share.shape() != shape) {
        conform(".", references, share)?;
        return Err(Error::length(format!("{} namespaces cannot take {} values", references.len(), share.len())));
    }
    if references.is_empty() {
        let fill = references.prototype();
        let fills = shares.map(|share| share.map(|share| share.first()));
        let trial = fill.as_space().map(|_| action(&fill, fills)).transpose()?;
        return Ok(Array::empty(shape, trial.map_or(Ok(Array::int(0)), |result| result.typical())?));
    }
    let (mut results, mut lacks_result) = (memory::reserve(references.len())?, false);
    for (at, item) in references.items().enumerate() {
        let shares = shares.each_ref().map(|share| share.as_ref().map(|share| share.item(at.min(share.len() - 1))));
        match memory::with_stack(|| pervade(&item, name, shares, action)) {
            Err(error) if error.is_no_result() => lacks_result = true,
            result => results.push(result?),
        }
    }
    if lacks_result { Err(Error::no_result()) } else { Ok(Array::new(shape, results)) }
}

/// Like `pervade`, for namespaces. A fill item stands for a new instance.
pub(super) fn distribute(
    cx: &Context,
    spaces: &Array,
    name: &str,
    shares: Shares,
    action: &dyn Fn(&Ref, Shares) -> Result<Array>,
) -> Result<Array> {
    pervade(spaces, name, shares, &|reference, shares| match reference.as_space().as_ref() {
        Some(space) if let Role::Fill(class) = &space.role => action(&new_instance(cx, class, None)?, shares),
        Some(space) => action(space, shares),
        None => Err(Error::syntax(format!("`.{name}` has a function on its left, where a namespace is needed"))),
    })
}

pub(super) fn distributed_call(cx: &Context, functions: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    pervade(functions, "f", [a, Some(w)], &|function, [a, w]| {
        Held(function.clone()).call(cx, a, w.unwrap_or(Array::NULL))
    })
}

pub(super) fn first_space(spaces: Array) -> Array {
    if spaces.is_simple_scalar() { spaces } else { deeper(|| first_space(spaces.first())) }
}

/// `spaces.f`
#[derive(Clone, Debug)]
pub struct Inside<F>(pub F, pub Array);

type Call<'a> = &'a dyn Fn(Option<Array>, Array) -> Result<Array>;

fn inside(cx: &Context, spaces: &Array, a: Option<Array>, w: Array, call: Call<'_>) -> Result<Array> {
    distribute(cx, spaces, "f", [a, Some(w)], &|space, [a, w]| {
        let _visit = cx.visit_to_call(space);
        call(a, w.unwrap_or(Array::NULL))
    })
}

impl<F: Function> Function for Inside<F> {
    ambivalent!(|self, cx, a, w| inside(cx, &self.1, a, w, &|a, w| self.0.call(cx, a, w)));

    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        inside(cx, &self.1, a, w, &|a, w| self.0.with_axis(cx, axis, a, w))
    }
    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        inside(cx, &self.1, a, w, &|a, w| self.0.with_options(cx, options, a, w))
    }
    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        self.0.identity(cx, prototype)
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        inside(cx, &self.1, a, w, &|a, w| self.0.inverse(cx, a, w))
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        inside(cx, &self.1, Some(right), w, &|right, w| self.0.left_inverse(cx, right.unwrap_or(Array::NULL), w))
    }
}

/// `spaces.(…)`: a function that runs in each namespace of its right argument. A left argument is shared out.
#[derive(Clone, Copy, Debug)]
pub struct EachSpace<F>(pub F);

impl<F: Function> Function for EachSpace<F> {
    ambivalent!(|self, cx, a, w| each_space(cx, &self.0, a, &w));
}

fn each_space(cx: &Context, f: &dyn Function, value: Option<Array>, spaces: &Array) -> Result<Array> {
    distribute(cx, spaces, "(…)", [value, None], &|space, [share, _]| {
        let _visit = cx.visit(space);
        f.call(cx, share, Array::reference(space.clone()))
    })
}

functions! {
    /// Makes a script's namespace current, or the one around it again, and gives the one that was.
    Switch { monadic: |cx, w| Ok(Array::reference(cx.switch(space_named(cx, &w, Sight::Dynamic)?))) }
    /// `⎕CS`
    ChangeSpace {
        monadic: |cx, w| change_space(cx, &[], &w),
        dyadic: |cx, a, w| change_space(cx, &names_in(&a, "⎕CS")?, &w),
    }
}

fn change_space(cx: &Context, exported: &[String], w: &Array) -> Result<Array> {
    let (here, space) = (cx.here(), space_named(cx, w, Sight::Dynamic)?);
    for name in exported {
        let entry = find(cx, &here, name, Sight::Dynamic).and_then(|found| found.entry.copied()).unwrap_or_default();
        if !cx.workspace().frames.shadow(name, entry) {
            return Err(Error::domain("⎕CS exports names only from a tradfn"));
        }
    }
    cx.workspace().frames.move_to(&space);
    cx.shy(Ok(cx.switch(space).outside().path().as_str().into()))
}
