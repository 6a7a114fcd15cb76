//! What each mixed function gives, or is sure to refuse, for what is known of its arguments.
//!
//! Where several things are wrong, the tests here come in the runtime's order.

use super::array::{Element, Facts, Finding, Shape, lengths_differ, number_text, require};
use super::requirements::{Assumed, is_fraction, require_booleans, require_list, require_none, require_whole};
use crate::ir::Type;
use apl_language::ErrorKind;
use apl_language::Primitive::{self, *};

/// The shape that `array` stands for.
fn as_shape(array: &Facts, role: &str) -> Finding<Option<Shape>> {
    require_list(array, role)?;
    require_none(array, role, "natural numbers", |value| is_fraction(value) || value < -0.5)?;
    let lengths = array.ints().map(|lengths| lengths.into_iter().map(|length| length.try_into().ok()).collect());
    Ok(lengths.or_else(|| array.count().filter(|&rank| rank < 16).map(|rank| vec![None; rank])))
}

/// A guard's condition, or the value of a system variable that is 0 or 1.
pub(super) fn flag(array: &Facts, role: &str, if_plural: ErrorKind) -> Finding<()> {
    require(!array.is_plural(), if_plural, || format!("{role} must be one 0 or 1, but has shape {}", array.shown()))?;
    require_booleans(array, role)
}

pub(super) fn unpack(names: usize, array: &Facts) -> Finding<()> {
    require_list(array, "a value for several names")?;
    let count = array.count().filter(|&count| count != 1 && count != names);
    count.map_or(Ok(()), |count| Err((ErrorKind::Length, format!("{names} names cannot take {count} items"))))
}

/// The conversion of a function's result to its declared type.
pub(super) fn conversion(result: &Facts, declared: &Type) -> Finding<()> {
    let wanted = Facts::declared(declared);
    let misfit = || format!("the result has shape {}, which does not fit `{declared}`", result.shown());
    match declared {
        _ if wanted.rank() == Some(0) => require(!result.is_plural(), ErrorKind::Length, misfit)?,
        Type::String => require(result.rank().is_none_or(|rank| rank <= 1), ErrorKind::Rank, misfit)?,
        Type::Tuple(_) | Type::Fixed(..) if result.rank() == Some(1) => {
            require(
                !result.shape.iter().zip(&wanted.shape).any(|(a, w)| lengths_differ(a, w)),
                ErrorKind::Length,
                misfit,
            )?;
        }
        _ => {}
    }
    let is_converted_by_item = result.has_items() && (wanted.rank() == Some(0) || result.rank() <= Some(1));
    let clashes = result.element.zip(wanted.element).is_some_and(|_| result.is_text() != wanted.is_text());
    let found = if result.is_text() { "characters" } else { "numbers" };
    require(!(is_converted_by_item && clashes), ErrorKind::Domain, || {
        format!("the result holds {found}, which do not fit `{declared}`")
    })
}

