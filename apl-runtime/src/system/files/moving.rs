//! `⎕NCOPY` and `⎕NMOVE`.

use super::folders::delete;
use super::names::path_of;
use super::paths::{failure, for_each_name, matching, name_of};
use super::storing::{Writing, store};
use crate::op::{Options, varied};
use crate::{Array, Context, Error, Result};
use std::fs::{self, File, FileTimes};
use std::io::{self, Cursor};
use std::path::Path;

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
    let is_folder = path_of(&destination).is_dir();
    if !is_folder && (options.flag("Wildcard", false)? || (!w.is_simple() && w.len() > 1)) {
        return Err(failure(&destination)(io::ErrorKind::NotADirectory.into()));
    }
    let count = |source: &String| {
        let (from, mut to) = (&path_of(source), path_of(&destination));
        if is_folder {
            to.push(from.file_name().ok_or_else(|| Error::domain(format!("{source} cannot go into a folder")))?);
        }
        transfer(from, &to).map(i64::from).map_err(failure(&format!("{source} to {}", to.display())))
    };
    cx.shy(for_each_name(w, |name| matching(name, options)?.iter().map(count).sum::<Result<i64>>().map(Array::int)))
}

/// Whether to go on, given the option IfExists. A link that leads nowhere is in the way like any file.
fn may_write(from: &Path, to: &Path, if_exists: &str) -> io::Result<bool> {
    match (to.metadata().or_else(|_| to.symlink_metadata()), if_exists) {
        (Err(_), _) => Ok(true),
        (Ok(old), _) if old.is_dir() != from.is_dir() => Err(io::ErrorKind::AlreadyExists.into()),
        (_, "Replace") => Ok(true),
        (_, "Skip") => Ok(false),
        (Ok(old), "ReplaceIfNewer") => Ok(from.metadata()?.modified()? > old.modified()?),
        _ => Err(io::ErrorKind::AlreadyExists.into()),
    }
}

fn copy_file(from: &Path, to: &Path, keeps_attributes: bool) -> io::Result<()> {
    let (source, mut options) = (from.metadata()?, File::options());
    if !source.is_file() {
        return Err(io::Error::other("only files and folders can be copied"));
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(source.mode() & 0o777);
    }
    let copy = match source.len() {
        // A file of the system's has no length until it is read.
        0 => fs::read(from)
            .and_then(|bytes| store(to, Writing::Replace, options, Cursor::new(&bytes), bytes.len() as u64)),
        length => store(to, Writing::Replace, options, File::open(from)?, length),
    }?;
    if keeps_attributes && copy.metadata()?.is_file() {
        // Only the owner of a file may change these, and the contents are what matters.
        let _ = copy.set_times(FileTimes::new().set_modified(source.modified()?).set_accessed(source.accessed()?));
        let _ = copy.set_permissions(source.permissions());
    }
    Ok(())
}

/// Whether `to`, which need not exist, is the folder `from` or inside it.
fn is_within(to: &Path, from: &Path) -> io::Result<bool> {
    let outside = || std::path::absolute(to)?.parent().map_or(Ok(Default::default()), Path::canonicalize);
    Ok(to.canonicalize().or_else(|_| outside())?.starts_with(from.canonicalize()?))
}

fn copy(from: &Path, to: &Path, if_exists: &str, keeps_attributes: bool, level: usize) -> io::Result<bool> {
    if !from.metadata()?.is_dir() {
        return may_write(from, to, if_exists)?
            .then(|| copy_file(from, to, keeps_attributes))
            .transpose()
            .map(|done| done.is_some());
    }
    if level > MOST_LEVELS || is_within(to, from)? {
        return Err(io::Error::other("a folder cannot be copied into itself"));
    }
    if !to.is_dir() {
        fs::create_dir(to)?;
    }
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name), if_exists, keeps_attributes, level + 1)?;
    }
    Ok(true)
}

fn copy_files(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let if_exists = options.choice("IfExists", &["Error", "Skip", "Replace", "ReplaceIfNewer"])?;
    let keeps_attributes = options.flag("PreserveAttributes", false)?;
    each_source(cx, options, a, &w, |from, to| copy(from, to, if_exists, keeps_attributes, 0))
}

fn move_files(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (if_exists, only_renames) =
        (options.choice("IfExists", &["Error", "Skip"])?, options.flag("RenameOnly", false)?);
    each_source(cx, options, a, &w, |from, to| relocate(from, to, if_exists, only_renames))
}

fn relocate(from: &Path, to: &Path, if_exists: &str, only_renames: bool) -> io::Result<bool> {
    if from.symlink_metadata()?.is_dir() && to.is_dir() {
        return merge(from, to, if_exists, only_renames).map(|()| true);
    }
    match may_write(from, to, if_exists)?.then(|| fs::rename(from, to)) {
        Some(Err(error)) if error.kind() == io::ErrorKind::CrossesDevices && !only_renames => {
            copy(from, to, if_exists, true, 0).and_then(|_| delete(from, true)).map(|()| true)
        }
        outcome => outcome.transpose().map(|moved| moved.is_some()),
    }
}

/// IfExists is for files alone, so a folder joins one that is in its way. It stays if it keeps a file that was skipped.
fn merge(from: &Path, to: &Path, if_exists: &str, only_renames: bool) -> io::Result<()> {
    if is_within(to, from)? {
        return Err(io::Error::other("a folder cannot be moved into itself"));
    }
    for name in fs::read_dir(from)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()? {
        relocate(&from.join(&name), &to.join(&name), if_exists, only_renames)?;
    }
    fs::remove_dir(from)
        .or_else(|error| if error.kind() == io::ErrorKind::DirectoryNotEmpty { Ok(()) } else { Err(error) })
}
