//! One Rust function: its signature, attributes, and what comes before its steps.

use super::body::{Body, Lint};
use super::documentation::documentation;
use super::exports::has_elaborate_types;
use super::names::context_parameter;
use super::operands::as_expression;
use super::scalar;
use super::unit::Unit;
use crate::target::Target;
use apl_front::ir::{Action, FnId, Role, Storage, VarId, walk};
use proc_macro2::TokenStream;
use quote::quote;

impl Body<'_> {
    fn borrowed_parameter(&mut self, var: VarId) -> TokenStream {
        self.borrowed.insert(var);
        let name = self.name(var);
        match self.storage(var) {
            Storage::Array | Storage::Stream => quote!(#name: &Array),
            Storage::Cell => quote!(#name: &rt::Variable),
            Storage::Host => quote!(#name: &rt::Argument<'_>),
            Storage::Function => quote!(#name: &impl rt::Function),
            Storage::DynFunction => quote!(#name: &dyn rt::Function),
        }
    }

    /// The steps, inside whatever loop, depth count and localisation they need.
    fn statements(&mut self, recurses: bool) -> TokenStream {
        let (function, mut sets, mut traps) = (self.function(), false, false);
        walk(&function.body, &mut |action| {
            sets |= matches!(action, Action::Set(..));
            traps |= matches!(action, Action::Trap { .. } | Action::Attempt { .. });
        });
        let mut code = self.block(&function.body, !self.repeats);
        let is_run = function.role == Role::Main && self.unit.target == Target::Module;
        code.extend(
            (is_run && !function.body.last().is_some_and(|step| step.action.diverges())).then(|| quote!(Ok(()))),
        );
        if self.repeats {
            code = quote!(loop { #code });
        }
        if recurses {
            code = quote!(cx.enter(|| { #code }));
        }
        let settings = (sets && function.localises_settings).then(|| quote!(let _settings = cx.localise();));
        let last_error =
            (traps && function.role == Role::Instance).then(|| quote!(let _last_error = cx.localise_last_error();));
        let entry = function.scalar.as_ref().map(|_| self.scalar_entry());
        quote!(#settings #last_error #entry #code)
    }
}

pub(super) fn emit(unit: &Unit<'_>, id: FnId) -> TokenStream {
    let function = &unit.program.functions[id.0];
    let (mut body, recurses) = (Body::new(unit, id, &function.body), unit.calls.recurses(id));
    let is_public = function.role.is_entry() && unit.target == Target::Module;
    body.borrowed.extend(function.arguments.iter().filter(|_| is_public));
    let arguments: Vec<_> = function.arguments.iter().map(|&var| body.name(var)).collect();
    let outer = unit.calls.captures(id).iter().chain(&function.operands);
    let mut parameters: Vec<_> = outer.map(|&var| body.borrowed_parameter(var)).collect();
    let (mut code, mut result) = (body.statements(recurses), quote!(Array));
    let cx = context_parameter(&code);
    if is_public {
        (parameters, result, code) = body.public_parts(code);
    } else if function.role == Role::Constant {
        let value = as_expression(code);
        code = quote!(static VALUE: rt::Once = rt::Once::new(); VALUE.get(|#cx| #value));
    } else {
        let mutable = body.repeats.then(|| quote!(mut));
        parameters.insert(0, quote!(#cx: &Context));
        parameters.extend(arguments.iter().map(|name| quote!(#mutable #name: Array)));
    }
    let mut jumps = false;
    walk(&function.body, &mut |action| {
        jumps |= matches!(action, Action::Leave(_) | Action::Attempt { .. } | Action::Fail(_))
    });
    let allowed = [
        (is_public, quote!(dead_code)),
        (is_public && has_elaborate_types(unit, function), quote!(clippy::type_complexity, clippy::ptr_arg)),
        (body.repeats, quote!(unused)),
        (jumps, quote!(unreachable_code, clippy::never_loop, clippy::single_match)),
        (recurses && parameters.len() > arguments.len() + 1, quote!(clippy::only_used_in_recursion)),
        (parameters.len() > 7, quote!(clippy::too_many_arguments)),
        (body.lints.contains(&Lint::ApproximateConstant), quote!(clippy::approx_constant)),
        (body.lints.contains(&Lint::EqualOperands), quote!(clippy::eq_op)),
    ];
    let allowed: Vec<_> = allowed.into_iter().filter_map(|(is_needed, lint)| is_needed.then_some(lint)).collect();
    let allow = (!allowed.is_empty()).then(|| quote!(#[allow(#(#allowed),*)]));
    let docs = (unit.target == Target::Module).then(|| documentation(unit, function));
    let (visibility, name) = (function.role.is_entry().then(|| quote!(pub)), unit.function_name(id));
    let scalar = function.scalar.as_ref().map(|version| scalar::emit(unit, id, version));
    quote!(#docs #allow #visibility fn #name(#(#parameters),*) -> Result<#result, Error> { #code } #scalar)
}
