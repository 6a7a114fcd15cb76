//! Native files: tying them, and reading and writing their bytes.

use super::names::path_of;
use super::paths::{failure, name_of, uniquely};
use super::ties::{Tied, tie_error};
use crate::op::{Options, varied};
use crate::prim::mixed::{functions, mix};
use crate::system::representation::Type;
use crate::{Array, Context, Error, Result};
use std::fs::{self, File};
use std::io::{self, SeekFrom};

varied! {
    /// `⎕NCREATE`
    CreateFile ["Unique", "IfExists"] => create;
}

functions! {
    /// `⎕NTIE`
    Tie { dyadic: tie }
    /// `⎕NUNTIE`
    Untie { monadic: untie }
    /// `⎕NREAD`
    ReadBytes { monadic: |cx, w| read(cx, &w) }
    /// `⎕NAPPEND`
    AppendBytes {
        dyadic: |cx, a, w| match *w.to_ints("the right argument of ⎕NAPPEND")? {
            [number, ref code @ ..] if code.len() < 2 => write(cx, number, SeekFrom::End(0), code, &a),
            _ => Err(Error::length("⎕NAPPEND needs a tie number, and at most a type")),
        },
    }
    /// `⎕NREPLACE`
    ReplaceBytes {
        dyadic: |cx, a, w| match *w.to_ints("the right argument of ⎕NREPLACE")? {
            [number, start, ref code @ ..] if code.len() < 2 => write(cx, number, place(start)?, code, &a),
            _ => Err(Error::length("⎕NREPLACE needs a tie number, a position, and at most a type")),
        },
    }
    /// `⎕NSIZE`
    FileSize { monadic: |cx, w| Ok(Array::int(tied(cx, &w)?.attempt(|file| file.metadata())?.len() as i64)) }
    /// `⎕NRESIZE`
    ResizeFile {
        dyadic: |cx, a, w| {
            let size = a.to_int("a size")?.try_into().map_err(|_| Error::domain("a size cannot be negative"))?;
            cx.shy(tied(cx, &w)?.attempt(|file| file.set_len(size)).map(|()| w.first()))
        },
    }
    /// `⎕NERASE`
    EraseFile { dyadic: erase }
    /// `⎕NRENAME`
    RenameFile { dyadic: rename }
}

fn tied(cx: &Context, number: &Array) -> Result<Tied> {
    cx.tied(number.to_int("a tie number")?)
}

/// ¯1 is the current position.
fn place(start: i64) -> Result<SeekFrom> {
    match start {
        -1 => Ok(SeekFrom::Current(0)),
        _ => start.try_into().map(SeekFrom::Start).map_err(|_| Error::domain("a position must be ¯1 or more")),
    }
}

/// Ties the file that `open` gives to `wanted`, or with 0 to the first free number. A file has only one tie.
fn register(cx: &Context, name: String, wanted: i64, open: impl FnOnce() -> io::Result<File>) -> Result<Array> {
    let number = cx.with_globals(|globals| {
        let own = globals.ties.iter().find(|tie| tie.name == name).map(|tie| tie.number);
        let is_free = |number: &i64| own == Some(*number) || globals.ties.iter().all(|tie| tie.number != *number);
        let number = match wanted {
            1.. => return Err(Error::domain("a native file's tie number cannot be positive")),
            0 => own.or((1..).map(|count| -count).find(is_free)),
            _ => Some(wanted).filter(is_free),
        };
        let number = number.ok_or_else(|| tie_error(format!("{wanted} is already tied")))?;
        let file = open().map_err(failure(&name))?.into();
        globals.ties.retain(|tie| tie.name != name);
        globals.ties.push(Tied { number, name, file });
        Ok(Array::int(number))
    });
    if wanted == 0 { cx.not_shy(number) } else { cx.shy(number) }
}

fn create(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let name = name_of(&a.ok_or_else(|| Error::syntax("⎕NCREATE needs a left argument"))?)?;
    let name = if options.flag("Unique", false)? { uniquely(&name) } else { name };
    let replaces = options.choice("IfExists", &["Error", "Replace"])? == "Replace";
    let open = || {
        File::options().read(true).write(true).create(true).truncate(true).create_new(!replaces).open(path_of(&name))
    };
    register(cx, name.clone(), w.first().to_int("a tie number")?, open)
}

