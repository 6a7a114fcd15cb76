//! Files: as text, as tied bytes, and as entries of folders.

pub(super) mod encoding;
#[cfg(feature = "system")]
mod folders;
#[cfg(feature = "system")]
mod information;
pub(super) mod lines;
#[cfg(feature = "system")]
mod moving;
mod native;
pub(super) mod paths;
pub(super) mod text;
pub(crate) mod ties;

pub use native::{
    AppendBytes, CreateFile, EraseFile, FileSize, ReadBytes, RenameFile, ReplaceBytes, ResizeFile, Tie, Untie,
    tied_names, tied_numbers,
};
pub use paths::{Exists, PathParts};
pub use text::{ReadFile, WriteFile};
#[cfg(feature = "system")]
pub use {
    folders::{DeleteFiles, MakeFolder},
    information::FileInformation,
    moving::{CopyFiles, MoveFiles},
};
