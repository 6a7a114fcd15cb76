//! Copying items from one type of storage to another, and finding the narrowest that holds them.

use super::integer::is_integer;
use super::{Array, Char8, Char16, Char32, Draft, Element, Flat, Kind, Slice, SliceMut, each_flat, each_integer};
use crate::base::bits::Bits;
use crate::base::memory::{Scratch, StackBuffer};
use crate::base::simd::{self, math, vectorised};
use crate::{Complex, Result};
use std::ops::Range;

/// Loops over fewer items are not worth a call of their vector form.
pub(super) const FEW: usize = 8;

#[inline(always)]
fn map<T: Copy, R>(items: &[T], out: &mut [R], convert: impl Fn(T) -> R) {
    if out.len() <= FEW {
        return out.iter_mut().zip(items).take(FEW).for_each(|(slot, &item)| *slot = convert(item));
    }
    vectorised(
        #[inline(always)]
        || {
            for (slot, &item) in out.iter_mut().zip(items) {
                *slot = convert(item);
            }
        },
    );
}

/// Booleans go through bytes, a few at a time.
fn widen_bits<R: From<i8>>(bits: Bits<'_>, start: usize, out: &mut [R]) {
    const PIECE: usize = 1024;
    let mut room = StackBuffer::<PIECE>::new();
    for (piece, out) in out.chunks_mut(PIECE).enumerate() {
        let bytes = &mut room.blank()[..out.len()];
        simd::unpack(bits, start + piece * PIECE, bytes);
        map(bytes, out, R::from);
    }
}

fn item_by_item<T: Element>(source: Slice<'_>, start: usize, out: &mut [T]) {
    match source {
        Slice::Nested(items) => {
            for (slot, item) in out.iter_mut().zip(&items[start..]) {
                *slot = T::from_item(item);
            }
        }
        _ => {
            for (slot, index) in out.iter_mut().zip(start..) {
                *slot = T::from_item(&source.item(index));
            }
        }
    }
}

impl SliceMut<'_> {
    /// Copies `range` of `source` to `at` and after. This type must hold those items, or else keeps the low bits of integers.
    pub fn write(&mut self, at: usize, source: Slice<'_>, range: Range<usize>) {
        let kind = source.kind();
        if kind != self.as_slice().kind() || matches!(kind, Kind::Bool | Kind::Nested) {
            return self.convert(at, source, range);
        }
        let width = kind.bits() / 8;
        self.reborrow().raw::<u8>()[at * width..][..range.len() * width]
            .copy_from_slice(&source.raw()[range.start * width..range.end * width]);
    }

    fn convert(&mut self, at: usize, source: Slice<'_>, range: Range<usize>) {
        let (start, count) = (range.start, range.len());
        macro_rules! numbers {
            ($out:ident, $type:ty, $from_float:expr) => {{
                let out = &mut $out[at..][..count];
                each_integer!(Slice, source, |items| map(&items[range], out, |item| item as $type),
                    Slice::Float(items) => map(&items[range], out, $from_float),
                    Slice::Bool(bits) => widen_bits(bits, start, out),
                    _ => item_by_item(source, start, out),
                )
            }};
        }
        macro_rules! characters {
            ($out:ident, $type:ident) => {{
                let out = &mut $out[at..][..count];
                match source {
                    Slice::Char8(items) => map(&items[range], out, |item| $type(item.0 as _)),
                    Slice::Char16(items) => map(&items[range], out, |item| $type(item.0 as _)),
                    Slice::Char32(items) => map(&items[range], out, |item| $type(item.0 as _)),
                    _ => item_by_item(source, start, out),
                }
            }};
        }
        match self {
            Self::Bool(out) => each_integer!(Slice, source, |items| out.pack(at, &items[range], |item| item != 0),
                Slice::Float(items) => out.pack(at, &items[range], |item| item != 0.0),
                Slice::Bool(bits) => out.copy(at, bits, range),
                _ => { for (index, at) in range.zip(at..) { out.set(at, i8::from_item(&source.item(index)) != 0); } },
            ),
            Self::I8(out) if let Slice::Bool(bits) = source => simd::unpack(bits, start, &mut out[at..][..count]),
            Self::I8(out) => numbers!(out, i8, |item| math::to_int(item) as i8),
            Self::I16(out) => numbers!(out, i16, |item| math::to_int(item) as i16),
            Self::I32(out) => numbers!(out, i32, |item| math::to_int(item) as i32),
            Self::I64(out) => numbers!(out, i64, |item| item as i64),
            Self::Float(out) => numbers!(out, f64, |item| item),
            Self::Complex(out) if let Slice::Float(items) = source => {
                map(&items[range], &mut out[at..][..count], Complex::from)
            }
            Self::Complex(out) => item_by_item(source, start, &mut out[at..][..count]),
            Self::Char8(out) => characters!(out, Char8),
            Self::Char16(out) => characters!(out, Char16),
            Self::Char32(out) => characters!(out, Char32),
            Self::Nested(out) if let Slice::Nested(items) = source => {
                for (slot, item) in out[at..][..count].iter_mut().zip(&items[range]) {
                    *slot = item.clone();
                }
            }
            Self::Nested(out) => item_by_item(source, start, &mut out[at..][..count]),
        }
    }

    /// Makes `item`, which this type must hold, every item in `range`.
    pub fn fill(&mut self, range: Range<usize>, item: &Array) {
        each_flat!(SliceMut, self, |items| simd::fill(&mut items[range], Element::from_item(item)),
            Self::Bool(bits) => bits.fill(range, i8::from_item(item) != 0),
            Self::Nested(items) => items[range].fill(item.clone()),
        )
    }

    /// Makes `item`, which this type must hold, the item at `index`.
    #[inline]
    pub fn set(&mut self, index: usize, item: Array) {
        each_flat!(SliceMut, self, |items| items[index] = Element::from_item(&item),
            Self::Bool(bits) => bits.set(index, i8::from_item(&item) != 0),
            Self::Nested(items) => items[index] = item,
        )
    }
}

