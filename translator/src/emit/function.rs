//! One Rust function: its signature, attributes, and what comes before its steps.

use super::body::{Body, Lint};
use super::documentation::documentation;
use super::exports::has_elaborate_types;
use super::names::context_parameter;
use super::operands::as_expression;
use super::typed;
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
            Storage::Array | Storage::Stream | Storage::Local | Storage::Lent => quote!(#name: &Array),
            Storage::Cell => quote!(#name: &rt::Variable),
            Storage::Host => quote!(#name: &rt::Argument<'_>),
            Storage::Function => quote!(#name: &impl rt::Function),
            Storage::DynFunction => quote!(#name: &dyn rt::Function),
        }
    }

    /// The steps, after whatever count of depth and localisation they need. `again` is this call, if it may be recursive.
    fn statements(&mut self, again: Option<TokenStream>) -> TokenStream {
        let (function, mut sets, mut traps) = (self.function(), false, false);
        walk(&function.body, &mut |action| {
            sets |= matches!(action, Action::Set(..));
            traps |= matches!(action, Action::Trap { .. } | Action::Attempt { .. });
        });
        let mut code = self.block(&function.body, true);
        let is_run = function.role == Role::Main && self.unit.target == Target::Module;
        code.extend(
            (is_run && !function.body.last().is_some_and(|step| step.action.diverges())).then(|| quote!(Ok(()))),
        );
        let descent =
            again.map(|again| quote!(let Some(_descent) = cx.descend() else { return cx.with_room(|| #again) };));
        let settings = (sets && function.localises_settings).then(|| quote!(let _settings = cx.localise();));
        let last_error =
            (traps && function.role == Role::Instance).then(|| quote!(let _last_error = cx.localise_last_error();));
        let entry = function.typed.as_ref().map(|_| self.typed_entry());
        quote!(#descent #settings #last_error #entry #code)
    }
}

pub(super) fn emit(unit: &Unit<'_>, id: FnId) -> TokenStream {
    let function = &unit.program.functions[id.0];
    let (mut body, recurses) = (Body::new(unit, id, &function.body), unit.calls.recurses(id));
    let is_public = function.role.is_entry() && unit.target == Target::Module;
    body.borrowed.extend(function.arguments.iter().filter(|_| is_public));
    let arguments: Vec<_> = function.arguments.iter().map(|&var| body.name(var)).collect();
    let outer = unit.calls.captures(id).iter().chain(&function.operands);
    let mut parameters: Vec<_> = outer.clone().map(|&var| body.borrowed_parameter(var)).collect();
    let (name, outer): (_, Vec<_>) = (unit.function_name(id), outer.map(|&var| body.name(var)).collect());
    let again = recurses.then(|| quote!(#name(cx, #(#outer,)* #(#arguments),*)));
    let (mut code, mut result) = (body.statements(again), quote!(Array));
    let cx = context_parameter(&code);
    if is_public {
        (parameters, result, code) = body.public_parts(code);
    } else if function.role == Role::Constant {
        let value = as_expression(code);
        code = quote!(static ONCE: rt::Once = rt::Once::new(); ONCE.get(|#cx| #value));
    } else {
        let mutable = function.arguments.iter().map(|&var| (body.storage(var) == Storage::Local).then(|| quote!(mut)));
        parameters.insert(0, quote!(#cx: &Context));
        parameters.extend(arguments.iter().zip(mutable).map(|(name, mutable)| quote!(#mutable #name: Array)));
    }
    let (mut jumps, mut has_locals) =
        (false, function.arguments.iter().any(|&var| body.storage(var) == Storage::Local));
    walk(&function.body, &mut |action| {
        has_locals |= matches!(action, Action::Declare(cell) if body.storage(*cell) == Storage::Local);
        jumps |= matches!(action, Action::Leave(_) | Action::Attempt { .. } | Action::Fail(_))
    });
    let allowed = [
        (is_public, quote!(dead_code)),
        (is_public && has_elaborate_types(unit, function), quote!(clippy::type_complexity, clippy::ptr_arg)),
        (has_locals, quote!(unused, clippy::needless_late_init, clippy::manual_swap)),
        (jumps, quote!(unreachable_code, clippy::never_loop, clippy::single_match)),
        (recurses && parameters.len() > arguments.len() + 1, quote!(clippy::only_used_in_recursion)),
        (parameters.len() > 7, quote!(clippy::too_many_arguments)),
        (body.lints.contains(&Lint::ApproximateConstant), quote!(clippy::approx_constant)),
        (body.lints.contains(&Lint::EqualOperands), quote!(clippy::eq_op)),
    ];
    let allowed: Vec<_> = allowed.into_iter().filter_map(|(is_needed, lint)| is_needed.then_some(lint)).collect();
    let allow = (!allowed.is_empty()).then(|| quote!(#[allow(#(#allowed),*)]));
    let docs = (unit.target == Target::Module).then(|| documentation(unit, function));
    let visibility = function.role.is_entry().then(|| quote!(pub));
    let typed = function.typed.as_ref().map(|version| typed::emit(unit, id, version));
    let kinds = &super::exports::operand_kinds()[..if is_public { function.operands.len() } else { 0 }];
    let generics = (!kinds.is_empty()).then(|| quote!(<#(#kinds),*>));
    quote!(#docs #allow #visibility fn #name #generics(#(#parameters),*) -> Result<#result, Error> { #code } #typed)
}
