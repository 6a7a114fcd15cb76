//! Rewrites of the IR that keep its results.

mod cells;
mod fuse;
mod idioms;
mod inline;
mod scalar;

use crate::analyse::{Mentions, analyse};
use crate::ir::Program;

pub(crate) fn optimise(program: &mut Program) {
    inline::inline_scalar_dfns(program);
    cells::rewrite(program);
    let facts = analyse(program);
    scalar::add_scalar_versions(program, &facts);
    for index in 0..program.functions.len() {
        let mut body = std::mem::take(&mut program.functions[index].body);
        let uses = Mentions::of(&mut body).use_counts(&facts);
        idioms::rewrite(&mut body, &uses);
        fuse::fuse(&mut body, program, &uses);
        program.functions[index].body = body;
    }
}
