//! The procedural macros behind the `apl` crate. Each takes that crate's path as its first token.

mod inline;
mod input;
mod report;
mod watching;

use apl_translator::Source;
use inline::Inline;
use input::{Expression, Passing, TypedFunctions, WithOptions};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, LitStr, Result};

/// Expands `apl!`.
#[proc_macro]
pub fn expression(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(
        input,
        |runtime, input| {
            let WithOptions(options, Expression { code, arguments }) = syn::parse2(input)?;
            Inline {
                runtime,
                options: &options,
                code: &code,
                arguments: &arguments,
                result: None,
                writes_fields: false,
            }
            .expand()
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

fn typed_functions(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let WithOptions(options, TypedFunctions(functions)) = syn::parse2(input)?;
    let item = |input::TypedFunction { attributes, visibility, mut signature, arguments, code }| {
        let writes_fields = signature.receiver().is_some_and(|receiver| {
            let written = receiver.to_token_stream().to_string();
            written.contains("mut ")
        });
        let result = match signature.output.clone() {
            syn::ReturnType::Type(_, result) => *result,
            _ if writes_fields || arguments.iter().any(|argument| argument.passing == Passing::Target) => {
                syn::parse_quote!(())
            }
            _ => return Err(Error::new(signature.ident.span(), "give the function a result type, as in `-> f64`")),
        };
        signature.output = syn::parse_quote!(-> ::core::result::Result<#result, #runtime::Error>);
        let body = Inline {
            runtime,
            options: &options,
            code: &code,
            arguments: &arguments,
            result: Some(&result),
            writes_fields,
        };
        // The function is still declared after a mistake, so that its callers add no errors of their own.
        let body = body.expand().unwrap_or_else(Error::into_compile_error);
        Ok(quote!(#(#attributes)* #visibility #signature { #body }))
    };
    functions.into_iter().map(item).collect()
}

fn included_module(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let WithOptions::<LitStr>(options, name) = syn::parse2(input)?;
    let base = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let (source, files) = Source::load(&base, name.value().as_ref()).map_err(|error| Error::new(name.span(), error))?;
    let dependencies = watching::dependencies(&base, &source, &files, &name)?;
    let translation =
        apl_translator::module(&source, &options, runtime).map_err(|errors| report::errors(errors, &name))?;
    let (items, warnings) = (translation.code, report::warnings(&translation.warnings, &name));
    Ok(quote!(#dependencies #warnings #items))
}
