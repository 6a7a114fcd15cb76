//! Assignment to part of an array or of a variable.

use super::input::{Indices, Input};
use super::lookups::{integers, moved};
use crate::array::Builtin;
use crate::op::assign;
use crate::op::assign::{Selector, Variable};
use crate::program::names::Open;
use crate::{Array, Context, Function, Result, op};
use std::borrow::Borrow;

/// What an assignment changes. An array is given back changed, and a variable keeps its new value.
pub trait Target {
    type Changed;

    fn change(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<Self::Changed>;
}

impl Target for Array {
    type Changed = Self;

    #[inline(always)]
    fn change(mut self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<Self> {
        change(&mut self).map(|()| self)
    }
}

impl Target for &mut Array {
    type Changed = ();

    #[inline(always)]
    fn change(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        change(self)
    }
}

impl Target for &Variable {
    type Changed = ();

    #[inline(always)]
    fn change(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        self.update(change)
    }
}

impl Target for Open<'_> {
    type Changed = ();

    fn change(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        self.update(change)
    }
}

pub struct ThroughCopy<'a>(&'a Variable);

impl Target for ThroughCopy<'_> {
    type Changed = ();

    fn change(self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        self.0.update_copy(change)
    }
}

impl Variable {
    /// `name←value`
    #[inline(always)]
    pub fn assign(&self, value: impl Input) {
        self.set(value.owned_array());
    }

    /// A target that can still be read while it is being changed.
    pub fn through_copy(&self) -> ThroughCopy<'_> {
        ThroughCopy(self)
    }
}

/// `target[indices]←value`
#[inline(always)]
pub fn assign_at<T: Target, const R: usize>(
    cx: &Context,
    target: T,
    indices: impl Indices<R>,
    value: impl Input,
) -> Result<T::Changed> {
    let (indices, value) = (indices.each_axis(), value.owned_array());
    target.change(
        #[inline(always)]
        |array| match integers(&indices) {
            Some(integers) if array.replace_item(integers, cx.origin(), &value).is_some() => Ok(()),
            _ => assign::indexed(cx, array, &moved(indices), value.moved()),
        },
    )
}

/// `target[indices]f←value`
#[inline(always)]
pub fn modify_at<T: Target, const R: usize>(
    cx: &Context,
    target: T,
    indices: impl Indices<R>,
    f: impl Function,
    value: impl Input,
) -> Result<T::Changed> {
    let (indices, value) = (indices.each_axis(), value.owned_array());
    target.change(
        #[inline(always)]
        |array| {
            if let Some(Builtin::Scalar(op)) = f.builtin()
                && let Some(integers) = integers(&indices)
                && let Some((items, position)) = array.locate(integers, cx.origin())
                && let Some(old) = items.get(position)
                && let Some(new) = op.on_scalars(cx, &old, &value)
                && let Some(mut items) = array.indexer_mut()
                && items.replace(position, &new).is_some()
            {
                return Ok(());
            }
            assign::indexed_modified(cx, array, &moved(indices), &f, value.moved())
        },
    )
}

/// The stand-in for `target` in the expression on the left of a selective assignment.
pub fn positions(target: impl Input, deep: bool) -> Result<Array> {
    assign::positions(target.lent().borrow(), deep)
}

/// `(expression)←value`, where `selection` is the expression's result on [`positions`].
pub fn assign_selected<T: Target>(
    cx: &Context,
    target: T,
    deep: bool,
    eaches: usize,
    selection: impl Input,
    value: impl Input,
) -> Result<T::Changed> {
    target.change(|array| assign::selected(cx, array, deep, selection.owned_array(), eaches, value.owned_array()))
}

/// `(expression)f←value`
pub fn modify_selected<T: Target>(
    cx: &Context,
    target: T,
    deep: bool,
    eaches: usize,
    selection: impl Input,
    f: impl Function,
    value: impl Input,
) -> Result<T::Changed> {
    target.change(|array| assign::modified(cx, array, deep, selection.owned_array(), eaches, &f, value.owned_array()))
}

/// `(path⊃expression)←value`, or `(⊃expression)←value` without a path.
pub fn assign_picked<T: Target>(
    cx: &Context,
    target: T,
    deep: bool,
    selection: impl Input,
    path: Option<Array>,
    value: impl Input,
) -> Result<T::Changed> {
    target.change(|array| assign::picked(cx, array, deep, selection.owned_array(), path, value.owned_array()))
}

/// `(path⊃target)←value`
pub fn assign_along<T: Target>(cx: &Context, target: T, path: impl Input, value: impl Input) -> Result<T::Changed> {
    target.change(|array| assign::along_path(cx, array, path.lent().borrow(), value.owned_array()))
}

/// `target,←value`
#[inline]
pub fn append<T: Target>(cx: &Context, target: T, value: impl Input) -> Result<T::Changed> {
    target.change(|array| assign::appended(cx, array, value.owned_array()))
}

/// `target⍪←value`, or `target,[axis]←value`
#[inline]
pub fn append_cells<T: Target>(cx: &Context, target: T, axis: Option<Array>, value: impl Input) -> Result<T::Changed> {
    target.change(|array| assign::appended_along(cx, array, axis.as_ref(), value.owned_array()))
}

/// `(… g f target)←value`, where `selectors` are `f`, `g` and so on.
pub fn assign_through<T: Target>(
    cx: &Context,
    target: T,
    selectors: &[Selector],
    value: impl Input,
) -> Result<T::Changed> {
    target.change(|array| assign::through(cx, array, selectors, None, value.owned_array()))
}

/// The same for modified assignment.
pub fn modify_through<T: Target>(
    cx: &Context,
    target: T,
    selectors: &[Selector],
    f: impl Function,
    value: impl Input,
) -> Result<T::Changed> {
    target.change(|array| assign::through(cx, array, selectors, Some(&f), value.owned_array()))
}

/// `target←values@indices⊢target`
pub fn amend<T: Target>(cx: &Context, target: T, values: impl Input, indices: impl Input) -> Result<T::Changed> {
    target.change(|array| op::amend(cx, array, op::Replacement::Values(values.lent().borrow()), indices.owned_array()))
}

/// `target←left f@indices⊢target`
pub fn amend_by<T: Target>(
    cx: &Context,
    target: T,
    f: impl Function,
    left: Option<Array>,
    indices: impl Input,
) -> Result<T::Changed> {
    target.change(|array| op::amend(cx, array, op::Replacement::Results(&f, left), indices.owned_array()))
}
