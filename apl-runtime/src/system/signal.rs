//! `⎕SIGNAL`

use crate::base::error::Signalled;
use crate::prim::mixed::{functions, require_vector};
use crate::{Array, Context, Error, ErrorKind, Result};

functions! {
    /// `⎕SIGNAL`: raises the error that an event number, or a set of names and values, describes.
    Signal {
        monadic: |cx, w| signal(cx, None, w),
        dyadic: |cx, a, w| signal(cx, Some(a), w),
    }
}

fn signal(cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
    require_vector(&w, "the argument of ⎕SIGNAL")?;
    let Some(event) = w.items().next() else { return cx.shy(Ok(w)) };
    let number = event.as_scalar().map(|_| event.to_int("an event number")).transpose()?;
    Err(match (number, a) {
        (Some(0), None) => {
            cx.set_last_error(None);
            return cx.shy(Ok(w));
        }
        (Some(0), Some(_)) => Error::domain("⎕SIGNAL 0 takes no left argument"),
        (Some(_), Some(a)) if a.as_space().is_some() => Error::nonce("⎕SIGNAL of an object is not supported"),
        (Some(number), a) => {
            let event_message = a.map(|a| text(&a, "the left argument of ⎕SIGNAL")).transpose()?.unwrap_or_default();
            Error::signalled(kind_of(number)?, Signalled { event_message, ..Signalled::default() })
        }
        (None, None) => described_error(&event)?,
        (None, Some(_)) => Error::domain("⎕SIGNAL takes no left argument with names and values"),
    })
}

fn kind_of(number: i64) -> Result<ErrorKind> {
    match number {
        1..=999 | 1006 => Ok(ErrorKind::from_number(number as u16)),
        _ => Err(Error::domain(format!("an event number must be from 1 to 999, or 1006, not {number}"))),
    }
}

fn text(value: &Array, role: &str) -> Result<String> {
    if value.rank() > 1 {
        Err(Error::domain(format!("{role} must be a scalar or vector")))
    } else {
        value.to_text(role)
    }
}

fn integer(value: &Array, role: &str) -> Result<i64> {
    if value.len() == 1 { value.to_int(role) } else { Err(Error::domain(format!("{role} must be one number"))) }
}

/// The error that a vector of pairs, or a matrix with a pair in each row, describes.
fn described_error(pairs: &Array) -> Result<Error> {
    let (mut kind, mut fields) = (None, Signalled::default());
    for index in 0..pairs.tally() {
        let pair = if pairs.rank() > 1 { pairs.cell(&pairs.shape()[1..], index)? } else { pairs.item(index) };
        if pair.shape() != [2] {
            return Err(Error::domain("⎕SIGNAL needs an event number, or pairs of a name and a value"));
        }
        let (name, value) = (text(&pair.item(0), "a name for ⎕SIGNAL")?, pair.item(1));
        match name.as_str() {
            "EN" => kind = Some(kind_of(integer(&value, &name)?)?),
            "ENX" => fields.subnumber = integer(&value, &name)?,
            "EM" => fields.event_message = text(&value, &name)?,
            "Message" => fields.message = text(&value, &name)?,
            "Category" => fields.category = text(&value, &name)?,
            "Vendor" => fields.vendor = text(&value, &name)?,
            "HelpURL" => fields.help_url = text(&value, &name)?,
            _ => return Err(Error::domain(format!("⎕SIGNAL cannot set '{name}'"))),
        }
    }
    Ok(Error::signalled(kind.ok_or_else(|| Error::domain("⎕SIGNAL needs a value for EN"))?, fields))
}
