//! The procedural macros behind the `apl` crate. Each takes that crate's path as its first token.

mod input;
mod report;

use apl_translator::{Declarations, Options, Source};
use input::{Argument, Expression, TypedFunctions, WithOptions};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, LitStr, Result};

/// Expands `apl!`.
#[proc_macro]
pub fn expression(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(
        input,
        |runtime, input| {
            let WithOptions(options, Expression { code, arguments }) = syn::parse2(input)?;
            inline(runtime, &options, &code, &arguments, None)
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

/// `result` is the declared type of a function's body. Without one, an argument that the APL never reads is a mistake.
fn inline(
    runtime: &TokenStream,
    options: &Options,
    code: &LitStr,
    arguments: &[Argument],
    result: Option<&syn::Type>,
) -> Result<TokenStream> {
    let declarations = Declarations {
        closures: arguments.iter().filter(|argument| argument.is_function).map(Argument::apl_name).collect(),
        parameters: arguments
            .iter()
            .filter_map(|argument| Some((argument.apl_name(), argument.declared.clone()?)))
            .collect(),
        result: result.map(|result| result.to_token_stream().to_string()),
    };
    let translation = apl_translator::inline(&report::source(code), options, runtime, &declarations);
    let translation = translation.map_err(|errors| report::errors(errors, code))?;
    let (inline, warnings) = (translation.code, report::warnings(&translation.warnings, code));
    if inline.is_function {
        report::refuse_hidden_scan(code)?;
    }
    if result.is_some() && inline.is_function {
        return Err(Error::new(code.span(), "SYNTAX ERROR: the body is a function; apply it to the parameters"));
    }
    let (mut values, mut variables) = (Vec::new(), Vec::new());
    for argument in arguments {
        let input = inline.inputs.iter().find(|input| input.0 == argument.apl_name());
        let (value, name) = (&argument.value, &argument.name);
        match input {
            Some((_, variable)) => variables.push(variable),
            None if result.is_none() => return Err(Error::new(name.span(), format!("the APL never reads `{name}`"))),
            None => continue,
        }
        values.push(match argument.is_function {
            true => quote!(#runtime::generated::IntoFunction::into_function(#value)),
            false => quote!(#runtime::generated::IntoArray::into_argument(#value)),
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
        values.push(quote!(#runtime::generated::Lend::lend(&#local)));
        variables.push(variable);
    }
    let expression = inline.expression;
    let expression = if warnings.is_empty() { expression } else { quote!({ #warnings #expression }) };
    // A `match` keeps the arguments' temporaries alive.
    Ok(if values.is_empty() { expression } else { quote!(match (#(#values,)*) { (#(#variables,)*) => #expression }) })
}

fn typed_functions(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let WithOptions(options, TypedFunctions(functions)) = syn::parse2(input)?;
    let item = |input::TypedFunction { attributes, visibility, mut signature, arguments, code }| {
        let syn::ReturnType::Type(_, result) = signature.output.clone() else {
            return Err(Error::new(signature.ident.span(), "give the function a result type, as in `-> f64`"));
        };
        signature.output = syn::parse_quote!(-> ::core::result::Result<#result, #runtime::Error>);
        // The function is still declared after a mistake, so that its callers add no errors of their own.
        let body = match inline(runtime, &options, &code, &arguments, Some(&result)) {
            Ok(body) => quote_spanned!(result.span()=> #runtime::generated::converted::<#result>(#body?)),
            Err(error) => error.into_compile_error(),
        };
        Ok(quote!(#(#attributes)* #visibility #signature { #body }))
    };
    functions.into_iter().map(item).collect()
}

fn included_module(runtime: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let WithOptions::<LitStr>(options, name) = syn::parse2(input)?;
    let base = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let (source, files) = Source::load(&base, name.value().as_ref()).map_err(|error| Error::new(name.span(), error))?;
    let translation =
        apl_translator::module(&source, &options, runtime).map_err(|errors| report::errors(errors, &name))?;
    let (items, warnings) = (translation.code, report::warnings(&translation.warnings, &name));
    let files = files.iter().map(|file| file.to_string_lossy());
    // Including the bytes makes Cargo rebuild when the file changes.
    Ok(quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)* #warnings #items))
}
