//! Joining arrays: catenate, laminate, raze, couple and pair.
//!
//! A join along the leading axis appends to the left argument's storage, so `a,←x` takes amortised constant time.

use super::argument::{at_least_vector, checked_length, misfit, mismatch, needed, no_inverse, require_vector};
use super::axis::{axis_index, fractional_axis, section, span, with_length};
use super::reshape::{insert_axis, ravel, ravel_axes, reshape, table};
use super::{functions, matches};
use crate::array::moves::{Stretch, interleaved};
use crate::array::{Builtin, Draft, Kind, Shape, Slice, SliceMut, item_count};
use crate::base::{memory, parallel, simd};
use crate::{Array, Context, Error, Result};

/// A smaller array is as quick to copy as to extend, and would keep room that it may never use.
const FEWEST_EXTENDED_BYTES: usize = 256;

functions! {
    /// `,`: ravel, catenate and laminate.
    Catenate {
        monadic: |_, w| ravel(w),
        dyadic: |_, a, w| match a.joined_short(&w) {
            Some(short) => Ok(short),
            None => catenate_longer(joined_rank(&a, &w) - 1, a, w),
        },
        with_axis: |cx, axis, a, w| match a {
            Some(a) => join_at(cx, axis, a, w),
            None => ravel_axes(cx, axis, w),
        },
        identity: |_, prototype| emptied(prototype, prototype.rank().saturating_sub(1)),
        inverse: |cx, a, w| unjoin(cx, w.rank().saturating_sub(1), a, w, true),
        left_inverse: |cx, right, w| unjoin(cx, w.rank().saturating_sub(1), Some(right), w, false),
        builtin: Builtin::Catenate,
    }
    /// `⍪`: table, and catenate along the first axis.
    CatenateFirst {
        monadic: |_, w| table(w),
        dyadic: |_, a, w| catenate(0, a, w),
        with_axis: |cx, axis, a, w| join_at(cx, axis, needed(a, "⍪")?, w),
        identity: |_, prototype| emptied(prototype, 0),
        inverse: |cx, a, w| unjoin(cx, 0, a, w, true),
        left_inverse: |cx, right, w| unjoin(cx, 0, Some(right), w, false),
        builtin: Builtin::CatenateFirst,
    }
    /// `∾`: raze, which joins the items of a vector along their first axis.
    Raze { monadic: |_, w| raze(&w) }
    /// `≍`: solo and couple, which add a leading axis.
    Couple {
        monadic: |_, w| insert_axis(w, 0),
        dyadic: |_, a, w| if a.shape() == w.shape() { laminate(0, a, w) } else { Err(mismatch("≍", a.shape(), w.shape())) },
    }
    /// `⍮`: a vector whose items are the arguments.
    Pair {
        monadic: |_, w| memory::require_room().map(|()| Array::nested(&[1], [w])),
        dyadic: |_, a, w| memory::require_room().map(|()| Array::nested(&[2], [a, w])),
    }
}

#[inline]
fn joined_rank(a: &Array, w: &Array) -> usize {
    a.rank().max(w.rank()).max(1)
}

/// `w` with no positions along `axis`.
pub(super) fn emptied(w: &Array, axis: usize) -> Result<Array> {
    section(&at_least_vector(w.clone())?, axis, 0, 0)
}

fn join_at(cx: &Context, axis: &Array, a: Array, w: Array) -> Result<Array> {
    match fractional_axis(cx, axis, a.rank().max(w.rank()))? {
        Some(position) => laminate(position, a, w),
        None => catenate(axis_index(cx, axis, joined_rank(&a, &w))?, a, w),
    }
}

fn laminate(position: usize, a: Array, w: Array) -> Result<Array> {
    let mut shape = Shape::from_slice(match (a.shape(), w.shape()) {
        ([], shape) | (shape, []) => shape,
        (left, right) if left == right => left,
        (left, right) => return Err(mismatch("laminate", left, right)),
    });
    shape.insert(position, 2);
    if let Some(result) = laminate_floats(position, a.shape(), a.data(), w.data())? {
        return Ok(result);
    }
    side_by_side(&shape, position, [1, 1], a, w)
}

