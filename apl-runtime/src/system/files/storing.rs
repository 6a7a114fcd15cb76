//! Writing a whole file in place, so that it keeps its links, ties, owner and permissions, and undoing a write that fails.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

/// Old contents that are longer wait in a temporary file.
const MOST_BYTES_IN_MEMORY: u64 = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::system) enum Writing {
    Create,
    Replace,
    Append,
}

/// Writes the `length` bytes of `contents`. A file that is new is opened with `options`, and is gone after a failure.
pub(super) fn store(
    path: &Path,
    manner: Writing,
    mut options: OpenOptions,
    mut contents: impl Read + Seek,
    length: u64,
) -> io::Result<File> {
    let old = path.metadata().ok();
    let kept = old.as_ref().filter(|_| manner == Writing::Append).map_or(0, |old| old.len());
    if old.as_ref().is_none_or(|old| old.is_file()) {
        require_allowed(kept.saturating_add(length))?;
    }
    if manner == Writing::Replace && old.as_ref().is_some_and(|old| old.is_file()) {
        return overwrite(path, contents, length);
    }
    options.write(true).append(manner == Writing::Append).create(true).create_new(manner == Writing::Create);
    let mut file = options.open(path)?;
    let undo = |file: &File| if old.is_some() { file.set_len(kept) } else { fs::remove_file(path.canonicalize()?) };
    io::copy(&mut contents, &mut file).inspect_err(|_| _ = undo(&file))?;
    Ok(file)
}

/// Writing beyond the limit on a file's size would end the process with a signal, before anything could be undone.
fn require_allowed(_length: u64) -> io::Result<()> {
    #[cfg(unix)]
    {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`, which a failure leaves as it is.
        unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &raw mut limit) };
        if i128::from(_length) > i128::from(limit.rlim_cur) {
            return Err(io::Error::from_raw_os_error(libc::EFBIG));
        }
    }
    Ok(())
}

fn overwrite(path: &Path, mut contents: impl Read + Seek, length: u64) -> io::Result<File> {
    let mut file = File::options().write(true).open(path)?;
    let old_length = file.metadata()?.len();
    let shared = old_length.min(length);
    // A file may be writable and not readable.
    let saved = File::open(path).ok().map(|old| saved(old.take(shared), path)).transpose()?;
    let mut write = |start: u64, count: u64| {
        contents.seek(SeekFrom::Start(start))?;
        // A file of the system's may have no positions.
        (old_length > 0).then(|| file.seek(SeekFrom::Start(start))).transpose()?;
        match io::copy(&mut contents.by_ref().take(count), &mut file)? == count {
            true => Ok(()),
            false => Err(io::Error::from(io::ErrorKind::UnexpectedEof)),
        }
    };
    // What makes the file longer goes first, so that a full disk is met before anything old is touched.
    let outcome = write(shared, length - shared).and_then(|()| write(0, shared));
    let outcome = outcome.and_then(|()| if length < old_length { file.set_len(length) } else { Ok(()) });
    if outcome.is_err() {
        let _ = file.set_len(old_length);
        let _ = saved.map(|mut saved| file.rewind().and_then(|()| io::copy(&mut saved, &mut file)));
    }
    outcome.map(|()| file)
}

/// A copy of some old contents of `path`.
fn saved(mut old: io::Take<File>, path: &Path) -> io::Result<Box<dyn Read>> {
    if old.limit() <= MOST_BYTES_IN_MEMORY {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(old.limit() as usize)?;
        return old.read_to_end(&mut bytes).map(|_| Box::new(Cursor::new(bytes)) as _);
    }
    let mut copy = nameless(path.parent().unwrap_or(path)).or_else(|_| nameless(&std::env::temp_dir()))?;
    io::copy(&mut old, &mut copy)?;
    copy.rewind().map(|()| Box::new(copy) as _)
}

/// A new file in `folder`, which goes when it is closed.
fn nameless(folder: &Path) -> io::Result<File> {
    let path = folder.join(format!(".apl-{:x}", fastrand::u64(..)));
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.read(true).write(true).create_new(true).open(&path)?;
    fs::remove_file(path).map(|()| file)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Contents that cannot be read within a range.
    struct Damaged(Cursor<Vec<u8>>, std::ops::Range<u64>);

    impl Read for Damaged {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.1.contains(&self.0.position()) {
                Err(io::Error::other("damaged"))
            } else {
                self.0.read(&mut buffer[..1])
            }
        }
    }

    impl Seek for Damaged {
        fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
            self.0.seek(place)
        }
    }

    #[test]
    fn a_write_that_fails_anywhere_is_undone() {
        let path = std::env::temp_dir().join(format!("apl-storing-{}", std::process::id()));
        let fails = |manner, length: u64, at: u64| {
            let contents = Damaged(Cursor::new(vec![b'n'; length as usize]), at..at + 1);
            store(&path, manner, File::options(), contents, length).is_err()
        };
        assert!(fails(Writing::Create, 9, 4) && !path.exists());
        let large = vec![b'o'; MOST_BYTES_IN_MEMORY as usize + 9];
        for (old, length, at) in
            [(&b"older"[..], 9, 2), (b"older", 9, 7), (b"older", 3, 2), (&large, large.len() as u64, 5)]
        {
            fs::write(&path, old).unwrap();
            for manner in [Writing::Replace, Writing::Append] {
                assert!(fails(manner, length, at) && fs::read(&path).unwrap() == old, "{length} {at}");
            }
        }
        fs::remove_file(path).unwrap();
    }
}
