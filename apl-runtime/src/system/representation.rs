//! Data representation: the type that Dyalog would store an array in.

use crate::array::Scalar;
use crate::prim::mixed::functions;
use crate::{Array, Error};

functions! {
    /// `⎕DR`: the code of the narrowest Dyalog type that holds every item.
    DataRepresentation {
        monadic: |_, w| Ok(Array::int(representation(&w))),
        dyadic: |_, _, _| Err(Error::nonce("conversion between types with ⎕DR")),
    }
}

const POINTER: i64 = 326;

/// Within numbers and within characters a greater code is a wider type, and only the codes of characters end in 0.
fn representation(w: &Array) -> i64 {
    let is_text = |code: i64| code % 10 == 0;
    w.items().map(|item| code(&item)).fold(code(&w.prototype()), |widest, code| {
        let mixed = widest == POINTER || code == POINTER || is_text(widest) != is_text(code);
        if mixed { POINTER } else { widest.max(code) }
    })
}

fn code(item: &Array) -> i64 {
    match item.as_scalar() {
        Some(Scalar::Int(value)) => real_code(value as f64),
        Some(Scalar::Float(value)) => real_code(value),
        Some(Scalar::Complex(_)) => 1289,
        Some(Scalar::Char(..='\u{ff}')) => 80,
        Some(Scalar::Char(..='\u{ffff}')) => 160,
        Some(Scalar::Char(_)) => 320,
        Some(Scalar::Null | Scalar::Reference(_)) | None => POINTER,
    }
}

fn real_code(value: f64) -> i64 {
    match value as i32 {
        whole if f64::from(whole) != value => 645,
        0 | 1 => 11,
        -128..=127 => 83,
        -32768..=32767 => 163,
        _ => 323,
    }
}
