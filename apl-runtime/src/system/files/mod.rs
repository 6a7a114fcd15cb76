//! Files: as text, as tied bytes, and as entries of folders.

pub(super) mod encoding;
#[cfg(feature = "system")]
mod folders;
#[cfg(feature = "system")]
mod information;
pub(super) mod lines;
#[cfg(feature = "system")]
mod moving;
pub(super) mod names;
mod native;
pub(super) mod paths;
pub(super) mod storing;
pub(super) mod text;
pub(crate) mod ties;

pub use native::*;
pub use paths::*;
pub use text::*;
#[cfg(feature = "system")]
pub use {folders::*, information::*, moving::*};
