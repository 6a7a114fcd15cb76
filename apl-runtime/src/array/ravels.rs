//! Assembling a result from the ravels of its parts, without keeping the parts.

use crate::array::{Draft, Slice};
use crate::{Array, Result};

/// An array that is written a part at a time, in storage that widens as the parts need.
pub(crate) struct Ravels<'a> {
    shape: &'a [usize],
    draft: Draft,
    filled: usize,
}

impl<'a> Ravels<'a> {
    pub fn new(shape: &'a [usize]) -> Self {
        Self { shape, draft: Draft::default(), filled: 0 }
    }

    #[inline]
    pub fn push(&mut self, part: &Array) -> Result<()> {
        if self.filled == 0 || part.storage_kind() != self.draft.written().kind() {
            self.widen(part)?;
        }
        self.draft.data().write(self.filled, part.data(), 0..part.len());
        self.filled += part.len();
        Ok(())
    }

    fn widen(&mut self, part: &Array) -> Result<()> {
        let (old, own) = (self.draft.written(), part.storage_kind());
        // The rest are arbitrary, and must not be taken for wide integers or fractions.
        let so_far = match old {
            Slice::I64(items) => Slice::I64(&items[..self.filled]),
            Slice::Float(items) => Slice::Float(&items[..self.filled]),
            Slice::Complex(items) => Slice::Complex(&items[..self.filled]),
            _ => old,
        };
        let kind = if self.filled == 0 { own } else { own.join(old.kind()).keeping_integers([part.data(), so_far]) };
        if self.filled == 0 || kind != old.kind() {
            let mut wider = Draft::new(kind, self.shape)?;
            wider.data().write(0, old, 0..self.filled);
            self.draft = wider;
        }
        Ok(())
    }

    /// The items so far, and how many there are.
    pub fn written(&self) -> (Slice<'_>, usize) {
        (self.draft.written(), self.filled)
    }

    /// The parts must have filled the shape.
    pub fn finish(self) -> Array {
        debug_assert_eq!(self.filled, self.draft.written().len());
        self.draft.finish()
    }
}

/// An array of `shape` from `parts`, none of them empty, whose items must add up to exactly that shape.
pub(crate) fn from_ravels(shape: &[usize], parts: &mut dyn Iterator<Item = Result<Array>>) -> Result<Array> {
    let mut ravels = Ravels::new(shape);
    for part in parts {
        ravels.push(&part?)?;
    }
    Ok(ravels.finish())
}