/// Items in a type that may not be their own.
pub(crate) enum Converted<'a, T> {
    Borrowed(&'a [T]),
    SmallArguments([T; FEW], usize),
    Many(Scratch<T>),
}

impl<T> std::ops::Deref for Converted<'_, T> {
    type Target = [T];
    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Borrowed(items) => items,
            Self::SmallArguments(room, len) => &room[..*len],
            Self::Many(items) => items,
        }
    }
}

impl<'a> Slice<'a> {
    /// Fills `out` with the items from `start` on, which `T` must hold.
    #[inline]
    pub fn read<T: Element>(self, start: usize, out: &mut [T]) {
        let count = out.len();
        T::lend_mut(out).write(0, self, start..start + count);
    }

    /// All the items as `T`, which must hold them.
    #[inline]
    pub fn to<T: Flat>(self) -> Result<Converted<'a, T>> {
        if let Some(items) = T::slice(self) {
            return Ok(Converted::Borrowed(items));
        }
        if let len @ ..=FEW = self.len() {
            let mut room = [T::zeroed(); FEW];
            self.read(0, &mut room[..len]);
            return Ok(Converted::SmallArguments(room, len));
        }
        let mut items = Scratch::blank(self.len())?;
        self.read(0, &mut items);
        Ok(Converted::Many(items))
    }

    /// The least and greatest of integers or code points, unless there are none or the storage is of another type.
    pub fn range(self) -> Option<(i64, i64)> {
        fn extremes<T: Copy + Ord + Into<i64>>(items: &[T]) -> Option<(i64, i64)> {
            let first = *items.first()?;
            let widen = |(least, most): (T, T), &item: &T| (least.min(item), most.max(item));
            let (least, most) = match items.len() {
                ..=FEW => items.iter().fold((first, first), widen),
                _ => vectorised(
                    #[inline(always)]
                    || items.iter().fold((first, first), widen),
                ),
            };
            Some((least.into(), most.into()))
        }
        each_integer!(Slice, self, |items| extremes(items),
            Self::Bool(bits) => (bits.len() > 0).then(|| (bits.find(false, 0).is_none().into(), bits.find(true, 0).is_some().into())),
            Self::Char8(_) => extremes::<u8>(self.raw()),
            Self::Char16(_) => extremes::<u16>(self.raw()),
            Self::Char32(_) => extremes::<u32>(self.raw()),
            _ => None,
        )
    }

    /// The narrowest flat type that holds the items. The search ends as soon as that is the type they have.
    pub fn narrowest_kind(self) -> Kind {
        /// `spread` gives an item, and its magnitude, as bits to be gathered.
        #[inline(always)]
        fn search<T: Copy, B>(items: &[T], own: Kind, spread: impl Fn(T) -> (B, B), kind: fn(i64, i64) -> Kind) -> Kind
        where
            B: Copy + Default + Into<i64> + std::ops::BitOr<Output = B>,
        {
            let mut found = (B::default(), B::default());
            if items.len() <= FEW {
                items
                    .iter()
                    .map(|&item| spread(item))
                    .for_each(|(item, size)| found = (found.0 | item, found.1 | size));
                return kind(found.0.into(), found.1.into()).min(own);
            }
            for piece in items.chunks(2048) {
                let gather =
                    |(all, magnitudes): (B, B), (item, magnitude): (B, B)| (all | item, magnitudes | magnitude);
                found = vectorised(
                    #[inline(always)]
                    || piece.iter().map(|&item| spread(item)).fold(found, gather),
                );
                if kind(found.0.into(), found.1.into()) >= own {
                    return own;
                }
            }
            kind(found.0.into(), found.1.into())
        }
        let integers =
            |all: i64, magnitudes| Kind::of_integer(magnitudes).max(if all < 0 { Kind::I8 } else { Kind::Bool });
        let text = |all, _| Kind::of_code_point(all as u32);
        let own = self.kind();
        each_integer!(Slice, self, |items| search(items, own, |item| (item, item ^ (item >> (8 * size_of_val(&item) - 1))), integers),
            Self::Float(items) if simd::every(items, is_integer) => {
                let spread = |item: f64| {
                    let value = math::to_int(item.clamp(-1e15, 1e15));
                    (value, value ^ (value >> 63))
                };
                search(items, Kind::I64, spread, integers)
            }
            Self::Char16(items) => search(items, own, |item| (item.0, 0), text),
            Self::Char32(items) => search(items, own, |item| (item.0, 0), text),
            _ => own,
        )
    }
}

