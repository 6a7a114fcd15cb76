//! Input and output for the libraries that read and write formats, which fail when memory is short.

use super::{grow, require};
use std::cell::Cell;
use std::io::{self, ErrorKind::OutOfMemory};

/// Text for a parser whose buffers hold a whole token or record, and grow without a check.
pub(crate) struct MeteredReader<'a, C> {
    pub rest: &'a [u8],
    /// The most that the buffers may need for some bytes.
    pub cost: C,
    /// The cost of the unfinished token or record. The caller sets it to 0 after each.
    pub pending: &'a Cell<usize>,
}

impl<C: Fn(&[u8]) -> usize> io::Read for MeteredReader<'_, C> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.rest.read(buffer)?;
        self.pending.set(self.pending.get() + (self.cost)(&buffer[..count]));
        require(self.pending.get()).map_err(|_| OutOfMemory)?;
        Ok(count)
    }
}

/// Gathers what is written.
#[derive(Default)]
pub(crate) struct Sink(pub Vec<u8>);

impl io::Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        grow(&mut self.0, bytes.len()).map_err(|_| OutOfMemory)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
