//! The statements of a typed version.

use super::types::{converted, group, machine_type, rust_type};
use super::values::combined;
use super::version::Version;
use crate::emit::control::{is_one_if, lifetime};
use crate::lowering::{Assignment, Lowering, Part};
use apl_front::ir::{Action, Atom, Change, Form, Machine, Mentions, Place, Slot, Step, Value, VarId, exits};
use apl_language::{Method, Number};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Both arms of a guard are worked out only if each has at most this many operations.
const SHORT_ARM: usize = 4;

/// A value nests only in a step so near, and with parts of at most so many characters.
const NEAREST_USE: usize = 8;
const LONGEST_NESTED: usize = 50;

impl Version<'_> {
    fn lowering<'v>(&self, value: &'v Value) -> Option<Lowering<'v>> {
        self.lowerer.value(value).map(|lowered| lowered.0)
    }

    /// Whether `steps` are a few quick operations, which may as well be done when they are not needed.
    fn is_short(&self, steps: &[Step]) -> bool {
        let cost = |step: &Step| {
            let Action::Let(var, value) = &step.action else { return None };
            match self.lowering(value).filter(|_| self.form(*var) != Form::Array)? {
                Lowering::Copy(atom) if self.form_of(&atom) != Form::Array => Some(0),
                Lowering::Parts(_) => Some(0),
                Lowering::Arithmetic(method, items) => match (method, items[0].last()?.atom) {
                    (Method::Add | Method::Sub | Method::Mul | Method::Neg | Method::Min | Method::Max, _)
                    | (Method::Div, Atom::Number(Number::Int(2 | 4 | 8))) => Some(items.len()),
                    _ => None,
                },
                _ => None,
            }
        };
        steps.iter().map(cost).sum::<Option<usize>>().is_some_and(|cost| cost <= SHORT_ARM)
    }

    /// A guard whose short arms end by changing the same variables, as a choice between the new values.
    fn choice(&mut self, condition: &Atom, arms: [&[Step]; 2]) -> Option<TokenStream> {
        let [(then, first), (otherwise, second)] = [arms[0].split_last()?, arms[1].split_last()?];
        let (targets, values) = match (&then.action, &otherwise.action) {
            _ if !self.is_short(first) || !self.is_short(second) => return None,
            (Action::Repeat(a), Action::Repeat(b)) => {
                (self.unit.typed_arguments(self.body.id).to_vec(), [a.clone(), b.clone()])
            }
            (Action::Store(cell, a), Action::Store(same, b)) if cell == same => {
                (vec![*cell], [vec![a.clone()], vec![b.clone()]])
            }
            _ => return None,
        };
        let changes = |&at: &usize| values.iter().any(|values| values[at].var() != Some(targets[at]));
        let changed: Vec<_> = (0..targets.len()).filter(changes).collect();
        let is_typed = |&at: &usize| {
            values.iter().all(|values| self.form_of(&values[at]).join(&self.form(targets[at])) != Form::Array)
        };
        changed.iter().all(is_typed).then_some(()).filter(|()| !changed.is_empty())?;
        let arms = [first, second].into_iter().zip(&values).map(|(steps, values)| {
            let steps = self.block(steps, false);
            let values = group(changed.iter().map(|&at| self.atom(&values[at], &self.form(targets[at]))));
            quote!(|cx| { #steps Some(#values) })
        });
        let (arms, condition): (Vec<_>, _) = (arms.collect(), self.single(condition));
        let (names, chosen) =
            (changed.iter().map(|&at| self.name(targets[at])), quote!(cx.choose(#condition, #(#arms),*)?));
        let names = group(names.map(|name| quote!(#name)));
        Some(if self.optional.contains(&targets[0]) {
            quote!(#names = Some(#chosen);)
        } else {
            quote!(#names = #chosen;)
        })
    }

    pub fn block(&mut self, steps: &[Step], is_tail: bool) -> TokenStream {
        let mut code = TokenStream::new();
        for (at, step) in steps.iter().enumerate() {
            if let Action::Let(var, value) = &step.action
                && self.can_nest(*var, value, &steps[at + 1..])
            {
                let code = self.value(value, &self.form(*var));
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
            code.extend(self.step(&step.action, is_tail && at + 1 == steps.len()));
        }
        code
    }

    /// Whether a scalar is written inside its one use, which must be in `rest` before anything changes.
    fn can_nest(&self, var: VarId, value: &Value, rest: &[Step]) -> bool {
        let is_scalar = |var: VarId| matches!(self.form(var), Form::Scalar(_));
        let is_plain = |value: &Value| {
            matches!(
                self.lowering(value),
                Some(
                    Lowering::Arithmetic(..)
                        | Lowering::Matches { .. }
                        | Lowering::Items { .. }
                        | Lowering::Copy(_)
                        | Lowering::Tally(_)
                )
            )
        };
        let reads = |step: &&Step| Mentions::of_action(&step.action).reads.contains(&var);
        let reader = rest.iter().take(NEAREST_USE).find(|step| reads(step) || !matches!(step.action, Action::Let(..)));
        // A call must see every failure before it starts, and a bounded sum drops the tests made inside it.
        let takes_it = |step: &Step| match &step.action {
            Action::Let(result, _) if self.bounds.bounded.contains(result) => false,
            Action::Let(result, value) => {
                (is_scalar(*result) && is_plain(value)) || matches!(self.lowering(value), Some(Lowering::Parts(_)))
            }
            action => {
                matches!(action, Action::Guard(..) | Action::Store(..) | Action::Repeat(_) | Action::Return { .. })
            }
        };
        let is_short = |code: &TokenStream| code.to_string().len() < LONGEST_NESTED;
        let own_reads = Mentions::of_action(&Action::Discard(value.clone())).reads;
        is_plain(value)
            && is_scalar(var)
            && !self.bounds.bounded.contains(&var)
            && own_reads.iter().filter_map(|var| self.body.nested.get(var)).all(is_short)
            && !self.body.is_named(var)
            && self.body.uses.get(&var) == Some(&1)
            && reader.filter(reads).is_some_and(takes_it)
    }

    fn step(&mut self, action: &Action, is_tail: bool) -> TokenStream {
        match action {
            Action::Let(var, value) => {
                let (form, name) = (self.form(*var), self.name(*var));
                let (code, annotation) = (self.value(value, &form), rust_type(&form));
                if self.bounds.bounded.contains(var) && form != Form::Scalar(Machine::Int) {
                    return quote!(let #name: #annotation = cx.bounded(|cx| #code););
                }
                // Arguments that have overflowed could make a general step take any time.
                let is_heavy = matches!(self.lowering(value), Some(Lowering::General { is_light: false }));
                let test = is_heavy.then(|| quote!(cx.done(())?;));
                quote!(#test let #name: #annotation = #code;)
            }
            Action::Unpack(vars, atom) => self.unpack(vars, atom),
            Action::Declare(cell) => {
                self.optional.insert(*cell);
                let (name, form) = (self.name(*cell), rust_type(&self.form(*cell)));
                quote!(let mut #name: Option<#form> = None;)
            }
            Action::Store(cell, atom) => {
                let (name, value) = (self.name(*cell), self.atom(atom, &self.form(*cell)));
                match (self.optional.contains(cell), self.working.contains(cell)) {
                    (true, _) => quote!(#name = Some(#value);),
                    (_, true) => quote!(let outcome = #value; #name.assign(outcome);),
                    _ => quote!(#name = #value;),
                }
            }
            Action::Update { place: Place::Cell(cell), change, value } => self.update(*cell, change, value),
            Action::Leave(label) => {
                let label = lifetime(*label);
                quote!(break #label;)
            }
            Action::Block(label, body) if !exits(body).contains(label) => self.block(body, false),
            Action::Block(label, body) => {
                let (label, body) = (lifetime(*label), self.block(body, false));
                quote!(#label: { #body })
            }
            Action::Loop(label, body) => {
                let (label, body) = (lifetime(*label), self.block(body, false));
                quote!(#label: loop { cx.done(())?; #body })
            }
            Action::For { label, item, items, counts, body } => {
                let (label, name) = (lifetime(*label), self.name(*item));
                if *counts {
                    let (count, body) = (self.single(items), self.block(body, false));
                    return quote!(#label: for #name in cx.indices(#count)? { #body });
                }
                let (items, all) = (self.atom(items, &Form::Array), self.body.spare_name("items"));
                let (nth, body) = (self.nth(*item, &quote!((&#all, #name as i64))), self.block(body, false));
                quote!(let #all = #items; #label: for #name in 0..#all.len() { let #name = #nth; #body })
            }
            Action::Guard(condition, then, otherwise) => {
                let again =
                    matches!(then.last(), Some(Step { action: Action::Repeat(_), .. })).then(|| quote!(continue;));
                let (condition, then) = (self.single(condition), self.block(then, false));
                match Some(self.block(otherwise, false)).filter(|block| !block.is_empty()) {
                    Some(otherwise) if then.is_empty() => quote!(if !cx.holds(#condition)? { #otherwise }),
                    Some(otherwise) if is_one_if(&otherwise) => {
                        quote!(if cx.holds(#condition)? { #then } else #otherwise)
                    }
                    Some(otherwise) => quote!(if cx.holds(#condition)? { #then } else { #otherwise }),
                    None => quote!(if cx.holds(#condition)? { #then #again }),
                }
            }
            Action::Return { value, .. } => {
                let code = self.value(value, &self.unit.program.forms[&Slot::Result(self.body.id)]);
                if is_tail { quote!(cx.done(#code)) } else { quote!(return cx.done(#code);) }
            }
            Action::Repeat(atoms) => {
                let arguments = self.unit.typed_arguments(self.body.id).iter().zip(atoms);
                let changed = arguments.filter(|(var, atom)| atom.var() != Some(**var));
                let (mut names, mut values) = (Vec::new(), Vec::new());
                for (&var, atom) in changed {
                    let name = self.name(var);
                    names.push(quote!(#name));
                    values.push(self.atom(atom, &self.form(var)));
                }
                let (names, values) = (group(names), group(values));
                quote!(#names = cx.done(#values)?;)
            }
            Action::GiveUp(_) => quote!(return None;),
            _ => unreachable!("the optimiser leaves only steps that can be lowered"),
        }
    }

    /// The item of a `:For`, at a place that `rt::Machine::next_place` could give.
    pub fn nth(&self, item: VarId, place: &TokenStream) -> TokenStream {
        match (self.form(item), rust_type(&self.form(item))) {
            (Form::Array, _) => quote!(cx.nth_array(#place)?),
            (_, form) => quote!(cx.nth_item::<#form>(#place)?),
        }
    }

    fn unpack(&mut self, vars: &[VarId], whole: &Atom) -> TokenStream {
        let (names, forms): (Vec<_>, Vec<_>) = vars.iter().map(|&var| (self.name(var), self.form(var))).unzip();
        if let Some(parts) = self.lowerer.parts(whole) {
            let item = |(&part, form): (&Part<'_>, &Form)| {
                converted((self.part(part, part.machine), Form::Scalar(part.machine)), form)
            };
            let items = group(parts.iter().cycle().zip(&forms).map(item));
            let (names, types) = (group(names.iter().map(|name| quote!(#name))), group(forms.iter().map(rust_type)));
            return quote!(let #names: #types = #items;);
        }
        let is_lent = whole.var().is_some_and(|var| self.body.borrowed.contains(&var));
        let (whole, count) = (self.array(whole), Literal::usize_unsuffixed(vars.len()));
        let unboxed = names.iter().zip(&forms).filter(|(_, form)| **form != Form::Array).map(|(name, form)| {
            let value = converted((quote!(#name), Form::Array), form);
            quote!(let #name = #value;)
        });
        if is_lent {
            self.body
                .borrowed
                .extend(vars.iter().zip(&forms).filter(|named| *named.1 == Form::Array).map(|named| *named.0));
            return quote!(let [#(#names),*] = &*cx.parts::<#count>(#whole)?; #(#unboxed)*);
        }
        quote!(let [#(#names),*] = rt::unpack::<#count>(#whole).ok()?; #(#unboxed)*)
    }

    fn update(&mut self, cell: VarId, change: &Change, value: &Atom) -> TokenStream {
        let array = self.tables.get(&cell).cloned().unwrap_or_else(|| self.name(cell));
        let Some(Assignment { places, values, method }) = self.lowerer.assignment(change, value) else {
            let value = self.atom(value, &Form::Array);
            return quote!(let outcome = #value; cx.append(&mut #array, outcome)?;);
        };
        let Some(parts) = self.lowerer.parts(values) else {
            let (place, value) = (self.coordinates(&places[0]), self.array(values));
            return quote!(cx.put_array(&mut #array, #place, #value)?;);
        };
        let put = |(place, &part): (_, &Part<'_>)| {
            let (place, mut item) = (self.coordinates(place), (self.part(part, part.machine), part.machine));
            if let Some(method) = method {
                item = combined(method, (quote!(cx.item::<N, _>(&#array, #place)?), Machine::Either), item);
            }
            let (code, machine) = (item.0, machine_type(item.1));
            match method {
                None => quote!(cx.put::<#machine, _>(&mut #array, #place, #code)?;),
                Some(_) => quote!(let outcome: #machine = #code; cx.put(&mut #array, #place, outcome)?;),
            }
        };
        places.iter().zip(parts.iter().cycle()).map(put).collect()
    }
}
