//! The names of events, and what is known of the last one.

use crate::base::error::{DmxMessage, Origin, Signalled};
use crate::base::memory;
use crate::prim::mixed::{functions, require_vector};
use crate::program::names;
use crate::{Array, Context, Error, ErrorKind, Result};

/// Programs compare `⎕DMX.Vendor` with this to tell the language's errors from signalled ones.
const LANGUAGE_VENDOR: &str = "Dyalog";

functions! {
    /// `⎕EM`: the name of each event number.
    EventMessage { monadic: |_, w| event_names(&w) }
}

fn event_names(w: &Array) -> Result<Array> {
    require_vector(w, "the argument of ⎕EM")?;
    let mut names = memory::reserve(w.len())?;
    for &number in w.to_ints("an event number")?.iter() {
        let name = match u16::try_from(number) {
            Ok(0) => String::new(),
            Ok(number) => ErrorKind::from_number(number).to_string(),
            Err(_) if number > 0 => format!("ERROR {number}"),
            Err(_) => return Err(Error::domain("an event number cannot be negative")),
        };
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
    Ok(number(cx.last_error.borrow().as_ref()))
}

/// `⎕DM`: the name of the last error trapped, the line it came from, and a caret under the place.
pub fn diagnostic_message(cx: &Context) -> Result<Array> {
    Ok(diagnostic_lines(cx.last_error.borrow().as_ref()))
}

/// `⎕DMX`: the error that is being handled.
pub fn last_error(cx: &Context) -> Result<Array> {
    let error = cx.handled_error.borrow();
    let error = error.as_ref();
    let (lines, fields) = (diagnostic_lines(error), error.map(fields).unwrap_or_default());
    names::namespace(
        cx,
        [
            ("Category", fields.category.as_str().into()),
            ("EM", lines.first()),
            ("DM", lines),
            ("EN", number(error)),
            ("ENX", fields.subnumber.into()),
            ("HelpURL", fields.help_url.as_str().into()),
            ("InternalLocation", Array::strand(["".into(), Array::int(0)])),
            ("Message", fields.message.as_str().into()),
            ("OSError", system_error(error)),
            ("Vendor", fields.vendor.as_str().into()),
        ],
    )
}

fn number(error: Option<&Error>) -> Array {
    Array::int(error.map_or(0, |error| error.kind().number().into()))
}

fn diagnostic_lines(error: Option<&Error>) -> Array {
    let Some(error) = error else { return Array::empty(&[0], "".into()) };
    let name = match error.origin() {
        Origin::Signal(fields) if !fields.event_message.is_empty() => fields.event_message.clone(),
        _ => error.kind().to_string(),
    };
    let (line, caret) = error.excerpt().unwrap_or_default();
    Array::strand([&name, line, &caret].map(Array::from))
}

fn fields(error: &Error) -> Signalled {
    let message = match error.origin() {
        Origin::Signal(fields) => return Signalled::clone(fields),
        Origin::Runtime | Origin::System(_) => error.message(),
        Origin::DmxMessage(DmxMessage::OutOfDomain) => "",
        Origin::DmxMessage(DmxMessage::ZeroDivisor) => "Divide by zero",
        Origin::DmxMessage(DmxMessage::Overflow) => "⎕FR=645 limits arithmetic to the range +/-1.79E308 (approx)",
        Origin::DmxMessage(DmxMessage::NoResult) => "No result was provided when the context expected one",
        Origin::DmxMessage(DmxMessage::LeftArgumentGiven) => "The function does not take a left argument",
        Origin::DmxMessage(DmxMessage::LeftArgumentMissing) => "The function requires a left argument",
    };
    Signalled { message: message.into(), vendor: LANGUAGE_VENDOR.into(), ..Signalled::default() }
}

/// Where the code comes from (0 for `errno`, 1 for Windows), the code, and its description.
fn system_error(error: Option<&Error>) -> Array {
    let Some(&Origin::System(code)) = error.map(Error::origin) else {
        return Array::strand([Array::int(0), Array::int(0), "".into()]);
    };
    let description = std::io::Error::from_raw_os_error(code).to_string();
    let description = description.trim_end_matches(&format!(" (os error {code})"));
    Array::strand([cfg!(windows).into(), Array::int(code.into()), description.into()])
}
