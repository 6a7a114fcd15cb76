//! Reversal and transposition.

use super::{Cells, Mover, Step, with_unit};
use crate::array::Slice;
use crate::base::{bits, simd};

impl Mover<'_> {
    /// Fills the target with `rows` rows of `length` cells of `len` items, each row in reverse.
    pub fn reverse(&mut self, rows: usize, length: usize, len: usize) {
        fn plainly<const N: usize>(out: &mut [u8], source: &[u8], length: usize) {
            let (mut out, mut source) = (out.as_chunks_mut::<N>().0, source.as_chunks::<N>().0);
            while let (Some(out), Some(source)) = (out.split_off_mut(..length), source.split_off(..length)) {
                out.iter_mut().zip(source.iter().rev()).for_each(|(slot, item)| *slot = *item);
            }
        }
        match self {
            Self::Bits(out, source) if rows == 1 && len == 1 => return bits::reverse(out.words_mut(), *source),
            Self::Bytes(_, _, width) if rows >= simd::FEWEST_SHUFFLED_ROWS && length * len * *width < 16 => {
                let indices: [i8; 16] = std::array::from_fn(|at| length as i8 - 1 - at as i8);
                return self.columns(rows, length * len, Cells::of(Slice::I8(&indices[..length]), 0, length, len));
            }
            &mut Self::Bytes(ref mut out, source, width) => {
                if simd::reverse_rows(out, source, length, len * width) {
                    return;
                }
                with_unit!(len * width, |N| return plainly::<N>(out, source, length), {});
            }
            Self::Nested(out, source) if rows == 1 && len == 1 => {
                return out.iter_mut().zip(source.iter().rev()).for_each(|(slot, item)| *slot = item.clone());
            }
            _ => {}
        }
        let backwards = Step { count: length, from: -(len as isize), to: len };
        self.boxed(0, (length - 1) * len, len, &[Step::new(rows, length * len, length * len), backwards]);
    }

    /// Transposes a matrix of cells of `len` items. Its `rows` become adjacent, and its `columns` were.
    pub fn transpose(&mut self, to: usize, from: usize, len: usize, rows: Step, columns: Step) {
        /// So many rows stay in the cache while their columns are read.
        const BAND: usize = 64;
        let (shape, from_step) = ([rows.count, columns.count], rows.from as usize);
        match self {
            Self::Bits(out, source) if len == 1 => {
                return bits::transpose(out, [to, columns.to], *source, [from, from_step], shape);
            }
            // Very short rows are better shuffled, a column at a time.
            &mut Self::Bytes(ref mut out, source, width) if from_step * width > 4 || rows.count < 256 => {
                let (out, source) = (&mut out[to * width..], &source[from * width..]);
                let steps = [columns.to * width, from_step * width];
                with_unit!(len * width, |N| return simd::transpose::<N>(out, source, steps, shape), {});
            }
            _ => {}
        }
        let band = if columns.count <= 4 { 64 * BAND } else { BAND };
        for done in (0..rows.count).step_by(band) {
            let band = Step { count: band.min(rows.count - done), ..rows };
            self.boxed(to + done * rows.to, from + done * from_step, len, &[columns, band]);
        }
    }
}
