//! A function's scalar version, and the closures that lead to it.

use super::types::rust_type;
use super::version::Version;
use crate::emit::body::Body;
use crate::emit::unit::Unit;
use apl_front::ir::{Atom, FnId, Machine, Slot, Step, VarId};
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) fn emit(unit: &Unit<'_>, id: FnId, steps: &[Step]) -> TokenStream {
    let mut version = Version::new(unit, id, steps);
    let repeats = version.body.repeats;
    let arguments = &unit.program.functions[id.0].arguments;
    let parameter = |var: &VarId| {
        let mutable = (repeats && arguments.contains(var)).then(|| quote!(mut));
        let (name, form) = (version.name(*var), rust_type(&version.form(*var)));
        quote!(#mutable #name: #form)
    };
    let parameters: Vec<_> = unit.calls.captures(id).iter().chain(arguments).map(parameter).collect();
    let code = version.block(steps, !repeats);
    let code = if repeats { quote!(loop { #code }) } else { code };
    let (name, result) = (&unit.scalar_names[&id], rust_type(&unit.program.forms[&Slot::Result(id)]));
    quote! {
        #[inline]
        #[allow(unused, clippy::all)]
        fn #name<N: rt::Number>(cx: rt::Call<'_, N, impl rt::Level>, #(#parameters),*) -> Option<#result> {
            let cx = cx.machine();
            #code
        }
    }
}

impl Body<'_> {
    /// Returns early with the scalar version's result, if that takes these arguments and finishes.
    pub fn scalar_entry(&mut self) -> TokenStream {
        let arguments = self.function().arguments.iter().map(|&var| self.name(var));
        let views: Vec<_> = arguments.map(|name| quote!(#name.view())).collect();
        let versions = self.scalar_versions(self.id, &quote!(cx), &views);
        quote!(if let Some(outcome) = rt::attempt(cx, #versions) { return Ok(outcome); })
    }

    /// Two closures with these `parameters`, which call a scalar version on `views`: in integers, and in floats.
    pub fn scalar_versions(&mut self, id: FnId, parameters: &TokenStream, views: &[TokenStream]) -> TokenStream {
        let unit = self.unit;
        let captures = unit.calls.captures(id);
        let outer: Vec<_> = captures.iter().map(|&var| self.name(var)).map(|name| quote!(#name.view())).collect();
        let inputs = captures.iter().chain(&unit.program.functions[id.0].arguments).zip(outer.iter().chain(views));
        let inputs = inputs.map(|(&var, view)| self.unboxed(var, view));
        let (name, arguments) = (&unit.scalar_names[&id], quote!(cx, #(#inputs),*));
        quote!(|#parameters| #name(#arguments), |#parameters| #name(#arguments))
    }

    /// What `view` holds, in the form of `var`.
    pub(super) fn unboxed(&self, var: VarId, view: &TokenStream) -> TokenStream {
        match Atom::Var(var).form(&self.unit.program.forms)[..] {
            [Machine::Items(_)] => quote!(rt::Items::of(#view)?),
            _ => quote!(cx.read(#view)?),
        }
    }
}
