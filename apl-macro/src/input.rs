//! The syntax of the macros' input.

use apl_translator::Options;
use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, Error, Expr, ExprLit, FnArg, Lit, LitStr, Meta, MetaNameValue, Pat, Result, Signature, Token, Visibility,
};

/// `name = value` or `fn name = closure`
pub struct Argument {
    pub name: Ident,
    pub is_function: bool,
    pub value: Expr,
    /// The text of a parameter's type.
    pub declared: Option<String>,
}

impl Argument {
    pub fn apl_name(&self) -> String {
        self.name.unraw().to_string()
    }
}

/// `#![strict, laminate = "pad"]`, before the rest of any macro's input.
pub struct WithOptions<T>(pub Options, pub T);

impl<T: Parse> Parse for WithOptions<T> {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Options::default();
        options.eval = cfg!(feature = "eval");
        while input.peek(Token![#]) && input.peek2(Token![!]) {
            let list;
            input.parse::<Token![#]>()?;
            input.parse::<Token![!]>()?;
            syn::bracketed!(list in input);
            for meta in list.parse_terminated(Meta::parse, Token![,])? {
                let name = meta.path().require_ident()?.to_string().replace('_', "-");
                match (&meta, &*name) {
                    (Meta::Path(_), "strict") => options.strict = true,
                    (Meta::Path(_), "no-eval") => options.eval = false,
                    (Meta::Path(_), "no-optimise") => options.optimise = false,
                    (
                        Meta::NameValue(MetaNameValue {
                            value: Expr::Lit(ExprLit { lit: Lit::Str(value), .. }), ..
                        }),
                        _,
                    ) => {
                        options.choose(&name, &value.value()).map_err(|problem| Error::new_spanned(&meta, problem))?;
                    }
                    _ => {
                        return Err(Error::new_spanned(
                            meta,
                            r#"expected `strict`, `no_optimise`, `no_eval` or `option = "value"`"#,
                        ));
                    }
                }
            }
        }
        Ok(Self(options, input.parse()?))
    }
}

/// `"APL", arguments…`
pub struct Expression {
    pub code: LitStr,
    pub arguments: Vec<Argument>,
}

fn code(input: ParseStream<'_>) -> Result<LitStr> {
    input.parse().map_err(|error| {
        Error::new(error.span(), r#"the APL goes in a string literal, as in apl!("+/x×y", x = &xs, y = &ys)"#)
    })
}

impl Parse for Expression {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (code, mut arguments) = (code(input)?, Vec::<Argument>::new());
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let is_function = input.parse::<Option<Token![fn]>>()?.is_some();
            let name = Ident::parse_any(input)?;
            if arguments.iter().any(|earlier| earlier.name == name) {
                return Err(Error::new(name.span(), format!("`{name}` is given twice")));
            }
            input.parse::<Token![=]>()?;
            arguments.push(Argument { name, is_function, value: input.parse()?, declared: None });
        }
        Ok(Self { code, arguments })
    }
}

/// `pub fn name(x: T) -> R = "APL";`
pub struct TypedFunction {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub arguments: Vec<Argument>,
    pub code: LitStr,
}

pub struct TypedFunctions(pub Vec<TypedFunction>);

impl Parse for TypedFunctions {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut functions = Vec::new();
        while !input.is_empty() {
            let (attributes, visibility) = (Attribute::parse_outer(input)?, input.parse()?);
            let signature: Signature = input.parse()?;
            let arguments = signature.inputs.iter().map(parameter).collect::<Result<_>>()?;
            input.parse::<Token![=]>()?;
            functions.push(TypedFunction { attributes, visibility, signature, arguments, code: code(input)? });
            input.parse::<Token![;]>()?;
        }
        Ok(Self(functions))
    }
}

fn parameter(parameter: &FnArg) -> Result<Argument> {
    if let FnArg::Typed(typed) = parameter
        && let Pat::Ident(pattern) = &*typed.pat
    {
        let name = pattern.ident.clone();
        let declared = typed.ty.to_token_stream().to_string();
        let is_function = matches!(*typed.ty, syn::Type::ImplTrait(_)) && declared.starts_with("impl Fn");
        return Ok(Argument { value: syn::parse_quote!(#name), name, is_function, declared: Some(declared) });
    }
    Err(Error::new_spanned(parameter, "each parameter must be a plain `name: Type`"))
}
