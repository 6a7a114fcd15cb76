//! `⎕MKDIR` and `⎕NDELETE`.

use super::names::path_of;
use super::paths::{failure, for_each_name, matching, uniquely};
use crate::op::{Options, varied};
use crate::{Array, Context, Error, Result};
use std::path::Path;
use std::{fs, io};

varied! {
    /// `⎕MKDIR`
    MakeFolder ["Unique"] => make_folder;
    /// `⎕NDELETE`
    DeleteFiles ["Wildcard"] => delete_files;
}

/// Whether nothing to do is no error, and whether to go through several levels.
fn leniencies(a: Option<Array>) -> Result<(bool, bool)> {
    match a.map_or(Ok(0), |a| a.to_int("the left argument"))? {
        flags @ 0..=3 => Ok((flags & 1 != 0, flags & 2 != 0)),
        _ => Err(Error::domain("the left argument must be 0, 1, 2 or 3")),
    }
}

fn make_folder(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let ((may_exist, makes_parents), is_unique) = (leniencies(a)?, options.flag("Unique", false)?);
    cx.shy(for_each_name(&w, |name| {
        let name = if is_unique { uniquely(name) } else { name.into() };
        let path = &path_of(&name);
        if may_exist && path.is_dir() {
            return Ok(false.into());
        }
        let parents = path.parent().filter(|_| makes_parents).map_or(Ok(()), fs::create_dir_all);
        parents.and_then(|()| fs::create_dir(path)).map_err(failure(&name))?;
        Ok(if is_unique { name.as_str().into() } else { true.into() })
    }))
}

/// A link goes, and not what it leads to.
pub(super) fn delete(path: &Path, with_contents: bool) -> io::Result<()> {
    match (path.symlink_metadata()?.is_dir(), with_contents) {
        (true, true) => fs::remove_dir_all(path),
        (true, false) => fs::remove_dir(path),
        (false, _) => fs::remove_file(path),
    }
}

fn delete_files(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (may_be_missing, with_contents) = leniencies(a)?;
    let count = |name: &String| match delete(&path_of(name), with_contents) {
        Err(error) if may_be_missing && error.kind() == io::ErrorKind::NotFound => Ok(0),
        outcome => outcome.map(|()| 1).map_err(failure(name)),
    };
    cx.shy(for_each_name(&w, |name| matching(name, options)?.iter().map(count).sum::<Result<i64>>().map(Array::int)))
}
