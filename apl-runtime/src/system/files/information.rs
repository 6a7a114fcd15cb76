//! `⎕NINFO`

use super::names::{path_of, path_text};
use super::paths::{entries, failure, fits, name_of, split};
use super::ties::Tied;
use crate::base::memory;
use crate::op::{Options, varied};
use crate::system::calendar::{local, stamp};
use crate::system::day_numbers::{day_number, of_day_number};
use crate::{Array, Context, Error, Result};
use jiff::Timestamp;
use jiff::tz::Offset;
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, SeekFrom};
use std::time::SystemTime;

varied! {
    /// `⎕NINFO`
    FileInformation ["Wildcard", "Recurse", "Follow"] => information;
}

/// Stops a link that leads back to its own folder.
const MOST_LEVELS: i64 = 64;

struct Subject {
    name: String,
    tied: Option<Tied>,
    follows_links: bool,
}

struct Search<'a> {
    pattern: &'a str,
    is_wild: bool,
    skips_unreadable: bool,
    follows_links: bool,
}

impl Search<'_> {
    fn folder(&self, folder: &str, levels: i64, found: &mut Vec<String>) -> Result<()> {
        let names = match entries(folder) {
            Err(error) if self.skips_unreadable || error.kind() == io::ErrorKind::NotFound => Vec::new(),
            names => names.map_err(failure(folder))?,
        };
        for name in names {
            let whole = format!("{folder}{name}");
            let is_folder =
                levels > 0 && path_of(&whole).is_dir() && (self.follows_links || !path_of(&whole).is_symlink());
            if if self.is_wild { fits(self.pattern, &name) } else { self.pattern == name } {
                memory::push(found, whole.clone())?;
            }
            is_folder.then(|| self.folder(&(whole + "/"), levels - 1, found)).transpose()?;
        }
        Ok(())
    }
}

fn information(cx: &Context, options: &Options, a: Option<Array>, w: Array) -> Result<Array> {
    let (is_wild, follows_links) = (options.flag("Wildcard", false)?, options.flag("Follow", true)?);
    let (manner, levels) = match options.get("Recurse").map(|value| value.to_ints("Recurse")).transpose()?.as_deref() {
        None | Some([0] | [0, _]) => (0, 0),
        Some(&[manner @ (1 | 2)] | &[manner @ (1 | 2), -1]) => (manner, MOST_LEVELS),
        Some(&[manner @ (1 | 2), levels @ (0..)]) => (manner, levels.min(MOST_LEVELS)),
        _ => return Err(Error::domain("Recurse must be 0, 1 or 2, and at most a depth")),
    };
    let (is_one, searches) = (w.kind().is_text() || w.as_scalar().is_some(), is_wild || manner > 0);
    let mut subjects = Vec::new();
    for given in if is_one { vec![w] } else { w.items().collect() } {
        let tied = cx.tied_if_number(&given)?;
        let mut names = vec![tied.as_ref().map_or_else(|| name_of(&given), |tied| Ok(tied.name.clone()))?];
        if searches && tied.is_none() {
            let name = names.remove(0);
            let (folder, pattern) = split(&name);
            Search { pattern, is_wild, skips_unreadable: manner == 2, follows_links }
                .folder(folder, levels, &mut names)?;
        } else if tied.is_none() {
            path_of(&names[0]).symlink_metadata().map_err(failure(&names[0]))?;
        }
        subjects.extend(names.into_iter().map(|name| Subject { name, tied: tied.clone(), follows_links }));
    }
    let column = |request: Array| {
        let property = request.first().to_int("a property")?;
        let each = |subject: &Subject| {
            request.items().nth(1).map_or(Ok(()), |value| subject.set(property, &value))?;
            Ok(subject.get(property))
        };
        let mut values = memory::try_collect(subjects.iter().map(each))?;
        Ok(if is_one && !searches {
            values.remove(0)
        } else {
            Array::strand([unknown(property)]).derive(&[values.len()], values)
        })
    };
    let a = a.unwrap_or(Array::int(0));
    Ok(Array::new(a.shape(), memory::try_collect(a.items().map(column))?))
}

/// What stands for a property that cannot be had.
fn unknown(property: i64) -> Array {
    match property {
        0 | 4 | 5 | 7 => "".into(),
        1 | 2 | 8 | 13..=15 => Array::int(0),
        3 | 9 | 10 => Array::ints(&[0; 7]),
        6 | 11 | 12 => Array::int(-1),
        _ => Array::zilde(),
    }
}

