//! Function values: operands, closures, and calls of defined functions.

use super::body::Body;
use super::names::context_parameter;
use apl_front::ir::{Action, FnId, Fun, Operand, Role, Storage};
use apl_language::Operator;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// A longer operand reads better as a function with its APL above it.
const MOST_CLOSURE_STEPS: usize = 4;

impl Body<'_> {
    pub fn operand(&mut self, operand: &Operand) -> TokenStream {
        match operand {
            Operand::Array(atom) => self.owned(atom),
            Operand::Function(function) => self.function_value(function),
        }
    }

    pub fn direct_call(&mut self, id: FnId, operands: &[Operand], arguments: &[TokenStream]) -> TokenStream {
        let (unit, callee) = (self.unit, &self.unit.program.functions[id.0]);
        let name = unit.function_name(id);
        if callee.role == Role::Constant {
            return quote!(#name());
        }
        let mut passed: Vec<_> = unit.calls.captures(id).iter().map(|&var| self.lent(var)).collect();
        for (operand, &parameter) in operands.iter().zip(&callee.operands) {
            passed.push(match operand {
                Operand::Array(atom)
                    if let Some(var) = atom.var().filter(|&var| self.storage(var) != Storage::Host) =>
                {
                    self.lent(var)
                }
                Operand::Function(Fun::Parameter(var))
                    if self.storage(*var) == Storage::Function || self.storage(parameter) == Storage::DynFunction =>
                {
                    self.lent(*var)
                }
                _ => {
                    let value = self.operand(operand);
                    quote!(&#value)
                }
            });
        }
        quote!(#name(cx, #(#passed,)* #(#arguments),*))
    }

    pub fn function_value(&mut self, function: &Fun) -> TokenStream {
        match function {
            Fun::Primitive(primitive) => {
                self.unit.needed.borrow_mut().features.extend(primitive.properties().feature);
                let name = format_ident!("{}", format!("{primitive:?}"));
                quote!(rt::#name)
            }
            Fun::Parameter(var) => self.lent(*var),
            Fun::Derived(operator @ (Operator::EachNumber | Operator::OuterNumbers | Operator::Folding), operands)
                if let Some(id) = operands[0].instance() =>
            {
                let name = format_ident!("{operator:?}");
                let general = self.operand(&operands[0]);
                let versions = match self.unit.program.functions[id.0].arguments.len() {
                    2 => self.typed_versions(id, &quote!(cx, left, right), &[quote!(left), quote!(right)]),
                    _ => self.typed_versions(id, &quote!(cx, _, right), &[quote!(right)]),
                };

                quote!(rt::#name(#general, #versions))
            }
            Fun::Derived(Operator::Spawn, operands)
                if let Operand::Function(Fun::Defined { monadic, dyadic, .. }) = operands[0] =>
            {
                let [monadic, dyadic] = [monadic, dyadic].map(|id| id.map_or(quote!(rt::no_task), |id| self.task(id)));
                quote!(rt::Spawn(#monadic, #dyadic))
            }
            Fun::Derived(operator, operands) => {
                self.unit.needed.borrow_mut().features.extend(operator.properties().feature);
                let (name, operands) = (
                    format_ident!("{}", format!("{operator:?}")),
                    operands.iter().map(|operand| self.operand(operand)),
                );
                quote!(rt::#name(#(#operands),*))
            }
            Fun::Defined { monadic, dyadic, operands } => {
                // A closure may be called many times, so nothing moves into it.
                let movable = std::mem::take(&mut self.movable);
                let closures =
                    [(*monadic, 1), (*dyadic, 2)].map(|(id, arity)| id.map(|id| self.callable(id, operands, arity)));
                self.movable = movable;
                match closures {
                    [Some(monadic), Some(dyadic)] => quote!(rt::ambivalent(#monadic, #dyadic)),
                    [Some(monadic), None] => quote!(rt::monadic(#monadic)),
                    [_, dyadic] => quote!(rt::dyadic(#dyadic)),
                }
            }
        }
    }

    /// A closure that gives a thread's work, with copies of the outer names that it reads.
    fn task(&mut self, id: FnId) -> TokenStream {
        let unit = self.unit;
        let names: Vec<_> = unit.calls.captures(id).iter().map(|&var| self.name(var)).collect();
        let (pattern, arguments) = match unit.program.functions[id.0].arguments.len() {
            1 => (quote!(_, right), quote!(right)),
            _ => (quote!(left, right), quote!(left, right)),
        };
        let function = unit.function_name(id);
        quote!(|| {
            #(let #names = #names.detached()?;)*
            rt::task(move |cx, #pattern| #function(cx, #(&#names,)* #arguments))
        })
    }

    /// A function or closure that takes a context and `arity` arrays.
    fn callable(&mut self, id: FnId, operands: &[Operand], arity: usize) -> TokenStream {
        let function = &self.unit.program.functions[id.0];
        let ignored = (function.arguments.len()..arity).map(|_| quote!(_));
        let is_straight =
            function.body.iter().all(|step| matches!(step.action, Action::Let(..) | Action::Return { .. }));
        let is_short = is_straight && function.body.len() <= MOST_CLOSURE_STEPS && function.typed.is_none();
        if function.is_anonymous && is_short && operands.is_empty() && self.unit.mentions[&id] == 1 {
            let mut inner = self.closure(id);
            let parameters: Vec<_> = function.arguments.iter().map(|&var| inner.name(var)).collect();
            let code = inner.block(&function.body, true);
            self.lints.extend(inner.lints);
            let (cx, code) = (context_parameter(&code), as_expression(code));
            return quote!(|#cx, #(#ignored,)* #(#parameters),*| #code);
        }
        if function.arguments.len() == arity && operands.is_empty() && self.unit.calls.captures(id).is_empty() {
            let name = self.unit.function_name(id);
            return quote!(#name);
        }
        let arguments = &[quote!(left), quote!(right)][2 - function.arguments.len()..];
        let call = self.direct_call(id, operands, arguments);
        quote!(|cx, #(#ignored,)* #(#arguments),*| #call)
    }
}

/// A block's contents, in braces unless they are one expression.
pub(super) fn as_expression(code: TokenStream) -> TokenStream {
    let trees = Vec::from_iter(code.clone());
    let ends_statement = |pair: &[TokenTree]| match pair {
        [TokenTree::Group(block), next] if block.delimiter() == Delimiter::Brace => match next {
            TokenTree::Ident(word) => word != "else",
            other => !matches!(other, TokenTree::Punct(mark) if ".?".contains(mark.as_char())),
        },
        _ => pair.iter().any(|tree| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == ';')),
    };
    if trees.windows(2).any(ends_statement) { quote!({ #code }) } else { code }
}
