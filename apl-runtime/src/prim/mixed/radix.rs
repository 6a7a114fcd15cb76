//! Decode and encode. Integers have loops of their own, which take a piece of the values through all their digits.
//! Other numbers, and overflow, go through the scalar functions.

use super::argument::{at_least_vector, misfit, no_inverse};
use super::functions;
use super::reshape::reshape;
use crate::array::integer::is_small;
use crate::array::{
    Draft, Integer, Kind, ScalarOp, Settings, Shape, Slice, SliceMut, each_integer, from_ravels, item_count,
};
use crate::base::memory;
use crate::base::memory::StackBuffer;
use crate::base::simd::vectorised;
use crate::prim::scalar::Extended;
use crate::prim::{Divide, Minus, Residue, Transpose};
use crate::{Array, Context, Error, Function, Result};

const PIECE_BYTES: usize = 8 << 10;
/// Fewer values than this are taken one at a time.
const FEW: usize = 8;

functions! {
    /// `⊥`: decode.
    Decode {
        dyadic: |cx, a, w| match (a.as_scalar(), w.shape()) {
            (Some(_), &[length]) if length > 0 && a.kind().max(w.kind()).is_numeric() => decode_one(cx, a.data(), w.data(), w.len()),
            _ => decode(cx, at_least_vector(a)?, at_least_vector(w)?),
        },
        inverse: |cx, a, w| {
            let radix = a.ok_or_else(|| no_inverse("⊥"))?;
            encode(cx, &if radix.rank() == 0 { enough_digits(radix, &w)? } else { radix }, &w)
        },
    }
    /// `⊤`: encode.
    Encode {
        dyadic: |cx, a, w| encode(cx, &a, &w),
        identity: |_, _| Ok(Array::int(0)),
        inverse: |cx, a, w| Decode.dyadic(cx, a.ok_or_else(|| no_inverse("⊤"))?, w),
    }
}

fn require_numbers(glyph: &str, a: &Array, w: &Array) -> Result<()> {
    if [a, w].iter().all(|side| side.is_numeric() || side.is_empty()) {
        return Ok(());
    }
    Err(Error::domain(format!("the arguments of {glyph} must be simple numeric arrays")))
}

/// `radix`, repeated for each digit that the largest item of `w` needs.
fn enough_digits(radix: Array, w: &Array) -> Result<Array> {
    if let (Some(base @ 2..), Some(value @ 0..)) = (radix.as_int(), w.as_int()) {
        return reshape(&[value.max(1).ilog(base) as usize + 1], radix);
    }
    let base = radix.to_floats("the radix")?[0];
    let values = w.to_floats("the argument of the inverse of ⊥")?;
    if base <= 1.0 || values.iter().any(|&value| value < 0.0) {
        return Err(no_inverse("⊥"));
    }
    if let (Some(base), true) = (radix.integer(), w.data().are_integers()) {
        let largest = w.items().filter_map(|item| item.integer()).fold(1, i64::max);
        return reshape(&[largest.ilog(base) as usize + 1], radix);
    }
    let largest = values.iter().copied().fold(1.0, f64::max);
    let estimate = largest.log(base).round();
    reshape(&[estimate as usize + usize::from(base.powf(estimate) <= largest)], radix)
}

fn decode(cx: &Context, a: Array, w: Array) -> Result<Array> {
    require_numbers("⊥", &a, &w)?;
    let (frame, cell) = (&a.shape()[..a.rank() - 1], &w.shape()[1..]);
    let (radices, digits) = (a.shape()[a.rank() - 1], w.tally());
    if radices != digits && radices != 1 && digits != 1 {
        return Err(Error::length(misfit("⊥", a.shape(), w.shape())));
    }
    let places = if radices == 1 { digits } else { radices };
    let shape: Shape = frame.iter().chain(cell).copied().collect();
    if item_count(&shape)? == 0 || places == 0 {
        return reshape(&shape, Array::int(0));
    }
    if shape.is_empty() {
        return decode_one(cx, a.data(), w.data(), places);
    }
    let (rows, size) = (a.len() / radices, w.len() / digits);
    if rows == 1
        && let Some(totals) = decode_integers(&a, &w, places, &shape)?
    {
        return Ok(totals);
    }
    let columns = Transpose.monadic(cx, a.reshaped(&[rows, radices])?)?;
    let digit = |place: usize| w.shared_part(place.min(digits - 1) * size, &[size]);
    (1..places).try_fold(reshape(&shape, digit(0)?)?, |totals, place| {
        let radix = columns.shared_part(place.min(radices - 1) * rows, &[rows])?;
        let scaled =
            ScalarOp::Times.paired(cx, &shape, Extended { array: &radix, times: size }, Extended::of(&totals))?;
        ScalarOp::Plus.paired(cx, &shape, Extended::of(&scaled), Extended::of(&digit(place)?))
    })
}

