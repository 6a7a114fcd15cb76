//! The order of the passes.

use super::{cells, constants, fuse, groups, idioms, normalise, scalar, setup, streams, tail_calls};
use crate::target::Target;
use apl_front::check::verify;
use apl_front::facts::mark_last_reads;
use apl_front::ir::Program;

/// The workspace's Cargo configuration sets this, so that every test verifies the IR and no user's build does.
const VERIFIES: bool = cfg!(test) || (cfg!(debug_assertions) && option_env!("APL_VERIFY_IR").is_some());

pub(super) struct Pass {
    pub name: &'static str,
    /// Whether it runs even with the optimiser off.
    is_needed: bool,
    run: fn(&mut Program, Target),
}

const fn needed(name: &'static str, run: fn(&mut Program, Target)) -> Pass {
    Pass { name, is_needed: true, run }
}

const fn optional(name: &'static str, run: fn(&mut Program, Target)) -> Pass {
    Pass { name, is_needed: false, run }
}

pub(super) const PASSES: &[Pass] = &[
    needed("resolve", |_, _| {}),
    optional("settings", |program, _| normalise::drop_unused_settings(program)),
    needed("tail calls", |program, _| tail_calls::make_loops(program)),
    optional("fold", |program, _| normalise::fold(program)),
    optional("respell", |program, _| normalise::respell(program)),
    optional("inline", normalise::inline),
    optional("hoist", |program, _| normalise::hoist(program)),
    optional("constants", constants::make_once),
    needed("setup", setup::add_setup),
    optional("cells", |program, _| cells::lift_operands(program)),
    optional("groups", |program, _| groups::skip_groups(program)),
    optional("scalar versions", |program, _| scalar::add_scalar_versions(program)),
    optional("idioms", |program, _| idioms::rewrite(program)),
    optional("pairings", |program, _| streams::expand_pairings(program)),
    optional("fuse", |program, _| fuse::fuse(program)),
    optional("streams", |program, _| streams::make_streams(program)),
    needed("liveness", |program, _| mark_last_reads(program)),
];

impl Pass {
    pub fn apply(&self, program: &mut Program, target: Target) {
        (self.run)(program, target);
        if VERIFIES && let Err(problem) = verify(program) {
            panic!("the IR is broken after the pass `{}`, {problem}", self.name);
        }
    }
}

pub(crate) fn run(program: &mut Program, target: Target, optimises: bool) {
    PASSES.iter().filter(|pass| optimises || pass.is_needed).for_each(|pass| pass.apply(program, target));
}
