//! A Rust value for the length of one call into APL.

use crate::array::{Element, Kind, Loan, Shape, Slice, each_flat};
use crate::base::{parallel, simd};
use crate::typed::fuse::View;
use crate::{Array, Error, Result};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Fewer items than this are quicker to copy than to lend.
const FEWEST_LENT: usize = 256;

/// A Rust value lent to APL.
pub struct Argument<'a>(Form<'a>);

enum Form<'a> {
    Borrowed(&'a Array),
    Converted(Result<Array>),
    Flat(Flat<'a>),
}

/// Rust's memory, already laid out as an array's.
pub(crate) struct Flat<'a> {
    pub shape: Shape,
    pub data: Slice<'a>,
    /// Whether every item is known to be finite, as those of an array must be.
    pub is_checked: AtomicBool,
    /// Present only inside `in_place`.
    loan: Option<OnceLock<Loan>>,
    copy: OnceLock<Result<Array>>,
}

impl<'a> Argument<'a> {
    #[inline]
    pub(crate) fn flat(shape: Shape, data: Slice<'a>) -> Self {
        Self(Form::Flat(Flat { shape, data, is_checked: false.into(), loan: None, copy: OnceLock::new() }))
    }

    #[inline]
    pub(crate) fn converted(array: Result<Array>) -> Self {
        Self(Form::Converted(array))
    }

    #[inline]
    pub(crate) fn borrowed(array: &'a Array) -> Self {
        Self(Form::Borrowed(array))
    }

    /// The value as an array.
    #[inline(always)]
    pub fn array(&self) -> Result<Array> {
        self.lent().cloned()
    }

    /// The same, without taking a share of it.
    #[inline(always)]
    pub fn lent(&self) -> Result<&Array> {
        match &self.0 {
            Form::Borrowed(array) => Ok(array),
            Form::Converted(Ok(array)) => Ok(array),
            Form::Converted(Err(error)) => Err(error.again()),
            Form::Flat(flat) => flat.lent(),
        }
    }

    /// A copy for another thread.
    pub fn detached(&self) -> Result<Argument<'static>> {
        self.array()?.owned().map(|array| Argument::converted(Ok(array)))
    }

    /// The same items in another shape, which has as many.
    pub(crate) fn reshaped(self, shape: &[usize]) -> Self {
        match (self.0, crate::array::item_count(shape)) {
            (_, Err(error)) => Self::converted(Err(error)),
            (Form::Flat(flat), _) if !shape.is_empty() => Self::flat(shape.into(), flat.data),
            (Form::Flat(flat), _) => Self::converted(flat.array().and_then(|array| array.reshaped(shape))),
            (Form::Borrowed(array), _) => Self::converted(array.clone().reshaped(shape)),
            (Form::Converted(array), _) => Self::converted(array.and_then(|array| array.reshaped(shape))),
        }
    }

    /// The share of `range` in a vector of `len` items, or all of a scalar, if it is one of those.
    pub(crate) fn part(&self, range: std::ops::Range<usize>, len: usize) -> Option<Argument<'_>> {
        match &self.0 {
            Form::Flat(Flat { shape, data, .. }) if **shape == [len] => {
                let items = each_flat!(Slice, *data, |items| Element::lend(&items[range.clone()]), _ => return None,);
                Some(Argument::flat(smallvec::smallvec![range.len()], items))
            }
            Form::Flat(_) => None,
            _ => match self.lent().ok()? {
                scalar if scalar.is_simple_scalar() => Some(Argument::borrowed(scalar)),
                vector => vector
                    .has_shape(&[len])
                    .then(|| Argument::converted(vector.shared_part(range.start, &[range.len()]))),
            },
        }
    }

    /// The value as a kernel's input.
    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Form::Borrowed(array) => array.view(),
            Form::Converted(Ok(array)) => array.view(),
            Form::Converted(Err(error)) => View::invalid(error),
            Form::Flat(flat) => View::host(flat),
        }
    }

    /// Allows a loan if that is worth while, and tells whether it did.
    #[inline]
    fn allow_loan(&mut self) -> bool {
        let Form::Flat(flat) = &mut self.0 else { return false };
        flat.loan = (flat.data.len() >= FEWEST_LENT).then(OnceLock::new);
        flat.loan.is_some()
    }

    #[inline]
    fn is_in_use(&self) -> bool {
        matches!(&self.0, Form::Flat(Flat { loan: Some(loan), .. }) if loan.get().is_some_and(Loan::is_in_use))
    }
}

impl Flat<'_> {
    pub fn is_lent(&self) -> bool {
        self.loan.is_some()
    }

    pub fn array(&self) -> Result<Array> {
        self.lent().cloned()
    }

    #[inline]
    pub fn lent(&self) -> Result<&Array> {
        match (self.loan.as_ref().and_then(OnceLock::get), self.copy.get()) {
            (Some(loan), _) => Ok(loan.array()),
            (_, Some(Ok(copy))) => Ok(copy),
            _ => self.first_lent(),
        }
    }

    #[cold]
    fn first_lent(&self) -> Result<&Array> {
        if !self.is_checked.load(Relaxed) {
            require_finite(self.data)?;
            self.is_checked.store(true, Relaxed);
        }
        // Few integers may fit in the `Array` itself once they are narrow.
        let kind = || {
            if self.data.len() <= FEWEST_LENT && self.data.kind() != Kind::Float {
                self.data.narrowest_kind()
            } else {
                self.data.kind()
            }
        };
        let copy = || Array::copied_as(kind(), &self.shape, self.data);
        match &self.loan {
            // SAFETY: `in_place` owns this argument, and drops it before its data can end.
            Some(loan) => Ok(loan.get_or_init(|| unsafe { Loan::new(&self.shape, self.data) }).array()),
            None => self.copy.get_or_init(copy).as_ref().map_err(Error::again),
        }
    }
}

pub(crate) fn require_finite(data: Slice<'_>) -> Result<()> {
    let Slice::Float(items) = data else { return Ok(()) };
    match parallel::map(items.len(), parallel::GRAIN, &|range| simd::all_finite(&items[range]).then_some(())) {
        Some(_) => Ok(()),
        None => items.iter().try_for_each(|&item| finite(item).map(drop)),
    }
}

pub(crate) fn finite(value: f64) -> Result<f64> {
    if value.is_finite() { Ok(value) } else { Err(Error::domain(format!("APL has no number for {value}"))) }
}

/// Runs `program`, which reads the slices among `arguments` without copying them.
#[inline]
pub fn in_place<const N: usize>(
    mut arguments: [Argument<'_>; N],
    program: impl FnOnce([&Argument<'_>; N]) -> Result<Array>,
) -> Result<Array> {
    let _lending = arguments.each_mut().map(Argument::allow_loan).contains(&true).then(Loan::announce);
    let result = program(arguments.each_ref())?;
    if arguments.iter().any(Argument::is_in_use) { result.owned() } else { Ok(result) }
}

/// Like `in_place`, for a `program` that may keep what it is given. Anything but a kernel reads a copy.
#[inline]
pub fn by_value<const N: usize>(
    arguments: [Argument<'_>; N],
    program: impl FnOnce([&Argument<'_>; N]) -> Result<Array>,
) -> Result<Array> {
    program(arguments.each_ref())
}