impl Array {
    /// A copy in flat storage of `kind`, which must hold every item, or the array itself if it is so stored.
    pub(crate) fn stored_as(self, kind: Kind) -> Result<Self> {
        if self.kind() == kind || self.rank() == 0 { Ok(self) } else { Draft::copy_of(&self, kind).map(Draft::finish) }
    }

    /// The same array in the narrowest storage that holds it, if there is room for that.
    pub(crate) fn narrowed(self) -> Self {
        match self.data().narrowest_kind() {
            kind if kind == self.kind() => self,
            kind => Draft::copy_of(&self, kind).map_or(self, Draft::finish),
        }
    }

    /// The narrowest storage that is known, without a search, to hold the items.
    #[inline]
    pub(crate) fn storage_kind(&self) -> Kind {
        if self.is_simple_scalar() { Kind::of_item(self) } else { self.kind() }
    }

    /// The storage that this array needs to take in the items of `value`, which is its own if that will do.
    #[inline]
    pub(crate) fn kind_to_hold(&self, value: &Self) -> Kind {
        let (own, given) = (self.storage_kind(), value.storage_kind());
        if own == given || own == Kind::Nested || (own.is_integer() && given < own) {
            return own;
        }
        match if own.is_integer() || own.is_text() { value.data().narrowest_kind() } else { Kind::Nested } {
            narrowest if (own.is_integer() && narrowest.is_integer()) || (own.is_text() && narrowest.is_text()) => {
                own.max(narrowest)
            }
            _ => self.common_kind(value),
        }
    }

    /// The storage for the items of both.
    #[inline]
    pub(crate) fn common_kind(&self, other: &Self) -> Kind {
        match (self.storage_kind(), other.storage_kind()) {
            (own, others) if own == others => own,
            (own, others) => own.join(others).keeping_integers([self.data(), other.data()]),
        }
    }
}
