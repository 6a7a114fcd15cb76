//! A dfn's version over machine numbers, and the test that leads to it.

use super::control::lifetime;
use super::function::Body;
use super::{Unit, ident, literal};
use crate::ir::{Action, Atom, FnId, Fun, ScalarVersion, Step, Value};
use crate::primitives::scalar_method;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) fn emit(unit: &Unit<'_>, id: FnId, version: &ScalarVersion) -> TokenStream {
    let mut steps = version.body.clone();
    let mut body = Body::new(unit, id, &mut steps);
    let arguments = &unit.program.functions[id.0].arguments;
    let parameters: Vec<_> = unit.facts[id.0]
        .captures
        .iter()
        .chain(arguments)
        .map(|var| {
            let (name, mutable) = (body.name(*var), (body.repeats && arguments.contains(var)).then(|| quote!(mut)));
            match version.strands.get(var).map(|&length| Literal::usize_unsuffixed(length)) {
                Some(length) => quote!(#mutable #name: [f64; #length]),
                None => quote!(#mutable #name: f64),
            }
        })
        .collect();
    let code = body.scalar_block(&steps, !body.repeats);
    let code = if body.repeats { quote!(loop { #code }) } else { code };
    let name = &unit.scalar_names[&id];
    quote! {
        #[allow(unused, clippy::never_loop, clippy::approx_constant, clippy::too_many_arguments)]
        fn #name(cx: &scalar::Rules, depth: scalar::Depth, #(#parameters),*) -> Option<f64> { #code }
    }
}

impl Body<'_> {
    /// Returns early with the scalar version's result, if that takes these arguments and finishes.
    pub fn scalar_entry(&mut self) -> TokenStream {
        let unit = self.unit;
        let inputs = unit.facts[self.id.0].captures.iter().chain(&unit.program.functions[self.id.0].arguments);
        let inputs: Vec<_> = inputs.map(|&var| self.name(var)).collect();
        let name = &unit.scalar_names[&self.id];
        quote!(if let Some(outcome) = scalar::attempt(cx, |cx, depth| #name(cx, depth, #(cx.read(#inputs.view())?),*)) {
            return Ok(outcome);
        })
    }

    fn number(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Number(number) => literal::real(*number),
            Atom::Numbers(numbers) => {
                let numbers = numbers.iter().map(|&number| literal::real(number));
                quote!([#(#numbers),*])
            }
            Atom::Var(var) => {
                let name = self.name(*var);
                quote!(#name)
            }
            Atom::Char(_) | Atom::Text(_) => unreachable!("a scalar version holds only numbers"),
        }
    }

    fn numbers(&mut self, atoms: &[Atom]) -> Vec<TokenStream> {
        atoms.iter().map(|atom| self.number(atom)).collect()
    }

    /// The expression, and whether it is an `Option`.
    fn scalar_value(&mut self, value: &Value) -> (TokenStream, bool) {
        match value {
            Value::Atom(atom) => (self.number(atom), false),
            Value::Load(cell) | Value::Result(cell) => (self.number(&Atom::Var(*cell)), true),
            Value::Call(Fun::Primitive(function), arguments) if function.name == "Iota" => {
                let count = self.number(&arguments[0]);
                (quote!(cx.indices(#count)), true)
            }
            Value::Strand(items) => {
                let items = self.numbers(items);
                (quote!([#(#items),*]), false)
            }
            Value::Call(Fun::Primitive(function), arguments) => {
                let (method, arguments) =
                    (scalar_method(function, arguments.len()).map(ident), self.numbers(arguments));
                (quote!(cx.#method(#(#arguments),*)), true)
            }
            Value::Call(Fun::Defined { monadic: Some(id), .. } | Fun::Defined { dyadic: Some(id), .. }, arguments) => {
                let unit = self.unit;
                let captures: Vec<_> = unit.facts[id.0].captures.iter().map(|&var| self.name(var)).collect();
                let arguments =
                    self.numbers(&arguments[arguments.len() - unit.program.functions[id.0].arguments.len()..]);
                let name = &unit.scalar_names[id];
                (quote!(#name(cx, depth.next()?, #(#captures,)* #(#arguments),*)), true)
            }
            _ => unreachable!("a scalar version holds only arithmetic"),
        }
    }

    fn scalar_block(&mut self, steps: &[Step], is_tail: bool) -> TokenStream {
        let statement = |step: &Step| match &step.action {
            Action::Let(var, value) => {
                let ((code, is_option), name) = (self.scalar_value(value), self.name(*var));
                if is_option { quote!(let #name = #code?;) } else { quote!(let #name = #code;) }
            }
            Action::Unpack(vars, atom) => {
                let (value, names) = (self.number(atom), vars.iter().map(|&var| self.name(var)).collect::<Vec<_>>());
                quote!(let [#(#names),*] = #value;)
            }
            Action::Declare(cell) => {
                let name = self.name(*cell);
                quote!(let mut #name: Option<f64> = None;)
            }
            Action::Store(cell, atom) => {
                let (name, value) = (self.name(*cell), self.number(atom));
                quote!(#name = Some(#value);)
            }
            Action::Leave(label) => {
                let label = lifetime(*label);
                quote!(break #label;)
            }
            Action::Block(label, body) | Action::Loop(label, body) | Action::For { label, body, .. } => {
                let head = match &step.action {
                    Action::For { item, items, .. } => {
                        let (item, items) = (self.name(*item), self.number(items));
                        quote!(for #item in #items)
                    }
                    Action::Loop(..) => quote!(loop),
                    _ => quote!(),
                };
                let (label, body) = (lifetime(*label), self.scalar_block(body, false));
                quote!(#label: #head { #body })
            }
            Action::Guard(condition, then, otherwise) => {
                let again =
                    matches!(then.last(), Some(Step { action: Action::Repeat(_), .. })).then(|| quote!(continue;));
                let (condition, then) = (self.number(condition), self.scalar_block(then, false));
                let otherwise = Some(self.scalar_block(otherwise, false)).filter(|block| !block.is_empty());
                match otherwise {
                    Some(otherwise) if then.is_empty() => quote!(if !cx.holds(#condition)? { #otherwise }),
                    Some(otherwise) => quote!(if cx.holds(#condition)? { #then } else { #otherwise }),
                    None => quote!(if cx.holds(#condition)? { #then #again }),
                }
            }
            Action::Return { value, .. } => {
                let (code, is_option) = self.scalar_value(value);
                let code = if is_option { code } else { quote!(Some(#code)) };
                if is_tail { code } else { quote!(return #code;) }
            }
            Action::Repeat(atoms) => {
                let values = self.numbers(atoms);
                self.repeat(&values)
            }
            _ => unreachable!("a scalar version holds only arithmetic"),
        };
        steps.iter().map(statement).collect()
    }
}
