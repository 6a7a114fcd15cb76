//! A loop's scalar version, and the general loop that runs if it gives up.

use super::types::rust_type;
use super::version::Version;
use crate::emit::body::Body;
use crate::emit::control::lifetime;
use apl_front::ir::{Access, Input, LoopVersion, Machine, Step, Storage, exits};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

impl Body<'_> {
    pub fn versioned(&mut self, version: &LoopVersion, general: &[Step]) -> TokenStream {
        let name = self.spare_name("scalar_loop");
        let function = Version::new(self.unit, self.id, &version.steps).loop_function(&name, version);
        let arguments = version.inputs.iter().map(|input| {
            let name = self.name(input.outer);
            match self.unit.program.storage(input.outer) {
                Storage::Cell => self.lent(input.outer),
                _ => self.unboxed(input.inner, &quote!(#name.view())),
            }
        });
        let call = quote!(|cx| #name(cx, #(#arguments),*));
        let (attempt, general) = (quote!(rt::attempt_loop(cx, #call, #call)), self.block(general, false));
        let exits = self.exit_arms(&version.steps);
        match exits.is_empty() {
            true => quote!(#function if #attempt.is_none() { #general }),
            false => quote!(#function match #attempt { None => { #general } #exits Some(_) => {} }),
        }
    }
}

impl Version<'_> {
    /// It gives the number of the label that the loop left to, or 0.
    fn loop_function(&mut self, name: &Ident, LoopVersion { inputs, steps }: &LoopVersion) -> TokenStream {
        let changed = inputs.iter().filter(|input| input.access == Access::Changed);
        self.changing = changed.map(|input| input.inner).collect();

        let (parameters, starts, ends): (Vec<_>, TokenStream, TokenStream) =
            inputs.iter().map(|input| self.loop_input(input)).collect();
        let (mut code, mut exit) = (self.block(steps, false), quote!(0));
        let exits = exits(steps);
        for &label in &exits {
            let (name, number) = (lifetime(label), Literal::usize_unsuffixed(label.0));
            (code, exit) = (quote!(#name: { #code break 'exit #exit; }), quote!(#number));
        }
        if !exits.is_empty() {
            (code, exit) = (quote!(let outcome = 'exit: { #code #exit };), quote!(outcome));
        }
        quote! {
            #[allow(unused, clippy::all)]
            fn #name<N: rt::Number>(cx: rt::Call<'_, N>, #(#parameters),*) -> Option<usize> {
                let cx = cx.machine();
                #starts
                #code
                cx.done(())?;
                #ends
                Some(#exit)
            }
        }
    }

    /// The parameter, and the statements before and after the loop.
    fn loop_input(&mut self, &Input { outer, inner, access }: &Input) -> (TokenStream, TokenStream, TokenStream) {
        let (name, form) = (self.name(inner), self.form(inner));
        let rust = rust_type(&form);
        if self.unit.program.storage(outer) != Storage::Cell {
            return (quote!(#name: #rust), quote!(), quote!());
        }
        let cell = self.body.spare_name(&format!("{name}_cell"));
        let (start, end) = match (access, &form[..]) {
            (Access::Changed, &[Machine::Items(rank)]) => {
                let rank = Literal::usize_unsuffixed(rank);
                (quote!(let mut #name = rt::Changing::<#rank>::take(#cell)?;), quote!(#name.keep();))
            }
            (_, [Machine::Items(_)]) => (
                quote!(let #name = #cell.get().ok()?; let #name: Option<#rust> = rt::Items::of(#name.view());),
                quote!(),
            ),
            (Access::Read, _) => (quote!(let #name: Option<#rust> = cx.load(#cell);), quote!()),
            _ => (quote!(let mut #name: Option<#rust> = cx.load(#cell);), quote!(cx.store(#cell, #name);)),
        };
        (quote!(#cell: &rt::Variable), start, end)
    }
}
