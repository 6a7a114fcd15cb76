//! Membership, unique and the set functions.

use super::argument::{at_least_vector, no_inverse, require_vector};
use super::{functions, select_cells};
use crate::array::moves::kept_by;
use crate::array::{Draft, Kind, Slice};
use crate::base::bits::low_bits;

use super::join::{catenate, emptied};
use super::nest::enlist;
use super::replicate::compress;
use super::search::{first_flags, membership, small, with_firsts};

use crate::prim::scalar;
use crate::{Array, Context, Result};

functions! {
    /// `∊`: enlist (type when `⎕ML` is 0) and membership.
    Member {
        monadic: |cx, w| if cx.settings().migration == 0 { w.typical() } else { enlist(w) },
        dyadic: |cx, a, w| membership(cx, &a, &w, true),
    }
    /// `∪`: unique and union.
    Union {
        monadic: |cx, w| unique(cx, at_least_vector(w)?),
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

fn filter(cx: &Context, vector: Array, set: &Array, wanted: bool, role: &str) -> Result<Array> {
    if vector.rank() == 1
        && let Some(bits) = small::members(&vector, set)
        && let Some(kept) = kept_by(&vector, if wanted { bits } else { !bits & low_bits(vector.len()) })
    {
        return Ok(kept);
    }
    require_vector(&vector, role)?;

    let vector = at_least_vector(vector)?;
    compress(0, membership(cx, &vector, set, wanted)?.to_mask(role)?.bits(), &vector)
}

fn unique(cx: &Context, w: Array) -> Result<Array> {
    if let Some(flags) = first_flags(&w)? {
        return compress(0, flags.to_mask("a mask")?.bits(), &w);
    }
    with_firsts(cx, &w, |firsts| {
        if firsts.len() == w.tally() { Ok(w.clone()) } else { select_cells(&w, Slice::I32(firsts), &[firsts.len()]) }
    })
}

/// `≠w`
pub(crate) fn unique_mask(cx: &Context, w: Array) -> Result<Array> {
    if let Some(flags) = first_flags(&w)? {
        return Ok(flags);
    }
    with_firsts(cx, &w, |firsts| {
        let mut draft = Draft::new(Kind::Bool, &[w.tally()])?;
        let words = draft.items::<u64>();
        words.fill(0);
        firsts.iter().for_each(|&first| words[first as usize / 64] |= 1 << (first % 64));
        Ok(draft.finish())
    })
}
