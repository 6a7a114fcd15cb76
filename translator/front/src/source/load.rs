//! Files and Link folders as one source.

use super::diagnostic::Diagnostic;
use super::span::Span;
use super::text::Source;
use crate::language::{SystemName, continues_name};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// In the order they are loaded: definitions, then data, then scripts, which may use both.
const EXTENSIONS: [&str; 9] = ["aplf", "aplo", "apli", "aplc", "apln", "apla", "dyalog", "apl", "apls"];

/// Link's other kinds of file, and what each holds.
const UNSUPPORTED: [(&str, &str); 1] = [("mipage", "a MiServer page")];
/// Stops a link that leads back to its own folder.
const MAX_FOLDER_DEPTH: usize = 32;

/// Why a file or folder could not be loaded.
#[derive(Debug)]
#[non_exhaustive]
pub enum LoadError {
    /// The path, and what the system said of it.
    Unreadable(PathBuf, io::Error),
    /// A file is not text.
    Undecodable(Box<Diagnostic>),
}

impl std::fmt::Display for LoadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unreadable(path, error) => write!(f, "cannot read {}: {error}", path.display()),
            Self::Undecodable(diagnostic) => diagnostic.fmt(f),
        }
    }
}

impl std::error::Error for LoadError {}

impl Source {
    /// Loads `path`, a file or a Link folder, relative to `base`. Also gives every file that was read.
    pub fn load(base: &Path, path: &Path) -> Result<(Self, Vec<PathBuf>), LoadError> {
        let mut loader = Loader { base, source: Self::new(&path.to_string_lossy(), ""), files: Vec::new() };
        loader.source.lines.clear();
        if base.join(path).is_dir() { loader.folder(path, 0) } else { loader.file(path) }?;
        loader.source.skipped.sort();
        Ok((loader.source, loader.files))
    }
}

struct Loader<'a> {
    base: &'a Path,
    source: Source,
    files: Vec<PathBuf>,
}

impl Loader<'_> {
    fn folder(&mut self, path: &Path, depth: usize) -> Result<(), LoadError> {
        let unreadable = |error| LoadError::Unreadable(path.into(), error);
        if depth > MAX_FOLDER_DEPTH {
            return Err(unreadable(io::Error::other(format!("folders nest more than {MAX_FOLDER_DEPTH} deep"))));
        }
        let mut entries = Vec::new();
        for entry in fs::read_dir(self.base.join(path)).map_err(unreadable)? {
            let name = entry.map_err(unreadable)?.file_name();
            let path = path.join(&name);
            let rank = EXTENSIONS.iter().position(|known| path.extension().is_some_and(|found| found == *known));
            if name.to_string_lossy().starts_with('.') {
                continue;
            }
            if let Some(contents) = unsupported(&path) {
                self.source.skipped.push((path.to_string_lossy().into(), contents));
            } else if rank.is_some() || self.base.join(&path).is_dir() {
                // System variables come first, since everything else may depend on them.
                entries.push((system_name(&path).is_none(), rank, path));
            }
        }
        entries.sort();
        for (_, rank, path) in entries {
            if rank.is_some() {
                self.file(&path)?;
                continue;
            }
            let (lines, parts, files) = (self.source.lines.len(), self.source.parts.len(), self.files.len());
            self.append(&path, vec![format!(":Namespace {}", item_name(&path))]);
            self.folder(&path, depth + 1)?;
            self.append(&path, vec![":EndNamespace".into()]);
            if self.files.len() == files {
                self.source.lines.truncate(lines);
                self.source.parts.truncate(parts);
            }
        }
        Ok(())
    }

    fn file(&mut self, path: &Path) -> Result<(), LoadError> {
        let bytes = fs::read(self.base.join(path)).map_err(|error| LoadError::Unreadable(path.into(), error))?;
        let Source { mut lines, first_backtick, .. } =
            Source::decode(&path.to_string_lossy(), &bytes).map_err(LoadError::Undecodable)?;
        let backtick = first_backtick.map(|span| Span::at(self.source.lines.len() as u32 + span.line, span.column));
        self.source.first_backtick = self.source.first_backtick.or(backtick);
        let code = |line: &str| line.split('⍝').next().unwrap_or_default().trim().to_owned();
        if let Some(first) = lines.iter_mut().find(|line| !code(line).is_empty()) {
            match path.extension().and_then(|extension| extension.to_str()) {
                Some("apla") => {
                    let name = system_name(path).map_or_else(|| item_name(path), |name| name.to_string());
                    first.insert_str(0, &format!("{name}←"));
                }
                Some("aplf" | "aplo" | "dyalog") if is_header(&code(first), &item_name(path)) => {
                    first.insert(0, '∇');
                    lines.push("∇".into());
                }
                _ => {}
            }
        }
        self.append(path, lines);
        self.files.push(self.base.join(path));
        Ok(())
    }

    fn append(&mut self, path: &Path, lines: Vec<String>) {
        self.source.parts.push((self.source.lines.len() as u32, path.to_string_lossy().into()));
        self.source.lines.extend(lines);
    }
}

/// The system variable whose value a file such as `⎕IO.apla` holds.
fn system_name(path: &Path) -> Option<SystemName> {
    let stem = path.file_name()?.to_str()?.strip_suffix(".apla")?;
    stem.starts_with('⎕').then(|| SystemName::spelled(&stem.to_uppercase()))
}

/// What an APL file holds, if that cannot be loaded.
fn unsupported(path: &Path) -> Option<String> {
    match system_name(path) {
        Some(SystemName::Setting(_)) => None,
        Some(name) => Some(format!("setting `{}`", name.to_string().escape_debug())),
        None => {
            UNSUPPORTED.iter().find(|row| path.extension().is_some_and(|found| found == row.0)).map(|row| row.1.into())
        }
    }
}

/// The APL name of a file or folder, without the `-3` that Link adds to tell letter cases apart.
fn item_name(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem
        .rsplit_once('-')
        .filter(|(_, code)| code.chars().all(|c| c.is_ascii_digit()))
        .map_or(&*stem, |parts| parts.0);
    name.replace(|c| !continues_name(c), "_")
}

/// Whether `line` is a tradfn's header, rather than a script's first line or the assignment of a function to `name`.
fn is_header(line: &str, name: &str) -> bool {
    let is_assignment = line.split_once('←').is_some_and(|(target, _)| target.trim() == name);
    let is_plain = line.chars().all(|c| continues_name(c) || c.is_whitespace() || "←(){};⎕".contains(c));
    is_plain && !is_assignment && line.matches('{').count() == line.matches('}').count()
}
