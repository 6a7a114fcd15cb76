//! Rust for APL's literals.

use super::names::ident;
use apl_front::ir::{Atom, Table};
use apl_language::{Number, is_wide};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

fn signed(is_negative: bool, magnitude: Literal) -> TokenStream {
    if is_negative { quote!(-#magnitude) } else { quote!(#magnitude) }
}

pub(super) fn int(value: i64) -> TokenStream {
    signed(value < 0, Literal::u64_unsuffixed(value.unsigned_abs()))
}

fn float(value: f64) -> TokenStream {
    // `Debug` gives the shortest digits, with an exponent where that is shorter.
    let magnitude = format!("{:?}", value.abs()).parse().unwrap_or_else(|_| Literal::f64_unsuffixed(value.abs()));
    signed(value < 0.0, magnitude)
}

/// The real part as a float literal.
pub(super) fn real(number: Number) -> TokenStream {
    match number {
        Number::Int(value) => float(value as f64),
        Number::Float(value) | Number::Complex(value, _) => float(value),
    }
}

/// An `rt::Input`.
pub(super) fn scalar(number: Number) -> TokenStream {
    match number {
        Number::Int(value) => int(value),
        Number::Float(value) => float(value),
        Number::Complex(re, im) => {
            let (re, im) = (float(re), float(im));
            quote!(rt::complex(#re, #im))
        }
    }
}

fn all_ints(numbers: &[Number]) -> Option<Vec<TokenStream>> {
    numbers.iter().map(|number| if let Number::Int(value) = number { Some(int(*value)) } else { None }).collect()
}

/// The items as floats, if that loses nothing.
fn all_floats(numbers: &[Number]) -> Option<Vec<TokenStream>> {
    let fits = |number: &Number| {
        if let Number::Int(value) = number { !is_wide(*value) } else { number.is_real() }
    };
    numbers.iter().map(|number| fits(number).then(|| real(*number))).collect()
}

/// An `rt::Input`.
pub(super) fn vector(numbers: &[Number]) -> TokenStream {
    match all_ints(numbers).or_else(|| all_floats(numbers)) {
        _ if numbers.is_empty() => quote!(Array::zilde()),
        Some(items) => quote!(&[#(#items),*]),
        None => {
            let items = numbers.iter().map(|&number| scalar(number));
            quote!(rt::mixed_numbers([#(rt::array(#items)),*]))
        }
    }
}

pub(super) fn table(literal: &Table) -> TokenStream {
    let list = |items: Vec<TokenStream>| quote!(&[#(#items),*]);
    let (variant, fields) = match literal {
        Table::Atom(Atom::Number(Number::Int(value))) => ("Int", int(*value)),
        Table::Atom(Atom::Number(Number::Float(value))) => ("Float", float(*value)),
        Table::Atom(Atom::Number(Number::Complex(re, im))) => {
            let (re, im) = (float(*re), float(*im));
            ("Complex", quote!(#re, #im))
        }
        Table::Atom(Atom::Numbers(numbers)) => match all_ints(numbers) {
            Some(ints) => ("Ints", list(ints)),
            None if let Some(floats) = all_floats(numbers) => ("Floats", list(floats)),
            None => ("Strand", list(numbers.iter().map(|&number| table(&Table::Atom(Atom::Number(number)))).collect())),
        },
        Table::Atom(Atom::Char(character)) => ("Char", quote!(#character)),
        Table::Atom(Atom::Text(text)) => ("Text", quote!(#text)),
        Table::Atom(Atom::Var(_)) => unreachable!("a table holds only literals"),
        Table::Strand(items) => ("Strand", list(items.iter().map(table).collect())),
        Table::Block(cells) => ("Block", list(cells.iter().map(table).collect())),
        Table::Namespace(names, values) => {
            let values = values.iter().map(table);
            ("Namespace", quote!(&[#((#names, #values)),*]))
        }
    };
    let variant = ident(variant);
    quote!(rt::Literal::#variant(#fields))
}
