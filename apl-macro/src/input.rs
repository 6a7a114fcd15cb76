//! The syntax of the macros' input.

use apl_translator::{FIELD_MARK, Options};
use proc_macro2::{Ident, Span};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, Error, Expr, ExprLit, FnArg, Lit, LitStr, Meta, MetaNameValue, Pat, Result, Signature, Token, Visibility,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Data,
    /// After `fn`.
    Function,
    /// After `mut`.
    Target,
}

/// `name = value`, after any `fn` or `mut`. Without a value, it is the variable or the field of that name.
pub struct Argument {
    /// As APL has it.
    pub name: String,
    pub span: Span,
    pub passing: Passing,
    pub value: Expr,
    /// The text of a parameter's type.
    pub declared: Option<String>,
}

impl Parse for Argument {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let passing = match (input.parse::<Option<Token![fn]>>()?, input.parse::<Option<Token![mut]>>()?) {
            (Some(_), _) => Passing::Function,
            (_, Some(_)) => Passing::Target,
            _ => Passing::Data,
        };
        let first = Ident::parse_any(input)?;
        let (mut name, mut place) = (first.unraw().to_string(), first.to_token_stream());
        while first == "self" && input.parse::<Option<Token![.]>>()?.is_some() {
            let field = Ident::parse_any(input)?;
            (name, place) = (format!("{name}{FIELD_MARK}{}", field.unraw()), quote!(#place.#field));
        }
        let value = match input.parse::<Option<Token![=]>>()? {
            Some(_) => input.parse()?,
            None if passing == Passing::Data => syn::parse2(quote!(&#place))?,
            None => syn::parse2(place)?,
        };
        Ok(Self { name, span: first.span(), passing, value, declared: None })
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
            let argument: Argument = input.parse()?;
            if arguments.iter().any(|earlier| earlier.name == argument.name) {
                return Err(Error::new(argument.span, format!("`{}` is given twice", argument.name)));
            }
            arguments.push(argument);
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
            let arguments = signature
                .inputs
                .iter()
                .filter(|input| matches!(input, FnArg::Typed(_)))
                .map(parameter)
                .collect::<Result<_>>()?;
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
        let passing = match &*typed.ty {
            syn::Type::ImplTrait(_) if declared.starts_with("impl Fn") => Passing::Function,
            syn::Type::Reference(reference) if reference.mutability.is_some() => Passing::Target,
            _ => Passing::Data,
        };
        let declared = Some(if passing == Passing::Target { declared.replacen("mut", "", 1) } else { declared });
        let (span, value) = (name.span(), syn::parse_quote!(#name));
        return Ok(Argument { name: name.unraw().to_string(), span, passing, value, declared });
    }
    Err(Error::new_spanned(parameter, "each parameter must be a plain `name: Type`"))
}
