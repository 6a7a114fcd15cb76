//! Kernels to calls of the runtime.

use super::body::{Body, Lint};
use super::literal;
use super::names::ident;
use apl_front::ir::{Consumer, Formula, Fun, Kernel};
use apl_language::Method;
use proc_macro2::TokenStream;
use quote::quote;

/// How tightly a piece of a formula binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Body<'_> {
    pub fn kernel(&mut self, kernel: &Kernel) -> TokenStream {
        let names: Vec<_> = kernel.inputs.iter().map(|&var| self.name(var)).collect();
        let mut shared = TokenStream::new();
        for (var, formula) in &kernel.shared {
            self.uses.entry(*var).or_default();
            let (formula, name) = (self.formula(formula, Binding::Sum), self.name(*var));
            let share = if shared.is_empty() { quote!(rt::share) } else { quote!(outcome.share) };
            shared.extend(quote!(let (outcome, #name) = #share(#formula);));
        }
        let result = self.formula(&kernel.result, Binding::Sum);
        let formula = if shared.is_empty() { result } else { quote!({ #shared outcome.then(#result) }) };
        let arguments = quote!([#(#names.view()),*], |[#(#names),*]| #formula);
        match kernel.consumer {
            Consumer::Collect => quote!(rt::fused(cx, #arguments)),
            Consumer::Tally => quote!(rt::fused_tally(cx, #arguments)),
            Consumer::Where => quote!(rt::fused_where(cx, #arguments)),
            Consumer::Compress(function, source) => {
                let (function, source) = (self.function_value(&Fun::Primitive(function)), self.name(source));
                quote!(rt::fused_compress(cx, #function, #source.view(), #arguments))
            }
            Consumer::Reduce { function, along_first } => {
                let reduce = if along_first { quote!(rt::fused_reduce_first) } else { quote!(rt::fused_reduce) };
                let function = self.function_value(&Fun::Primitive(function));
                quote!(#reduce(cx, #function, #arguments))
            }
        }
    }

    /// `formula`, in parentheses if it binds less tightly than its place needs.
    fn formula(&mut self, formula: &Formula, needed: Binding) -> TokenStream {
        let (method, arguments) = match formula {
            Formula::Variable(var) => {
                let name = self.name(*var);
                return quote!(#name);
            }
            Formula::Number(number) => {
                self.note_numbers([number]);
                let number = literal::real(*number);
                return if needed == Binding::Atom { quote!(rt::number(#number)) } else { number };
            }
            Formula::Apply(method, _, arguments) => (*method, &arguments[..]),
        };
        self.lints.extend(
            (matches!(method, Method::Sub | Method::Div) && is_alike(&arguments[0], &arguments[1]))
                .then_some(Lint::EqualOperands),
        );
        let mut infix = |symbol: TokenStream, left, right| {
            let (a, w) = (self.formula(&arguments[0], left), self.formula(&arguments[1], right));
            (quote!(#a #symbol #w), left)
        };
        let (code, binding) = match method {
            Method::Add => infix(quote!(+), Binding::Sum, Binding::Product),
            Method::Sub => infix(quote!(-), Binding::Sum, Binding::Product),
            Method::Mul => infix(quote!(*), Binding::Product, Binding::Prefix),
            Method::Div => infix(quote!(/), Binding::Product, Binding::Prefix),
            Method::Neg | Method::Not => {
                let w = self.formula(&arguments[0], Binding::Atom);
                (if method == Method::Neg { quote!(-#w) } else { quote!(!#w) }, Binding::Prefix)
            }
            _ => {
                let (method, receiver) = (ident(method.name()), self.formula(&arguments[0], Binding::Atom));
                let rest = arguments.get(1).map(|w| self.formula(w, Binding::Sum));
                (quote!(#receiver.#method(#rest)), Binding::Atom)
            }
        };
        if binding < needed { quote!((#code)) } else { code }
    }
}

/// Whether two formulas are written the same.
fn is_alike(a: &Formula, w: &Formula) -> bool {
    match (a, w) {
        (Formula::Apply(f, _, a), Formula::Apply(g, _, w)) => f == g && a.iter().zip(w).all(|(a, w)| is_alike(a, w)),
        _ => a == w,
    }
}
