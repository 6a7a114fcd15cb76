//! Gives programs that mean the same one form, so that later passes see few shapes.

mod control;
mod fold;
mod hoist;
mod inline;
mod respell;
mod specialise;

pub(super) use control::simplify_control;
pub(super) use fold::fold;
pub(super) use hoist::hoist;
pub(super) use inline::inline;
pub(super) use respell::respell;
pub(super) use specialise::specialise;
