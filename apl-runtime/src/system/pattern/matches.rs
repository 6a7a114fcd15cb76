//! The matches of several patterns in one block of text, in order.

use super::compiled::{Flags, compiled};
use crate::{Error, Result};
use pcre2::bytes::{CaptureLocations, Regex};
use std::ops::Range;
use std::rc::Rc;

/// PCRE2's code for machine code that has run out of stack.
const JIT_STACK_FULL: i32 = -46;

pub(super) struct Pattern {
    pub source: String,
    pub regex: Rc<Regex>,
    flags: Flags,
    groups: CaptureLocations,
    /// Its next match in the block, whose groups those are.
    next: Option<Range<usize>>,
}

pub(super) struct Found<'a> {
    pub block: &'a str,
    pub block_number: usize,
    pub pattern: &'a Pattern,
    pub pattern_number: usize,
    pub whole: Range<usize>,
    /// How many characters come before it.
    pub offset: usize,
}

impl Pattern {
    pub fn new(source: String, flags: Flags) -> Result<Self> {
        let regex = compiled(&source, flags)?;
        Ok(Self { source, flags, groups: regex.capture_locations(), regex, next: None })
    }

    fn search(&mut self, block: &str, from: usize) -> Result<()> {
        let found =
            (from <= block.len()).then(|| self.regex.captures_read_at(&mut self.groups, block.as_bytes(), from));
        if matches!(&found, Some(Err(error)) if error.code() == JIT_STACK_FULL) {
            *self = Self::new(self.source.clone(), Flags { is_interpreted: true, ..self.flags })?;
            return self.search(block, from);
        }
        let found = found
            .transpose()
            .map_err(|error| Error::limit(format!("the pattern '{}' gave up: {error}", self.source)))?;
        self.next = found.flatten().map(|found| found.start()..found.end());
        match self.next.clone().is_none_or(|range| block.get(range).is_some()) {
            true => Ok(()),
            false => Err(Error::domain(format!("the pattern '{}' matches part of a character", self.source))),
        }
    }
}

impl Found<'_> {
    fn range(&self, group: usize) -> Option<Range<usize>> {
        let (start, end) = (group < self.pattern.groups.len()).then(|| self.pattern.groups.get(group))??;
        self.block.get(start..end).map(|_| start..end)
    }

    /// A group that took no part is empty.
    pub fn group(&self, group: usize) -> &str {
        self.range(group).map_or("", |range| &self.block[range])
    }

    /// How many groups there are, the whole match included, up to the last that took part.
    pub fn group_count(&self) -> usize {
        (0..self.pattern.groups.len()).rfind(|&group| self.range(group).is_some()).map_or(1, |last| last + 1)
    }

    /// The offset and length of a group in characters, or ¯1 if it took no part.
    pub fn extent(&self, group: usize) -> [i64; 2] {
        let count = |range: Range<usize>| self.block.get(range).map_or(0, |text| text.chars().count() as i64);
        self.range(group).map_or([-1; 2], |range| {
            [
                self.offset as i64 + count(self.whole.start..range.start) - count(range.start..self.whole.start),
                count(range),
            ]
        })
    }
}

pub(super) struct Matcher {
    pub patterns: Vec<Pattern>,
    pub overlaps: bool,
    /// `ML`: the first n matches, or for ¯n only the nth.
    pub limit: i64,
}

impl Matcher {
    pub fn each(
        &mut self,
        block: &str,
        block_number: usize,
        mut take: impl FnMut(&Found<'_>) -> Result<()>,
    ) -> Result<()> {
        self.patterns.iter_mut().try_for_each(|pattern| pattern.search(block, 0))?;
        // Characters are counted on from the last match, and never from the start again.
        let (mut counted, mut offset) = (0, 0);
        for count in 1.. {
            let next =
                self.patterns.iter().enumerate().filter_map(|(number, pattern)| Some((number, pattern.next.clone()?)));
            let Some((pattern_number, whole)) = next.min_by_key(|next| next.1.start) else { break };
            let (start, end) = (whole.start.max(counted), whole.end);
            (counted, offset) = (start, offset + block[counted..start].chars().count());
            let is_last = count == self.limit.unsigned_abs();
            if self.limit >= 0 || is_last {
                take(&Found {
                    block,
                    block_number,
                    pattern: &self.patterns[pattern_number],
                    pattern_number,
                    whole,
                    offset,
                })?;
            }
            if is_last {
                break;
            }
            let step = if block[start..].starts_with("\r\n") {
                2
            } else {
                block[start..].chars().next().map_or(1, char::len_utf8)
            };
            let from = if self.overlaps || start >= end { start + step } else { end };
            for (number, pattern) in self.patterns.iter_mut().enumerate() {
                let is_passed = !self.overlaps && pattern.next.as_ref().is_some_and(|next| next.start < from);
                (number == pattern_number || is_passed).then(|| pattern.search(block, from)).transpose()?;
            }
        }
        Ok(())
    }
}
