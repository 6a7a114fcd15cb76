//! `⎕NCOPY` and `⎕NMOVE`.

use super::folders::delete;
use super::paths::{failure, for_each_name, matching, name_of};
use super::text::replace;
use crate::op::{Options, varied};
use crate::{Array, Context, Error, Result};
use std::path::Path;
use std::{fs, io};

varied! {
    /// `⎕NCOPY`
    CopyFiles ["Wildcard", "IfExists", "PreserveAttributes"] => copy_files;
    /// `⎕NMOVE`
    MoveFiles ["Wildcard", "IfExists", "RenameOnly"] => move_files;
}

/// Stops a link that leads back to its own folder.
const MOST_LEVELS: usize = 64;

/// Has `transfer` take each source to its place, and counts those that it says it took.
fn each_source(
    cx: &Context,
    options: &Options,
    a: Option<Array>,
    w: &Array,
    transfer: impl Fn(&Path, &Path) -> io::Result<bool>,
) -> Result<Array> {
    let destination = name_of(&a.ok_or_else(|| Error::syntax("the destination is needed on the left"))?)?;
    let is_folder = Path::new(&destination).is_dir();
    if !is_folder && (options.flag("Wildcard", false)? || (!w.is_simple() && w.len() > 1)) {
        return Err(failure(&destination)(io::ErrorKind::NotADirectory.into()));
    }
    let count = |source: &String| {
        let (from, mut to) = (Path::new(source), Path::new(&destination).to_owned());
        if is_folder {
            to.push(from.file_name().ok_or_else(|| Error::domain(format!("{source} cannot go into a folder")))?);
        }
        transfer(from, &to).map(i64::from).map_err(failure(&format!("{source} to {}", to.display())))
    };
    cx.shy(for_each_name(w, |name| matching(name, options)?.iter().map(count).sum::<Result<i64>>().map(Array::int)))
}

/// Whether to go on, given the option IfExists.
fn may_write(from: &Path, to: &Path, if_exists: &str) -> io::Result<bool> {
    match (to.metadata(), if_exists) {
        (Err(_), _) => Ok(true),
        (Ok(old), _) if old.is_dir() != from.is_dir() => Err(io::ErrorKind::AlreadyExists.into()),
        (_, "Replace") => Ok(true),
        (_, "Skip") => Ok(false),
        (Ok(old), "ReplaceIfNewer") => Ok(from.metadata()?.modified()? > old.modified()?),
        _ => Err(io::ErrorKind::AlreadyExists.into()),
    }
}

fn copy(from: &Path, to: &Path, if_exists: &str, keeps_time: bool, level: usize) -> io::Result<bool> {
    let source = from.metadata()?;
    if !source.is_dir() {
        let write = |draft: &Path| {
            fs::copy(from, draft)?;
            if keeps_time { fs::File::open(draft)?.set_modified(source.modified()?) } else { Ok(()) }
        };
        return if may_write(from, to, if_exists)? { replace(to, write).map(|()| true) } else { Ok(false) };
    }
    let outside = std::path::absolute(to)?.parent().map(Path::canonicalize).transpose()?;
    if level > MOST_LEVELS || outside.unwrap_or_default().starts_with(from.canonicalize()?) {
        return Err(io::Error::other("a folder cannot be copied into itself"));
    }
    if !to.is_dir() {
        fs::create_dir(to)?;
    }
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name), if_exists, keeps_time, level + 1)?;
    }
    Ok(true)
}

fn copy_files(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let if_exists = options.choice("IfExists", &["Error", "Skip", "Replace", "ReplaceIfNewer"])?;
    let keeps_time = options.flag("PreserveAttributes", false)?;
    each_source(cx, options, a, &w, |from, to| copy(from, to, if_exists, keeps_time, 0))
}

fn move_files(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (if_exists, only_renames) =
        (options.choice("IfExists", &["Error", "Skip"])?, options.flag("RenameOnly", false)?);
    each_source(cx, options, a, &w, |from, to| match may_write(from, to, if_exists)?.then(|| fs::rename(from, to)) {
        Some(Err(error)) if error.kind() == io::ErrorKind::CrossesDevices && !only_renames => {
            copy(from, to, if_exists, true, 0).and_then(|_| delete(from, true)).map(|()| true)
        }
        outcome => outcome.transpose().map(|moved| moved.is_some()),
    })
}