impl Subject {
    fn metadata(&self) -> io::Result<Metadata> {
        match &self.tied {
            Some(tied) => tied.file.metadata(),
            None if self.follows_links => fs::metadata(path_of(&self.name)),
            None => fs::symlink_metadata(path_of(&self.name)),
        }
    }

    fn get(&self, property: i64) -> Array {
        self.known(property).unwrap_or_else(|| unknown(property))
    }

    fn known(&self, property: i64) -> Option<Array> {
        let time = |which: fn(&Metadata) -> io::Result<SystemTime>| {
            self.metadata().and_then(|file| which(&file)).ok().and_then(|time| Timestamp::try_from(time).ok())
        };
        let created = || time(Metadata::created).or_else(|| time(Metadata::modified));
        let stamp = |instant| stamp(local(instant));
        let day_number = |instant| day_number(Offset::UTC.to_datetime(instant));
        Some(match property {
            0 => self.name.as_str().into(),
            1 => kind(self.metadata().ok()?.file_type()).into(),
            2 => Array::int(self.metadata().ok()?.len() as i64),
            3 => stamp(time(Metadata::modified)?),
            4 => owner(&self.metadata().ok()?)?.to_string().as_str().into(),
            5 => owner_name(owner(&self.metadata().ok()?)?)?.as_str().into(),
            6 => split(&self.name).1.starts_with('.').into(),
            7 => path_text(fs::read_link(path_of(&self.name)).ok().filter(|_| !self.follows_links)?).as_str().into(),
            8 => Array::int(self.tied.as_ref()?.position().ok()? as i64),
            9 => stamp(time(Metadata::accessed)?),
            10 => stamp(created()?),
            // Opening anything else may wait for another process.
            11 => self
                .metadata()
                .ok()
                .filter(|file| file.is_file() || file.is_dir())
                .map(|_| File::open(path_of(&self.name)).is_ok())?
                .into(),
            12 => match self.metadata().ok()? {
                file if file.is_file() => File::options().write(true).open(path_of(&self.name)).is_ok().into(),
                other => (!other.permissions().readonly()).into(),
            },
            13 => Array::float(day_number(time(Metadata::modified)?)),
            14 => Array::float(day_number(time(Metadata::accessed)?)),
            15 => Array::float(day_number(created()?)),
            _ => return None,
        })
    }

    fn set(&self, property: i64, value: &Array) -> Result<()> {
        let count = || {
            u64::try_from(value.to_int("the new value")?).map_err(|_| Error::domain("the new value cannot be negative"))
        };
        let time = || {
            of_day_number(value)
                .and_then(|moment| Offset::UTC.to_timestamp(moment).ok())
                .map(SystemTime::from)
                .ok_or_else(|| Error::domain("the new value must be a date number"))
        };
        let stamp = |times: FileTimes| File::open(path_of(&self.name)).and_then(|file| file.set_times(times));
        match (property, &self.tied) {
            (2, _) => count().map(|size| {
                File::options().write(true).open(path_of(&self.name)).and_then(|file| file.set_len(size))
            })?,
            (8, Some(tied)) => return tied.seek(SeekFrom::Start(count()?)).map(drop),
            (13, _) => stamp(FileTimes::new().set_modified(time()?)),
            (14, _) => stamp(FileTimes::new().set_accessed(time()?)),
            _ => return Err(Error::domain(format!("property {property} of {} cannot be set", self.name))),
        }
        .map_err(failure(&self.name))
    }
}

fn kind(kind: fs::FileType) -> i64 {
    #[cfg(unix)]
    let special = {
        use std::os::unix::fs::FileTypeExt;
        [kind.is_char_device(), kind.is_block_device(), kind.is_fifo(), kind.is_socket()]
    };
    #[cfg(not(unix))]
    let special = [false; 4];
    let tests = [kind.is_dir(), kind.is_file(), special[0], kind.is_symlink(), special[1], special[2], special[3]];
    tests.iter().position(|&holds| holds).map_or(0, |at| at as i64 + 1)
}

fn owner(_file: &Metadata) -> Option<u32> {
    #[cfg(unix)]
    return Some(std::os::unix::fs::MetadataExt::uid(_file));
    #[cfg(not(unix))]
    None
}

fn owner_name(owner: u32) -> Option<String> {
    let (users, owner) = (fs::read_to_string("/etc/passwd").ok()?, owner.to_string());
    users.lines().find(|user| user.split(':').nth(2) == Some(&owner))?.split(':').next().map(String::from)
}
