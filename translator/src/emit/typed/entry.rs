//! A function's typed version, and the closures that lead to it.

use super::types::rust_type;
use super::version::Version;
use crate::emit::body::Body;
use crate::emit::unit::Unit;
use apl_front::ir::{Action, Atom, FnId, Form, FunctionVersion, Mentions, Slot, Step, Storage, VarId, walk};
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn emit(unit: &Unit<'_>, id: FnId, FunctionVersion { arguments, steps }: &FunctionVersion) -> TokenStream {
    let (mut version, mut repeats, mut changed) =
        (Version::new(unit, id, steps, &unit.program.forms), false, Vec::new());
    walk(steps, &mut |action| {
        if let Action::Repeat(values) = action {
            repeats = true;
            changed.extend(
                arguments.iter().zip(values).filter(|(var, value)| value.var() != Some(**var)).map(|pair| *pair.0),
            );
        }
    });
    let mut copies = TokenStream::new();
    let parameter = |var: &VarId| {
        let (name, form) = (version.name(*var), version.form(*var));
        match (&form, changed.contains(var), rust_type(&form)) {
            (Form::Array, true, _) => copies.extend(quote!(let mut #name = #name.clone();)),
            (Form::Array, false, _) => _ = version.body.borrowed.insert(*var),
            (_, true, form) => return quote!(mut #name: #form),
            (_, false, form) => return quote!(#name: #form),
        }
        quote!(#name: &Array)
    };
    let parameters: Vec<_> = unit.calls.captures(id).iter().chain(arguments).map(parameter).collect();
    let code = version.block(steps, !repeats);
    let code = if repeats { quote!(loop { #code }) } else { code };
    let (name, result) = (&unit.typed_names[&id], rust_type(&unit.program.forms[&Slot::Result(id)]));
    let inline = if is_short_recursion(unit, id, steps) { quote!(#[inline(always)]) } else { quote!(#[inline]) };
    quote! {
        #inline

        #[allow(unused, clippy::all)]
        fn #name<N: rt::Number>(cx: rt::Call<'_, N, impl rt::Level>, #(#parameters),*) -> Option<#result> {
            let cx = &cx.machine();
            #copies
            #code
        }
    }
}

/// Whether a call costs as much as the rest of the function, so that several levels are best made one.
fn is_short_recursion(unit: &Unit<'_>, id: FnId, steps: &[Step]) -> bool {
    const MOST_STEPS: usize = 12;
    let (mut count, calls) = (0, Mentions::of(steps).calls);
    walk(steps, &mut |_| count += 1);
    let is_on_numbers = |var: &VarId| unit.program.forms.get(&Slot::Var(*var)).is_some_and(Form::is_number);
    count <= MOST_STEPS
        && matches!(calls[..], [_] | [_, _])
        && calls.iter().all(|&callee| callee == id)
        && unit.typed_arguments(id).iter().all(is_on_numbers)
}

impl Body<'_> {
    /// Returns early with the typed version's result, if that takes these arguments and finishes.
    pub fn typed_entry(&mut self) -> TokenStream {
        let arguments = self.function().arguments.iter().map(|&var| self.name(var));
        let views: Vec<_> = arguments.map(|name| quote!(#name.view())).collect();
        let versions = self.typed_versions(self.id, &quote!(cx), &views);
        let outcome =
            if self.unit.calls.may_be_shy(self.id) { quote!(cx.not_shy(Ok(outcome))) } else { quote!(Ok(outcome)) };
        quote!(if let Some(outcome) = rt::attempt(cx, #versions) { return #outcome; })
    }

    /// Two closures with these `parameters`, which call a typed version on `views`: in integers, and in floats.
    pub fn typed_versions(&mut self, id: FnId, parameters: &TokenStream, views: &[TokenStream]) -> TokenStream {
        let unit = self.unit;
        let captures = unit.calls.captures(id);
        let view = |&var: &VarId| match (self.name(var), self.storage(var)) {
            (cell, Storage::Cell) => quote!(#cell.lent().ok()?.view()),
            (name, _) => quote!(#name.view()),
        };
        let outer: Vec<_> = captures.iter().map(view).collect();
        let inputs = captures.iter().chain(unit.typed_arguments(id)).zip(outer.iter().chain(views));
        let inputs = inputs.map(|(&var, view)| match Atom::Var(var).form(&unit.program.forms) {
            Some(Form::Array) => quote!(#view.lent()?),
            _ => quote!(cx.read(#view)?),
        });
        let (name, arguments) = (&unit.typed_names[&id], quote!(cx, #(#inputs),*));
        quote!(|#parameters| #name(#arguments), |#parameters| #name(#arguments))
    }
}
