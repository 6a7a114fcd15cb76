//! The public face of a module: `run`, the exported functions, and `State`.

use super::body::Body;
use super::names::{Names, context_parameter, identifiers};
use super::operands::as_expression;
use super::unit::Unit;
use apl_front::ir::{Function, Role, Storage, Type, VarId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeMap;

fn rust_type(declared: &Type) -> TokenStream {
    declared.to_string().parse().expect("a type displays as Rust")
}

/// The type parameters that tell whether each operand of an exported operator takes one argument or two.
pub(super) fn operand_kinds() -> [Ident; 2] {
    ["F", "G"].map(super::names::ident)
}

/// Whether clippy might object to a signature that the user wrote.
pub(super) fn has_elaborate_types(unit: &Unit<'_>, function: &Function) -> bool {
    let types = function.arguments.iter().filter_map(|var| unit.program.declared.get(var)).chain(&function.result_type);
    types.map(Type::to_string).any(|text| text.len() > 24 || text.starts_with("&Vec") || text.starts_with("&String"))
}

impl Body<'_> {
    /// The parameters, result type and body of a function that Rust calls, whose steps are `code`.
    pub fn public_parts(&mut self, code: TokenStream) -> (Vec<TokenStream>, TokenStream, TokenStream) {
        let (unit, function) = (self.unit, self.function());
        let names: Vec<_> = function.arguments.iter().map(|&var| self.name(var)).collect();
        let declared = |var| unit.program.declared.get(var).map_or(quote!(impl rt::IntoArray), rust_type);
        let mut parameters: Vec<_> = function
            .arguments
            .iter()
            .map(declared)
            .zip(&names)
            .map(|(declared, name)| quote!(#name: #declared))
            .collect();
        let mut code = code;
        for (var, kind) in function.operands.iter().zip(operand_kinds()).rev() {
            // An array that is the left operand comes before a function that is the right.
            let (name, is_second) = (
                self.name(*var),
                unit.program.variables[var.0].name.as_deref() == Some("⍵⍵") && function.operands.len() == 1,
            );
            parameters.insert(usize::from(is_second), quote!(#name: impl rt::IntoFunctionMut<#kind>));
            code = quote!(let #name = &rt::IntoFunctionMut::into_function(#name); #code);
        }
        let context = |value: TokenStream| identifiers(&code).contains("cx").then(|| quote!(let cx = #value;));
        let lent = quote!([#(rt::lend(#names)),*]);
        let call = match function.role {
            Role::Main => {
                return (parameters, quote!(()), context(quote!(&Context::new())).into_iter().chain([code]).collect());
            }
            Role::Constructor => {
                let context = context(quote!(&context));
                return (parameters, quote!(Self), quote!(let context = Context::new(); #context #code));
            }
            Role::Method => {
                parameters.insert(0, quote!(&mut self));
                let (context, fields) = (context(quote!(&self.context)), self.fields(&quote!(self)));
                // What a method is given may end up in a field, so it cannot be borrowed.
                let code = as_expression(quote!(#context #fields #code));
                quote!(rt::call_with_copies(#lent, |[#(#names),*]| #code))
            }
            Role::FreshMethod => {
                let state = self.spare_name("state");
                let (context, fields) = (context(quote!(&#state.context)), self.fields(&quote!(#state)));
                quote!(rt::call(#lent, |_, [#(#names),*]| { let #state = State::new()?; #context #fields #code }))
            }
            _ => {
                let (cx, code) = (context_parameter(&code), as_expression(code));
                quote!(rt::call(#lent, |#cx, [#(#names),*]| #code))
            }
        };
        match &function.result_type {
            Some(declared) => (parameters, rust_type(declared), quote!(let outcome = #call; rt::converted(outcome?))),
            None if function.has_signature => {
                (parameters, quote!(()), quote!(let outcome = #call; rt::discard(outcome)))
            }
            None => (parameters, quote!(Array), call),
        }
    }

    /// Names the fields of `state` that the function reads.
    fn fields(&mut self, state: &TokenStream) -> TokenStream {
        let (unit, id) = (self.unit, self.id);
        let field = |var: &VarId| {
            let (name, field) = (self.name(*var), &unit.fields[var]);
            quote!(let #name = &#state.#field;)
        };
        unit.calls.captures(id).iter().map(field).collect()
    }

    /// The end of `State::new`.
    pub fn keep(&mut self, variables: &[VarId]) -> TokenStream {
        let fields = variables.iter().map(|var| match (&self.unit.fields[var], self.name(*var)) {
            (field, name) if *field == name => quote!(#name),
            (field, name) => quote!(#field: #name),
        });
        quote!(Ok(Self { context, #(#fields),* }))
    }
}

pub(super) fn state(unit: &Unit<'_>, methods: &TokenStream) -> TokenStream {
    let fields = unit.fields.iter().map(|(var, name)| match unit.program.storage(*var) {
        Storage::Cell => quote!(#name: rt::Variable),
        _ => quote!(#name: Array),
    });
    quote! {
        #[doc = " The top-level variables and system variables, kept from one call to the next."]
        #[allow(dead_code)]
        pub struct State { context: Context, #(#fields),* }

        #[allow(clippy::wrong_self_convention, clippy::should_implement_trait)]
        impl State { #methods }
    }
}

/// A module for each namespace in `exports`, which are dotted names and the functions behind them.
pub(super) fn namespaces(exports: &[(&str, &Ident)], root: &TokenStream) -> TokenStream {
    let (mut functions, mut modules) = (Names::default(), Names::default());
    let mut inner = BTreeMap::<_, Vec<_>>::new();
    let mut items = TokenStream::new();
    for &(name, function) in exports {
        match name.split_once('.') {
            Some((space, rest)) => inner.entry(space).or_default().push((rest, function)),
            None => {
                let name = functions.fresh(name, true);
                items.extend(quote!(#[allow(unused_imports)] pub use #root::#function as #name;));
            }
        }
    }
    for (space, exports) in inner {
        let root = if root.is_empty() { quote!(super) } else { quote!(#root::super) };
        let (name, contents, docs) =
            (modules.fresh(space, true), namespaces(&exports, &root), format!(" The namespace `{space}`."));
        // The user may give the enclosing module the same name.
        items.extend(quote!(#[doc = #docs] #[allow(clippy::module_inception)] pub mod #name { #contents }));
    }
    items
}