pub(super) fn monadic(glyph: Primitive, w: &Facts, assumed: Assumed) -> Finding<Facts> {
    let (numbers, tally) =
        (Some(Element::Whole), w.shape.as_ref().and_then(|shape| shape.first().copied().unwrap_or(Some(1))));
    Ok(match glyph {
        Iota => match as_shape(w, "the argument of `⍳`")? {
            Some(shape) if shape.len() == 1 => {
                let range = Some((i64::from(assumed.origin_is_one), w.range.map_or(i64::MAX, |range| range.1.max(1))));
                let indices =
                    shape[0].filter(|_| assumed.origin_is_one).map(|count| (1..=count).map(|index| Some(index as f64)));
                indices.into_iter().fold(Facts { range, ..Facts::new(Some(shape), numbers) }, Facts::with_values)
            }
            shape => Facts::new(shape, None),
        },
        Reshape => {
            let lengths = w.shape.iter().map(|shape| shape.iter().map(|length| length.map(|length| length as f64)));
            lengths.fold(Facts::vector(w.rank(), numbers), Facts::with_values)
        }
        Tally => {
            let range = tally.and_then(|tally| i64::try_from(tally).ok()).map_or((0, i64::MAX), |tally| (tally, tally));
            Facts { range: Some(range), ..Facts::scalar(Element::Whole) }
                .with_values([tally.map(|tally| tally as f64)].into_iter())
        }
        Match => Facts::scalar(Element::Whole),
        Rotate | RotateFirst | And | Or | SortUp | SortDown => w.rearranged(),
        Transpose => Facts::new(w.shape.as_ref().map(|shape| shape.iter().rev().copied().collect()), w.element),
        Catenate => Facts { shape: Some(vec![w.count()]), most_rank: None, ..w.clone() },
        Member if assumed.enlists => Facts::vector(w.count().filter(|_| w.element.is_some()), w.element),
        Where if w.rank() == Some(1) => Facts::vector(None, numbers),
        Union if w.is_list() => Facts::vector(None, w.element),
        Hide => w.clone(),
        Enclose => Facts::new(Some(Vec::new()), w.element.filter(|_| w.rank() == Some(0))),
        GradeUp | GradeDown => {
            require(w.rank() != Some(0), ErrorKind::Rank, || format!("`{glyph}` cannot order a scalar"))?;
            Facts::vector(tally, numbers)
        }
        Format => Facts::new(None, Some(Element::Character)),
        Deal => Facts::new(w.shape.clone(), None),
        _ => Facts::default(),
    })
}

pub(super) fn dyadic(glyph: Primitive, a: &Facts, w: &Facts, assumed: Assumed) -> Finding<Facts> {
    let left = format!("the left argument of `{glyph}`");
    let misfit = || format!("shapes {} and {} do not fit together in `{glyph}`", a.shown(), w.shown());
    Ok(match glyph {
        Reshape => Facts::new(as_shape(a, &left)?, w.element),
        Take | Drop => {
            require_list(a, &left)?;
            require_whole(a, &left)?;
            let (Some(shape @ [_, ..]), Some(count)) = (w.shape.as_deref(), a.count()) else {
                return Ok(Facts::new(None, w.element));
            };
            require(count <= shape.len() || a.element.is_none(), ErrorKind::Rank, misfit)?;
            let resized = |(axis, &length): (usize, &Option<usize>)| {
                let amount = if axis < count { a.ints()?[axis].unsigned_abs() as usize } else { return length };
                if glyph == Take { Some(amount) } else { Some(length?.saturating_sub(amount)) }
            };
            Facts::new(Some(shape.iter().enumerate().map(resized).collect()), w.element)
        }
        Rotate | RotateFirst => {
            require_whole(a, &left)?;
            let is_sound = a.element.is_some() && a.ints().is_some();
            require(
                !(is_sound && a.is_plural() && a.rank().zip(w.rank()).is_some_and(|(a, w)| a + 1 != w)),
                ErrorKind::Rank,
                misfit,
            )?;
            w.rearranged()
        }
        Catenate | CatenateFirst => catenate(glyph == CatenateFirst, a, w).map_err(|kind| (kind, misfit()))?,
        Replicate | ReplicateFirst => {
            require_list(a, &left)?;
            require_whole(a, &left)?;
            let Some(mut shape) = w.shape.clone().filter(|shape| !shape.is_empty()) else {
                return Ok(Facts::new(None, w.element));
            };
            let axis = if glyph == ReplicateFirst { 0 } else { shape.len() - 1 };
            let is_natural = a.element == Some(Element::Boolean)
                || a.ints().is_some_and(|counts| counts.iter().all(|&count| count >= 0));
            let lengths = a.count().zip(shape[axis].take());
            require(
                !(is_natural && lengths.is_some_and(|(a, w)| a != w && a != 1 && w != 1)),
                ErrorKind::Length,
                misfit,
            )?;
            Facts::new(Some(shape), w.element)
        }
        Index if a.rank() == Some(0) && a.element.is_some() && w.rank() == Some(1) => {
            Facts::new(Some(Vec::new()), w.element)
        }
        Pick if a.rank() == Some(0) && a.element.is_some() => {
            require(w.rank().is_none_or(|rank| rank == 1), ErrorKind::Rank, || {
                format!("one index does not fit shape {}", w.shown())
            })?;
            index(w, &[Some(a.clone())], assumed).map(|_| w.item())?
        }
        Iota => {
            require(a.rank() != Some(0), ErrorKind::Rank, || format!("{left} must not be a scalar"))?;
            Facts::new(w.shape.clone().filter(|_| a.rank() == Some(1)), Some(Element::Whole))
        }
        Member => Facts::new(a.shape.clone(), Some(Element::Boolean)),
        Without | Intersect => Facts::vector(None, a.element),
        Match | Tally | CaseList => Facts::scalar(Element::Boolean),
        _ => Facts::default(),
    })
}

