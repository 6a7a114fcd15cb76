//! `fuse::spread`.

use crate::fuse::Stream;
use crate::{Context, Result};

/// `a⊣⍤0⍤0 1⊢w`: each item of `a` for all of a row of `w`, which is not empty.
pub fn spread<'a>(_: &Context, a: impl Into<Stream<'a>>, w: impl Into<Stream<'a>>) -> Result<Stream<'a>> {
    let (a, w) = (a.into(), w.into());
    match w.shape() {
        [_, .., row] if !a.shape().is_empty() => a.repeated(w.shape().into(), *row),
        _ => Ok(a),
    }
}
