//! Machine types and constants in Rust.

use crate::emit::literal;
use apl_front::ir::{Form, Machine};
use apl_front::language::Number;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// An expression, and the form of its value.
pub(super) type Typed = (TokenStream, Form);

pub(super) fn tuple(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items: Vec<_> = items.into_iter().collect();
    if let [only] = &items[..] { only.clone() } else { quote!((#(#items),*)) }
}

pub(super) fn rust_type(form: &[Machine]) -> TokenStream {
    tuple(form.iter().map(|item| match item {
        Machine::Int => quote!(i64),
        Machine::Either => quote!(N),
        Machine::Float => quote!(f64),
        Machine::Items(rank) => {
            let rank = Literal::usize_unsuffixed(*rank);
            quote!(rt::Items<'_, #rank>)
        }
        Machine::Count => quote!(_),
    }))
}

pub(super) fn widened((code, form): Typed, wanted: &[Machine]) -> TokenStream {
    let convert = |code, from: Machine, to: Machine| {
        let target = rust_type(&[to]);
        if from == to { code } else { quote!(cx.to::<#target>(#code)) }
    };
    match (&form[..], wanted) {
        _ if form == wanted => code,
        (&[from], &[to]) => convert(code, from, to),
        _ => {
            let indices = (0..form.len()).map(Literal::usize_unsuffixed);
            let items = tuple(
                indices.zip(form.iter().zip(wanted)).map(|(at, (&from, &to))| convert(quote!(outcome.#at), from, to)),
            );
            quote!({ let outcome = #code; #items })
        }
    }
}

pub(super) fn constant(number: Number, wanted: Machine) -> TokenStream {
    let Number::Int(value) = number else { return literal::real(number) };
    let code = literal::int(value);
    match (wanted, i32::try_from(value).is_ok()) {
        (Machine::Either, true) => quote!(N::from(#code)),
        (Machine::Float, true) => literal::real(number),
        _ => widened((code, vec![Machine::Int]), &[wanted]),
    }
}
