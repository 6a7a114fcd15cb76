//! Producers: functions whose result a kernel can read without its being stored.

use super::fusable::{consumer_call, gather, is_pure, kernel_call, pairing, producer};
use apl_front::facts::{Calls, Uses};
use apl_front::ir::{Action, Atom, Mentions, Producer, Program, Step, Storage, Value, VarId};
use std::collections::HashMap;

/// Rewrites each pairing whose result goes straight into more arithmetic as a scalar function of two streams.
pub(super) fn expand_pairings(program: &mut Program) {
    let calls = Calls::of(program);
    for id in program.ids() {
        let runs_once = program.functions[id.0].role.is_entry();
        program.edit(id, |body, program| expand_in(body, program, &calls.uses(&Mentions::of(body)), runs_once));
    }
}

fn expand_in(steps: &mut Vec<Step>, program: &mut Program, uses: &Uses, runs_once: bool) {
    let mut fused_reads = Vec::new();
    for mut step in std::mem::take(steps).into_iter().rev() {
        step.action.blocks_mut().into_iter().for_each(|block| expand_in(block, program, uses, false));
        if !is_pure(&step) {
            fused_reads.clear();
        }
        let mut streams = Vec::new();
        if let Action::Let(var, value) = &mut step.action
            && uses.get(var) == Some(&1)
            && fused_reads.contains(var)
            && let Some((function, sides, sources)) = pairing(value)
            // On small arrays, an axis is quicker as it is.
            && (runs_once || !matches!(sides[0], Producer::LeftAlong(_)))
        {
            let vars = sides.map(|_| program.variable(None, Storage::Stream));
            streams.extend(
                vars.iter().zip(sides).map(|(&var, side)| Action::Let(var, Value::Stream(side, sources.clone()))),
            );
            *value = Value::call(function, vars.map(Atom::Var));
        }
        if let Some(value) = step.action.value_mut() {
            fused_reads.extend(kernel_call(value).into_iter().flat_map(|call| call.1).filter_map(Atom::var));
            fused_reads.extend(consumer_call(value).map(|call| call.1));
        }
        let span = step.span;
        steps.push(step);
        steps.extend(streams.into_iter().map(|action| Step::new(action, span)));
    }
    steps.reverse();
}

/// Turns each producer that only kernels and other streams read into a stream.
pub(super) fn make_streams(program: &mut Program) {
    let calls = Calls::of(program);
    program.ids().for_each(|id| {
        let runs_once = program.functions[id.0].role.is_entry();
        program.edit(id, |body, program| make_in(body, program, &calls, runs_once))
    });
}

fn make_in(steps: &mut [Step], program: &mut Program, calls: &Calls, runs_once: bool) {
    let uses = calls.uses(&Mentions::of(steps));
    let mut readers = HashMap::<VarId, Vec<usize>>::new();
    for at in (0..steps.len()).rev() {
        steps[at].action.blocks_mut().into_iter().for_each(|block| make_in(block, program, calls, false));
        if let Action::Let(var, value) = &steps[at].action
            && let Some(stream) = producer(value).or_else(|| gather(value).filter(|_| runs_once))
            && let Some(readers) = readers.get(var).filter(|readers| uses.get(var) == Some(&readers.len()))
            // Each reader of a scan or a gather would repeat its work.
            && (readers.len() == 1 || !matches!(stream, Value::Stream(Producer::Scan(_) | Producer::Gather, _)))
        {
            // An export may hold the same step, unfused, so the variable itself must not change.
            let (old, new) = (*var, program.variable_like(*var, Storage::Stream));
            steps[at].action = Action::Let(new, stream);
            readers.iter().for_each(|&reader| steps[reader].action.replace_reads(old, new));
        }
        let read = match steps[at].action.value_mut() {
            Some(Value::Kernel(kernel)) => kernel.inputs.clone(),
            Some(Value::Stream(producer, arguments)) => {
                arguments[producer.amounts()..].iter().filter_map(Atom::var).collect()
            }
            _ => Vec::new(),
        };
        read.into_iter().for_each(|var| readers.entry(var).or_default().push(at));
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "streams";

    #[test]
    fn producers_are_not_stored() {
        assert_ir(
            &after(PASS, "+/x×1⌽x"),
            "
            main run@0()
              stream %1 = Rotate(1, x%0)
              %2 = kernel +/ {mul(x%0, %1)}
              return %2",
        );
    }

    #[test]
    fn gathers_and_axes() {
        assert!(after(PASS, "+/x×y[n]").contains("Gather"));
        assert!(after(PASS, "+/|x-[1]y").contains("LeftAlong"));
    }

    #[test]
    fn an_outer_product_is_a_pair_of_streams() {
        assert_ir(
            &after(PASS, "⌈/x∘.-y"),
            "
            main run@0()
              stream %2 = Columns(x%0, y%1)
              stream %3 = Rows(x%0, y%1)
              %4 = kernel ⌈/ {sub(%3, %2)}
              return %4",
        );
    }
}
