//! Scalar versions that run a whole loop or none of it, and the arrays of rank `R` that they read and write.

use crate::array::{Draft, Integer, Kind, Scalar, Slice, SliceMut, each_integer};
use crate::dfn::Variable;
use crate::fuse::View;
use crate::scalar::{Call, Level, Machine, Number, Rules, Unboxed, exact, unless_failed};
use crate::{Array, Context};

/// An array that is only read.
#[derive(Clone, Copy, Debug)]
pub struct Items<'a, const R: usize> {
    shape: [usize; R],
    data: Slice<'a>,
}

impl<'a, const R: usize> Items<'a, R> {
    /// The array, if it has this rank.
    #[inline]
    pub fn of(view: View<'a>) -> Option<Self> {
        Some(Self { shape: view.shape().try_into().ok()?, data: view.valid_data()? })
    }

    /// `≢⍵`
    #[inline(always)]
    pub fn tally(self) -> i64 {
        self.shape[0] as i64
    }
}

/// A variable's array, taken out to be changed in place. It goes back unchanged unless it is kept.
pub struct Changing<'a, const R: usize> {
    home: &'a Variable,
    shape: [usize; R],
    data: Draft,
    undo: Undo,
}

/// A copy at the start would make a short loop over a long array slow, so the first changes are logged.
enum Undo {
    Log(Vec<(usize, Scalar)>),
    Copy(Draft),
}

impl<'a, const R: usize> Changing<'a, R> {
    /// The value of `home`, if it has this rank and holds real numbers.
    pub fn take(home: &'a Variable) -> Option<Self> {
        let take = |array: &mut Array| {
            let shape = array.shape().try_into().ok().filter(|_| array.kind() <= Kind::Float)?;
            let data = Draft::taken_from(array, array.kind()).ok()?;
            Some(Self { home, shape, data, undo: Undo::Log(Vec::new()) })
        };
        home.update(|array| Ok(take(array))).ok()?
    }

    /// The items as they are now.
    #[inline(always)]
    pub fn items(&self) -> Items<'_, R> {
        Items { shape: self.shape, data: self.data.written() }
    }

    /// Gives the variable its new value.
    pub fn keep(mut self) {
        self.undo = Undo::Log(Vec::new());
    }

    #[inline(always)]
    fn set(&mut self, position: usize, value: Scalar) -> Option<()> {
        match (replace(&mut self.data, position, value), &mut self.undo) {
            (None, _) => self.widen(position, value),
            (Some(_), Undo::Copy(_)) => Some(()),
            (Some(old), Undo::Log(log)) => {
                log.push((position, old));
                if log.len() == log.capacity() { self.grow_log() } else { Some(()) }
            }
        }
    }

    #[cold]
    fn grow_log(&mut self) -> Option<()> {
        let most = self.data.written().len() / 16;
        match &mut self.undo {
            Undo::Log(log) if log.len() < most => log.try_reserve(64).ok(),
            _ => self.copy_original(),
        }
    }

    fn copy_original(&mut self) -> Option<()> {
        if let Undo::Log(log) = &self.undo {
            let mut original = self.data.copied(self.data.written().kind()).ok()?;
            undo(&mut original, log);
            self.undo = Undo::Copy(original);
        }
        Some(())
    }

    #[cold]
    fn widen(&mut self, position: usize, value: Scalar) -> Option<()> {
        self.copy_original()?;
        let (items, item) = (self.data.written(), Array::from(value));
        let kind = items.kind().join(Kind::of_item(&item)).keeping_integers([items, item.data()]);
        self.data = (kind != Kind::Nested).then(|| self.data.copied(kind).ok())??;
        replace(&mut self.data, position, value).map(drop)
    }
}

impl<const R: usize> Drop for Changing<'_, R> {
    fn drop(&mut self) {
        match &mut self.undo {
            Undo::Log(log) => undo(&mut self.data, log),
            Undo::Copy(original) => std::mem::swap(&mut self.data, original),
        }
        self.home.set(std::mem::take(&mut self.data).finish());
    }
}

fn undo(data: &mut Draft, log: &[(usize, Scalar)]) {
    log.iter().rev().for_each(|&(position, old)| _ = replace(data, position, old));
}

