//! A whole translation: the items of a module, or a macro's expression.

use super::names::{ident, identifiers};
use super::unit::Unit;
use super::{exports, function};
use crate::target::Target;
use apl_front::Resolved;
use apl_front::ir::{FnId, Program, Role, Storage, VarId};
use apl_front::source::Source;
use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// Generated code belongs to the runtime of this version.
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The functions that the unit needs, with their imports and constants.
fn items(unit: &Unit<'_>, runtime: &TokenStream, alias: &str) -> TokenStream {
    let (mut free, mut methods, mut written) = (TokenStream::new(), TokenStream::new(), 0);
    let next = |at: usize| unit.needed.borrow().functions.get(at).copied();
    while let Some(id) = next(written) {
        let is_of_state = matches!(unit.program.functions[id.0].role, Role::Constructor | Role::Method);
        if is_of_state { &mut methods } else { &mut free }.extend(function::emit(unit, id));
        written += 1;
    }
    let (state, constants) = ((!methods.is_empty()).then(|| exports::state(unit, &methods)), unit.constants());
    let items = quote!(#free #state #constants);
    let used = identifiers(&items);
    let imports = ["Array", "Complex", "Context", "Error"].into_iter().filter(|name| used.contains(*name)).map(ident);
    let features = unit
        .needed
        .take()
        .features
        .into_iter()
        .map(|feature| format_ident!("require_{}", format!("{feature:?}").to_lowercase()));
    let (items, alias) = (if alias == "rt" { items } else { with_alias(items, alias) }, ident(alias));
    quote! {
        #runtime::import!(#VERSION, self as #alias, #(#imports,)* Locate as _);
        #(#runtime::#features!();)*
        #items
    }
}

fn with_alias(tokens: TokenStream, alias: &str) -> TokenStream {
    let trees: Vec<_> = tokens.into_iter().collect();
    let is_colon = |at: usize| matches!(trees.get(at), Some(TokenTree::Punct(mark)) if mark.as_char() == ':');
    let renamed = trees.iter().enumerate().map(|(at, tree)| match tree {
        TokenTree::Ident(name) if is_colon(at + 1) && is_colon(at + 2) && name == "rt" => ident(alias).into(),
        TokenTree::Group(group) => Group::new(group.delimiter(), with_alias(group.stream(), alias)).into(),
        _ => tree.clone(),
    });
    renamed.collect()
}

/// The items of a module with `run` and the exported functions. It calls the runtime's interface `alias` if it can.
pub(crate) fn module(
    program: &Program,
    source: &Source,
    target: Target,
    runtime: &TokenStream,
    alias: &str,
) -> TokenStream {
    let (mut roots, exports): (Vec<_>, Vec<_>) =
        program.entries().into_iter().partition(|id| program.functions[id.0].role == Role::Main);
    roots.extend(exports);
    let unit = Unit::new(program, source, target, &roots);
    let nested = roots
        .iter()
        .filter(|id| matches!(program.functions[id.0].role, Role::Export | Role::FreshMethod))
        .map(|&id| (&program.functions[id.0].name[..], unit.function_name(id)))
        .filter(|export| export.0.contains('.'));
    let modules = exports::namespaces(&nested.collect::<Vec<_>>(), &quote!());
    let alias = if identifiers(&modules).contains(alias) { &format!("{alias}_") } else { alias };
    let items = items(&unit, runtime, alias);
    quote!(#items #modules)
}

/// An expression that reads the `n`th host from the variable `inputs[n]`.
pub(crate) fn inline(resolved: &Resolved, source: &Source, runtime: &TokenStream, inputs: &[Ident]) -> TokenStream {
    let roots = resolved.function_value.map_or(vec![resolved.main], |entries| entries.into_iter().flatten().collect());
    let unit = Unit::new(&resolved.program, source, Target::Inline, &roots);
    let (items, rt) = (items(&unit, runtime, "rt"), quote!(#runtime::rt));
    let input = |var: &VarId| resolved.hosts.iter().position(|host| host.var == *var).map(|index| &inputs[index]);
    let call = |id: FnId, cx: TokenStream, arguments: TokenStream| {
        let (name, hosts) = (unit.function_name(id), unit.calls.captures(id).iter().filter_map(input));
        quote!(generated::#name(#cx, #(&#hosts,)* #arguments))
    };
    let [cx, a, w] =
        ["apl_context", "apl_left", "apl_right"].map(|name| Ident::new(name, proc_macro2::Span::mixed_site()));
    let value = match resolved.function_value {
        None => {
            let is_data = |var: &&VarId| unit.program.storage(**var) == Storage::Host;
            let data: Vec<_> = unit.calls.captures(resolved.main).iter().filter(is_data).filter_map(input).collect();
            let run = call(resolved.main, quote!(#cx), quote!());
            quote!(#rt::call([#(#data),*], |#cx, [#(#data),*]| #run))
        }
        Some([monadic, dyadic]) => {
            let missing = quote!(::core::result::Result::Err(#rt::wrong_valence()));
            let monadic = monadic.map_or(missing.clone(), |id| call(id, quote!(#cx), quote!(#w)));
            let left = if dyadic.is_some() { quote!(#a) } else { quote!(_) };
            let dyadic = dyadic.map_or(missing, |id| call(id, quote!(#cx), quote!(#a, #w)));
            quote!(#rt::FunctionValue::new(move |#cx, #a, #w| match #a {
                ::core::option::Option::None => #monadic,
                ::core::option::Option::Some(#left) => #dyadic,
            }))
        }
    };
    quote!({ mod generated { #items } #value })
}
