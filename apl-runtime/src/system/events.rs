//! Raising errors, and asking about the last one.

use crate::prim::mixed::{functions, require_vector};
use crate::{Array, Context, Error, ErrorKind, Result, memory};

functions! {
    /// `⎕SIGNAL`: raises the error with a given event number, and optionally a message.
    Signal {
        monadic: |cx, w| signal(cx, String::new(), &w),
        dyadic: |cx, a, w| signal(cx, a.to_text("the left argument of ⎕SIGNAL")?, &w),
    }
    /// `⎕EM`: the name of each event number.
    EventMessage { monadic: |_, w| event_names(&w) }
}

fn signal(cx: &Context, message: String, w: &Array) -> Result<Array> {
    require_vector(w, "the argument of ⎕SIGNAL")?;
    if w.is_empty() {
        return Err(Error::no_result());
    }
    if !w.is_simple() {
        return Err(described_error(message, &w.first())?);
    }
    match w.to_ints("an event number")?[0] {
        0 => {
            cx.last_error.take();
            cx.shy.set(true);
            Ok(Array::int(0))
        }
        number => Err(Error::new(signalled_kind(number)?, message)),
    }
}

fn signalled_kind(number: i64) -> Result<ErrorKind> {
    match number {
        1..=999 | 1006 => Ok(ErrorKind::from_number(number as u16)),
        _ => Err(Error::domain("an event number must be from 1 to 999, or 1006")),
    }
}

/// The error that a vector of name and value pairs describes.
fn described_error(mut message: String, pairs: &Array) -> Result<Error> {
    let mut kind = None;
    for pair in pairs.items() {
        if pair.shape() != [2] {
            return Err(Error::domain("⎕SIGNAL needs pairs of a name and a value"));
        }
        match pair.item(0).to_text("a name for ⎕SIGNAL")?.as_str() {
            "EN" => kind = Some(signalled_kind(pair.item(1).to_int("EN")?)?),
            "EM" | "Message" => {
                let separator = if message.is_empty() { "" } else { ": " };
                message = format!("{message}{separator}{}", pair.item(1).to_text("a message")?);
            }
            "ENX" | "Category" | "Vendor" | "HelpURL" => {}
            name => return Err(Error::domain(format!("⎕SIGNAL cannot set {name}"))),
        }
    }
    Ok(Error::new(kind.ok_or_else(|| Error::domain("⎕SIGNAL needs a value for EN"))?, message))
}

fn event_names(w: &Array) -> Result<Array> {
    require_vector(w, "the argument of ⎕EM")?;
    let mut names = memory::reserve(w.len())?;
    for &number in w.to_ints("an event number")?.iter() {
        let number = u16::try_from(number).map_err(|_| Error::domain("an event number must be from 0 to 65535"))?;
        let name = if number == 0 { String::new() } else { ErrorKind::from_number(number).to_string() };
        names.push(Array::from(name.as_str()));
    }
    Ok(match w.rank() {
        0 => names.swap_remove(0),
        _ if names.is_empty() => Array::empty(&[0], "".into()),
        _ => Array::strand(names),
    })
}

/// `⎕EN`: the number of the last error trapped, or 0.
pub fn event_number(cx: &Context) -> Result<Array> {
    Ok(Array::int(cx.last_error.borrow().as_ref().map_or(0, |error| error.kind().number().into())))
}

/// `⎕DM`: the name of the last error trapped, the line it came from, and a caret under the place.
pub fn diagnostic_message(cx: &Context) -> Result<Array> {
    let Some(error) = cx.last_error.borrow().clone() else {
        return Ok(Array::empty(&[0], "".into()));
    };
    let name = match error.kind() {
        ErrorKind::Signal(_) if !error.message().is_empty() => error.message().to_owned(),
        kind => kind.to_string(),
    };
    let report = error.to_string();
    let mut excerpt = report.lines().filter_map(|line| line.strip_prefix("  | "));
    Ok(Array::strand([Some(name.as_str()), excerpt.next(), excerpt.next()].map(|line| line.unwrap_or_default().into())))
}
