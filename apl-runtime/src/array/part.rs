//! Arrays made of a run of another's items, which share its storage where that pays, and growth at the end.

use super::{Array, Block, Chunk, Draft, Element, Indexer, Kind, Shape, Slice, SliceMut, item_count};
use crate::Result;
use crate::base::memory;

/// Fewer bytes than this are as quick to copy as to share.
const FEWEST_SHARED_BYTES: usize = 256;

impl Array {
    /// The items from `start` on, as an array of `shape`. They are shared unless that would keep many others alive.
    #[inline]
    pub(crate) fn part(&self, start: usize, shape: &[usize]) -> Result<Self> {
        self.run(start, shape, false)
    }

    /// Like `part`, for a vector that is not needed again, and so may be cut where it is.
    #[inline]
    pub(crate) fn into_part(mut self, start: usize, len: usize) -> Result<Self> {
        let kind = self.kind();
        let is_worth_keeping = |block: &Block| {
            let bytes = kind.bytes_of(len);
            // A view moves no items, however many times it is cut.
            bytes >= block.kept_bytes() / 4 && (start == 0 || bytes < FEWEST_SHARED_BYTES || !block.is_inline())
        };
        if kind != Kind::Bool
            && len > 0
            && !Self::is_short(kind, len)
            && self.block_mut().is_some_and(|block| is_worth_keeping(block) && block.try_keep(start, len))
        {
            return Ok(if kind == Kind::Nested { self.settled() } else { self });
        }
        self.part(start, &[len])
    }

    /// Like `part`, for a result that is soon dropped, or is one of several that cover the whole.
    #[inline]
    pub(crate) fn shared_part(&self, start: usize, shape: &[usize]) -> Result<Self> {
        self.run(start, shape, true)
    }

    /// An array of `shape`, which is not empty, whose items are vectors of these items. `place` says where each starts
    /// and how long it is, and `are_all` that they cover the whole, as for `shared_part`.
    #[inline]
    pub(crate) fn pieces(
        &self,
        shape: &[usize],
        are_all: bool,
        mut place: impl FnMut(usize) -> (usize, usize),
    ) -> Result<Self> {
        let (kind, width) = (self.kind(), self.kind().bits() / 8);
        let bytes = if kind == Kind::Bool { &[] } else { self.data().raw::<u8>() };
        Self::from_items(shape, |at| {
            let (start, len) = place(at);
            let short = match bytes.get(start * width..).and_then(<[u8]>::first_chunk) {
                Some(&items) => Self::short(kind, len, u128::from_le_bytes(items)),
                None => self.short_part(start, len),
            };
            short.map_or_else(|| self.run(start, &[len], are_all), Ok)
        })
    }

    #[inline]
    fn run(&self, start: usize, shape: &[usize], may_keep_all: bool) -> Result<Self> {
        if let (&[len], kind) = (shape, self.kind())
            && Self::is_short(kind, len)
            && let Some(short) = self.short_part(start, len).or_else(|| match self.data() {
                Slice::Bool(bits) => Self::short(kind, len, bits.word_at(start).into()),
                data => Self::short_prefix(kind, &data.raw()[kind.bytes(start)..], len),
            })
        {
            return Ok(short);
        }
        match (shape, self.indexer()) {
            (&[len @ 1..FEWEST_SHARED_BYTES], items) if let Some(copy) = Self::small_copy(items, start, len) => {
                Ok(copy)
            }
            _ => self.longer_run(start, shape, may_keep_all),
        }
    }

    /// A vector of a few flat items that are whole bytes.
    #[inline(never)]
    fn small_copy(items: Indexer<'_>, start: usize, len: usize) -> Option<Self> {
        let (kind, width) = (items.kind(), items.kind().bits() / 8);
        if matches!(kind, Kind::Bool | Kind::Nested) || len * width >= FEWEST_SHARED_BYTES {
            return None;
        }
        let bytes = &items.slice().raw::<u8>()[start * width..][..len * width];
        let write = |chunks: &mut [Chunk]| {
            bytemuck::cast_slice_mut(chunks)[..bytes.len()].copy_from_slice(bytes);
            true
        };
        Block::of_chunks(kind, &[len], len, write).map(Self::of_block)
    }

    fn longer_run(&self, start: usize, shape: &[usize], may_keep_all: bool) -> Result<Self> {
        let (kind, len) = (self.kind(), item_count(shape)?);
        match self.block() {
            _ if len == 0 => self.without_items(shape),
            _ if shape.is_empty() => Ok(self.item(start).enclose()),
            Some(block)
                if kind.bytes(len) >= FEWEST_SHARED_BYTES
                    && (len == block.len()
                        || kind != Kind::Bool && (may_keep_all || kind.bytes(len) >= block.kept_bytes() / 4)) =>
            {
                let view = Self::of_block(block.view(start, shape, len));
                Ok(if kind == Kind::Nested && len < block.len() { view.settled() } else { view })
            }
            Some(_) if !matches!(kind, Kind::Bool | Kind::Nested) => {
                Self::from_bytes(kind, shape, &self.data().raw()[kind.bytes(start)..][..kind.bytes(len)])
            }
            _ => {
                let mut draft = Draft::new(self.storage_kind(), shape)?;
                draft.data().write(0, self.data(), start..start + len);
                Ok(draft.finish())
            }
        }
    }

