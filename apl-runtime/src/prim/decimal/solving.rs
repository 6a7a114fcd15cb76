//! `⌹` in decimal, by the normal equations. The spare digits make up for what those lose.

use super::working::Working;
use crate::base::memory;
use crate::{Array, Error, Result};

/// The rows of a real array, in which a vector is one column.
fn rows(w: &Array) -> Option<Vec<Vec<Working>>> {
    let items = w.items().map(|item| item.as_scalar()?.to_decimal().map(Working::from)).collect::<Option<Vec<_>>>()?;
    (w.rank() <= 2 && !w.is_empty()).then(|| items.chunks(w.len() / w.tally()).map(<[_]>::to_vec).collect())
}

/// `None` where the binary function has the answer or the error.
pub(super) fn matrix_divide(a: Option<&Array>, w: &Array) -> Option<Result<Array>> {
    if let Err(error) = memory::require(4 * size_of::<Working>() * (w.tally() * w.tally() + a.map_or(0, Array::len))) {
        return Some(Err(error));
    }
    let (given, unit) =
        (rows(w)?, |at: usize| Vec::from_iter((0..w.tally()).map(|other| i32::from(other == at).into())));
    let wanted = a.map_or_else(|| Some((0..given.len()).map(unit).collect()), rows)?;
    let size = Some(given[0].len()).filter(|&size| size <= given.len() && wanted.len() == given.len())?;
    let equation = |at: usize| {
        let mut sums = vec![Working::from(0); size + wanted[0].len()];
        for (left, right) in given.iter().zip(&wanted) {
            sums.iter_mut().zip(left.iter().chain(right)).for_each(|(sum, &item)| *sum = *sum + left[at] * item);
        }
        sums
    };
    let mut system = Vec::from_iter((0..size).map(equation));
    let least = Vec::from_iter((0..size).map(|at| system[at][at] * Working::read("1e-66")));
    for at in 0..size {
        // The system is symmetric and not negative, so it needs no exchange of rows.
        (system[at][at] > least[at]).then_some(())?;
        let pivot = Vec::from_iter(system[at].iter().map(|&item| item / system[at][at]));
        for row in &mut system {
            let times = row[at];
            row.iter_mut().zip(&pivot).for_each(|(item, &part)| *item = *item - times * part);
        }
        system[at] = pivot;
    }
    let items = system.iter().flat_map(|row| &row[size..]).map(|item| item.rounded().map(Array::from));
    let shape = match a {
        Some(a) => Vec::from_iter(w.shape().iter().skip(1).chain(a.shape().iter().skip(1)).copied()),
        None => w.shape().iter().rev().copied().collect(),
    };
    Some(
        items
            .collect::<Option<Vec<_>>>()
            .map(|items| Array::new(&shape, items))
            .ok_or_else(|| Error::domain("⌹ has no finite result")),
    )
}
