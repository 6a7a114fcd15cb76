//! Names that more than one function may change.

use crate::{Array, Error, Result};
use std::borrow::Cow;
use std::cell::{Ref, RefCell};

/// A name that more than one function may change.
pub struct Variable {
    name: Cow<'static, str>,
    value: RefCell<Option<Array>>,
}

/// A variable's value, read where it is. The variable must not be assigned while this lasts.
pub struct Lent<'a>(Ref<'a, Array>);

impl std::ops::Deref for Lent<'_> {
    type Target = Array;
    #[inline(always)]
    fn deref(&self) -> &Array {
        &self.0
    }
}

impl std::borrow::Borrow<Array> for Lent<'_> {
    #[inline(always)]
    fn borrow(&self) -> &Array {
        &self.0
    }
}

/// Gives a variable its outer value back when it is dropped.
pub struct Shadowed<'a>(&'a Variable, Option<Array>);

impl Drop for Shadowed<'_> {
    fn drop(&mut self) {
        self.0.value.replace(self.1.take());
    }
}

impl Variable {
    /// A variable with no value yet.
    pub fn new(name: &'static str) -> Self {
        Self { name: name.into(), value: RefCell::new(None) }
    }

    #[cfg(feature = "eval")]
    pub(crate) fn named(name: String) -> Self {
        Self { name: name.into(), value: RefCell::new(None) }
    }

    /// A copy for another thread.
    pub fn detached(&self) -> Result<Self> {
        let value = self.value.try_borrow().map_err(|_| self.missing())?.clone().map(Array::owned).transpose()?;
        Ok(Self { name: self.name.clone(), value: value.into() })
    }

    /// Hides the value for as long as the result lasts.
    pub fn localise(&self) -> Shadowed<'_> {
        Shadowed(self, self.value.take())
    }

    /// The value as a tradfn's result.
    pub fn result(&self) -> Result<Array> {
        self.value.take().ok_or_else(Error::no_result)
    }

    /// The current value.
    #[inline(always)]
    pub fn get(&self) -> Result<Array> {
        self.read(|value| Ok(value.clone()))
    }

    /// Looks at the value without taking a share of it.
    #[inline(always)]
    pub fn read<T>(&self, look: impl FnOnce(&Array) -> Result<T>) -> Result<T> {
        match self.value.try_borrow().as_deref() {
            Ok(Some(value)) => look(value),
            _ => Err(self.missing()),
        }
    }

    /// The value, for one step that runs no other code of the program.
    #[inline(always)]
    pub fn lent(&self) -> Result<Lent<'_>> {
        let value = self.value.try_borrow().ok().and_then(|value| Ref::filter_map(value, Option::as_ref).ok());
        value.map(Lent).ok_or_else(|| self.missing())
    }

    /// The value, which the variable then lacks.
    #[inline]
    pub(crate) fn taken(&self) -> Option<Array> {
        self.value.try_borrow_mut().ok()?.take()
    }

    /// Like `read`, without making an error.
    #[inline]
    pub(crate) fn peek<T>(&self, look: impl FnOnce(&Array) -> Option<T>) -> Option<T> {
        self.value.try_borrow().ok()?.as_ref().and_then(look)
    }

    #[cold]
    fn missing(&self) -> Error {
        Error::value(format!("`{}` has no value", self.name))
    }

    /// Replaces the value.
    #[inline(always)]
    pub fn set(&self, value: Array) {
        *self.value.borrow_mut() = Some(value);
    }

    /// Changes the value in place. `change` must not use the variable.
    #[inline(always)]
    pub fn update<T>(&self, change: impl FnOnce(&mut Array) -> Result<T>) -> Result<T> {
        match self.value.try_borrow_mut().as_deref_mut() {
            Ok(Some(value)) => change(value),
            _ => Err(self.missing()),
        }
    }

    /// Changes a copy of the value, so that `change` can still read the variable.
    pub fn update_copy(&self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        let mut value = self.get()?;
        change(&mut value).map(|()| self.set(value))
    }
}
