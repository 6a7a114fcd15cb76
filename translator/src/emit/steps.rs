//! Steps to Rust statements.

use super::body::Body;
use super::control::Turns;

use super::values::setting;
use apl_front::ir::{
    Action, Atom, Change, Consumer, Fun, Mentions, Operand, Place, Role, Selector, Step, Storage, Value, VarId,
};
use apl_front::source::Span;
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

impl Body<'_> {
    pub fn checked(&self, call: TokenStream, span: Span) -> TokenStream {
        let call = self.unit.located(call, "at", self.unit.program.chain(span));
        quote!(#call?)
    }

    /// The `Result` of `value`, which can fail. `method` adds its place.
    fn attempted(&mut self, value: &Value, method: &str, span: Span) -> TokenStream {
        let code = self.value(value);
        let Value::Kernel(kernel) = value else {
            return self.unit.located(code, method, self.unit.program.chain(span));
        };
        let mut spans = kernel.spans();
        spans.extend((kernel.consumer != Consumer::Collect).then_some(span));
        self.unit.located_among(code, &spans)
    }

    /// An `Array`.
    fn evaluated(&mut self, value: &Value, span: Span) -> TokenStream {
        if !self.can_fail(value) {
            return self.value(value);
        }
        let outcome = self.attempted(value, "at", span);
        quote!(#outcome?)
    }

    /// The value for `var`.
    pub fn bound(&mut self, var: VarId, value: &Value, span: Span) -> TokenStream {
        match value {
            Value::Load(cell) if self.storage(var) == Storage::Lent => {
                let cell = self.name(*cell);
                self.checked(quote!(#cell.lent()), span)
            }
            _ => self.evaluated(value, span),
        }
    }

    /// A `Result` that may also say that a function gave no result.
    fn outcome(&mut self, value: &Value, span: Span) -> TokenStream {
        if !self.can_fail(value) {
            let code: Vec<_> = self.value(value).into_iter().collect();
            // Reading an argument from Rust can fail, and is a `Result` already.
            return match &code[..] {
                [result @ .., TokenTree::Punct(mark)] if mark.as_char() == '?' => quote!(#(#result)*),
                _ => quote!(Ok(#(#code)*)),
            };
        }
        let may_give_none = match value {
            Value::Call(function, _) => !function.is_pure(),
            _ => matches!(value, Value::Niladic(_) | Value::Result(_) | Value::Open(..)),
        };
        self.attempted(value, if may_give_none { "through" } else { "at" }, span)
    }

    pub fn step(&mut self, step: &Step, is_tail: bool) -> TokenStream {
        let span = step.span;
        let leave = |result: TokenStream| if is_tail { result } else { quote!(return #result;) };
        let statement = match &step.action {
            Action::Let(var, value) => {
                let (code, name) = (self.bound(*var, value, span), self.name(*var));
                quote!(let #name = #code)
            }
            Action::Unpack(vars, atom) => {
                let (value, names) = (self.input(atom), vars.iter().map(|&var| self.name(var)).collect::<Vec<_>>());
                let value = self.checked(quote!(rt::unpack(#value)), span);
                quote!(let [#(#names),*] = #value)
            }
            Action::Declare(local) if self.storage(*local) == Storage::Local => {
                let name = self.name(*local);
                quote!(let mut #name: Array)
            }
            Action::Store(local, atom) if self.storage(*local) == Storage::Local => {
                let (value, name) = (self.owned(atom), self.name(*local));
                quote!(#name = #value)
            }
            Action::Declare(cell) => {
                let (name, apl_name) = (self.name(*cell), self.unit.program.variables[cell.0].name.as_deref());
                quote!(let #name = rt::Variable::new(#apl_name))
            }
            Action::Store(cell, atom) => {
                let (name, value) = (self.name(*cell), self.input(atom));
                quote!(#name.assign(#value))
            }
            Action::Update { place, change, value } => self.update(place, change, value, span),
            Action::Set(name, atom) => {
                let (name, value) = (setting(*name), self.input(atom));
                self.checked(quote!(rt::set(cx, #name, #value)), span)
            }
            Action::Write { open, writing, value } => {
                let write = self.write(open, writing, value);
                self.checked(write, span)
            }
            Action::Frame(var, frame) => self.frame(*var, frame),
            Action::Perform(value) => self.evaluated(value, span),
            Action::Prompt(atom) => {
                let value = self.input(atom);
                self.checked(quote!(rt::prompt(cx, #value)), span)
            }
            Action::Boxing(on) => quote!(cx.set_boxed(#on)),
            Action::Print(atom) | Action::Show(Value::Atom(atom)) => {
                let value = self.input(atom);
                quote!(rt::print(cx, #value)?)
            }
            Action::Show(value) => {
                let outcome = self.outcome(value, span);
                let may_be_shy = self.unit.calls.value_may_be_shy(value);
                if may_be_shy { quote!(cx.show_unless_shy(#outcome)?) } else { quote!(cx.show_result(#outcome)?) }
            }
            Action::Discard(value) => {
                let outcome = self.outcome(value, span);
                quote!(rt::discard(#outcome)?)
            }
            Action::LocaliseSetting(name) => {
                let name = setting(*name);
                quote!(let _saved = cx.localise_one(#name)?)
            }
            Action::Localise(cell) => {
                let cell = self.name(*cell);
                quote!(let _saved = #cell.localise())
            }
            Action::Guard(condition, then, otherwise) => return self.guard(condition, then, otherwise, span),
            Action::Block(label, body) => return self.labelled_block(*label, body),
            Action::Loop(label, body) => return self.repetition(*label, None, body),
            Action::For { label, item, items, counts, body } => {
                let items = self.input(items);
                let turns =
                    if *counts { self.checked(quote!(rt::count(cx, #items)), span) } else { quote!(rt::items(#items)) };
                return self.repetition(*label, Some(Turns { item: *item, turns, counts: *counts }), body);
            }
            Action::Leave(label) => return self.leave(*label),
            Action::Attempt { events, body, handler } => return self.attempt(events, body, handler, span),
            Action::Trap { events, body, handler } => return leave(self.trap(events, body, handler, span)),
            Action::Return { value, shy } => {
                let outcome = self.outcome(value, span);
                let passes_shyness = self.unit.calls.value_may_be_shy(value);
                return leave(match self.unit.calls.may_be_shy(self.id) && self.function().role == Role::Instance {
                    true if *shy => quote!(cx.shy(#outcome)),
                    true if !passes_shyness => quote!(cx.not_shy(#outcome)),
                    _ => outcome,
                });
            }
            Action::Keep(variables) => return self.keep(variables),
            Action::NoResult => return leave(quote!(Err(Error::no_result()))),
            Action::Repeat(_) | Action::Versioned(_) | Action::GiveUp(_) => {
                unreachable!("only typed code holds it, or else the head of a loop")
            }
            Action::Fail(fault) => {
                let (kind, message) = (format_ident!("{}", format!("{:?}", fault.kind)), &fault.message);
                let error = quote!(Err(Error::new(rt::ErrorKind::#kind, #message)));
                return leave(self.unit.located(error, "at", self.unit.program.chain(span)));
            }
        };
        quote!(#statement;)
    }

    fn update(&mut self, place: &Place, change: &Change, value: &Atom, span: Span) -> TokenStream {
        let target = match (place, change) {
            (Place::Fresh { old, .. }, _) => self.owned(old),
            (Place::Open(open), _) => {
                self.open_target(open, change.function().is_some_and(|function| !function.is_pure()))
            }
            (Place::Cell(cell), _)
                if self.storage(*cell) == Storage::Cell
                    && change.function().is_some_and(|function| self.may_read(function, *cell)) =>
            {
                let cell = self.name(*cell);
                quote!(#cell.through_copy())
            }
            (Place::Cell(local), _) if self.storage(*local) == Storage::Local => {
                let name = self.name(*local);
                quote!(&mut #name)
            }
            (Place::Cell(cell), _) => self.lent(*cell),
        };
        let levels = |eaches: &usize| Literal::usize_unsuffixed(*eaches);
        let (function, details) = match change {
            Change::Indexed(indices) => (quote!(rt::assign_at), vec![self.indices(indices)]),
            Change::IndexedModified(indices, function) => {
                (quote!(rt::modify_at), vec![self.indices(indices), self.function_value(function)])
            }
            Change::Selected { deep, selection, eaches } => {
                let eaches = levels(eaches);
                (quote!(rt::assign_selected), vec![quote!(#deep, #eaches), self.input(selection)])
            }
            Change::Modified { deep, selection, eaches, function } => {
                let eaches = levels(eaches);
                (
                    quote!(rt::modify_selected),
                    vec![quote!(#deep, #eaches), self.input(selection), self.function_value(function)],
                )
            }
            Change::Picked { deep, selection, path } => {
                (quote!(rt::assign_picked), vec![quote!(#deep), self.input(selection), self.optional(path.as_ref())])
            }
            Change::AlongPath(path) => (quote!(rt::assign_along), vec![self.input(path)]),
            Change::Appended => (quote!(rt::append), Vec::new()),
            Change::AppendedCells(axis) => (quote!(rt::append_cells), vec![self.optional(axis.as_ref())]),
            Change::Through(selectors, function) => {
                let selectors: Vec<_> = selectors.iter().map(|selector| self.selector(selector)).collect();
                let selectors = quote!(&[#(#selectors),*]);
                match function {
                    Some(function) => (quote!(rt::modify_through), vec![selectors, self.function_value(function)]),
                    None => (quote!(rt::assign_through), vec![selectors]),
                }
            }
            Change::Amended { operand: Operand::Array(values), .. } => (quote!(rt::amend), vec![self.input(values)]),
            Change::Amended { operand: Operand::Function(function), left } => {
                (quote!(rt::amend_by), vec![self.function_value(function), self.optional(left.as_ref())])
            }
        };
        let value = self.input(value);
        let change = self.checked(quote!(#function(cx, #target, #(#details,)* #value)), span);
        let Place::Fresh { new, .. } = place else { return change };
        let new = self.name(*new);
        quote!(let #new = #change)
    }

    fn selector(&mut self, selector: &Selector) -> TokenStream {
        match selector {
            Selector::Brackets(indices) => {
                let indices = indices.iter().map(|index| self.optional(index.as_ref()));
                quote!(rt::Selector::Brackets([#(#indices),*].into()))
            }
            Selector::Call { function, axis, left } => {
                let name = format_ident!("{}", format!("{function:?}"));
                let (axis, left) = (self.optional(axis.as_ref()), self.optional(left.as_ref()));
                quote!(rt::Selector::#name(#axis, #left))
            }
        }
    }

    /// Whether a call of `function` could use `cell`. An operand of the enclosing dop could use anything.
    fn may_read(&self, function: &Fun, cell: VarId) -> bool {
        let is_operand = |var| matches!(self.storage(var), Storage::Function | Storage::DynFunction);
        self.unit.calls.reads(&Mentions::of_function(function)).any(|var| var == cell || is_operand(var))
    }
}
