//! The widths of integer.

pub(crate) trait Signed: bytemuck::Pod + Ord + Into<i64> {
    /// The low bits of `value`.
    fn wrapping(value: i64) -> Self;
}

macro_rules! widths {
    ($($type:ty)*) => {$(
        impl Signed for $type {
            #[inline(always)]
            fn wrapping(value: i64) -> Self { value as Self }
        }
    )*};
}

widths!(i8 i16 i32 i64);