    /// The same items under a shape with the same item count.
    #[inline]
    pub(crate) fn reshaped(self, shape: &[usize]) -> Result<Self> {
        if self.has_shape(shape) { Ok(self) } else { self.part(0, shape) }
    }

    /// The `index`th cell of shape `cell_shape`.
    #[inline]
    pub(crate) fn cell(&self, cell_shape: &[usize], index: usize) -> Result<Array> {
        self.part(index * item_count(cell_shape)?, cell_shape)
    }

    /// Adds `cells` major cells, whose items are `added`, to an array that has an axis and items. `kind` must hold all.
    ///
    /// It takes amortised time in proportion to what is added, if nothing shares the array. A failure changes nothing.
    #[inline]
    pub(crate) fn append(&mut self, kind: Kind, cells: usize, added: Slice<'_>) -> Result<()> {
        let (len, more) = (self.len(), added.len());
        if !self.block_mut().is_some_and(|block| block.kind() == kind && block.try_extend(cells, more)) {
            self.move_to_larger(kind, cells, more)?;
        }
        if let Some(mut items) = self.data_mut() {
            items.write(len, added, 0..more);
        }
        Ok(())
    }

    /// Adds a scalar or a few items to a vector, if its storage plainly holds them, has room and is not shared.
    #[inline]
    pub(crate) fn push(&mut self, added: &Array) -> Option<()> {
        let (kind, len, items) = (self.kind(), self.len(), added.indexer());
        let block =
            self.block_mut().filter(|block| block.rank() == 1 && len > 0 && added.rank() <= 1 && items.len() <= 4)?;
        (kind.join(added.storage_kind()) == kind && block.try_extend(items.len(), items.len())).then_some(())?;
        let outcome = match self.data_mut() {
            Some(SliceMut::Nested(slots)) => {
                slots[len..].iter_mut().enumerate().try_for_each(|(at, slot)| items.get(at).map(|item| *slot = item))
            }
            _ => self.indexer_mut().and_then(|mut slots| {
                (0..items.len()).try_for_each(|at| slots.replace(len + at, &items.get(at)?).map(drop))
            }),
        };
        outcome.is_none().then(|| self.truncate(len));
        outcome
    }

    /// Keeps so many items of a vector, which must be some and not more than it has.
    pub(crate) fn truncate(&mut self, len: usize) {
        if self.block_mut().is_some_and(|block| block.try_keep(0, len)) {
            *self = std::mem::replace(self, Self::NULL).settled();
        } else if let Ok(start) = self.part(0, &[len]) {
            *self = start;
        }
    }

    #[cold]
    fn move_to_larger(&mut self, kind: Kind, cells: usize, more: usize) -> Result<()> {
        let mut shape = Shape::from_slice(self.shape());
        shape[0] = shape[0].saturating_add(cells);
        let (len, total) = (self.len(), item_count(&shape)?);
        let block = |spare: usize| Block::blank(kind, &shape, total, total.saturating_add(spare)).map(Self::of_block);
        let mut larger = match Self::short_zeros(kind, total).filter(|_| shape.len() == 1) {
            Some(short) => short,
            // Half as much again may not be there, when a little more would do.
            None => block(len / 2).or_else(|_| block(len / 16))?,
        };
        match (larger.data_mut(), self.data_mut()) {
            (Some(SliceMut::Nested(new)), Some(SliceMut::Nested(old))) => new[..len].swap_with_slice(old),
            (Some(SliceMut::Bool(mut new)), _) => {
                new.clear_tail();
                SliceMut::Bool(new).write(0, self.data(), 0..len);
            }
            (Some(mut new), _) => new.write(0, self.data(), 0..len),
            (None, _) => {}
        }
        debug_assert_eq!(total, len + more);
        *self = larger;
        Ok(())
    }

    /// The items as `T`, which must hold them. They are moved, not copied, if they are many and nothing shares them.
    pub(crate) fn into_vec<T: super::Flat>(self) -> Result<Vec<T>> {
        self.without_copy().or_else(|array| {
            let mut items = memory::blank(array.len())?;
            array.data().read(0, &mut items);
            Ok(items)
        })
    }

    /// The items, disclosed, and moved if nothing shares the array.
    pub(crate) fn into_items(self) -> Result<Vec<Array>> {
        self.without_copy().or_else(|mut array| match (array.len(), array.data_mut()) {
            (len, Some(SliceMut::Nested(items))) => {
                memory::collect(len, items.iter_mut().map(|item| std::mem::replace(item, Self::NULL)))
            }
            (len, _) => memory::collect(len, array.items()),
        })
    }

    fn without_copy<T: Element>(self) -> Result<Vec<T>, Self> {
        self.into_block()?.into_vec().map_err(Self::of_block)
    }
}
