//! The statements of a scalar version.

use super::types::{Typed, rust_type, tuple, widened};
use super::version::Version;
use crate::emit::control::lifetime;
use apl_front::ir::{Action, Atom, Change, Machine, Mentions, Place, Slot, Step, Value, VarId};
use apl_front::language::{Method, Number};
use proc_macro2::TokenStream;
use quote::quote;

/// Both arms of a guard are worked out only if each has at most this many operations.
const SHORT_ARM: usize = 4;

/// A value nests only in a step so near, and with parts of at most so many characters.
const NEAREST_USE: usize = 8;
const LONGEST_NESTED: usize = 50;

/// Whether `steps` are a few quick operations, which may as well be done when they are not needed.
fn is_short(steps: &[Step]) -> bool {
    let cost = |step: &Step| match &step.action {
        Action::Let(_, Value::Atom(_) | Value::Strand(_) | Value::Load(_)) => Some(0),
        Action::Let(_, value) => match value.method_call()? {
            (Method::Add | Method::Sub | Method::Mul | Method::Neg | Method::Min | Method::Max, _)
            | (Method::Div, [_, Atom::Number(Number::Int(2 | 4 | 8))]) => Some(1),
            _ => None,
        },
        _ => None,
    };
    steps.iter().map(cost).sum::<Option<usize>>().is_some_and(|cost| cost <= SHORT_ARM)
}

