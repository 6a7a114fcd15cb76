//! Membership, unique and the set functions.

use super::argument::{at_least_vector, no_inverse, require_vector};
use super::cells::Cells;
use super::functions;
use super::join::{catenate, emptied};
use super::nest::enlist;
use super::replicate::compress;
use super::search::{classify, search};

use crate::prim::scalar;
use crate::{Array, Context, Result, memory, simd};

functions! {
    /// `∊`: enlist (type when `⎕ML` is 0) and membership.
    Member {
        monadic: |cx, w| if cx.settings().migration == 0 { Ok(w.typical()) } else { enlist(w) },
        dyadic: |cx, a, w| membership(cx, &a, &w, true),
    }
    /// `∪`: unique and union.
    Union {
        monadic: |cx, w| compress(0, Array::vector(firsts(cx, &w)?).to_mask("")?.bits(), &at_least_vector(w)?),
        dyadic: |cx, a, w| {
            require_vector(&a, "the left argument of ∪")?;
            let added = filter(cx, w, &a, false, "the right argument of ∪")?;
            catenate(0, a, added)
        },
        identity: |_, prototype| emptied(prototype, 0),
    }
    /// `∩`: intersection.
    Intersect {
        dyadic: |cx, a, w| {
            require_vector(&w, "the right argument of ∩")?;
            filter(cx, a, &w, true, "the left argument of ∩")
        },
    }
    /// `~`: not and without.
    Without {
        monadic: scalar::not,
        dyadic: |cx, a, w| filter(cx, a, &w, false, "the left argument of ~"),
        identity: |_, prototype| emptied(prototype, 0),
        inverse: |cx, a, w| if a.is_none() { scalar::not(cx, w) } else { Err(no_inverse("~")) },
    }
}

/// For each item of `a`, whether its presence in `set` is `wanted`.
fn membership(cx: &Context, a: &Array, set: &Array, wanted: bool) -> Result<Array> {
    if let (Some(members), Some(bytes)) = (Cells::items(set).bytes(), Cells::items(a).bytes()) {
        let mut table = [!wanted; 256];
        members.iter().for_each(|&member| table[usize::from(member)] = wanted);
        let mut draft = crate::array::Draft::new(crate::array::Kind::Bool, a.shape())?;
        simd::member_bytes(&table, bytes, draft.items());
        return Ok(draft.finish());
    }
    let count = set.len();
    Ok(Array::new(a.shape(), search(cx, Cells::items(set), Cells::items(a), |index| (index < count) == wanted)?))
}

fn filter(cx: &Context, vector: Array, set: &Array, wanted: bool, role: &str) -> Result<Array> {
    require_vector(&vector, role)?;
    compress(0, membership(cx, &vector, set, wanted)?.to_mask("")?.bits(), &at_least_vector(vector)?)
}

fn firsts(cx: &Context, w: &Array) -> Result<Vec<bool>> {
    let mut next = 0;
    let is_first = |&group: &u32| {
        let is_new = group == next;
        next += u32::from(is_new);
        is_new
    };
    memory::collect(w.tally(), classify(cx, w)?.of_cell.iter().map(is_first))
}

/// `≠w`
pub(crate) fn unique_mask(cx: &Context, w: Array) -> Result<Array> {
    Ok(Array::vector(firsts(cx, &w)?))
}
