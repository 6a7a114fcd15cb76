//! Merges each circle of dfns that tail-call one another into one function that tail-calls itself.
//!
//! Its argument is a strand: which of them to run, and then that one's arguments, and any outer variables that it reads
//! from another of them.

use apl_front::facts::Calls;
use apl_front::ir::{
    Action, Atom, FnId, Fun, Function, Mentions, Program, Role, Step, Storage, Value, VarId, walk_mut,
};
use apl_front::source::Span;
use apl_language::Primitive;
use std::collections::{BTreeMap, BTreeSet, HashMap};

type Edges = BTreeMap<FnId, BTreeSet<FnId>>;

pub(super) fn merge(program: &mut Program) {
    // A frame must outlast the calls of the dfns that are written in it.
    let is_dfn = |id: &FnId| {
        let Function { localises_settings, operands, body, .. } = &program.functions[id.0];
        *localises_settings && operands.is_empty() && !body.iter().any(|step| matches!(step.action, Action::Frame(..)))
    };
    let mut edges: Edges = program.ids().filter(is_dfn).map(|id| (id, BTreeSet::new())).collect();
    for (&id, callees) in &mut edges {
        each_tail_call(&mut program.functions[id.0].body, &mut |callee, _, _, _| {
            callees.extend((callee != id).then_some(callee))
        });
    }
    while let Some(circle) = next_circle(&mut edges) {
        let calls = Calls::of(program);
        let defined = circle.iter().flat_map(|id| defined_by(&program.functions[id.0])).collect();
        match circle.iter().find(|&&id| !can_be_given(id, &circle, &defined, program, &calls)) {
            Some(unfit) => _ = edges.remove(unfit),
            None => {
                edges.retain(|id, _| !circle.contains(id));
                merge_circle(&circle, &defined, program, &calls);
            }
        }
    }
}

/// Takes the callee, the call, the place for new steps before it, and its span.
type Visitor<'a> = dyn FnMut(FnId, &mut Value, &mut Vec<Step>, Span) + 'a;

fn each_tail_call(steps: &mut Vec<Step>, visit: &mut Visitor<'_>) {
    for mut step in std::mem::take(steps) {
        match &mut step.action {
            Action::Guard(_, block, _) => each_tail_call(block, visit),
            Action::Return { value, shy: false } => {
                if let Value::Call(function, _) = value
                    && let Some(callee) = function.instance()
                {
                    visit(callee, value, steps, step.span);
                }
            }
            _ => {}
        }
        steps.push(step);
    }
}

/// Some functions that all reach one another. Those that are in no circle are removed on the way.
fn next_circle(edges: &mut Edges) -> Option<Vec<FnId>> {
    loop {
        // The latest is usually a callee, whose own callees have gone already.
        let start = *edges.last_key_value()?.0;
        let onward = reached(edges, start);
        if onward.contains(&start) {
            return Some(onward.into_iter().filter(|&id| reached(edges, id).contains(&start)).collect());
        }
        edges.remove(&start);
    }
}

fn reached(edges: &Edges, start: FnId) -> BTreeSet<FnId> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(id) = pending.pop() {
        pending.extend(edges[&id].iter().filter(|&callee| edges.contains_key(callee) && reached.insert(*callee)));
    }
    reached
}

fn defined_by(function: &Function) -> BTreeSet<VarId> {
    Mentions::of(&function.body).defines.into_iter().chain(function.arguments.iter().copied()).collect()
}

/// Whether what `id` reads from the others can be passed to it: arrays, which it does not pass on but by a tail call.
fn can_be_given(id: FnId, circle: &[FnId], defined: &BTreeSet<VarId>, program: &Program, calls: &Calls) -> bool {
    let (given, mut body) = (calls.captures(id) & defined, program.functions[id.0].body.clone());
    each_tail_call(&mut body, &mut |callee, value, _, _| {
        if circle.contains(&callee) {
            *value = Value::Atom(Atom::int(0));
        }
    });
    given.iter().all(|&var| program.storage(var) == Storage::Array)
        && Mentions::of(&body).calls.iter().all(|&callee| calls.captures(callee).is_disjoint(&given))
}

