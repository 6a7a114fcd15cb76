//! The expressions of a typed version.

use super::bounds::with_small_constant;
use super::types::{Item, Typed, as_machine, assembled, constant, converted, group, machine_type, rust_type};
use super::version::Version;
use crate::emit::literal;
use crate::emit::names::ident;
use crate::lowering::{Coordinates, Gives, Lowering, Part, yielded};
use apl_front::ir::{Action, Atom, FnId, Form, Fun, Machine, Operand, Role, Slot, Value, VarId};
use apl_language::Method;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

impl Version<'_> {
    /// An atom's own value. For an array this is a place, not a value that can be moved.
    fn plain(&mut self, atom: &Atom) -> TokenStream {
        match (atom, self.form_of(atom)) {
            (Atom::Var(var), _) => {
                self.body.nested.get(var).cloned().unwrap_or_else(|| self.name(*var).into_token_stream())
            }
            (_, Form::Array) => self.body.owned(atom),
            (_, form) => self.atom(atom, &form),
        }
    }

    /// An `&Array`.
    pub fn array(&mut self, atom: &Atom) -> TokenStream {
        let code = converted((self.plain(atom), self.form_of(atom)), &Form::Array);
        let is_reference = atom.var().is_some_and(|var| self.body.borrowed.contains(&var));
        if is_reference { code } else { quote!(&#code) }
    }

    /// A reference to an array whose items are looked up.
    pub fn table(&mut self, array: &Atom) -> TokenStream {
        let table = array.var().and_then(|var| self.tables.get(&var)).map(|table| quote!(&#table));
        table.unwrap_or_else(|| self.array(array))
    }

    /// The value of `atom` in the form that is `wanted`.
    pub fn atom(&mut self, atom: &Atom, wanted: &Form) -> TokenStream {
        match (atom.var(), self.form_of(atom), wanted) {
            (Some(_), Form::Array, Form::Array) => {
                let name = self.plain(atom);
                quote!(#name.clone())
            }
            (None, _, Form::Array) => self.body.owned(atom),
            (None, form, _) if form.join(wanted) != Form::Array => {
                let parts = self.lowerer.parts(atom).unwrap_or_default();
                self.parts(&parts, wanted)
            }
            (_, form, _) => converted((self.plain(atom), form), wanted),
        }
    }

    pub fn part(&mut self, Part { atom, at, machine }: Part<'_>, wanted: Machine) -> TokenStream {
        let code = match atom {
            Atom::Number(number) => return constant(*number, wanted),
            Atom::Numbers(numbers) => return constant(numbers[at], wanted),
            Atom::Char(character) => quote!(#character),
            _ => {
                let (whole, at) = (self.plain(atom), Literal::usize_unsuffixed(at));
                if matches!(self.form_of(atom), Form::Scalar(_)) { whole } else { quote!(#whole.#at) }
            }
        };
        as_machine((code, machine), wanted)
    }

    fn parts(&mut self, parts: &[Part<'_>], form: &Form) -> TokenStream {
        let wanted = match form {
            Form::Enclosed(items) => items,
            _ => form.items().unwrap_or_default(),
        };
        assembled(parts.iter().zip(wanted).map(|(&part, &wanted)| (self.part(part, wanted), wanted)).collect(), form)
    }

    /// The only number of a scalar, a strand or an array.
    pub fn single(&mut self, atom: &Atom) -> TokenStream {
        match self.lowerer.parts(atom) {
            Some(parts) => self.part(parts[0], parts[0].machine),
            None => self.atom(atom, &Form::Scalar(Machine::Int)),
        }
    }

    pub fn coordinates(&mut self, place: &Coordinates<'_>) -> TokenStream {
        let indices = place.iter().map(|&index| self.part(index, Machine::Int));
        quote!([#(#indices),*])
    }

    /// A value for a parameter or a captured variable of a function's version.
    pub fn passed(&mut self, atom: &Atom, parameter: VarId) -> TokenStream {
        match Atom::Var(parameter).form(&self.unit.program.forms) {
            None | Some(Form::Array) => self.array(atom),
            Some(form) => self.atom(atom, &form),
        }
    }

    fn arguments(&mut self, id: FnId, arguments: &[Atom]) -> Vec<TokenStream> {
        let parameters = self.unit.typed_arguments(id);
        let arguments = &arguments[arguments.len() - parameters.len()..];
        arguments.iter().zip(parameters).map(|(atom, &parameter)| self.passed(atom, parameter)).collect()
    }

    fn call(&mut self, id: FnId, arguments: &[TokenStream]) -> Typed {
        let unit = self.unit;
        let (name, captures) =
            (&unit.typed_names[&id], unit.calls.captures(id).iter().map(|&var| self.passed(&Atom::Var(var), var)));
        (quote!(#name(cx.call()?, #(#captures,)* #(#arguments),*)?), unit.program.forms[&Slot::Result(id)].clone())
    }

    /// `f⍣n` or `f⍣g`, as a loop that changes `right`.
    fn power(&mut self, step: FnId, limit: &Operand, arguments: &[Atom]) -> Typed {
        let (unit, mut arguments) = (self.unit, self.arguments(step, arguments));
        let form_of = |var: &VarId| unit.program.forms[&Slot::Var(*var)].clone();
        let state = unit.typed_arguments(step).last().map_or(Form::Array, form_of);
        let start = arguments.last_mut().map(|last| std::mem::replace(last, quote!(right)));
        let (next, form) = (converted(self.call(step, &arguments), &state), rust_type(&state));
        let test = match (limit, limit.instance()) {
            (Operand::Array(count), _) => {
                let count = self.single(count);
                return (
                    quote!({ let mut right: #form = #start; for _ in cx.times(#count)? { right = #next; } right }),
                    state,
                );
            }
            (_, Some(test)) => {
                let sides = unit.typed_arguments(test).iter().rev().zip([quote!(right), quote!(left)]).rev();
                let side =
                    |(var, side): (&VarId, _)| match (converted((side, state.clone()), &form_of(var)), form_of(var)) {
                        (code, Form::Array) => quote!(&#code),
                        (code, _) => code,
                    };
                converted(self.call(test, &sides.map(side).collect::<Vec<_>>()), &Form::Scalar(Machine::Int))
            }
            _ if let Form::Strand(items) = &state => {
                let at = (0..items.len()).map(Literal::usize_unsuffixed);
                quote!(#(cx.eq(left.#at, right.#at))&*)
            }
            _ => quote!(cx.eq(left, right)),
        };
        let repetition = quote!(loop { let left = #next; if cx.holds(#test)? { break left; } right = left; });
        (quote!({ let mut right: #form = #start; #repetition }), state)
    }

    /// A scalar function of some items.
    fn applied(&mut self, method: Method, arguments: &[Part<'_>]) -> Item {
        let widest = arguments.iter().map(|part| part.machine).max().unwrap_or(Machine::Int);
        let (taken, given) = (widest.through(method).0, yielded(method, arguments).unwrap_or(Machine::Int));
        let atoms: Vec<_> = arguments.iter().map(|part| part.atom.clone()).collect();
        let small = with_small_constant(&atoms).map(|(constant, at)| (literal::int(constant), arguments[at]));
        let code = match (method, arguments, small) {
            (_, &[a, w], _) if widest == Machine::Char => {
                let (a, w) = (self.part(a, widest), self.part(w, widest));
                if method == Method::Eq { quote!(i64::from(#a == #w)) } else { quote!(i64::from(#a != #w)) }
            }
            (Method::Abs, &[w], _) if widest == Machine::Complex => {
                let w = self.part(w, widest);
                quote!(cx.modulus(#w))
            }
            (Method::Mul, _, Some((factor, other))) => {
                let other = self.part(other, taken);
                quote!(cx.scale(#factor, #other))
            }
            (Method::Add, _, Some((offset, other)))
                if other.atom.var().is_some_and(|var| self.bounds.scaled.contains(&var)) =>
            {
                let other = self.part(other, taken);
                quote!(cx.offset(#offset, #other))
            }
            (Method::Mul, &[a, w], _) if (a.atom, a.at) == (w.atom, w.at) => {
                let w = self.part(w, taken);
                quote!(cx.square(#w))
            }
            _ => {
                let (name, arguments) = (ident(method.name()), arguments.iter().map(|&part| self.part(part, taken)));
                quote!(cx.#name(#(#arguments),*))
            }
        };
        (code, given)
    }

    /// A reduction, from right to left.
    fn total(&mut self, total: Method, term: Option<Method>, items: &[Vec<Part<'_>>]) -> Option<Item> {
        let terms = items.iter().map(|parts| match term {
            Some(term) => self.applied(term, parts),
            None => (self.part(parts[0], parts[0].machine), parts[0].machine),
        });
        terms.rev().reduce(|so_far, term| combined(total, term, so_far))
    }

    fn looked_up(&mut self, array: &Atom, places: &[Coordinates<'_>], is_disclosed: bool, wanted: &Form) -> Typed {
        let (array, places): (_, Vec<_>) =
            (self.table(array), places.iter().map(|place| self.coordinates(place)).collect());
        let item = |(place, form): (&TokenStream, TokenStream)| quote!(cx.item::<#form, _>(#array, #place)?);
        let code = match (&places[..], wanted) {
            ([place], Form::Array) if is_disclosed => quote!(cx.picked(#array, #place)?),
            ([place], Form::Array) => quote!(cx.indexed(#array, #place)?),
            (_, Form::Strand(items)) if !is_disclosed => assembled(
                places.iter().zip(items.iter().copied().map(machine_type)).map(item).zip(items.clone()).collect(),
                wanted,
            ),
            _ => group(places.iter().zip([rust_type(wanted)]).map(item)),
        };
        (code, wanted.clone())
    }

    /// A step that is written as it is in general code.
    fn general(&mut self, value: &Value) -> Typed {
        let (mut action, mut boxed) = (Action::Discard(value.clone()), Vec::new());
        for var in action.inputs_mut().0.into_iter().filter_map(|atom| atom.var()) {
            if self.form(var) != Form::Array {
                boxed.push((var, self.atom(&Atom::Var(var), &Form::Array)));
            }
        }
        let outer = std::mem::replace(&mut self.body.nested, boxed.into_iter().collect());
        let code = match value {
            Value::Call(function @ Fun::Defined { .. }, arguments) if let Some(id) = function.instance() => {
                let taken = self.unit.program.functions[id.0].arguments.len();
                let (name, arguments) =
                    (self.unit.function_name(id), self.body.all_owned(&arguments[arguments.len() - taken..]));
                let captures = self.unit.calls.captures(id).iter().map(|var| &self.passed_on[var]);
                let context = (self.unit.program.functions[id.0].role != Role::Constant).then(|| quote!(cx,));
                quote!(#name(#context #(#captures,)* #(#arguments),*))
            }
            _ => self.body.value(value),
        };
        self.body.nested = outer;
        (if self.body.can_fail(value) { quote!(#code.ok()?) } else { code }, Form::Array)
    }

    /// The result of a step, in the form that is `wanted`.
    pub fn value(&mut self, value: &Value, wanted: &Form) -> TokenStream {
        let (lowering, gives) = self.lowerer.value(value).expect("the optimiser leaves only steps that can be lowered");
        let (form, is_vector) = match gives {
            Gives::Form(form) => (form, false),
            gives => (wanted.clone(), matches!(gives, Gives::Vector(_))),
        };
        let typed = match lowering {
            Lowering::Copy(Atom::Var(cell)) if self.optional.contains(&cell) => {
                let name = self.name(cell);
                (if form == Form::Array { quote!(#name.clone()?) } else { quote!(#name?) }, form)
            }
            Lowering::Copy(atom) => return self.atom(&atom, wanted),
            Lowering::Arithmetic(method, items) => {
                (assembled(items.iter().map(|arguments| self.applied(method, arguments)).collect(), &form), form)
            }
            Lowering::Matches { pairs, is_negated } => {
                let tests =
                    pairs.iter().map(|pair| self.applied(if is_negated { Method::Ne } else { Method::Eq }, pair).0);
                (if is_negated { quote!(#(#tests)|*) } else { quote!(#(#tests)&*) }, form)
            }
            Lowering::Parts(parts) => (self.parts(&parts, &form), form),
            Lowering::Total(total, term, items) => {
                (assembled(Vec::from_iter(self.total(total, term, &items)), &form), form)
            }
            Lowering::Among(items, indices) => {
                let machine = form.items().map_or(Machine::Int, |items| items[0]);
                let items: Vec<_> = items.into_iter().map(|item| self.part(item, machine)).collect();
                let indices = indices.into_iter().map(|index| self.part(index, Machine::Int));
                (
                    assembled(
                        indices.map(|index| (quote!(cx.among([#(#items),*], #index)?), machine)).collect(),
                        &form,
                    ),
                    form,
                )
            }
            Lowering::Count(count) => (literal::int(count as i64), form),
            Lowering::Tally(array) => {
                let (is_prepared, array) =
                    (array.var().is_some_and(|var| self.tables.contains_key(&var)), self.table(array));
                (if is_prepared { quote!(cx.length(#array)?) } else { quote!(cx.tally(#array)) }, form)
            }
            Lowering::Row(matrix, row) if form != Form::Array => {
                let (matrix, row, rust) = (self.table(matrix), self.part(row, Machine::Int), rust_type(&form));
                (quote!(cx.row::<#rust>(#matrix, #row)?), form)
            }
            Lowering::Items { array, places, is_disclosed } if !(is_vector && form == Form::Array) => {
                self.looked_up(array, &places, is_disclosed, &form)
            }
            Lowering::Call(id, arguments) => {
                let arguments = self.arguments(id, arguments);
                self.call(id, &arguments)
            }
            Lowering::Power(step, limit, arguments) => self.power(step, limit, arguments),
            Lowering::General { .. } | Lowering::Row(..) | Lowering::Items { .. } => self.general(value),
        };
        converted(typed, wanted)
    }
}

/// `a f w`, of two numbers.
pub(super) fn combined(method: Method, a: Item, w: Item) -> Item {
    let (name, (taken, given)) = (ident(method.name()), a.1.max(w.1).through(method));
    let (a, w) = (as_machine(a, taken), as_machine(w, taken));
    (quote!(cx.#name(#a, #w)), given)
}
