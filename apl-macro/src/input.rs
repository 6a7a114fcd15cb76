//! The syntax of the macros' input.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Expr, FnArg, LitStr, Pat, Result, Signature, Token, Visibility};

/// `name = value` or `fn name = closure`
pub struct Argument {
    pub name: Ident,
    pub is_function: bool,
    pub value: Expr,
}

impl Argument {
    pub fn apl_name(&self) -> String {
        self.name.unraw().to_string()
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
            arguments.push(Argument { name, is_function, value: input.parse()? });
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
        return Ok(Argument { value: syn::parse_quote!(#name), name, is_function: false });
    }
    Err(Error::new_spanned(parameter, "each parameter must be a plain `name: Type`"))
}
