//! APL inside a Rust function, joined to the variables that it reads and assigns.

use crate::input::{Argument, Passing};
use crate::report;
use apl_translator::{Declarations, FIELD_MARK, Options};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, LitStr, Result};

pub struct Inline<'a> {
    pub runtime: &'a TokenStream,
    pub options: &'a Options,
    pub code: &'a LitStr,
    pub arguments: &'a [Argument],
    /// The declared type of a function's body. Without one, an argument that the APL never reads is a mistake.
    pub result: Option<&'a syn::Type>,
    pub writes_fields: bool,
}

fn numbered(start: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|number| Ident::new(&format!("apl_{start}_{number}"), Span::mixed_site())).collect()
}

impl Inline<'_> {
    fn argument(&self, name: &str) -> Option<&Argument> {
        self.arguments.iter().find(|argument| argument.name == name)
    }

    fn declarations(&self) -> Declarations {
        let named = |passing| {
            self.arguments.iter().filter(|each| each.passing == passing).map(|each| each.name.clone()).collect()
        };
        Declarations {
            closures: named(Passing::Function),
            targets: named(Passing::Target),
            parameters: self
                .arguments
                .iter()
                .filter_map(|each| Some((each.name.clone(), each.declared.clone()?)))
                .collect(),
            result: self.result.map(|result| result.to_token_stream().to_string()),
            writes_fields: self.writes_fields,
            names_self: self.argument("self").is_some(),
        }
    }

    /// The variable or field that a free name stands for.
    fn place(&self, name: &str) -> Result<TokenStream> {
        // The literal's span makes the name resolve where the APL was written. A fix that rustc suggests replaces all
        // that the span covers, so it is empty.
        let span = Span::from(self.code.span().unwrap().end());
        let part = |part: &str| {
            let mut ident = syn::parse_str::<Ident>(part).or_else(|_| syn::parse_str(&format!("r#{part}"))).ok()?;
            ident.set_span(span);
            Some(ident)
        };
        let place = match name.strip_prefix("self").and_then(|rest| rest.strip_prefix(FIELD_MARK)) {
            Some(path) => path
                .split(FIELD_MARK)
                .map(part)
                .collect::<Option<Vec<_>>>()
                .map(|path| quote_spanned!(span=> self #(.#path)*)),
            None => report::refuse_unknown(name, self.code).map(|()| part(name).map(Ident::into_token_stream))?,
        };
        place.ok_or_else(|| {
            Error::new(self.code.span(), format!("VALUE ERROR: `{name}` has no value, and cannot be a Rust variable"))
        })
    }

    /// What the generated code takes for a name that is not a target.
    fn input(&self, name: &str, is_kept: bool) -> Result<TokenStream> {
        let runtime = self.runtime;
        Ok(match self.argument(name) {
            Some(Argument { passing: Passing::Function, value, .. }) if is_kept => {
                quote!(#runtime::rt::IntoFunction::into_function(#value))
            }
            Some(Argument { passing: Passing::Function, value, .. }) => {
                quote!(#runtime::rt::IntoFunctionMut::into_function(#value))
            }
            Some(Argument { value, .. }) => quote!(#runtime::IntoArray::into_argument(#value)),
            None => {
                let place = self.place(name)?;
                quote!(#runtime::Lend::lend(&#place))
            }
        })
    }

    pub fn expand(&self) -> Result<TokenStream> {
        let Self { runtime, code, .. } = *self;
        let translation = apl_translator::inline(&report::source(code), self.options, runtime, &self.declarations());
        let translation = translation.map_err(|errors| report::errors(errors, code))?;
        let (inline, warnings) = (translation.code, report::warnings(&translation.warnings, code));
        if inline.is_function {
            report::refuse_hidden_scan(code)?;
        }
        if self.result.is_some() && inline.is_function {
            return Err(Error::new(code.span(), "SYNTAX ERROR: the body is a function; apply it to the parameters"));
        }
        let is_used =
            |name: &String| inline.inputs.iter().any(|input| input.0 == *name) || inline.writes.targets.contains(name);
        if let Some(unused) = self.arguments.iter().find(|argument| self.result.is_none() && !is_used(&argument.name)) {
            return Err(Error::new(unused.span, format!("the APL never reads `{}`", unused.name)));
        }
        // Rust evaluates the arguments in the order that they are written.
        let mut inputs = Vec::from_iter(inline.inputs.iter().filter(|input| !inline.writes.targets.contains(&input.0)));
        inputs.sort_by_key(|input| {
            self.arguments.iter().position(|argument| argument.name == input.0).unwrap_or(usize::MAX)
        });
        let values = inputs.iter().map(|input| self.input(&input.0, inline.is_function)).collect::<Result<Vec<_>>>()?;
        let (variables, expression) = (Vec::from_iter(inputs.iter().map(|input| &input.1)), &inline.expression);
        let expression = if warnings.is_empty() { quote!(#expression) } else { quote!({ #warnings #expression }) };
        if !inline.writes.targets.is_empty() {
            return self.writing(&inline, &variables, &values, &expression);
        }
        // A `match` keeps the arguments' temporaries alive.
        let outcome = if values.is_empty() {
            expression
        } else {
            quote!(match (#(#values,)*) { (#(#variables,)*) => #expression })
        };
        Ok(match self.result {
            Some(syn::Type::Tuple(unit)) if unit.elems.is_empty() => quote!(#runtime::rt::discard(#outcome)),
            Some(result) => quote_spanned!(result.span()=> #runtime::rt::converted::<#result>(#outcome?)),
            None => outcome,
        })
    }

    /// Runs `expression`, and changes the targets only once nothing more can fail.
    fn writing(
        &self,
        inline: &apl_translator::Inline,
        variables: &[&Ident],
        values: &[TokenStream],
        expression: &TokenStream,
    ) -> Result<TokenStream> {
        let (runtime, writes) = (self.runtime, &inline.writes);
        let rt = quote!(#runtime::rt);
        let place = |name: &String| {
            self.argument(name).map_or_else(|| self.place(name), |argument| Ok(argument.value.to_token_stream()))
        };
        let places = writes.targets.iter().map(place).collect::<Result<Vec<_>>>()?;
        let read_as = |name: &String| {
            inline.inputs.iter().find(|input| input.0 == *name).map_or(quote!(_), |input| input.1.to_token_stream())
        };
        let (olds, targets, news) = (
            Vec::from_iter(writes.targets.iter().map(read_as)),
            numbered("target", places.len()),
            numbered("new", places.len()),
        );
        let value = Ident::new("apl_value", Span::mixed_site());
        let result = match self.result {
            _ if writes.lacks_value => quote!(drop(#value)),
            Some(result) => quote!(#rt::converted::<#result>(#value)?),
            None => quote!(#value),
        };
        let work = match writes.is_itemwise {
            true => {
                quote!(#rt::update_target(#(#targets)*, [#(#variables),*], |#(#olds)*, [#(#variables),*]| #expression))
            }
            false => quote! {
                #rt::outputs(match (#(#runtime::Lend::lend(&*#targets),)*) { (#(#olds,)*) => #expression })
                .and_then(|[#value, #(#news),*]| {
                    let (#value, #(#news),*) = (#result, #(#rt::Target::prepare(&*#targets, #news)?),*);
                    #(#rt::Target::commit(#targets, #news);)*
                    ::core::result::Result::Ok(#value)
                })
            },
        };
        Ok(quote!({
            use #rt::Target as _;
            match (#(#values,)* #((#places).as_apl_target(),)*) { (#(#variables,)* #(#targets,)*) => #work }
        }))
    }
}
