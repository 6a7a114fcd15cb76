//! The names of events, and what is known of the last one.

use crate::base::error::{DmxMessage, Origin, Place, Signalled};
use crate::base::{Stream, memory};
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
    let form = error.map(|error| summary(error, &fields.message)).unwrap_or_default();
    let description = names::namespace(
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
    )?;
    names::show_as(&description, &form).map(|()| description)
}

/// The lines that `⎕DMX` shows as.
fn summary(error: &Error, message: &str) -> Vec<String> {
    let system = system_error(Some(error));
    let system = matches!(error.origin(), Origin::System(_))
        .then(|| ("OSError", format!("{} {}  {}", system.item(0), system.item(1), system.item(2))));
    let rows = [("EM", name(error)), ("Message", message.into())].into_iter().chain(system);
    rows.map(|(name, value)| format!(" {name:<7}  {value} ")).collect()
}

/// Writes the error just caught to standard error.
pub fn report_error(cx: &Context) -> Result<Array> {
    let text = cx.last_error.borrow().as_ref().map(|error| format!("{error}\n")).unwrap_or_default();
    Stream::Stderr.write(&text).and(Err(Error::no_result()))
}

fn number(error: Option<&Error>) -> Array {
    Array::int(error.map_or(0, |error| error.kind().number().into()))
}

fn diagnostic_lines(error: Option<&Error>) -> Array {
    let Some(error) = error else { return Array::empty(&[0], "".into()) };
    let (line, caret) = error.place().map(excerpt).unwrap_or_default();
    Array::strand([name(error), line, caret].map(|text| Array::from(text.as_str())))
}

fn name(error: &Error) -> String {
    match error.origin() {
        Origin::Signal(fields) if !fields.event_message.is_empty() => fields.event_message.clone(),
        _ => error.kind().to_string(),
    }
}

/// The line after its function's name and its number, or else after a prompt's six spaces, and a caret to go below.
fn excerpt(place: &Place) -> (String, String) {
    let start = place.function.as_ref().map_or(" ".repeat(6), |(name, line)| format!("{name}[{line}] "));
    let text = place.text.trim_start_matches(' ');
    let column = (place.column as usize).saturating_sub(1 + place.text.len() - text.len());
    (format!("{start}{text}"), " ".repeat(start.chars().count() + column) + "∧")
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
    let category = if message.is_empty() { "" } else { "General" };
    // It is the only number that the reference gives.
    let (subnumber, help_url) = match error.origin() {
        Origin::DmxMessage(DmxMessage::ZeroDivisor) => (1, "https://help.dyalog.com/dmx/20.0/General/1"),
        _ => (0, ""),
    };
    let [message, category, vendor, help_url] = [message, category, LANGUAGE_VENDOR, help_url].map(String::from);
    Signalled { event_message: String::new(), message, category, vendor, help_url, subnumber }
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
