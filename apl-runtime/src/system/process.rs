//! The running program's arguments, input, standard error and exit.

use crate::array::{text_array, text_of};
use crate::base::{Stream, memory};
use crate::program::interrupt::{self, OWNS_PROCESS};
use crate::system::display::Format;
use crate::{Array, Context, Error, ErrorKind, Function, Result};
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::Ordering::Relaxed;

/// `⎕ARGS`
pub fn arguments(_: &Context) -> Result<Array> {
    let arguments: Vec<_> =
        std::env::args_os().skip(1).map(|argument| Array::from(&*argument.to_string_lossy())).collect();
    Ok(Array::strand(["".into()]).derive(&[arguments.len()], arguments))
}

/// `⍞`
pub fn input_line(_: &Context) -> Result<Array> {
    const PIECE: usize = 8 << 10;
    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    let unreadable = |cause| Error::from_io(ErrorKind::Domain, "cannot read standard input", &cause);
    while !line.ends_with(b"\n") {
        interrupt::check()?;
        // `read_until` would go on waiting after a signal.
        match input.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            Err(cause) => return Err(unreadable(cause)),
            Ok([]) => break,
            Ok(_) => memory::grow(&mut line, PIECE)?,
        };
        if input.by_ref().take(PIECE as u64).read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            break;
        }
    }
    if line.is_empty() {
        return Err(Error::new(ErrorKind::from_number(1005), "standard input has ended"));
    }
    let line = str::from_utf8(&line).map_err(|cause| unreadable(io::Error::other(cause)))?;
    text_array(line.lines().next().unwrap_or_default())
}

/// Drops what the program prints, while it is only being set up.
pub fn mute(cx: &Context) -> Result<Array> {
    Ok(cx.is_muted.replace(true).into())
}

pub fn unmute(cx: &Context) -> Result<Array> {
    Ok(cx.is_muted.replace(false).into())
}

/// `⍞←`
pub fn prompt(cx: &Context, value: &Array) -> Result<()> {
    let text = Format.monadic(cx, value.clone())?;
    let text = if text.rank() > 1 { text.to_string() } else { text_of(&text, "the text")? };
    cx.write(Stream::Stderr, &String::from_iter(super::display::with_new_lines(text.chars())))
}

/// `⎕AI`: user, compute time, connect time and keying time.
pub fn account(_: &Context) -> Result<Array> {
    let [compute, connect] = super::time::process_times().map(|time| time.as_millis() as i64);
    Ok(Array::ints(&[0, compute, connect, 0]))
}

/// `⎕AN`
pub fn account_name(_: &Context) -> Result<Array> {
    Ok(["USER", "LOGNAME", "USERNAME"]
        .iter()
        .find_map(|name| std::env::var(name).ok())
        .unwrap_or_default()
        .as_str()
        .into())
}

/// `⎕WA`: the bytes that the system says are available, or where it does not say, the most that 32 bits count.
pub fn available_memory(_: &Context) -> Result<Array> {
    let figures = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let kilobytes = |line: &str| line.strip_prefix("MemAvailable:")?.split_whitespace().next()?.parse::<i64>().ok();
    Ok(Array::int(figures.lines().find_map(kilobytes).map_or(i32::MAX.into(), |kilobytes| kilobytes << 10)))
}

/// The text for evaluated input, after its prompt.
pub fn prompted_line(cx: &Context) -> Result<Array> {
    loop {
        let line = Stream::Stderr.write("⎕:\n").and_then(|()| input_line(cx))?;
        if line.items().any(|character| character != ' '.into()) {
            return Ok(line);
        }
    }
}

/// `⎕OFF`
pub fn off(_: &Context) -> Result<Array> {
    exit(0)
}

/// `⎕OFF status`
#[derive(Clone, Copy, Debug)]
pub struct Off;

impl Function for Off {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let status = w.to_int("the status of ⎕OFF")?;
        exit(
            status
                .try_into()
                .map_err(|_| Error::domain(format!("the status of ⎕OFF must be 0 to 255, not {status}")))?,
        )
    }
}

/// Says that the APL is the whole program, which `⎕OFF` on any thread then ends at once, and which may trap Ctrl-C.
pub fn own_process() {
    OWNS_PROCESS.store(true, Relaxed);
}

/// Output that cannot be flushed is lost, so the status is then never that of success.
fn exit(status: u8) -> Result<Array> {
    let status = status.max(io::stdout().flush().is_err().into()).into();
    if OWNS_PROCESS.load(Relaxed) { std::process::exit(status) } else { Err(Error::off(status)) }
}

/// Ends a program: waits for the threads that are left, and prints their results.
pub fn finish_threads(cx: &Context) -> Result<Array> {
    while let Some(outcome) = crate::program::thread::wait_for_next(cx) {
        cx.show_unless_shy(outcome)?;
    }
    Err(Error::no_result())
}