/// Stores `value` and gives the item that was there, unless the storage is too narrow.
#[inline(always)]
fn replace(data: &mut Draft, position: usize, value: Scalar) -> Option<Scalar> {
    use std::mem::replace;
    let whole = || value.integer();
    let mut data = data.data();
    Some(each_integer!(SliceMut, &mut data, |items| Scalar::Int(replace_integer(items.get_mut(position)?, whole()?)?),
        SliceMut::Float(items) => match value {
            Scalar::Float(real) => Scalar::Float(replace(items.get_mut(position)?, real)),
            _ => Scalar::Float(replace(items.get_mut(position)?, whole().filter(|_| !value.is_wide())? as f64)),
        },
        SliceMut::Bool(bits) => {
            let flag = whole().filter(|flag| matches!(flag, 0 | 1) && position < bits.as_bits().len())?;
            let old = bits.as_bits().get(position);
            bits.set(position, flag == 1);
            Scalar::Int(old.into())
        }
        _ => return None,
    ))
}

#[inline(always)]
fn replace_integer<T: Integer>(item: &mut T, value: i64) -> Option<i64> {
    let narrow = Some(T::wrapping(value)).filter(|&narrow| narrow.into() == value)?;
    Some(std::mem::replace(item, narrow).into())
}

impl<A: Number, L: Level> Machine<'_, A, L> {
    #[inline(always)]
    fn position<const R: usize>(&self, shape: [usize; R], indices: [i64; R]) -> Option<usize> {
        indices.into_iter().zip(shape).try_fold(0, |before, (index, length)| {
            let offset = index.wrapping_sub(self.origin) as usize;
            unless_failed(offset >= length, ()).map(|()| before * length + offset)
        })
    }

    /// A variable's value, if it has one of this form.
    #[inline]
    pub fn load<T: Unboxed>(&self, variable: &Variable) -> Option<T> {
        self.fetch(&variable)
    }

    /// Assigns `value`, if there is one.
    #[inline]
    pub fn store(&self, mut variable: &Variable, value: Option<impl Unboxed>) {
        value.into_iter().for_each(|value| self.save(&mut variable, value));
    }

    /// The item at `position` of the ravel, counted from 0.
    #[inline(always)]
    pub fn nth<const R: usize>(&self, items: Items<'_, R>, position: i64) -> Option<A> {
        let position = position as usize;
        Some(match items.data {
            Slice::I64(items) => self.to(*items.get(position)?),
            Slice::Float(items) => self.to(self.noted(exact(*items.get(position)?, self.limits))),
            Slice::Bool(bits) => A::from((position < bits.len()).then(|| bits.get(position))?.into()),
            Slice::I16(items) => A::from((*items.get(position)?).into()),
            Slice::I32(items) => A::from(*items.get(position)?),
            Slice::I8(items) => A::from((*items.get(position)?).into()),
            _ => return None,
        })
    }

    /// `items[i;j;…]`
    #[inline(always)]
    pub fn get<const R: usize>(&self, items: Items<'_, R>, indices: [i64; R]) -> Option<A> {
        self.nth(items, self.position(items.shape, indices)? as i64)
    }

    /// `array[i;j;…]←value`
    #[inline(always)]
    pub fn set<const R: usize, N: Number>(
        &self,
        array: &mut Changing<'_, R>,
        indices: [i64; R],
        value: N,
    ) -> Option<()> {
        let value = value.if_float().map_or_else(|| Scalar::Int(self.to(value)), Scalar::Float);
        array.set(self.done(self.position(array.shape, indices)?)?, value)
    }
}

/// Runs a loop's scalar version in integers, or else in floats. One that gives up has changed nothing.
#[inline]
pub fn attempt_loop(
    cx: &Context,
    in_integers: impl FnOnce(Call<'_, i64>) -> Option<usize>,
    in_floats: impl FnOnce(Call<'_, f64>) -> Option<usize>,
) -> Option<usize> {
    let rules = Rules::of(cx);
    in_integers(rules.call()).or_else(|| in_floats(rules.call()))
}