impl Version<'_> {
    /// A guard whose short arms end by changing the same variables, as a choice between the new values.
    fn choice(&mut self, condition: &Atom, arms: [&[Step]; 2]) -> Option<TokenStream> {
        let [(then, first), (otherwise, second)] = [arms[0].split_last()?, arms[1].split_last()?];
        let (targets, values) = match (&then.action, &otherwise.action) {
            _ if !is_short(first) || !is_short(second) => return None,
            (Action::Repeat(a), Action::Repeat(b)) => (self.body.function().arguments.clone(), [a.clone(), b.clone()]),
            (Action::Store(cell, a), Action::Store(same, b)) if cell == same => {
                (vec![*cell], [vec![a.clone()], vec![b.clone()]])
            }
            _ => return None,
        };
        targets.iter().flat_map(|&var| self.form(var)).all(Machine::is_number).then_some(())?;
        let arms = [first, second].into_iter().zip(values).map(|(steps, values)| {
            let steps = self.block(steps, false);
            let values =
                tuple(values.iter().zip(&targets).map(|(value, &target)| self.number(value, &self.form(target))));
            quote!(|cx| { #steps Some(#values) })
        });
        let arms: Vec<_> = arms.collect();
        let (condition, targets) =
            (self.typed(condition).0, tuple(targets.iter().map(|&var| self.typed(&Atom::Var(var)).0)));
        let chosen = quote!(cx.choose(#condition, #(#arms),*)?);
        Some(if matches!(then.action, Action::Store(..)) {
            quote!(#targets = Some(#chosen);)
        } else {
            quote!(#targets = #chosen;)
        })
    }

    pub fn block(&mut self, steps: &[Step], is_tail: bool) -> TokenStream {
        let mut code = TokenStream::new();
        for (at, step) in steps.iter().enumerate() {
            if let Action::Let(var, value) = &step.action
                && self.can_nest(*var, value, &steps[at + 1..])
            {
                let code = widened(self.value(value), &self.form(*var));
                self.body.nested.insert(*var, code);
                continue;
            }
            if let Action::Guard(condition, then, otherwise) = &step.action {
                let ends_call = matches!(then.last(), Some(Step { action: Action::Repeat(_), .. }));
                if let Some(choice) =
                    self.choice(condition, [then, if ends_call { &steps[at + 1..] } else { otherwise }])
                {
                    code.extend(choice);
                    if ends_call {
                        break;
                    }
                    continue;
                }
            }
            code.extend(self.step(&step.action, is_tail));
        }
        code
    }

    /// Whether a number is written inside its one use, which must be in `rest` before anything changes.
    fn can_nest(&self, var: VarId, value: &Value, rest: &[Step]) -> bool {
        let is_plain = value.method_call().is_some() || value.lookup().is_some() || matches!(value, Value::Load(_));
        let is_number = matches!(self.form(var)[..], [form] if form.is_number()) && !self.bounds.bounded.contains(&var);
        let reads = |step: &&Step| Mentions::of_action(&step.action).reads.contains(&var);
        let reader = rest.iter().take(NEAREST_USE).find(|step| reads(step) || !matches!(step.action, Action::Let(..)));
        // A call must see every failure before it starts, and a bounded sum drops the tests made inside it.
        let takes_it = |step: &Step| match (&step.action, step.action.value()) {
            (Action::Let(result, _), _) if self.bounds.bounded.contains(result) => false,
            (_, Some(value)) => {
                value.method_call().is_some() || value.lookup().is_some() || matches!(value, Value::Strand(_))
            }
            (action, None) => matches!(action, Action::Guard(..) | Action::Store(..) | Action::Repeat(_)),
        };
        let is_short = |code: &TokenStream| code.to_string().len() < LONGEST_NESTED;
        let is_simple = Mentions::of_action(&Action::Discard(value.clone()))
            .reads
            .iter()
            .filter_map(|var| self.body.nested.get(var))
            .all(is_short);
        is_plain
            && is_number
            && is_simple
            && !self.body.is_named(var)
            && self.body.uses.get(&var) == Some(&1)
            && reader.filter(reads).is_some_and(takes_it)
    }

    fn step(&mut self, action: &Action, is_tail: bool) -> TokenStream {
        match action {
            Action::Let(var, value) => {
                let (form, name) = (self.form(*var), self.name(*var));
                let (code, annotation) = (widened(self.value(value), &form), rust_type(&form));
                let annotation = (form != [Machine::Count]).then(|| quote!(: #annotation));
                if self.bounds.bounded.contains(var) && form != [Machine::Int] {
                    return quote!(let #name #annotation = cx.bounded(|cx| #code););
                }
                quote!(let #name #annotation = #code;)
            }
            Action::Unpack(vars, atom) => {
                let ((value, form), names) =
                    (self.typed(atom), vars.iter().map(|&var| self.name(var)).collect::<Vec<_>>());
                let annotation = atom.var().is_none().then(|| rust_type(&form)).map(|form| quote!(: #form));
                quote!(let (#(#names),*) #annotation = #value;)
            }
            Action::Declare(cell) => {
                let (name, form) = (self.name(*cell), rust_type(&self.form(*cell)));
                quote!(let mut #name: Option<#form> = None;)
            }
            Action::Store(cell, atom) => {
                let (name, value) = (self.name(*cell), self.number(atom, &self.form(*cell)));
                quote!(#name = Some(#value);)
            }
            Action::Leave(label) => {
                let label = lifetime(*label);
                quote!(break #label;)
            }
            Action::Block(label, body) => {
                let (label, body) = (lifetime(*label), self.block(body, false));
                quote!(#label: { #body })
            }
            Action::Loop(label, body) => {
                let (label, body) = (lifetime(*label), self.block(body, false));
                quote!(#label: loop { cx.done(())?; #body })
            }
            Action::For { label, item, items, body } => {
                let (wanted, label, item, (items, form)) =
                    (self.form(*item), lifetime(*label), self.name(*item), self.typed(items));
                let (nth, body) = (
                    widened((quote!(cx.nth(#items, #item)?), vec![Machine::Either]), &wanted),
                    self.block(body, false),
                );
                match form[..] {
                    [Machine::Count] => quote!(#label: for #item in #items { #body }),
                    _ => quote!(#label: for #item in 0..#items.tally() { let #item = #nth; #body }),
                }
            }
            Action::Update { place: Place::Cell(cell), change: Change::Indexed(indices), value } => {
                let (array, places) = (self.name(*cell), self.places(&indices.iter().flatten().collect::<Vec<_>>()));
                let set = |(place, (value, form)): (TokenStream, Typed)| {
                    let form = rust_type(&form);
                    quote!(cx.set::<_, #form>(&mut #array, #place, #value)?;)
                };
                places.into_iter().zip(self.parts(value).into_iter().cycle()).map(set).collect()
            }
            Action::Guard(condition, then, otherwise) => {
                let again =
                    matches!(then.last(), Some(Step { action: Action::Repeat(_), .. })).then(|| quote!(continue;));
                let (condition, then) = (self.typed(condition).0, self.block(then, false));
                match Some(self.block(otherwise, false)).filter(|block| !block.is_empty()) {
                    Some(otherwise) if then.is_empty() => quote!(if !cx.holds(#condition)? { #otherwise }),
                    Some(otherwise) => quote!(if cx.holds(#condition)? { #then } else { #otherwise }),
                    None => quote!(if cx.holds(#condition)? { #then #again }),
                }
            }
            Action::Return { value, .. } => {
                let result = &self.unit.program.forms[&Slot::Result(self.body.id)];
                let code = if let Value::Atom(atom) = value {
                    self.number(atom, result)
                } else {
                    widened(self.value(value), result)
                };
                if is_tail { quote!(cx.done(#code)) } else { quote!(return cx.done(#code);) }
            }
            Action::Repeat(atoms) => {
                let values = tuple(self.passed(self.body.id, atoms));
                let names =
                    tuple(self.body.function().arguments.clone().into_iter().map(|var| self.typed(&Atom::Var(var)).0));
                quote!(#names = cx.done(#values)?;)
            }
            _ => unreachable!("a scalar version holds only arithmetic"),
        }
    }
}
