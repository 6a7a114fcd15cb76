//! The names of files, with and without wildcards: `⎕NPARTS` and `⎕NEXISTS`.

use super::names::{path_of, path_text};
use crate::base::memory;
use crate::op::{Options, varied};
use crate::{Array, Context, Error, ErrorKind, Result};
use std::{env, fs, io};

const FILE_ACCESS: u16 = 19;

varied! {
    /// `⎕NPARTS`
    PathParts [] => path_parts;
    /// `⎕NEXISTS`
    Exists ["Wildcard"] => exists;
}

pub(in crate::system) fn failure(name: &str) -> impl Fn(io::Error) -> Error {
    use io::ErrorKind::{DirectoryNotEmpty, PermissionDenied, ReadOnlyFilesystem};
    move |error| {
        let is_refused = matches!(error.kind(), PermissionDenied | DirectoryNotEmpty | ReadOnlyFilesystem);
        Error::from_io(if is_refused { ErrorKind::from_number(FILE_ACCESS) } else { ErrorKind::FileName }, name, &error)
    }
}

pub(in crate::system) fn name_of(name: &Array) -> Result<String> {
    if name.rank() > 1 { Err(Error::rank("a file's name must be a vector")) } else { name.to_text("a file's name") }
}

/// The result for one name, or for each of a vector of them.
pub(super) fn for_each_name(w: &Array, mut each: impl FnMut(&str) -> Result<Array>) -> Result<Array> {
    if w.is_simple() {
        return each(&name_of(w)?);
    }
    Ok(Array::new(w.shape(), memory::try_collect(w.items().map(|name| each(&name_of(&name)?)))?))
}

/// The folder with its last separator, and the rest.
pub(super) fn split(name: &str) -> (&str, &str) {
    name.split_at(name.rfind(std::path::is_separator).map_or(0, |at| at + 1))
}

/// A last part without its extension, and that.
pub(super) fn stem_and_extension(last: &str) -> (&str, &str) {
    last.split_at(last.rfind('.').filter(|_| !matches!(last, "." | "..")).unwrap_or(last.len()))
}

/// `name` with some random characters before its extension.
pub(super) fn uniquely(name: &str) -> String {
    let (folder, (stem, extension)) = (split(name).0, stem_and_extension(split(name).1));
    format!("{folder}{stem}{}{extension}", String::from_iter((0..8).map(|_| fastrand::alphanumeric())))
}

fn path_parts(_: &Context, _: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let normalises = a.as_ref().map_or(Ok(false), crate::array::holds)?;
    for_each_name(&w, |given| {
        let absolute = || {
            env::current_dir().and_then(|here| std::path::absolute(here.join(path_of(given)))).map_err(failure(given))
        };
        let name = match normalises {
            true => path_text(absolute()?).replace(std::path::MAIN_SEPARATOR, "/"),
            false => given.into(),
        };
        let (folder, (stem, extension)) = (split(&name).0, stem_and_extension(split(&name).1));
        Ok(Array::strand([folder, stem, extension].map(Array::from)))
    })
}

/// Whether `name` fits a pattern in which `*` is any characters and `?` any one.
pub(super) fn fits(pattern: &str, name: &str) -> bool {
    let (pattern, name): (Vec<_>, Vec<_>) = (pattern.chars().collect(), name.chars().collect());
    // Only the last star is ever tried at another length.
    let (mut at, mut read, mut star) = (0, 0, None);
    while read < name.len() {
        match (pattern.get(at), star) {
            (Some('*'), _) => (star, at) = (Some((at + 1, read)), at + 1),
            (Some(&wanted), _) if wanted == '?' || wanted == name[read] => (at, read) = (at + 1, read + 1),
            (_, Some((after, from))) => (star, at, read) = (Some((after, from + 1)), after, from + 1),
            _ => return false,
        }
    }
    pattern[at..].iter().all(|&rest| rest == '*')
}

/// The names in a folder, in order. No folder at all is the current one.
pub(super) fn entries(folder: &str) -> io::Result<Vec<String>> {
    let found = fs::read_dir(path_of(if folder.is_empty() { "." } else { folder }))?;
    let mut names = found.map(|entry| Ok(path_text(entry?.file_name()))).collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

/// The files that `name` stands for: itself, or with the option Wildcard any that fit.
pub(super) fn matching(name: &str, options: &Options) -> Result<Vec<String>> {
    if !options.flag("Wildcard", false)? {
        return Ok(vec![name.into()]);
    }
    let (folder, pattern) = split(name);
    let all = match entries(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        all => all.map_err(failure(name))?,
    };
    Ok(all.iter().filter(|entry| fits(pattern, entry)).map(|entry| format!("{folder}{entry}")).collect())
}

fn exists(_: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    a.map_or(Ok(()), |_| Err(Error::syntax("⎕NEXISTS takes no left argument")))?;
    for_each_name(&w, |name| {
        Ok(matching(name, options)?.iter().any(|found| path_of(found).symlink_metadata().is_ok()).into())
    })
}
