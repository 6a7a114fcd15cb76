//! The files that a program has open, by their numbers.

use super::paths::failure;
use crate::base::memory;
use crate::{Context, Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

const FILE_TIE: u16 = 18;

#[derive(Clone, Debug)]
pub(crate) struct Tied {
    pub(in crate::system) number: i64,
    /// As the program gave it.
    pub(in crate::system) name: String,
    pub(in crate::system) file: Arc<File>,
}

pub(super) fn tie_error(message: String) -> Error {
    Error::new(ErrorKind::from_number(FILE_TIE), message.replace('-', "¯"))
}

impl Context {
    pub(in crate::system) fn tied(&self, number: i64) -> Result<Tied> {
        let found = self.with_globals(|globals| globals.ties.iter().find(|tie| tie.number == number).cloned());
        found.ok_or_else(|| tie_error(format!("no file is tied to {number}")))
    }

    /// The file that `value` is the number of, unless it is not one number.
    #[cfg(any(feature = "csv", feature = "regex", feature = "system"))]
    pub(in crate::system) fn tied_if_number(&self, value: &crate::Array) -> Result<Option<Tied>> {
        (value.len() == 1 && value.is_numeric()).then(|| self.tied(value.to_int("a tie number")?)).transpose()
    }
}

impl Tied {
    pub(in crate::system) fn attempt<T>(&self, action: impl FnOnce(&mut &File) -> io::Result<T>) -> Result<T> {
        action(&mut &*self.file).map_err(failure(&self.name))
    }

    pub(in crate::system) fn position(&self) -> Result<u64> {
        self.attempt(|file| file.stream_position())
    }

    pub(in crate::system) fn seek(&self, place: SeekFrom) -> Result<u64> {
        self.attempt(|file| file.seek(place))
    }

    /// At most `most` bytes from the current position.
    pub(in crate::system) fn read(&self, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.attempt(|file| file.take(most).read_to_end(&mut bytes))?;
        memory::allocated(bytes.len()).map(|()| bytes)
    }

    /// Writes at the current position, and gives the new one. A failure does not leave the file longer.
    pub(in crate::system) fn write(&self, bytes: &[u8]) -> Result<u64> {
        let length = self.attempt(|file| file.metadata())?.len();
        self.attempt(|file| file.write_all(bytes).inspect_err(|_| _ = file.set_len(length)))?;
        // A pipe or a terminal has no position.
        Ok(self.position().unwrap_or(0))
    }
}
