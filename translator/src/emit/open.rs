//! Open names, frames and boxed functions.

use super::body::Body;
use super::names::ident;
use apl_front::ir::{Atom, Boxed, BoxedBody, Frame, Fun, Holder, Mentions, Open, Reading, Storage, VarId, Writing};
use apl_language::{Assignment, Class, Trait, Visibility};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::mem::take;

/// The runtime's variant of the same name as `value`.
fn variant(owner: TokenStream, value: impl Debug) -> TokenStream {
    let name = ident(&format!("{value:?}"));
    quote!(#owner::#name)
}

pub(super) fn class(class: Class) -> TokenStream {
    variant(quote!(rt::Class), class)
}

fn visibility(Visibility { is_public, is_shared }: Visibility) -> TokenStream {
    quote!(rt::Visibility { is_public: #is_public, is_shared: #is_shared })
}

fn quality(quality: &Trait) -> TokenStream {
    match quality {
        Trait::Constructor(names) => {
            let names = names.map(Literal::usize_unsuffixed).map_or(quote!(None), |count| quote!(Some(#count)));
            quote!(rt::Trait::Constructor(#names))
        }
        Trait::Trigger(name) => quote!(rt::Trait::Trigger(#name.into())),
        Trait::Method(path) => quote!(rt::Trait::Method(#path.into())),
        plain => variant(quote!(rt::Trait), plain),
    }
}

impl Body<'_> {
    /// The first arguments of each of the runtime's functions on an open name.
    fn named(&mut self, Open { holder, name }: &Open) -> TokenStream {
        let mut with = |kind: TokenStream, atom: &Atom| {
            let array = self.owned(atom);
            quote!(#kind(#array))
        };
        let holder = match holder {
            Holder::Dynamic => quote!(rt::Holder::Dynamic),
            Holder::Lexical(frame) => with(quote!(rt::Holder::Lexical), frame),
            Holder::Space(spaces) => with(quote!(rt::Holder::Space), spaces),
        };
        quote!(cx, #holder, #name)
    }

    fn index_list(&mut self, indices: &[Option<Atom>]) -> TokenStream {
        let indices = indices.iter().map(|index| self.optional(index.as_ref()));
        quote!(&[#(#indices),*])
    }

    pub fn reading(&mut self, open: &Open, reading: &Reading) -> TokenStream {
        let named = self.named(open);
        match reading {
            Reading::Array => quote!(rt::read(#named)),
            Reading::Code => quote!(rt::fetch(#named)),
            Reading::Result => quote!(rt::result(#named)),
            Reading::Has(wanted) => {
                let wanted = class(*wanted);
                quote!(rt::has_class(#named, #wanted))
            }
            Reading::At(indices) => {
                let indices = self.index_list(indices);
                quote!(rt::read_at(#named, #indices))
            }
        }
    }

    pub fn write(&mut self, open: &Open, writing: &Writing, value: &Atom) -> TokenStream {
        let (named, value) = (self.named(open), self.owned(value));
        let assignment = match writing {
            Writing::At(indices) => {
                let indices = self.index_list(indices);
                return quote!(rt::write_at(#named, #indices, #value));
            }
            Writing::Whole(Assignment::Field { visibility: seen, is_read_only, is_set }) => {
                let seen = visibility(*seen);
                quote!(rt::Assignment::Field { visibility: #seen, is_read_only: #is_read_only, is_set: #is_set })
            }
            Writing::Whole(Assignment::Property { visibility: seen, indexing, is_default }) => {
                let (seen, indexing) = (visibility(*seen), variant(quote!(rt::Indexing), indexing));
                quote!(rt::Assignment::Property { visibility: #seen, indexing: #indexing, is_default: #is_default })
            }
            Writing::Whole(plain) => variant(quote!(rt::Assignment), plain),
        };
        quote!(rt::write(#named, #assignment, #value))
    }

    /// What an update changes. If that `runs_code`, the name keeps its value meanwhile.
    pub fn open_target(&mut self, open: &Open, runs_code: bool) -> TokenStream {
        let (named, copy) = (self.named(open), runs_code.then(|| quote!(.through_copy())));
        quote!(rt::Open::new(#named) #copy)
    }

    pub fn frame(&mut self, var: VarId, frame: &Frame) -> TokenStream {
        let call = match frame {
            Frame::Tradfn { name, locals } => quote!(rt::tradfn_frame(cx, #name, &[#(#locals),*])),
            Frame::Dfn { name, outer } => {
                let outer = self.owned(outer);
                quote!(rt::dfn_frame(cx, #name, #outer))
            }
        };
        let (serial, guard) = (self.name(var), self.spare_name("call"));
        let guard = ident(&format!("_{guard}"));
        quote!(let (#serial, #guard) = #call)
    }

    /// A copy of a variable that borrows none of Rust's data.
    fn detached(&mut self, var: VarId) -> TokenStream {
        let name = self.name(var);
        if self.storage(var) == Storage::Host { quote!(#name.array()?.detached()?) } else { quote!(#name.detached()?) }
    }

    pub fn boxed(&mut self, boxed: &Boxed) -> TokenStream {
        let BoxedBody::Compiled { operands, forms } = &boxed.body else {
            unreachable!("only evaluated text defers a definition")
        };
        let calls = &self.unit.calls;
        let is_shy = boxed.functions().any(|function| calls.function_may_be_shy(function));
        let traits = boxed.traits.iter().map(quality).chain(is_shy.then(|| quote!(rt::Trait::Shy)));
        let reads = |function: &Fun| Vec::from_iter(calls.reads(&Mentions::of_function(function)));
        let copied: BTreeSet<_> = boxed.functions().flat_map(reads).filter(|var| !operands.contains(var)).collect();
        let text = match boxed.text.var() {
            Some(parts) => self.detached(parts),
            None => self.owned(&boxed.text),
        };
        let (names, copies): (Vec<_>, Vec<_>) = copied.iter().map(|&var| (self.name(var), self.detached(var))).unzip();

        let outer = (take(&mut self.movable), take(&mut self.borrowed), take(&mut self.copied));
        self.borrowed.extend(operands);
        self.copied.extend(copied);
        let closure = self.forms(operands, forms);
        (self.movable, self.borrowed, self.copied) = outer;

        let body = if names.is_empty() { closure } else { quote!({ #(let #names = #copies;)* move #closure }) };
        let (class, style) = (class(boxed.class), variant(quote!(rt::Style), boxed.style));
        quote!(rt::boxed(rt::Definition::new(#class, #style, [#(#traits),*], #text), #body))
    }

    /// A closure that makes the function for its operands, and hands it on.
    fn forms(&mut self, operands: &[VarId], forms: &[(Vec<bool>, Fun)]) -> TokenStream {
        let (given, with) = (self.spare_name("operands"), self.spare_name("with"));
        operands.iter().for_each(|&var| _ = self.uses.entry(var).or_default());
        let names: Vec<_> = operands.iter().map(|&var| self.name(var)).collect();
        let mut arms = Vec::new();
        for (mix, function) in forms {
            let (function, names) = (self.function_value(function), &names[..mix.len()]);
            if operands.is_empty() {
                return quote!(|_, #with| #with(&#function));
            }
            let negations = mix.iter().map(|is_array| is_array.then(|| quote!(!)));
            let guard = (!mix.is_empty()).then(|| quote!(if #(#negations rt::is_code(#names))&&*));
            arms.push(quote!([#(#names),*] #guard => #with(&#function),));
        }
        match arms.is_empty() {
            true => quote!(|_, _| Err(rt::wrong_operands())),
            false => quote!(|#given, #with| match #given { #(#arms)* _ => Err(rt::wrong_operands()) }),
        }
    }
}