fn catenate(along_first: bool, a: &Facts, w: &Facts) -> Result<Facts, ErrorKind> {
    let items = a.element.zip(w.element).and_then(|(a, w)| a.join(w));
    let (Some(left), Some(right)) = (&a.shape, &w.shape) else { return Ok(Facts::new(None, items)) };
    let rank = left.len().max(right.len()).max(1);
    let axis = if along_first { 0 } else { rank - 1 };
    // What a side adds to the axis, and its other axes unless it is a scalar.
    let split = |shape: &Shape| {
        let mut frame = shape.clone();
        (if shape.len() == rank { frame.remove(axis) } else { Some(1) }, (!shape.is_empty()).then_some(frame))
    };
    let ((added, frame), (more, other)) = (split(left), split(right));
    match frame.as_ref().zip(other.as_ref()) {
        Some((a, w)) if a.len() != w.len() => return Err(ErrorKind::Rank),
        Some((a, w)) if lengths_differ(a, w) => return Err(ErrorKind::Length),
        _ => {}
    }
    let mut shape = frame.or(other).unwrap_or_default();
    shape.insert(axis, added.zip(more).and_then(|(a, w)| a.checked_add(w)));
    let values = a.values.as_ref().zip(w.values.as_ref()).filter(|_| rank == 1);
    Ok(values
        .map(|(a, w)| a.iter().chain(w).copied().map(Some))
        .into_iter()
        .fold(Facts::new(Some(shape), items), Facts::with_values))
}

/// `array[indices]`, where `None` is an index left out.
pub(super) fn index(array: &Facts, indices: &[Option<Facts>], assumed: Assumed) -> Finding<Facts> {
    // A single index that is nested may choose or reach.
    let is_simple = !matches!(indices, [index] if index.as_ref().is_none_or(|index| index.element.is_none()));
    let (Some(shape), true) = (&array.shape, is_simple) else { return Ok(Facts::default()) };
    require(indices.len() == shape.len(), ErrorKind::Rank, || {
        format!("an array of shape {} needs one index for each axis", array.shown())
    })?;
    for (index, length) in indices.iter().zip(shape) {
        let Some(index) = index else { continue };
        require_whole(index, "an index")?;
        let lowest = if assumed.origin_is_one { 0.5 } else { -0.5 };
        let outside =
            index.any_value(|value| value < lowest || length.is_some_and(|length| value > length as f64 + 0.5));
        let message = |bad| format!("{} is outside an array of shape {}", number_text(bad), array.shown());
        outside.map_or(Ok(()), |bad| Err((ErrorKind::Index, message(bad))))?;
    }
    let axes = indices
        .iter()
        .zip(shape)
        .map(|(index, &length)| index.as_ref().map_or(Some(vec![length]), |index| index.shape.clone()));
    if let ([Some(Facts { items: Some(places), .. })], Some(_)) = (indices, array.element) {
        return Ok(Facts::strand(vec![array.item(); places.len()]));
    }
    Ok(Facts::new(axes.collect::<Option<Vec<_>>>().map(|axes| axes.concat()), array.element))
}
