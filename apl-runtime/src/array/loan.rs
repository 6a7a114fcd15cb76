//! Arrays that read Rust's own memory.
//!
//! An `Array` has no lifetime, so a [`Loan`] checks instead, when it ends, that none still refers to it. Whatever
//! hands an array to code that might keep it calls [`Array::owned`] first.

use super::{Array, Block, Draft, Kind, Slice};
use crate::Result;
use crate::base::{Stream, memory};
use foldhash::HashMap;
use std::cell::Cell;

thread_local! {
    /// While this is 0, no array needs to be searched for borrowed parts.
    ///
    /// Only the lending thread can keep one: workers run pure code, and `&` is given copies. A worker may be the one to
    /// make a loan, though, so this counts the calls that allow loans.
    static LENDING_CALLS: Cell<usize> = const { Cell::new(0) };
}

pub(crate) struct Loan(Array);

impl Loan {
    /// # Safety
    /// The loan must be dropped, not leaked, while `data` is still valid.
    pub unsafe fn new(shape: &[usize], data: Slice<'_>) -> Self {
        // SAFETY: the loan is dropped in time, and that does not return while the slice is reachable.
        Self(Array::of_block(unsafe { Block::borrowing(shape, data) }))
    }

    /// Tells this thread that its arrays may be borrowed, for as long as the result lasts.
    #[inline]
    pub fn announce() -> impl Drop {
        struct Announced;
        impl Drop for Announced {
            #[inline]
            fn drop(&mut self) {
                LENDING_CALLS.set(LENDING_CALLS.get() - 1);
            }
        }
        LENDING_CALLS.set(LENDING_CALLS.get() + 1);
        Announced
    }

    #[inline(always)]
    pub fn array(&self) -> &Array {
        &self.0
    }

    /// Whether any array refers to the loan.
    pub fn is_in_use(&self) -> bool {
        self.0.block().is_some_and(Block::is_shared)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        // Generated code cannot get here. Hand-written calls of the runtime must not be left reading freed memory.
        if self.is_in_use() {
            let _ = Stream::Stderr.write("apl: an array outlived the Rust data that it borrows\n");
            std::process::abort();
        }
    }
}

impl Array {
    /// The same array, with a copy of each part that is borrowed.
    #[inline]
    pub(crate) fn owned(self) -> Result<Self> {
        if LENDING_CALLS.get() == 0 {
            return Ok(self);
        }
        Ok(self.with_copies(&mut HashMap::default())?.unwrap_or(self))
    }

    /// `None` if nothing is borrowed. `seen` keeps shared parts shared, and the search linear.
    fn with_copies(&self, seen: &mut HashMap<usize, Option<Self>>) -> Result<Option<Self>> {
        let address = match self.block() {
            Some(block) if block.kind() == Kind::Nested || block.is_borrowed() => block.address(),
            _ => return Ok(None),
        };
        if let Some(known) = seen.get(&address) {
            return Ok(known.clone());
        }
        let mut copy = None;
        if let Slice::Nested(items) = self.data() {
            let mut copies: Option<Vec<Self>> = None;
            for (index, item) in items.iter().enumerate() {
                let Some(item) = memory::with_stack(|| item.with_copies(seen))? else { continue };
                match &mut copies {
                    Some(copies) => copies[index] = item,
                    None => copies.insert(memory::collect(items.len(), items.iter().cloned())?)[index] = item,
                }
            }
            copy = copies.map(|items| Self::new(self.shape(), items));
        } else {
            copy.replace(Draft::copy_of(self, self.kind())?.finish());
        }
        seen.insert(address, copy.clone());
        Ok(copy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::IntoArray;
    use crate::typed::argument::in_place;

    #[test]
    fn only_the_lending_thread_searches_its_arrays() {
        let items = vec![0.5; 1000];
        let outcome = in_place([(&items).into_argument()], |[lent]| {
            let (borrowed, elsewhere) =
                std::thread::scope(|scope| scope.spawn(|| (lent.array(), LENDING_CALLS.get())).join().unwrap());
            assert_eq!((LENDING_CALLS.get(), elsewhere), (1, 0));
            assert!(borrowed.as_ref().unwrap().block().unwrap().is_borrowed());
            borrowed
        });
        assert!(!outcome.unwrap().block().unwrap().is_borrowed());
        assert_eq!(LENDING_CALLS.get(), 0);
    }
}
