//! Values to Rust expressions.

use super::body::{Body, Lint};
use super::literal;
use super::names::ident;
use apl_front::ir::{Atom, Fun, Producer, Storage, Value, VarId};
use apl_language::{Primitive, Setting};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(super) fn setting(setting: Setting) -> TokenStream {
    let name = format_ident!("{}", format!("{setting:?}"));
    quote!(rt::Setting::#name)
}

fn are_texts(items: &[Atom]) -> bool {
    items.iter().all(|item| matches!(item, Atom::Text(_)))
}

impl Body<'_> {
    /// A variable's array itself, unless the variable must keep it.
    fn moved(&mut self, var: VarId) -> Option<TokenStream> {
        if let Some(code) = self.nested.get(&var) {
            return Some(code.clone());
        }
        let name = self.name(var);
        if self.storage(var) == Storage::Host {
            return Some(quote!(#name.array()?));
        }
        self.movable.contains(&var).then(|| {
            self.loaded.remove(&var);
            quote!(#name)
        })
    }

    /// An `rt::Input`: an array, a reference to one, or a literal.
    pub fn input(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Number(number) => {
                self.note_numbers([number]);
                literal::scalar(*number)
            }
            Atom::Numbers(numbers) => {
                self.note_numbers(numbers);
                literal::vector(numbers)
            }
            Atom::Char(character) => quote!(#character),
            Atom::Text(text) => quote!(#text),
            Atom::Var(var) if self.storage(*var) == Storage::Host => {
                let name = self.name(*var);
                quote!(#name.lent()?)
            }
            Atom::Var(var) => self.moved(*var).unwrap_or_else(|| self.lent(*var)),
        }
    }

    /// An `Array`.
    pub fn owned(&mut self, atom: &Atom) -> TokenStream {
        match atom {
            Atom::Var(var) => self.moved(*var).unwrap_or_else(|| {
                let name = self.name(*var);
                quote!(#name.clone())
            }),
            Atom::Numbers(numbers) if numbers.is_empty() => self.input(atom),
            _ => {
                let literal = self.input(atom);
                quote!(rt::array(#literal))
            }
        }
    }

    pub fn all_owned(&mut self, atoms: &[Atom]) -> Vec<TokenStream> {
        atoms.iter().map(|atom| self.owned(atom)).collect()
    }

    pub fn optional(&mut self, atom: Option<&Atom>) -> TokenStream {
        atom.map(|atom| self.owned(atom)).map_or(quote!(None), |value| quote!(Some(#value)))
    }

    /// An `rt::Indices`.
    pub fn indices(&mut self, indices: &[Option<Atom>]) -> TokenStream {
        if let [Some(only)] = indices {
            return self.input(only);
        }
        let indices = indices.iter().map(|index| self.optional(index.as_ref()));
        quote!([#(#indices),*])
    }

    /// Whether `value` is written as a `Result` rather than an `Array`.
    pub fn can_fail(&self, value: &Value) -> bool {
        match value {
            Value::Atom(Atom::Var(var)) => self.storage(*var) == Storage::Host,
            Value::Load(cell) => self.storage(*cell) != Storage::Local,
            Value::Strand(items) => !are_texts(items),
            Value::Atom(_) | Value::NameClass(_) | Value::Boxed(_) => false,
            _ => !matches!(value.primitive_call(), Some((Primitive::Tally, [_]))),
        }
    }

    pub fn value(&mut self, value: &Value) -> TokenStream {
        match value {
            Value::Atom(Atom::Var(var)) if self.can_fail(value) => {
                let name = self.name(*var);
                quote!(#name.array())
            }
            Value::Atom(atom) => self.owned(atom),
            Value::Strand(items) if are_texts(items) => {
                let items = items.iter().map(|item| self.input(item));
                quote!(rt::array(&[#(#items),*]))
            }
            Value::Strand(items) => {
                let items = self.all_owned(items);
                quote!(rt::strand([#(#items),*]))
            }
            Value::Block(items) => {
                let items = self.all_owned(items);
                quote!(rt::block([#(#items),*].into()))
            }
            Value::Table(table) => {
                self.lints.insert(Lint::ApproximateConstant);
                let table = literal::table(table);
                quote!(const { #table }.array())
            }
            Value::Niladic(niladic) => {
                let function = ident(niladic.name());
                quote!(rt::#function(cx))
            }
            Value::Namespace(names, values) => {
                let values = self.all_owned(values);
                quote!(rt::namespace(cx, [#((#names, #values)),*]))
            }
            Value::Open(open, reading) => self.reading(open, reading),
            Value::Boxed(boxed) => self.boxed(boxed),
            Value::HasClass(value, class) => {
                let (class, value) = (super::open::class(*class), self.input(value));
                quote!(rt::apply(cx, rt::HasClass(#class), #value))
            }
            Value::Setting(name) => {
                let name = setting(*name);
                quote!(cx.get(#name))
            }
            Value::Load(cell) if self.storage(*cell) == Storage::Local => self.owned(&Atom::Var(*cell)),
            Value::Load(cell) => self.of_cell(*cell, quote!(.get())),
            Value::Result(cell) => self.of_cell(*cell, quote!(.result())),
            Value::NameClass(cell) => self.of_cell(*cell, quote!(.name_class())),
            Value::Call(function, arguments) => self.call(function, arguments),
            Value::Index(array, indices) => {
                let (array, indices) = (self.input(array), self.indices(indices));
                quote!(rt::index(cx, #array, #indices))
            }
            Value::Positions { array, deep } => {
                let array = self.input(array);
                quote!(rt::positions(#array, #deep))
            }
            Value::Kernel(kernel) => self.kernel(kernel),
            Value::Stream(producer, arguments) => self.stream(*producer, arguments),
            Value::JoinAlong { axis, sides } => {
                let (axis, [a, w]) = (self.owned(axis), sides.map(|side| self.name(side)));
                quote!(rt::join_along(cx, #axis, #a.view(), #w.view()))
            }
        }
    }

    fn of_cell(&mut self, cell: VarId, method: TokenStream) -> TokenStream {
        let name = self.name(cell);
        quote!(#name #method)
    }

    fn stream(&mut self, producer: Producer, arguments: &[Atom]) -> TokenStream {
        let function =
            if let Producer::Scan(function) | Producer::LeftAlong(function) | Producer::RightAlong(function) = producer
            {
                Some(self.function_value(&Fun::Primitive(function)))
            } else {
                None
            };
        let passed = arguments.iter().enumerate().map(|(at, argument)| match argument {
            Atom::Var(var) if at >= producer.amounts() && self.storage(*var) == Storage::Host => self.lent(*var),
            _ => self.owned(argument),
        });
        let (name, arguments) = (format_ident!("stream_{}", producer.noun()), function.into_iter().chain(passed));
        quote!(rt::#name(cx, #(#arguments),*))
    }

    fn call(&mut self, function: &Fun, arguments: &[Atom]) -> TokenStream {
        let arity = arguments.len();
        let (name, leading) = match function {
            Fun::Defined { monadic, dyadic, operands } if let Some(id) = monadic.or(*dyadic) => {
                // A dfn that never mentions `⍺` is not given it.
                let arguments = self.all_owned(&arguments[arity - self.unit.program.functions[id.0].arguments.len()..]);
                return self.direct_call(id, operands, &arguments);
            }
            Fun::Primitive(Primitive::Tally) if let [w] = arguments => {
                let w = self.input(w);
                return quote!(rt::tally(#w));
            }
            Fun::Primitive(primitive) if arity == 2 && primitive.method(2).is_some() && !self.may_inline() => {
                ("arithmetic", vec![self.function_value(function)])
            }
            Fun::Primitive(primitive) if let Some(meaning) = primitive.meaning(arity) => {
                self.unit.needed.borrow_mut().features.extend(primitive.properties().feature);
                (meaning.name, Vec::new())
            }
            Fun::Derived(operator, operands) if let Some(name) = operator.properties().applied[arity - 1] => {
                (name, operands.iter().map(|operand| self.operand(operand)).collect())
            }
            _ => (if arity == 1 { "apply" } else { "apply_with" }, vec![self.function_value(function)]),
        };
        let (name, arguments) = (ident(name), arguments.iter().map(|argument| self.input(argument)));
        quote!(rt::#name(cx, #(#leading,)* #(#arguments),*))
    }
}
