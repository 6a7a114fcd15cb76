//! Rewrites by a table of rules, each of which looks at a step and those that feed only it.

use apl_front::facts::{Calls, Uses};
use apl_front::ir::{Action, Atom, Fun, Mentions, Program, Step, Storage, Value};

const LONGEST_CHAIN: usize = 5;

/// A value in a chain. The latest comes first, and each of the others is read only by the one before it.
pub(super) struct Link<'a> {
    pub value: &'a Value,
    /// The variable of the next link, if there is one.
    pub input: Option<Atom>,
}

impl Link<'_> {
    /// The function, and its left and right arguments.
    pub fn call(&self) -> Option<(&Fun, Option<&Atom>, &Atom)> {
        let Value::Call(function, arguments) = self.value else { return None };
        let (w, a) = arguments.split_last()?;
        Some((function, a.first(), w))
    }

    /// Like `call`, and only if the right argument is the next link.
    pub fn chained(&self) -> Option<(&Fun, Option<&Atom>)> {
        self.call().filter(|call| Some(call.2) == self.input.as_ref()).map(|call| (call.0, call.1))
    }
}

pub(super) enum Rewrite {
    /// One value, in place of so many links.
    Joined(Value, usize),
    /// A function of a new value, in place of the first link.
    Split(Fun, Value),
    /// One value, in place of so many links after the first.
    Input(Value, usize),
}

/// `Known` is what a table's rules are told besides.
pub(super) type Rule<Known> = fn(&[Link<'_>], &Known) -> Option<Rewrite>;

/// Applies `rules` at each step until none fits.
pub(super) fn rewrite<Known>(program: &mut Program, known: &Known, rules: &[Rule<Known>]) {
    let (calls, first) = (Calls::of(program), |chain: &[Link<'_>]| rules.iter().find_map(|rule| rule(chain, known)));
    let mut uses = Uses::new();
    // An export reads top-level variables from outside the function that defines them.
    program.entries().into_iter().for_each(|id| uses.extend(calls.captures(id).iter().map(|&var| (var, usize::MAX))));
    for id in program.ids() {
        program.edit(id, |body, program| {
            let mut own = calls.uses(&Mentions::of(body));
            own.retain(|var, _| !uses.contains_key(var));
            rewrite_block(body, program, &own, &first);
        });
    }
}

fn rewrite_block(
    steps: &mut Vec<Step>,
    program: &mut Program,
    uses: &Uses,
    rule: &dyn Fn(&[Link<'_>]) -> Option<Rewrite>,
) {
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| rewrite_block(block, program, uses, rule));
        while let Some(value) = step.action.value_mut()
            && let Some(rewrite) = rule(&chain(value, steps, uses))
        {
            *value = match rewrite {
                Rewrite::Joined(joined, links) => {
                    steps.truncate(steps.len() + 1 - links);
                    joined
                }
                Rewrite::Input(input, links) => {
                    steps.drain(steps.len() - links..steps.len() - 1);
                    if let Some(old) = steps.last_mut().and_then(|step| step.action.value_mut()) {
                        *old = input;
                    }
                    continue;
                }
                Rewrite::Split(function, first) => {
                    let var = program.variable(None, Storage::Array);
                    steps.push(Step::new(Action::Let(var, first), step.span));
                    Value::Call(function, vec![Atom::Var(var)])
                }
            };
        }
        steps.push(step);
    }
}

fn chain<'a>(value: &'a Value, before: &'a [Step], uses: &Uses) -> Vec<Link<'a>> {
    let mut chain = vec![Link { value, input: None }];
    for earlier in before.iter().rev().take(LONGEST_CHAIN) {
        let Action::Let(var, value) = &earlier.action else { break };
        let (Some(1), Some(reader)) = (uses.get(var), chain.last_mut()) else { break };
        reader.input = Some(Atom::Var(*var));
        chain.push(Link { value, input: None });
    }
    chain
}
