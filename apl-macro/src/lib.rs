//! The procedural macros behind the `apl` crate. Each takes that crate's path as its first token.

mod input;

use apl_translator::{Diagnostic, Options, Source};
use input::{Argument, Expression, TypedFunctions};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::{Error, LitStr, Result};

/// Expands `apl!`.
#[proc_macro]
pub fn expression(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(
        input,
        |runtime, input| {
            let Expression { code, arguments } = syn::parse2(input)?;
            inline(runtime, &code, &arguments, true)
        },
        |errors| quote!({ #errors }),
    )
}

/// Expands `apl_fn!`.
#[proc_macro]
pub fn functions(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, typed_functions, |errors| errors)
}

/// Expands `include_apl!`.
#[proc_macro]
pub fn include(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input, included_module, |errors| errors)
}

fn expand(
    input: proc_macro::TokenStream,
    expander: impl FnOnce(&TokenStream, TokenStream) -> Result<TokenStream>,
    wrap_errors: impl FnOnce(TokenStream) -> TokenStream,
) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    let root: Option<TokenTree> = tokens.next();
    expander(&quote!(#root::runtime), tokens.collect())
        .unwrap_or_else(|error| wrap_errors(error.into_compile_error()))
        .into()
}

fn compile_error(diagnostics: Vec<Diagnostic>, literal: &LitStr) -> Error {
    Error::new(literal.span(), diagnostics.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
}

/// With `all_needed`, an argument that the APL never reads is a mistake.
fn inline(runtime: &TokenStream, code: &LitStr, arguments: &[Argument], all_needed: bool) -> Result<TokenStream> {
    let closures: Vec<_> = arguments.iter().filter(|argument| argument.is_function).map(Argument::apl_name).collect();
    let source = Source::new("apl!", &code.value());
    let translation = apl_translator::inline(&source, &Options::default(), runtime, &closures);
    let inline = translation.map_err(|errors| compile_error(errors, code))?.code;
    let (mut values, mut variables) = (Vec::new(), Vec::new());
    for argument in arguments {
        let input = inline.inputs.iter().find(|input| input.0 == argument.apl_name());
        let (value, name) = (&argument.value, &argument.name);
        match input {
            Some((_, variable)) => variables.push(variable),
            None if all_needed => return Err(Error::new(name.span(), format!("the APL never reads `{name}`"))),
            None => continue,
        }
        values.push(match argument.is_function {
            true => quote!(#runtime::host::IntoFunction::into_function(#value)),
            false => quote!(#runtime::host::IntoArray::into_argument(#value)),
        });
    }
    for (name, variable) in
        inline.inputs.iter().filter(|input| arguments.iter().all(|argument| argument.apl_name() != input.0))
    {
        let mut local =
            syn::parse_str::<Ident>(name).or_else(|_| syn::parse_str(&format!("r#{name}"))).map_err(|_| {
                Error::new(code.span(), format!("VALUE ERROR: `{name}` has no value, and cannot be a Rust variable"))
            })?;
        // The literal's span makes the name resolve where the APL was written.
        local.set_span(code.span());
        values.push(quote!(#runtime::host::Lend::lend(&#local)));
        variables.push(variable);
    }
    let expression = inline.expression;
    // A `match` keeps the arguments' temporaries alive.
    Ok(if values.is_empty() { expression } else { quote!(match (#(#values,)*) { (#(#variables,)*) => #expression }) })
}

fn typed_functions(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let TypedFunctions(functions) = syn::parse2(input)?;
    let items = functions.into_iter().map(|input::TypedFunction { attributes, visibility, mut signature, arguments, code }| {
        let syn::ReturnType::Type(_, result) = &signature.output else {
            return Err(Error::new(signature.ident.span(), "give the function a result type, as in `-> f64`"));
        };
        signature.output = syn::parse_quote!(-> ::core::result::Result<#result, #runtime::Error>);
        let body = inline(runtime, &code, &arguments, false)?;
        Ok(quote!(#(#attributes)* #visibility #signature { ::core::result::Result::and_then(#body, #runtime::host::converted) }))
    });
    items.collect()
}

fn included_module(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let name: LitStr = syn::parse2(input)?;
    let base = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let (source, files) = Source::load(&base, name.value().as_ref()).map_err(|error| Error::new(name.span(), error))?;
    let items = apl_translator::module(&source, &Options::default(), runtime)
        .map_err(|errors| compile_error(errors, &name))?
        .code;
    let files = files.iter().map(|file| file.to_string_lossy());
    // Including the bytes makes Cargo rebuild when the file changes.
    Ok(quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)* #items))
}
