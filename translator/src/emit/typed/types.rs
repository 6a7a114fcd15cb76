//! Forms and constants in Rust.

use crate::emit::literal;
use apl_front::ir::{Form, Machine};
use apl_language::Number;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// An expression, and the form of its value.
pub(super) type Typed = (TokenStream, Form);

/// An expression for one number or character, and its type.
pub(super) type Item = (TokenStream, Machine);

pub(super) fn tuple(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items: Vec<_> = items.into_iter().collect();
    if let [only] = &items[..] { quote!((#only,)) } else { quote!((#(#items),*)) }
}

/// Like `tuple`, but one value stands alone.
pub(super) fn group(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items: Vec<_> = items.into_iter().collect();
    if let [only] = &items[..] { only.clone() } else { tuple(items) }
}

pub(super) fn machine_type(machine: Machine) -> TokenStream {
    match machine {
        Machine::Int => quote!(i64),
        Machine::Either => quote!(N),
        Machine::Float => quote!(f64),
        Machine::Complex => quote!(rt::Planar),
        Machine::Char => quote!(char),
    }
}

pub(super) fn rust_type(form: &Form) -> TokenStream {
    match form {
        Form::Scalar(item) => machine_type(*item),
        Form::Strand(items) | Form::Enclosed(items) => tuple(items.iter().copied().map(machine_type)),
        Form::Array => quote!(Array),
    }
}

pub(super) fn as_machine((code, machine): Item, wanted: Machine) -> TokenStream {
    let target = machine_type(wanted);
    if machine == wanted { code } else { quote!(cx.to::<#target>(#code)) }
}

/// The value of `form` whose items these are.
pub(super) fn assembled(items: Vec<Item>, form: &Form) -> TokenStream {
    let own: Vec<_> = items.iter().map(|item| item.1).collect();
    let wanted = match form {
        Form::Scalar(item) => std::slice::from_ref(item),
        Form::Strand(items) | Form::Enclosed(items) => items,
        Form::Array => &own,
    };
    let items = items.into_iter().zip(wanted).map(|(item, &wanted)| as_machine(item, wanted));
    if matches!(form, Form::Scalar(_)) { group(items) } else { tuple(items) }
}

/// The same value in another form. One that turns out not to fit makes the version give up.
pub(super) fn converted((code, form): Typed, wanted: &Form) -> TokenStream {
    let (source, target) = (rust_type(&form), rust_type(wanted));
    match (&form, wanted) {
        _ if form == *wanted => code,
        (Form::Array, _) => quote!(cx.unboxed::<#target>(&#code)?),
        (Form::Enclosed(_), Form::Array) => quote!(cx.enclosed::<#source>(#code)),
        (_, Form::Array) => quote!(cx.boxed::<#source>(#code)),
        (&Form::Scalar(from), &Form::Scalar(to)) if from.join(to).is_some() => as_machine((code, from), to),
        (Form::Strand(from), Form::Strand(_)) | (Form::Enclosed(from), Form::Enclosed(_))
            if form.join(wanted) != Form::Array =>
        {
            let item = |(at, &machine): (usize, &Machine)| {
                let at = Literal::usize_unsuffixed(at);
                (quote!(outcome.#at), machine)
            };
            let items = assembled(from.iter().enumerate().map(item).collect(), wanted);
            quote!({ let outcome: #source = #code; #items })
        }
        // A callee's version expects something else.
        _ => converted((converted((code, form), &Form::Array), Form::Array), wanted),
    }
}

pub(super) fn constant(number: Number, wanted: Machine) -> TokenStream {
    if let Number::Complex(re, im) = number {
        let [re, im] = [re, im].map(|part| literal::real(Number::Float(part)));
        return as_machine((quote!(rt::Planar(#re, #im)), Machine::Complex), wanted);
    }
    let Number::Int(value) = number else { return as_machine((literal::real(number), Machine::Float), wanted) };
    let code = literal::int(value);
    match (wanted, i32::try_from(value).is_ok()) {
        (Machine::Either, true) => quote!(N::from(#code)),
        (Machine::Float, true) => literal::real(number),
        _ => as_machine((code, Machine::Int), wanted),
    }
}
