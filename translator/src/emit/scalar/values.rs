//! The expressions of a scalar version.

use super::bounds::with_small_constant;
use super::types::{Typed, constant, rust_type, tuple, widened};
use super::version::Version;
use crate::emit::literal;
use crate::emit::names::ident;
use apl_front::ir::{Atom, FnId, Fun, Lookup, Machine, Operand, Slot, Value};
use apl_front::language::Method;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

impl Version<'_> {
    pub fn number(&mut self, atom: &Atom, wanted: &[Machine]) -> TokenStream {
        match atom {
            Atom::Number(number) => constant(*number, wanted[0]),
            Atom::Numbers(numbers) => {
                tuple(numbers.iter().zip(wanted).map(|(&number, &wanted)| constant(number, wanted)))
            }
            _ => widened(self.typed(atom), wanted),
        }
    }

    pub fn typed(&mut self, atom: &Atom) -> Typed {
        let form = atom.form(&self.unit.program.forms);
        let Some(var) = atom.var() else { return (self.number(atom, &form), form) };
        let nested = self.body.nested.get(&var).cloned();
        (nested.unwrap_or_else(|| self.name(var).into_token_stream()), form)
    }

    /// The last of `arguments` that `id` takes, each as its parameter's form.
    pub fn passed(&mut self, id: FnId, arguments: &[Atom]) -> Vec<TokenStream> {
        let parameters = &self.unit.program.functions[id.0].arguments;
        let arguments = &arguments[arguments.len() - parameters.len()..];
        arguments.iter().zip(parameters).map(|(atom, &parameter)| self.number(atom, &self.form(parameter))).collect()
    }

    fn call(&mut self, id: FnId, arguments: &[TokenStream]) -> Typed {
        let unit = self.unit;
        let (name, captures) = (&unit.scalar_names[&id], unit.calls.captures(id).iter().map(|&var| self.name(var)));
        (quote!(#name(cx.call()?, #(#captures,)* #(#arguments),*)?), unit.program.forms[&Slot::Result(id)].clone())
    }

    /// `f⍣n` or `f⍣g`, as a loop that changes `right`.
    fn power(&mut self, step: FnId, limit: &Operand, arguments: &[Atom]) -> Typed {
        let functions = &self.unit.program.functions;
        let state = functions[step.0].arguments.last().map(|&var| self.form(var)).unwrap_or_default();
        let mut arguments = self.passed(step, arguments);
        let start = arguments.last_mut().map(|last| std::mem::replace(last, quote!(right)));
        let (next, form) = (widened(self.call(step, &arguments), &state), rust_type(&state));
        let repetition = if let Operand::Array(count) = limit {
            let count = self.typed(count).0;
            quote!(for _ in cx.times(#count)? { right = #next; } right)
        } else {
            let test = limit.instance().map_or(quote!(cx.eq(left, right)), |test| {
                let sides = functions[test.0].arguments.iter().rev().zip([quote!(right), quote!(left)]).rev();
                let sides: Vec<_> = sides.map(|(&var, side)| widened((side, state.clone()), &self.form(var))).collect();
                self.call(test, &sides).0
            });
            quote!(loop { let left = #next; if cx.holds(#test)? { break left; } right = left; })
        };
        (quote!({ let mut right: #form = #start; #repetition }), state)
    }

    /// Each number of a strand, or the only one.
    pub fn parts(&mut self, atom: &Atom) -> Vec<Typed> {
        let (code, form) = self.typed(atom);
        let part = |(at, &item): (usize, &Machine)| match atom {
            Atom::Numbers(numbers) => (constant(numbers[at], item), vec![item]),
            _ if form.len() == 1 => (code.clone(), vec![item]),
            _ => {
                let at = Literal::usize_unsuffixed(at);
                (quote!(#code.#at), vec![item])
            }
        };
        form.iter().enumerate().map(part).collect()
    }

    /// The coordinates of each item that `indices` select.
    pub fn places(&mut self, indices: &[&Atom]) -> Vec<TokenStream> {
        let whole = indices.iter().flat_map(|index| self.parts(index)).map(|part| widened(part, &[Machine::Int]));
        whole.collect::<Vec<_>>().chunks(indices.len()).map(|place| quote!([#(#place),*])).collect()
    }

    fn looked_up(&mut self, Lookup { array, indices, .. }: &Lookup<'_>) -> Typed {
        let array = self.name(*array);
        if indices.is_empty() {
            return (quote!(#array.tally()), vec![Machine::Int]);
        }
        let places = self.places(indices);
        (tuple(places.iter().map(|place| quote!(cx.get(#array, #place)?))), vec![Machine::Either; places.len()])
    }

    pub fn value(&mut self, value: &Value) -> Typed {
        if let Some((method, arguments)) = value.method_call() {
            let widest = arguments.iter().flat_map(|atom| atom.form(&self.unit.program.forms)).max();
            let (taken, given) = widest.unwrap_or(Machine::Int).through(method);
            let code = match (method, arguments) {
                (Method::Mul, _) if let Some((factor, other)) = with_small_constant(arguments) => {
                    let (factor, other) = (literal::int(factor), self.number(other, &[taken]));
                    quote!(cx.scale(#factor, #other))
                }
                (Method::Add, _)
                    if let Some((offset, other @ Atom::Var(var))) = with_small_constant(arguments)
                        && self.bounds.scaled.contains(var) =>
                {
                    let (offset, other) = (literal::int(offset), self.number(other, &[taken]));
                    quote!(cx.offset(#offset, #other))
                }
                (Method::Mul, [a, w]) if a == w => {
                    let w = self.number(w, &[taken]);
                    quote!(cx.square(#w))
                }
                _ => {
                    let (name, arguments) =
                        (ident(method.name()), arguments.iter().map(|atom| self.number(atom, &[taken])));
                    quote!(cx.#name(#(#arguments),*))
                }
            };
            return (code, vec![given]);
        }
        match value {
            _ if let Some(found) = value.lookup() => self.looked_up(&found),
            Value::Atom(atom) => self.typed(atom),
            Value::Load(cell) if self.changing.contains(cell) => {
                let (name, form) = self.typed(&Atom::Var(*cell));
                (quote!(#name.items()), form)
            }
            Value::Load(cell) | Value::Result(cell) => {
                let (name, form) = self.typed(&Atom::Var(*cell));
                (quote!(#name?), form)
            }
            Value::Strand(items) => {
                let (items, forms): (Vec<_>, Vec<_>) = items.iter().map(|item| self.typed(item)).unzip();
                (tuple(items), forms.concat())
            }
            Value::Call(Fun::Derived(_, operands), arguments) if let Some(step) = operands[0].instance() => {
                self.power(step, &operands[1], arguments)
            }
            Value::Call(function, arguments) if let Some(id) = function.instance() => {
                let arguments = self.passed(id, arguments);
                self.call(id, &arguments)
            }
            Value::Call(_iota, count) => {
                let count = self.typed(&count[0]).0;
                (quote!(cx.indices(#count)?), vec![Machine::Count])
            }
            _ => unreachable!("a scalar version holds only arithmetic"),
        }
    }
}