/// The value of a vector of digits. Either argument may have one item for all the `places`.
fn decode_one(cx: &Context, radices: Slice<'_>, digits: Slice<'_>, places: usize) -> Result<Array> {
    /// The value of as many digits as do not overflow, and how many those are.
    fn leading<T: Integer>(radix: i64, digits: &[T]) -> (Array, usize) {
        let mut total = 0_i64;
        for (place, &digit) in digits.iter().enumerate() {
            let next = total.checked_mul(radix).and_then(|scaled| scaled.checked_add(digit.into()));
            let Some(next) = next else { return (Array::int(total), place) };
            total = next;
        }
        (Array::int(total), digits.len())
    }
    if let (Slice::Float(&[radix]), true) = (radices, digits.kind() <= Kind::Float && digits.len() == places) {
        let step = |total: f64, place| {
            Some(total * radix)
                .filter(|&scaled| is_small(scaled))
                .and_then(|scaled| Some(scaled + digits.item(place).as_real()?).filter(|&total| is_small(total)))
        };
        if let Some(total) = (0..places).try_fold(0.0, step) {
            return Ok(Array::float(total));
        }
    }
    let (mut total, done) = match radices.item(0).integer().filter(|_| radices.len() == 1) {
        Some(2)
            if let (Slice::Bool(bits), 1..64) = (digits, places)
                && bits.len() == places =>
        {
            (Array::int((bits.word_at(0).reverse_bits() >> (64 - places)) as i64), places)
        }
        Some(radix) => each_integer!(Slice, digits, |digits| leading(radix, digits), _ => (digits.item(0), 1)),
        None => (digits.item(0), 1),
    };
    for place in done..places {
        let scaled = ScalarOp::Times.on_borrowed(cx, &radices.item(place.min(radices.len() - 1)), &total)?;
        total = ScalarOp::Plus.on_borrowed(cx, &scaled, &digits.item(place.min(digits.len() - 1)))?;
    }
    Ok(total)
}

/// One list of radices on the columns of `w`, if all are integers and no total can overflow.
fn decode_integers(a: &Array, w: &Array, places: usize, shape: &[usize]) -> Result<Option<Array>> {
    fn run<T: Integer>(radices: &[i64], w: &Array, places: usize, shape: &[usize]) -> Result<Array> {
        let (mut draft, mut room, size) =
            (Draft::new(T::KIND, shape)?, StackBuffer::<PIECE_BYTES>::new(), w.len() / w.tally());
        let room = room.blank::<T>();
        for (totals, start) in draft.items::<T>().chunks_mut(room.len()).zip((0..).step_by(room.len())) {
            w.data().read(start, totals);
            for place in 1..places {
                let (radix, digits) = (radices[place.min(radices.len() - 1)], &mut room[..totals.len()]);
                w.data().read(place.min(w.tally() - 1) * size + start, digits);
                vectorised(
                    #[inline(always)]
                    || {
                        for (total, &digit) in totals.iter_mut().zip(&*digits) {
                            *total = T::wrapping(radix.wrapping_mul((*total).into()).wrapping_add(digit.into()));
                        }
                    },
                );
            }
        }
        Ok(draft.finish())
    }
    let Some((least, most)) = w.data().range().filter(|_| a.kind().max(w.kind()).is_integer()) else { return Ok(None) };
    let (radices, digit) = (a.data().to::<i64>()?, least.unsigned_abs().max(most.unsigned_abs()));
    let grow = |bound: u64, place: usize| {
        bound.checked_mul(radices[place.min(radices.len() - 1)].unsigned_abs().max(1))?.checked_add(digit)
    };
    let Some(Ok(bound)) = (1..places).try_fold(digit, grow).map(i64::try_from) else { return Ok(None) };
    Ok(Some(match Kind::of_integer(bound) {
        Kind::I64 => run::<i64>(&radices, w, places, shape)?,
        Kind::I32 => run::<i32>(&radices, w, places, shape)?,
        _ => run::<i16>(&radices, w, places, shape)?,
    }))
}

