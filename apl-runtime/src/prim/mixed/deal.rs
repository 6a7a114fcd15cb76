//! Deal: a partial shuffle, which keeps only the moved entries when few of many are wanted.

use super::functions;
use crate::base::memory;
use crate::prim::scalar;
use crate::{Array, Context, Error, Result};
use foldhash::HashMap;

functions! {
    /// `?`: roll and deal.
    Deal {
        monadic: scalar::roll,
        dyadic: |cx, a, w| deal(cx, a.to_int("the left argument of ?")?, w.to_int("the right argument of ?")?),
    }
}

fn deal(cx: &Context, count: i64, population: i64) -> Result<Array> {
    if !(0..=population).contains(&count) {
        return Err(Error::domain(format!("cannot deal {count} of {population}").replace('-', "¯")));
    }
    let mut random = cx.random.borrow_mut();
    let random = random.get_or_insert_default();
    let draws = (0..count).map(|index| (index, index + random.below(population - index)));
    let origin = cx.origin();
    if population / 8 <= count {
        let mut deck = memory::collect(population as usize, (0..population).map(|card| card + origin))?;
        draws.for_each(|(index, drawn)| deck.swap(index as usize, drawn as usize));
        deck.truncate(count as usize);
        return Ok(Array::vector(deck));
    }
    let mut moved = HashMap::default();
    moved.try_reserve(count as usize).map_err(|_| Error::ws_full(format!("no room to deal {count} items")))?;
    let cards = draws.map(|(index, drawn)| {
        let top = moved.remove(&index).unwrap_or(index);
        origin + if drawn == index { top } else { moved.insert(drawn, top).unwrap_or(drawn) }
    });
    Ok(Array::vector(memory::collect(count as usize, cards)?))
}
