//! `⍕` of a few small integers, which needs no layout.

use crate::Array;
use crate::array::Char8;
use crate::base::memory::StackBuffer;

/// The code point of `¯`.
const HIGH_MINUS: u8 = 0xAF;

const MOST: usize = 40;
/// A sign, ten digits and a blank.
const WIDEST: usize = 12;

/// The text of a scalar or a vector, if its items are few and have 32 bits, so that `⎕PP` does not apply.
pub(super) fn format(w: &Array) -> Option<Array> {
    (w.rank() <= 1 && w.kind().is_numeric() && (1..=MOST).contains(&w.len())).then_some(())?;
    let mut room = StackBuffer::<{ MOST * WIDEST + 16 }>::new();
    let (text, end) = (room.blank::<Char8>(), MOST * WIDEST);
    let mut start = end + 1;
    let mut write = |byte: u8| {
        start -= 1;
        text[start] = Char8(byte);
    };
    for position in (0..w.len()).rev() {
        let value = i32::try_from(w.indexer().int(position)?).ok()?;
        write(b' ');
        let mut rest = value.unsigned_abs();
        loop {
            write(b'0' + (rest % 10) as u8);
            rest /= 10;
            if rest == 0 {
                break;
            }
        }
        if value < 0 {
            write(HIGH_MINUS);
        }
    }
    Some(Array::copied(&text[start..end]))
}

#[cfg(test)]
mod tests {
    use crate::array::model::{Model, NUMBERS};

    #[test]
    fn the_text_is_that_of_the_layout() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (values, shape) in
            NUMBERS[..5].iter().flat_map(|&values| [&[][..], &[1], &[40]].map(|shape| (values, shape)))
        {
            let w = Model::random(rng, values, shape).any_storage(rng);
            assert_eq!(
                super::format(&w),
                Some(crate::system::display::plain::layout(&w, 3, false).unwrap().into_array(&[]))
            );
        }
    }
}
