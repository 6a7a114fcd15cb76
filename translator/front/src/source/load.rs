//! Files and Link folders as one source.

use super::diagnostic::Diagnostic;
use super::outline::{Outline, after, code, copied_workspaces, is_header, loading_order, may_be_header};
use super::plain_text::PlainText;
use super::prelude;
use super::span::Span;
use super::text::Source;
use apl_language::{SystemName, continues_name};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// In the order they are loaded: definitions, then data, then scripts, which may use both.
const EXTENSIONS: [&str; 9] = ["aplf", "aplo", "apli", "aplc", "apln", "apla", "dyalog", "apl", "apls"];

/// Link's other kinds of file, and what each holds.
const UNSUPPORTED: [(&str, &str); 1] = [("mipage", "a MiServer page")];
/// The script that by custom sets the system variables of the namespace around it.
const SETTINGS_SCRIPT: &str = "quadVars";
/// Stops a link that leads back to its own folder.
const MAX_FOLDER_DEPTH: usize = 32;

/// The variable that lists the folders in which `⎕CY` looks.
pub const LIBRARY_PATH: &str = "APL2RS_PATH";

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
        let mut loader =
            Loader { base, root: PathBuf::new(), source: Self::new(&path.to_string_lossy(), ""), files: Vec::new() };
        loader.source.lines.clear();
        loader.source.only_defines = true;
        loader.load(path)?;
        loader.libraries(if base.join(path).is_dir() { path } else { path.parent().unwrap_or(path) })?;
        loader.source.skipped.sort();
        Ok((loader.source, loader.files))
    }

    /// The folders that were loaded whole, so that a new file in one would change the program.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }
}

struct Loader<'a> {
    base: &'a Path,
    /// The folder or file being loaded, without links.
    root: PathBuf,
    source: Source,
    files: Vec<PathBuf>,
}

/// The lines that come from one path.
struct Part {
    path: PathBuf,
    lines: Vec<String>,
    first_backtick: Option<Span>,
}

/// A file or a folder, with what it requires.
#[derive(Default)]
struct Item {
    parts: Vec<Part>,
    outline: Outline,
}