/// Laminates large arrays of floats, both of `shape`, on several threads, unless one is not finite.
pub(crate) fn laminate_floats(
    position: usize,
    shape: &[usize],
    left: Slice<'_>,
    right: Slice<'_>,
) -> Result<Option<Array>> {
    const PIECE: usize = 128;
    let (Slice::Float(left), Slice::Float(right)) = (left, right) else { return Ok(None) };
    if left.len() < parallel::GRAIN || left.len() != right.len() {
        return Ok(None);
    }
    let (frame, cell) = shape.split_at(position);
    let (shape, row) = ([frame, &[2], cell].concat(), span(cell));
    if (2..16).contains(&row) {
        return Ok(None);
    }
    let work = |range: std::ops::Range<usize>, slots: &mut parallel::Slots<'_, f64>| {
        let mut write = |items: &[f64]| simd::all_finite(items).then(|| slots.copy(items));
        let (left, right) = (&left[range.start / 2..range.end / 2], &right[range.start / 2..]);
        if row > 1 {
            let mut rows = left.chunks(row).zip(right.chunks(row)).flat_map(<[_; 2]>::from);
            return rows.try_for_each(|row| row.chunks(8 * PIECE).try_for_each(&mut write));
        }
        let pairs = &mut simd::Aligned([[0.0; 2]; PIECE]).0;
        left.chunks(PIECE).zip(right.chunks(PIECE)).try_for_each(|(left, right)| {
            [left, right].into_iter().for_each(simd::read_ahead);
            simd::vectorised(|| {
                pairs.iter_mut().zip(left.iter().zip(right)).for_each(|(pair, (&x, &y))| *pair = [x, y])
            });
            write(pairs[..left.len()].as_flattened())
        })
    };
    let items = parallel::fill(item_count(&shape)?, parallel::GRAIN.next_multiple_of(2 * row), &work)?;
    Ok(items.map(|items| Array::new(&shape, items)))
}

/// How many positions `part` adds along `axis` to a result whose other axes are as in `whole`.
#[inline]
pub(crate) fn contribution(part: &[usize], whole: &[usize], axis: usize) -> Option<usize> {
    let fits = |rest: &[usize]| part[..axis].iter().eq(&whole[..axis]) && rest.iter().eq(&whole[axis + 1..]);
    match whole.len().checked_sub(part.len())? {
        _ if part.is_empty() => Some(1),
        0 => fits(&part[axis + 1..]).then(|| part[axis]),
        1 => fits(&part[axis..]).then_some(1),
        _ => None,
    }
}

/// `a,[axis]w`
#[inline]
pub(crate) fn catenate(axis: usize, a: Array, w: Array) -> Result<Array> {
    a.joined_short(&w).map_or_else(|| catenate_longer(axis, a, w), Ok)
}

#[inline(never)]
fn catenate_longer(axis: usize, mut a: Array, mut w: Array) -> Result<Array> {
    let (left, right) = (a.len(), w.len());
    if a.rank() > 1 || w.rank() > 1 || left + right == 0 {
        return catenate_any(axis, a, w);
    } else if left == 0 || right == 0 {
        return at_least_vector(if left == 0 { w } else { a });
    }
    let kind = a.common_kind(&w);
    if kind.bytes(left) >= FEWEST_EXTENDED_BYTES {
        return if a.push(&w).is_some() { Ok(a) } else { catenate_any(axis, a, w) };
    }
    let mut draft = Draft::new(kind, &[left + right])?;
    let mut items = draft.data();
    for (part, at) in [(&mut a, 0), (&mut w, left)] {
        match (&mut items, part.len()) {
            (SliceMut::Nested(slots), len) if let Some(SliceMut::Nested(own)) = part.data_mut() => {
                slots[at..][..len].swap_with_slice(own)
            }
            (items, 1) => items.set(at, part.item(0)),
            (items, len) => items.write(at, part.data(), 0..len),
        }
    }
    Ok(draft.finish())
}

fn catenate_any(axis: usize, mut a: Array, w: Array) -> Result<Array> {
    let higher = if a.rank() >= w.rank() { a.shape() } else { w.shape() };
    let higher = if higher.is_empty() { &[1] } else { higher };
    let (Some(left), Some(right)) = (contribution(a.shape(), higher, axis), contribution(w.shape(), higher, axis))
    else {
        let message = misfit("catenate", a.shape(), w.shape());
        return Err(if a.rank().abs_diff(w.rank()) > 1 { Error::rank(message) } else { Error::length(message) });
    };
    let shape = with_length(higher, axis, checked_length(left.saturating_add(right))?);
    // Room to grow is only worth having when what is added is the smaller part.
    let is_extended = axis == 0 && a.rank() == shape.len() && (1..=left).contains(&right) && a.is_unique();
    if is_extended && a.kind().bytes(a.len()) >= FEWEST_EXTENDED_BYTES {
        return extend(&mut a, right, &w).map(|()| a);
    }
    side_by_side(&shape, axis, [left, right], a, w)
}

/// Adds `value`, which is a scalar or so many major `cells`, to an array that has an axis and items.
#[inline]
pub(crate) fn extend(target: &mut Array, cells: usize, value: &Array) -> Result<()> {
    let kind = target.kind_to_hold(value);
    if value.rank() == 0 && target.rank() > 1 {
        return target.append(kind, cells, reshape(&target.shape()[1..], value.clone())?.data());
    }
    target.append(kind, cells, value.data())
}

