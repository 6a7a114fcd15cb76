//! Namespaces as values: shared, changeable sets of named arrays.

use crate::array::deeper;
use crate::{Array, Context, Error, Function, Result, memory};
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) type Members = BTreeMap<String, Array>;

pub(crate) struct Space(Mutex<Members>);

impl Space {
    pub fn members(&self) -> MutexGuard<'_, Members> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        let members = std::mem::take(&mut *self.members());
        deeper(|| drop(members));
    }
}

pub(crate) fn of(members: Members) -> Array {
    Array::space(Space(members.into()))
}

/// `(a:1 ⋄ b:2)`
pub fn new<const N: usize>(members: [(&str, Array); N]) -> Result<Array> {
    memory::require((N + 1) * memory::SMALL_VALUE)?;
    members.into_iter().map(|(name, value)| Ok((name.into(), value.owned()?))).collect::<Result<_>>().map(of)
}

fn not_a_space(name: &str) -> Error {
    Error::domain(format!("`.{name}` needs a namespace on its left"))
}

/// `space.name`, for each namespace in `space`.
pub fn get(space: &Array, name: &str) -> Result<Array> {
    match space.as_space() {
        Some(space) => {
            space.members().get(name).cloned().ok_or_else(|| Error::value(format!("the namespace has no `{name}`")))
        }
        None if space.as_scalar().is_some() => Err(not_a_space(name)),
        None => memory::with_stack(|| {
            Ok(Array::new(space.shape(), memory::try_collect(space.items().map(|item| get(&item, name)))?))
        }),
    }
}

/// `space.name←value`. An array of namespaces takes an item each, or shares a single one.
pub fn set(space: &Array, name: &str, value: Array) -> Result<()> {
    match space.as_space() {
        Some(space) => {
            let value = value.owned()?;
            memory::require(memory::SMALL_VALUE)?;
            let _old = space.members().insert(name.into(), value);
            Ok(())
        }
        None if space.as_scalar().is_some() => Err(not_a_space(name)),
        None => deeper(|| {
            require_shares(space, &value)?;
            space.items().enumerate().try_for_each(|(at, item)| set(&item, name, value.item(at.min(value.len() - 1))))
        }),
    }
}

/// `space.(…)`: a function of one namespace, for each in an array of them. A left argument is shared out as by [`set`].
#[derive(Clone, Copy, Debug)]
pub struct EachSpace<F>(pub F);

impl<F: Function> Function for EachSpace<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        each_space(cx, &self.0, None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        each_space(cx, &self.0, Some(a), w)
    }
}

fn each_space(cx: &Context, f: &dyn Function, value: Option<Array>, space: Array) -> Result<Array> {
    if space.as_space().is_some() {
        return f.call(cx, value, space);
    }
    if space.as_scalar().is_some() {
        return Err(not_a_space("(…)"));
    }
    value.iter().try_for_each(|value| require_shares(&space, value))?;
    let mut results = crate::memory::reserve(space.len())?;
    for (at, item) in space.items().enumerate() {
        let share = value.as_ref().map(|value| value.item(at.min(value.len() - 1)));
        results.push(deeper(|| each_space(cx, f, share, item))?);
    }
    Ok(Array::new(space.shape(), results))
}

fn require_shares(spaces: &Array, value: &Array) -> Result<()> {
    if value.len() != 1 && value.shape() != spaces.shape() {
        return Err(Error::length(format!("{} namespaces cannot take {} values", spaces.len(), value.len())));
    }
    Ok(())
}

/// `⎕NS`: a new namespace with the members of those given.
#[derive(Clone, Copy, Debug)]
pub struct NewSpace;

impl Function for NewSpace {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let mut members = Members::new();
        for item in w.items() {
            members.extend(
                item.as_space()
                    .ok_or_else(|| Error::nonce("⎕NS of computed names is not supported"))?
                    .members()
                    .clone(),
            );
        }
        memory::allocated((members.len() + 1) * memory::SMALL_VALUE).map(|()| of(members))
    }

    fn dyadic(&self, _: &Context, _: Array, _: Array) -> Result<Array> {
        Err(Error::nonce("⎕NS with a computed left argument is not supported"))
    }
}