impl Loader<'_> {
    fn load(&mut self, path: &Path) -> Result<(), LoadError> {
        self.root = self.base.join(path).canonicalize().unwrap_or_default();
        self.source.folders.extend(self.root.is_dir().then(|| path.into()));
        let item = if self.root.is_dir() { self.folder(path, 0) } else { self.file(path, &[]) }?;
        for Part { path, lines, first_backtick } in item.parts {
            let before = self.source.lines.len() as u32;
            let backtick = first_backtick.map(|span| Span::at(before + span.line, span.column));
            self.source.first_backtick = self.source.first_backtick.or(backtick);
            self.source.parts.push((before, path.to_string_lossy().into()));
            self.source.lines.extend(lines);
        }
        Ok(())
    }

    /// Adds the source of each workspace that is copied from, where one is in `folder` or on the library path.
    fn libraries(&mut self, folder: &Path) -> Result<(), LoadError> {
        let listed = std::env::var_os(LIBRARY_PATH).unwrap_or_default();
        let places = Vec::from_iter([folder.into()].into_iter().chain(std::env::split_paths(&listed)));
        let (mut at, only_defines) = (0, self.source.only_defines);
        while let Some(line) = self.source.lines.get(at).cloned() {
            for name in copied_workspaces(&line) {
                let stem = name.strip_suffix(".dws").unwrap_or(name);
                let names = [stem.into()].into_iter().chain(EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
                let mut paths = places.iter().flat_map(|place| names.clone().map(|name| place.join(name)));
                if !prelude::is_library(name)
                    && !stem.is_empty()
                    && self.source.library(name).is_none()
                    && let Some(path) = paths.find(|path| self.base.join(path).exists())
                {
                    let first = self.source.lines.len() as u32 + 1;
                    self.load(&path)?;
                    self.source.libraries.push((name.into(), first..self.source.lines.len() as u32 + 1));
                }
            }
            at += 1;
        }
        self.source.only_defines = only_defines;
        Ok(())
    }

    fn folder(&mut self, path: &Path, depth: usize) -> Result<Item, LoadError> {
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
                let is_setting = system_name(&path).is_some() || item_name(&path) == SETTINGS_SCRIPT;
                entries.push((!is_setting, rank.filter(|_| !self.base.join(&path).is_dir()), path));
            }
        }
        entries.sort();
        let load = |(_, rank, path): (_, Option<_>, PathBuf)| match rank {
            Some(_) => self.file(&path, &[]),
            None => self.namespace(&path, depth + 1),
        };
        let mut items = entries.into_iter().map(load).collect::<Result<Vec<_>, _>>()?;
        let mut whole = Item::default();
        for at in loading_order(&Vec::from_iter(items.iter().map(|item| &item.outline))) {
            let Item { parts, outline } = std::mem::take(&mut items[at]);
            whole.parts.extend(parts);
            whole.outline.needed.extend(outline.needed);
            whole.outline.mentioned.extend(outline.mentioned);
        }
        Ok(whole)
    }

    fn namespace(&mut self, path: &Path, depth: usize) -> Result<Item, LoadError> {
        let (mut item, name) = (self.folder(path, depth)?, item_name(path));
        let edge = |line| Part { path: path.into(), lines: vec![line], first_backtick: None };
        if !item.parts.is_empty() {
            item.parts.insert(0, edge(format!(":Namespace {name}")));
            item.parts.push(edge(":EndNamespace".into()));
            item.outline.defined.insert(name);
        }
        Ok(item)
    }

    /// `requirers` are the files that are waiting for this one, without links.
    fn file(&mut self, path: &Path, requirers: &[PathBuf]) -> Result<Item, LoadError> {
        let unreadable = |error| LoadError::Unreadable(path.into(), error);
        let (full, name) = (self.base.join(path), item_name(path));
        let bytes = fs::read(&full).map_err(unreadable)?;
        let text = Source::decoded_text(&path.to_string_lossy(), &bytes).map_err(LoadError::Undecodable)?;
        let (mut lines, first_backtick) = match PlainText::of(path) {
            Some((_, form)) => (vec![form.expression(&text)], None),
            None => {
                let source = Source::new("", &text);
                (source.lines, source.first_backtick)
            }
        };
        let waiting = [requirers, &[full.canonicalize().unwrap_or_default()]].concat();
        self.files.push(full);
        let (mut parts, mut needed) = (Vec::new(), Vec::new());
        for line in &mut lines {
            let statement = code(line);
            let Some(target) = after(&statement, ":Require").and_then(|rest| rest.strip_prefix("file://")) else {
                continue;
            };
            let required = path.with_file_name(target.replace('\\', "/"));
            let real = self
                .base
                .join(&required)
                .canonicalize()
                .map_err(|error| LoadError::Unreadable(required.clone(), error))?;
            let is_read = self.files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == real));
            if !real.starts_with(&self.root) && !waiting.contains(&real) && !is_read {
                parts.extend(self.file(&required, &waiting)?.parts);
            }
            needed.push(item_name(&required));
            line.clear();
        }
        let is_item = complete(&mut lines, path, &name);
        self.source.only_defines &= is_item;
        let mut outline = Outline::of(&lines);
        outline.defined.extend(is_item.then_some(name));
        outline.needed.extend(needed);
        parts.push(Part { path: path.into(), lines, first_backtick });
        Ok(Item { parts, outline })
    }
}

/// Adds what Link leaves out of a file that holds one item, and says whether the file is such a one.
fn complete(lines: &mut Vec<String>, path: &Path, name: &str) -> bool {
    let Some(first) = lines.iter_mut().find(|line| !code(line).is_empty()) else { return true };
    let start = code(first);
    let has_header = match path.extension().and_then(|extension| extension.to_str()) {
        Some("apla") => {
            first
                .insert_str(0, &format!("{}←", system_name(path).map_or_else(|| name.into(), |name| name.to_string())));
            false
        }
        Some("aplf" | "aplo") => may_be_header(&start, name),
        Some("apln" | "aplc" | "apli") => false,
        Some("dyalog") if is_header(&start, name) => true,
        Some("dyalog") => {
            return start.starts_with([':', '∇']) || after(&start, name).is_some_and(|rest| rest.starts_with('←'));
        }
        _ => return false,
    };
    if has_header {
        first.insert(0, '∇');
        lines.push("∇".into());
    }
    true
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
    let stem = PlainText::of(path)
        .map_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy(), |form| form.0.into());
    let name = stem
        .rsplit_once('-')
        .filter(|(_, code)| code.chars().all(|c| c.is_ascii_digit()))
        .map_or(&*stem, |parts| parts.0);
    name.replace(|c| !continues_name(c), "_")
}