fn encode(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    if let Some(digits) = w.as_int().and_then(|value| encode_one(a, value)) {
        return Ok(digits);
    }
    require_numbers("⊤", a, w)?;

    let shape: Shape = a.shape().iter().chain(w.shape()).copied().collect();
    if item_count(&shape)? == 0 {
        return reshape(&shape, Array::int(0));
    }
    if w.kind() == Kind::Nested {
        // Each wide integer must take the loop for integers, where no step can overflow.
        let mut encoded = memory::reserve(w.len())?;
        w.items().try_for_each(|value| encode(cx, a, &value).map(|digits| encoded.push(digits)))?;
        let digits = (0..a.len()).flat_map(|place| encoded.iter().map(move |digits| digits.item(place)));
        return Ok(Array::new(&shape, memory::collect(a.len() * w.len(), digits)?));
    }
    if let Some(bits) = binary_digits(a, w, &shape)? {
        return Ok(bits);
    }
    let columns = a.len() / a.tally();

    if a.data().are_integers()
        && w.data().are_integers()
        && let Some(digits) = encode_integers(&a.data().to()?, columns, w, &shape)?
    {
        return Ok(digits);
    }
    // Encode is exact, though residue is tolerant.
    let exact = Context::new();
    exact.settings.set(Settings { tolerance: 0.0, ..cx.settings() });
    let mut digits = memory::collect(a.len(), a.items())?;
    for column in 0..columns {
        let mut rest = w.clone();
        for (place, slot) in digits[column..].iter_mut().step_by(columns).enumerate().rev() {
            let radix = slot.clone();
            *slot = Residue.dyadic(&exact, radix.clone(), rest.clone())?;
            if place > 0 {
                rest = Minus.dyadic(&exact, rest, slot.clone())?;
                if radix != Array::int(0) {
                    rest = Divide.dyadic(&exact, rest, radix)?;
                }
            }
        }
    }
    from_ravels(&shape, &mut digits.into_iter().map(Ok))
}

/// `2 2 … 2⊤w` of many integers, each of whose rows is one bit of them all.
fn binary_digits(a: &Array, w: &Array, shape: &[usize]) -> Result<Option<Array>> {
    fn pack<T: Integer>(values: &[T], places: usize, draft: &mut Draft) {
        let SliceMut::Bool(mut out) = draft.data() else { return };
        for place in 0..places {
            // Beyond the width, each digit is the sign.
            let bit = T::wrapping(1 << (places - 1 - place).min(8 * size_of::<T>() - 1));
            out.pack(place * values.len(), values, move |value| T::wrapping(value.into() & bit.into()) == bit);
        }
    }
    if a.rank() != 1 || w.len() < 64 || !w.kind().is_integer() || a.data().range() != Some((2, 2)) || !a.is_numeric() {
        return Ok(None);
    }
    // Bits above the last place do not matter.
    let kind =
        w.kind().clamp(Kind::I8, [Kind::I8, Kind::I16, Kind::I32, Kind::I32, Kind::I64][((a.len() - 1) / 8).min(4)]);
    let (mut values, mut draft) = (Draft::new(kind, &[w.len()])?, Draft::new(Kind::Bool, shape)?);
    values.data().write(0, w.data(), 0..w.len());
    each_integer!(Slice, values.written(), |values| pack(values, a.len(), &mut draft), _ => {});
    Ok(Some(draft.finish()))
}

/// The digits of one integer, for a vector of a few natural radices.
fn encode_one(radices: &Array, mut rest: i64) -> Option<Array> {
    if let (&[places @ 1..=64], Slice::I8(twos)) = (radices.shape(), radices.data())
        && twos.iter().fold(true, |all, &radix| all & (radix == 2))
    {
        return Some(Array::of_bits(places, rest.cast_unsigned().reverse_bits() >> (64 - places)));
    }
    let (([places], radices), mut room) = (radices.of_rank()?, StackBuffer::<{ 8 * 64 }>::new());
    let digits = room.blank().get_mut(..places).filter(|_| places > 0)?;
    for (place, digit) in digits.iter_mut().enumerate().rev() {
        *digit = take_digit(radices.int(place).filter(|&radix| radix >= 0)?, &mut rest);
    }
    Array::of_few_ints(&[places], digits)
}

