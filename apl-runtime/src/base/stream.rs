//! Writing to the standard streams, without a panic or an exit when that fails.

use crate::{Error, ErrorKind, Result};
use std::io::{self, Write};

#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    pub fn write(self, text: &str) -> Result<()> {
        let (outcome, subject, closed) = match self {
            Self::Stdout => {
                (io::stdout().write_all(text.as_bytes()), "cannot write to standard output", ErrorKind::StdoutClosed)
            }
            Self::Stderr => {
                (io::stderr().write_all(text.as_bytes()), "cannot write to standard error", ErrorKind::StderrClosed)
            }
        };
        outcome.map_err(|cause| {
            let kind = if cause.kind() == io::ErrorKind::BrokenPipe { closed } else { ErrorKind::Domain };
            Error::from_io(kind, subject, &cause)
        })
    }
}