fn tie(cx: &Context, a: Array, w: Array) -> Result<Array> {
    let name = name_of(&a)?;
    let open = |reads, writes| File::options().read(reads).write(writes).open(path_of(&name));
    match *w.to_ints("the right argument of ⎕NTIE")? {
        [number] => register(cx, name.clone(), number, || open(true, true).or_else(|_| open(true, false))),
        [number, mode @ 0..=66] if mode % 16 < 3 => {
            register(cx, name.clone(), number, || open(mode % 16 != 1, mode % 16 != 0))
        }
        _ => Err(Error::domain("⎕NTIE needs a tie number, and at most a mode")),
    }
}

fn untie(cx: &Context, w: Array) -> Result<Array> {
    let numbers = w.to_ints("the tie numbers")?;
    let untied =
        cx.with_globals(|globals| Vec::from_iter(globals.ties.extract_if(.., |tie| numbers.contains(&tie.number))));
    cx.shy(Ok(Array::vector(untied.iter().map(|tie| tie.number).collect())))
}

fn read(cx: &Context, w: &Array) -> Result<Array> {
    let (number, code, count, start) = match *w.to_ints("the argument of ⎕NREAD")? {
        [number, code, count] => (number, code, count, -1),
        [number, code, count, start] => (number, code, count, start),
        _ => return Err(Error::length("⎕NREAD needs a tie number, a type, a count, and at most a position")),
    };
    let (tied, form) = (cx.tied(number)?, Type::of_code(code)?);
    let width = form.bits().div_ceil(8);
    let most = match count {
        -1 => u64::MAX,
        _ => {
            u64::try_from(count).map_err(|_| Error::domain("a count must be ¯1 or more"))?.saturating_mul(width as u64)
        }
    };
    (start != -1).then(|| tied.seek(place(start)?)).transpose()?;
    let bytes = tied.read(most)?;
    form.read(&bytes[..bytes.len() / width * width])
}

fn write(cx: &Context, number: i64, start: SeekFrom, code: &[i64], data: &Array) -> Result<Array> {
    let default = || if data.kind().is_text() { Type::of_code(80) } else { Type::of(data) };
    let (tied, bytes) =
        (cx.tied(number)?, code.first().map_or_else(default, |&code| Type::of_code(code))?.write(data)?);
    match tied.seek(start) {
        // A stream can only be appended to.
        Err(error) if start != SeekFrom::End(0) => Err(error),
        _ => cx.shy(tied.write(&bytes).map(|end| Array::int(end as i64))),
    }
}

fn erase(cx: &Context, a: Array, w: Array) -> Result<Array> {
    let (name, tied) = (name_of(&a)?, tied(cx, &w)?);
    if name != tied.name {
        return Err(Error::new(crate::ErrorKind::FileName, format!("the tied file is {}, not {name}", tied.name)));
    }
    fs::remove_file(path_of(&name)).map_err(failure(&name))?;
    untie(cx, w.clone()).map(|_| w.first())
}

fn rename(cx: &Context, a: Array, w: Array) -> Result<Array> {
    let (name, tied) = (name_of(&a)?, tied(cx, &w)?);
    let is_taken = path_of(&name).symlink_metadata().is_ok();
    if is_taken { Err(io::ErrorKind::AlreadyExists.into()) } else { fs::rename(path_of(&tied.name), path_of(&name)) }
        .map_err(failure(&name))?;
    cx.with_globals(|globals| {
        globals.ties.iter_mut().filter(|tie| tie.number == tied.number).for_each(|tie| tie.name = name.clone())
    });
    cx.shy(Ok(w.first()))
}

/// `⎕NNUMS`
pub fn tied_numbers(cx: &Context) -> Result<Array> {
    Ok(Array::vector(cx.with_globals(|globals| globals.ties.iter().map(|tie| tie.number).collect())))
}

/// `⎕NNAMES`
pub fn tied_names(cx: &Context) -> Result<Array> {
    let names: Vec<Array> =
        cx.with_globals(|globals| globals.ties.iter().map(|tie| tie.name.as_str().into()).collect());
    if names.is_empty() { Ok(Array::empty(&[0, 0], ' '.into())) } else { mix(&[names.len()], names) }
}