/// The digits of `w`, unless a radix is negative.
fn encode_integers(radices: &[i64], columns: usize, w: &Array, shape: &[usize]) -> Result<Option<Array>> {
    let (least, most) = radices.iter().fold((1, 1), |(least, most), &radix| (radix.min(least), radix.max(most)));
    if least < 0 {
        return Ok(None);
    }
    let (values, size) = (w.data(), w.len());
    let own = if size < FEW || w.kind() >= Kind::I64 { values.narrowest_kind().min(Kind::I64) } else { w.kind() };
    // A radix of zero takes all that is left.
    let kind = Kind::of_integer(most - 1).max(if least == 0 { own } else { Kind::Bool });
    let mut draft = Draft::new(kind, shape)?;
    let (mut out, mut rooms) = (draft.data(), [StackBuffer::<PIECE_BYTES>::new(), StackBuffer::new()]);
    let [rest, digits] = &mut rooms;
    for column in 0..columns {
        let places = (0..radices.len() / columns).rev().map(|place| place * columns + column);
        let places = places.map(|at| (at * size, radices[at]));
        if size < FEW {
            for index in 0..size {
                let mut rest = values.item(index).integer().unwrap_or(0);
                places.clone().for_each(|(at, radix)| out.set(at + index, Array::int(take_digit(radix, &mut rest))));
            }
            continue;
        }
        macro_rules! in_pieces {
            ($type:ty, $lend:path, $take:expr) => {{
                let (rest, digits) = (rest.blank::<$type>(), digits.blank::<$type>());
                for start in (0..size).step_by(rest.len()) {
                    let count = rest.len().min(size - start);
                    values.read(start, &mut rest[..count]);
                    for (at, radix) in places.clone() {
                        $take(radix, &mut rest[..count], digits);
                        out.write(at + start, $lend(digits), 0..count);
                    }
                }
            }};
        }
        if own <= Kind::I32 && most <= i32::MAX.into() {
            in_pieces!(i32, Slice::I32, take_narrow_digits)
        } else {
            in_pieces!(i64, Slice::I64, take_digits)
        }
    }
    Ok(Some(draft.finish()))
}

#[inline(always)]
fn take_digit(radix: i64, rest: &mut i64) -> i64 {
    let digit;
    (digit, *rest) = match radix {
        0 => (*rest, 0),
        _ if radix & (radix - 1) == 0 => (*rest & (radix - 1), *rest >> radix.trailing_zeros()),
        _ => (rest.rem_euclid(radix), rest.div_euclid(radix)),
    };
    digit
}

fn take_digits(radix: i64, rest: &mut [i64], digits: &mut [i64]) {
    digits.iter_mut().zip(rest).for_each(|(digit, rest)| *digit = take_digit(radix, rest));
}

/// Divides by multiplying, which vectorises. The reciprocal is rounded up, and is exact enough for 31 bits.
fn take_narrow_digits(radix: i64, rest: &mut [i32], digits: &mut [i32]) {
    let shift = 31 + (radix as u64).next_power_of_two().ilog2();
    let (reciprocal, radix) =
        (if radix == 0 { 0 } else { (1_u64 << shift).div_ceil(radix as u64) as u32 }, radix as i32);
    vectorised(
        #[inline(always)]
        move || {
            let pairs = digits.iter_mut().zip(rest);
            if radix.count_ones() == 1 {
                return pairs.for_each(|(digit, rest)| (*digit, *rest) = (*rest & (radix - 1), *rest >> (shift - 31)));
            }
            for (digit, rest) in pairs {
                let sign = if radix == 0 { 0 } else { *rest >> 31 };
                let quotient = ((u64::from((*rest ^ sign) as u32) * u64::from(reciprocal)) >> shift) as i32 ^ sign;
                (*digit, *rest) = (rest.wrapping_sub(quotient.wrapping_mul(radix)), quotient);
            }
        },
    );
}
