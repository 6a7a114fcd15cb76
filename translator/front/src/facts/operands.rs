//! What operators give their operands, and what they give in turn.

use super::array::{Element, Facts, Finding, lengths_differ, require};
use super::scalar;
use crate::ir::{Atom, Operand};
use apl_language::{ErrorKind, Number, Operator, Primitive};

/// What holds of the arguments in every call of the left operand, the trial call for an empty result included.
pub(super) fn given(operator: Operator, operands: &[Operand], arguments: &[Facts]) -> Option<Vec<Facts>> {
    let alike = |w: &Facts| Facts::new(w.rank().map(|rank| vec![None; rank]), w.element);
    Some(match (operator, operands, arguments) {
        (Operator::Each | Operator::Outer, ..) => arguments.iter().map(Facts::item).collect(),
        (Operator::Rank, [_, Operand::Array(Atom::Number(Number::Int(rank @ 0..16)))], _) => {
            arguments.iter().map(|argument| cell(argument, *rank as usize)).collect()
        }
        (Operator::Stencil, _, [w]) => vec![Facts::vector(None, Some(Element::Whole)), alike(w)],
        (Operator::Key, _, [_, w]) => vec![Facts::default(), alike(w)],
        (Operator::Key, _, [_]) => vec![Facts::default(), Facts::vector(None, Some(Element::Whole))],
        _ => return None,
    })
}

fn cell(array: &Facts, rank: usize) -> Facts {
    let shape = array.shape.as_ref().map(|shape| shape[shape.len().saturating_sub(rank)..].to_vec());
    let shape = shape.or((rank == 0).then(Vec::new));
    Facts { most_rank: shape.is_none().then_some(rank), ..Facts::new(shape, array.element) }
}

pub(super) fn result(operator: Operator, operands: &[Operand], arguments: &[Facts]) -> Finding<Facts> {
    let function = operands[0].scalar_function();
    match (operator, arguments) {
        (Operator::Each, [a, .., w]) => Ok(Facts::new(scalar::conform("¨", a, w)?, None)),
        (Operator::Each, [w]) => Ok(Facts::new(w.shape.clone(), None)),
        (Operator::Scan | Operator::ScanFirst, [w]) => {
            let element = function.and_then(|function| total(function, w));
            Ok(Facts { most_rank: w.most_rank, ..Facts::new(w.shape.clone(), element) })
        }
        (Operator::Outer, _) => {
            let axes = arguments.iter().map(|side| side.shape.clone()).collect::<Option<Vec<_>>>();
            let shape = axes.map(|axes| axes.concat());
            match function.and_then(|function| Some((function, function.yields(2)?))) {
                Some((function, yields)) => scalar::items(function, yields, arguments, shape),
                None => Ok(Facts::new(shape, None)),
            }
        }
        (Operator::Inner, [a, w]) => inner(a, w),
        (Operator::Reduce | Operator::ReduceFirst, [w]) if let Some(function) = function => {
            reduce(function, operator == Operator::ReduceFirst, w)
        }
        _ => Ok(Facts::default()),
    }
}

/// What reductions of any number of items are: one of those, a result of `function`, or its identity element.
fn total(function: Primitive, w: &Facts) -> Option<Element> {
    let results = scalar::items(function, function.yields(2)?, &[w.item()], None).ok()?;
    w.element?.join(results.element?)?.join(Element::Whole)
}

fn reduce(function: Primitive, along_first: bool, w: &Facts) -> Finding<Facts> {
    let element = total(function, w);
    let Some(mut shape) = w.shape.clone().filter(|shape| !shape.is_empty()) else {
        return Ok(Facts::new(w.is_list().then(Vec::new), element));
    };
    let length = shape.remove(if along_first { 0 } else { shape.len() - 1 });
    let result = Facts::new(Some(shape), element);
    match (length, function.yields(2)) {
        (Some(2..), Some(yields)) => scalar::items(function, yields, std::slice::from_ref(w), result.shape),
        (Some(0), _) if result.has_items() && function.properties().identity.is_none() => {
            Err((ErrorKind::Domain, format!("`{function}` has no identity element, to reduce an empty axis to")))
        }
        _ => Ok(result),
    }
}

/// `a f.g w`
fn inner(a: &Facts, w: &Facts) -> Finding<Facts> {
    let (Some(left), Some(right)) = (&a.shape, &w.shape) else { return Ok(Facts::default()) };
    let ((frame, last), (first, trailing)) =
        (left.split_at(left.len().saturating_sub(1)), right.split_at(right.len().min(1)));
    let misfit = || format!("an inner product cannot pair shapes {} and {}", a.shown(), w.shown());
    require(!(a.is_plural() && w.is_plural() && lengths_differ(last, first)), ErrorKind::Length, misfit)?;
    Ok(Facts::new(Some([frame, trailing].concat()), None))
}