/// An array of `shape`, to one axis of which each argument gives so many positions.
fn side_by_side(shape: &[usize], axis: usize, [left, right]: [usize; 2], a: Array, w: Array) -> Result<Array> {
    fn strand<'a>(part: &'a Array, len: usize) -> Stretch<'a> {
        match part.data() {
            Slice::Nested([item]) => Stretch::Filled(item, len),
            _ if part.rank() == 0 => Stretch::Filled(part, len),
            items => Stretch::whole(items, len),
        }
    }
    if item_count(shape)? == 0 {
        return a.without_items(shape);
    }
    if left == 0 || right == 0 {
        return reshape(shape, if left == 0 { w } else { a });
    }
    let (kind, rows, cell) = (a.common_kind(&w), span(&shape[..axis]), span(&shape[axis + 1..]));
    // Short rows are converted all at once.
    let converted = |part: Array, len: usize| match kind {
        _ if rows < 8 || len >= 256 || kind == Kind::Nested => Ok(part),
        _ => part.stored_as(kind),
    };
    let (a, w) = (converted(a, left * cell)?, converted(w, right * cell)?);
    interleaved(kind, shape, rows, [strand(&a, left * cell), strand(&w, right * cell)])
}

/// An array of `shape` that holds the items of all `parts` in order. There must be at least one item.
pub(crate) fn concatenate(shape: &[usize], parts: &[Array]) -> Result<Array> {
    let mut draft = Draft::new(joined_kind(parts.iter().filter(|part| !part.is_empty())), shape)?;
    write_all(&mut draft, 0, parts);
    Ok(draft.finish())
}

/// The storage for the items of all `parts`.
#[inline]
pub(super) fn joined_kind<'a>(parts: impl Iterator<Item = &'a Array> + Clone) -> Kind {
    let kind = parts.clone().map(Array::storage_kind).reduce(Kind::join).unwrap_or(Kind::Bool);
    kind.keeping_integers(parts.map(Array::data))
}

/// Writes the items of `parts` from `at` on, and gives where they end. It may spoil the items after those.
pub(super) fn write_all(draft: &mut Draft, mut at: usize, parts: &[Array]) -> usize {
    let kind = draft.written().kind();
    if matches!(kind, Kind::Bool | Kind::Nested) {
        let mut items = draft.data();
        for part in parts {
            items.write(at, part.data(), 0..part.len());
            at += part.len();
        }
        return at;
    }
    let (bytes, width) = (draft.items::<u8>(), kind.bits() / 8);
    for part in parts {
        let (rest, len) = (&mut bytes[at * width..], part.len());
        match part.short_key() {
            // A short vector's items start its words, and copying those whole needs no branch on its length.
            Some(words) if let (Some(room), true) = (rest.first_chunk_mut(), part.kind() == kind) => {
                *room = words.to_le_bytes()
            }
            _ if let (Some(&[first, second]), true, Some(room)) =
                (part.chunks(), part.kind() == kind, rest.first_chunk_mut()) =>
            {
                *room = bytemuck::cast::<_, [u8; 32]>([first, second])
            }
            _ if part.kind() == kind => rest[..len * width].copy_from_slice(part.data().raw()),
            _ if len > 0 => SliceMut::in_bytes(kind, rest, len).write(0, part.data(), 0..len),
            _ => {}
        }
        at += len;
    }
    at
}

fn raze(w: &Array) -> Result<Array> {
    require_vector(w, "the argument of ∾")?;
    if w.is_empty() {
        return emptied(&w.fill()?, 0);
    }
    let Slice::Nested(parts) = w.data() else { return ravel(w.clone()) };
    let highest = parts.iter().map(Array::shape).max_by_key(|shape| shape.len()).filter(|shape| !shape.is_empty());
    let (highest, mut length) = (highest.unwrap_or(&[1]), 0_usize);
    for part in parts {
        let added = contribution(part.shape(), highest, 0).ok_or_else(|| mismatch("∾", highest, part.shape()))?;
        length = length.saturating_add(added);
    }
    let shape = with_length(highest, 0, checked_length(length)?);
    if shape.contains(&0) {
        return parts[0].without_items(&shape);
    }
    if shape.len() == 1 {
        return concatenate(&shape, parts);
    }
    let extended =
        |part: &Array| if part.rank() == 0 { reshape(&highest[1..], part.clone()) } else { Ok(part.clone()) };
    concatenate(&shape, &memory::try_collect(parts.iter().map(extended))?)
}

/// Removes `part` from the front or the back of `w`, where it must be.
fn unjoin(cx: &Context, axis: usize, part: Option<Array>, w: Array, front: bool) -> Result<Array> {
    let failure = || no_inverse("catenate");
    let part = part.filter(|part| w.rank() >= part.rank().max(1)).ok_or_else(failure)?;
    let removed = contribution(part.shape(), w.shape(), axis).ok_or_else(failure)?;
    let kept = w.shape()[axis].checked_sub(removed).ok_or_else(failure)?;
    let rest = section(&w, axis, if front { removed } else { 0 }, kept)?;
    let rejoined = if front { catenate(axis, part, rest.clone()) } else { catenate(axis, rest.clone(), part) }?;
    if matches(cx, &rejoined, &w)? { Ok(rest) } else { Err(failure()) }
}
