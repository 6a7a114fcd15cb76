//! The order of the passes.

use super::{
    cells, constants, frames, fuse, groups, idioms, interrupts, locals, normalise, repeats, setup, streams, tail_calls,
    typed, updates,
};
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
    needed("state", setup::mark_changers),
    needed("interrupts", interrupts::add_checks),
    optional("specialise", |program, _| normalise::specialise(program)),
    needed("tail calls", |program, _| tail_calls::make_repeats(program)),
    optional("control", |program, _| normalise::simplify_control(program)),
    optional("fold", |program, _| normalise::fold(program)),
    optional("respell", |program, _| normalise::respell(program)),
    optional("inline", normalise::inline),
    optional("hoist", |program, _| normalise::hoist(program)),
    optional("constants", constants::make_once),
    needed("setup", setup::add_setup),
    optional("cells", |program, _| cells::lift_operands(program)),
    optional("groups", |program, _| groups::skip_groups(program)),
    optional("idioms", |program, _| idioms::rewrite(program)),
    optional("typed functions", |program, _| typed::add_function_versions(program)),
    needed("repeats", |program, _| repeats::make_loops(program)),
    needed("updates", |program, _| updates::update_in_place(program)),
    optional("typed loops", |program, _| typed::add_loop_versions(program)),
    optional("frames", |program, _| frames::lift_steps(program)),
    optional("pairings", |program, _| streams::expand_pairings(program)),
    optional("fuse", |program, _| fuse::fuse(program)),
    optional("streams", |program, _| streams::make_streams(program)),
    needed("locals", |program, _| locals::make_locals(program)),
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
    let optimises = optimises && !program.has_decimals;
    PASSES.iter().filter(|pass| optimises || pass.is_needed).for_each(|pass| pass.apply(program, target));
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const LAST: &str = "liveness";

    #[test]
    fn trains_and_compositions_are_plain_calls() {
        assert_ir(
            &after("resolve", "(⌽,1∘↓)¨(-⍤÷)x"),
            "
            main run@0()
              %1 = ÷(x%0)
              %2 = -(%1)
              %3 = Each<@1>(%2)
              return %3

            fn @1(⍵%4)
              %5 = ↓(1, ⍵%4)
              %6 = ⌽(⍵%4)
              return ,(%6, %5)",
        );
    }

    #[test]
    fn one_whose_inverse_is_needed_stays_whole() {
        assert!(after("resolve", "(1∘+)⍣¯1⊢x").contains("Repeat<BindLeft<1, +>, ¯1>"));
    }

    #[test]
    fn a_variable_moves_in_each_arm_that_reads_it_last() {
        assert_ir(
            &after(LAST, "x{⍵>0:(⍺,⍵)∇⍵-1 ⋄ ⍺}y"),
            "
            main run@0()
              %2 = @1(x%0!, y%1!)
              return %2!

            fn @1(local ⍺%3, local ⍵%4)
              loop '0
                typed turns on ⍺%3, ⍵%4
                block '1
                  %5 = >(⍵%4, 0)
                  if %5!
                    %6 = -(⍵%4, 1)
                    ⍺%3 , ← ⍵%4!
                    ⍵%4 ← %6!
                    leave '1
                  return ⍺%3!",
        );
    }

    #[test]
    fn none_moves_that_a_loop_or_a_handler_reads_again() {
        assert_ir(
            &after(LAST, "{0::⍵ ⋄ ⌽⍵}x"),
            "
            main run@0()
              %1 = @1(x%0!)
              return %1!

            fn @1(⍵%2)
              trap 0
                return ⌽(⍵%2)
              else
                return ⍵%2!",
        );
        assert_ir(
            &after(LAST, "a←⌽x\n:For i :In x\n⎕←a\n:End\n0"),
            "
            main run@0()
              a%1 = ⌽(x%0)
              for '0 i%2 in x%0!
                ⎕ ← a%1
              return 0",
        );
    }

    #[test]
    fn each_respelling_ends_as_its_fast_twin() {
        for (respelling, twin, fast) in [
            ("x(⊣,+/⍤⊢)⌸v", "x{⍺,+/⍵}⌸v", "KeyTotalsThen"),
            ("x{⍺,+⌿⍵}⌸v", "x{⍺,+/⍵}⌸v", "KeyTotalsThen"),
            ("x(+/⍤⊢)⌸v", "x(+/⊢)⌸v", "KeyTotals<"),
            ("{(⊂⍋⍵)⌷⍵}v", "{⍵[⍋⍵]}v", "SortUp"),
            ("{(⊂⍋⍵)⌷⍵}x", "{∧⍵}x", "∧"),
            ("{+/∊⍵}⌺3⊢v", "{+/,⍵}⌺3⊢v", "StencilReduce"),
            ("v-⌈⍀v", r"v-⌈\v", "Scan(Max)"),
            ("{⍵+.×⍵}v", "{+/⍵×⍵}v", "kernel"),
            ("{⍵+.×⍵}⍤1⊢x", "{+/⍵×⍵}⍤1⊢x", "Cellwise"),
        ] {
            let found = after(LAST, respelling);
            assert_eq!(found, after(LAST, twin), "{respelling}");
            assert!(found.contains(fast), "{found}");
        }
    }
}