fn merge_circle(circle: &[FnId], defined: &BTreeSet<VarId>, program: &mut Program, calls: &Calls) {
    let members: Vec<_> = circle.iter().map(|id| program.functions[id.0].clone()).collect();
    let given: Vec<_> = circle.iter().map(|&id| Vec::from_iter(calls.captures(id) & defined)).collect();
    let width =
        members.iter().zip(&given).map(|(member, given)| member.arguments.len() + given.len()).max().unwrap_or(0);
    let (merged, span) = (FnId(program.functions.len()), members[0].body[0].span);
    let call = |at: usize, arguments: &[Atom], steps: &mut Vec<Step>, span: Span, program: &mut Program| {
        let taken = &arguments[arguments.len() - members[at].arguments.len()..];
        let mut items: Vec<_> = [Atom::int(at as i64)].into_iter().chain(taken.to_vec()).collect();
        items.extend(given[at].iter().copied().map(Atom::Var));
        items.resize(1 + width, Atom::int(0));
        let strand = program.variable(None, Storage::Array);
        steps.push(Step::new(Action::Let(strand, Value::Strand(items)), span));
        Value::Call(Fun::of_instance(merged, 1), vec![Atom::Var(strand)])
    };
    let (state, which) =
        (program.variable(Some("state"), Storage::Array), program.variable(Some("which"), Storage::Array));
    let slots: Vec<_> = (0..width).map(|_| program.variable(Some("slot"), Storage::Array)).collect();
    let mut body = vec![Step::new(Action::Unpack([&[which], &slots[..]].concat(), Atom::Var(state)), span)];
    for (at, member) in members.iter().enumerate() {
        let (mut arm, span) = (member.body.clone(), member.body[0].span);
        each_tail_call(&mut arm, &mut |callee, value, steps, span| {
            if let (Some(callee), Value::Call(_, arguments)) = (circle.iter().position(|&id| id == callee), &*value) {
                *value = call(callee, &arguments.clone(), steps, span, program);
            }
        });
        let copies: HashMap<_, _> =
            given[at].iter().map(|&var| (var, program.variable(None, Storage::Array))).collect();
        walk_mut(&mut arm, &mut |action| copies.iter().for_each(|(&var, &copy)| action.replace_reads(var, copy)));
        let names = member.arguments.iter().chain(given[at].iter().map(|var| &copies[var]));
        let bindings = names.zip(&slots).map(|(&name, &slot)| Action::Let(name, Value::Atom(Atom::Var(slot))));
        arm.splice(0..0, bindings.map(|action| Step::new(action, span)).collect::<Vec<_>>());
        if at + 1 < members.len() {
            let is_chosen = program.variable(None, Storage::Array);
            let test = Value::call(Primitive::Equal, [Atom::Var(which), Atom::int(at as i64)]);
            let guard = [Action::Let(is_chosen, test), Action::Guard(Atom::Var(is_chosen), arm, Vec::new())];
            arm = guard.map(|action| Step::new(action, span)).into();
        }
        body.extend(arm);

        let name = |var: &VarId| program.variable_like(*var, Storage::Array);
        let (arguments, mut steps): (Vec<_>, _) = (member.arguments.iter().map(name).collect(), Vec::new());
        let value = call(at, &Vec::from_iter(arguments.iter().copied().map(Atom::Var)), &mut steps, span, program);
        steps.push(Step::new(Action::Return { value, shy: false }, span));
        program.functions[circle[at].0] = Function { arguments, body: steps, ..member.clone() };
    }
    let names: Vec<_> = members.iter().take(3).map(|member| &member.name[..]).collect();
    let function = Function::new(names.join("_or_"), Role::Instance, vec![state], body);
    program.add(Function { localises_settings: true, ..function });
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "tail calls";

    #[test]
    fn two_dfns_become_one_that_repeats() {
        assert_ir(
            &after(PASS, "even←{⍵=0:1 ⋄ odd ⍵-1} ⋄ odd←{⍵=0:0 ⋄ even ⍵-1} ⋄ even x"),
            "
            main run@0()
              %1 = even@1(x%0)
              return %1

            fn even@1(⍵%2)
              %3 = strand(0, ⍵%2)
              return even_or_odd@2(%3)

            fn even_or_odd@2(state%4)
              (which%5, slot%6) = state%4
              %7 = =(which%5, 0)
              if %7
                ⍵%8 = slot%6
                %9 = =(⍵%8, 0)
                if %9
                  return 1
                %10 = -(⍵%8, 1)
                %11 = strand(1, %10)
                repeat %11
              ⍵%12 = slot%6
              %13 = =(⍵%12, 0)
              if %13
                return 0
              %14 = -(⍵%12, 1)
              %15 = strand(0, %14)
              repeat %15",
        );
    }

    #[test]
    fn an_inner_dfn_is_given_the_arrays_that_it_reads_but_not_cells() {
        assert!(after(PASS, "f←{k←⍵ ⋄ g←{⍵=0:k ⋄ f ⍵-1} ⋄ g ⍵} ⋄ f x").contains("f_or_g"));
        assert!(!after(PASS, "f←{k←⍵ ⋄ g←{k+←1 ⋄ ⍵=0:k ⋄ f ⍵-1} ⋄ g ⍵} ⋄ f x").contains("f_or_g"));
    }
}
