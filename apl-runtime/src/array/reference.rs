//! References. Namespaces are defined in a higher layer, and an array has one word to point to one with.

use super::Array;
use std::any::TypeId;
use std::sync::Arc;

/// What a reference can refer to.
///
/// # Safety
/// The type must be `repr(C)`, and its first field must hold `Header::of::<Self>()`.
pub(crate) unsafe trait Referent: Send + Sync + 'static {
    /// The fill item of an array of such references.
    fn fill(&self) -> Array;
}

/// Tells the type of the referent that starts with it.
pub(crate) struct Header(&'static Type);

struct Type {
    id: TypeId,
    widen: fn(*const Header) -> *const dyn Referent,
}

impl Header {
    pub fn of<T: Referent>() -> Self {
        Self(&const { Type { id: TypeId::of::<T>(), widen: |header| header.cast::<T>() } })
    }

    /// # Safety
    /// `header` must start a referent that is alive.
    #[inline]
    pub(super) unsafe fn whole(header: *const Self) -> *const dyn Referent {
        // SAFETY: as the caller promises.
        (unsafe { (*header).0 }.widen)(header)
    }
}

impl Array {
    pub(crate) fn reference<T: Referent>(referent: Arc<T>) -> Self {
        // SAFETY: the pointer owns a share of a referent.
        unsafe { Self::of_header(Arc::into_raw(referent).cast()) }
    }

    #[inline]
    pub(crate) fn is_reference(&self) -> bool {
        self.header().is_some()
    }

    /// Whether one is a copy of the other, and not merely equal to it. Small arrays have no storage to tell by.
    #[cfg(feature = "arrow")]
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        match (self.block(), other.block()) {
            (Some(own), Some(other)) => own.address() == other.address(),
            (None, None) => self.kind() == other.kind() && self == other,
            _ => false,
        }
    }

    pub(super) fn any_referent(&self) -> Option<&dyn Referent> {
        // SAFETY: the array keeps the referent alive.
        self.header().map(|header| unsafe { &*Header::whole(header) })
    }

    #[inline]
    fn pointer<T: Referent>(&self) -> Option<*const T> {
        // SAFETY: as above.
        self.header().filter(|&header| unsafe { (*header).0 }.id == TypeId::of::<T>()).map(<*const _>::cast)
    }

    #[inline]
    pub(crate) fn referent<T: Referent>(&self) -> Option<&T> {
        // SAFETY: as above, and the header has given the type.
        self.pointer().map(|pointer| unsafe { &*pointer })
    }

    #[inline]
    pub(crate) fn shared_referent<T: Referent>(&self) -> Option<Arc<T>> {
        // SAFETY: the pointer came from `Arc::into_raw`, and the array keeps its own share.
        self.pointer().map(|pointer| unsafe {
            Arc::increment_strong_count(pointer);
            Arc::from_raw(pointer)
        })
    }
}
