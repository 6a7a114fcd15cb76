//! The value of one step.

use super::calls::{Activation, call};
use super::definitions::Definition;
use super::dispatch;
use super::functions::Closure;
use crate::op::assign;
use crate::program::names;
use crate::{Array, Error, Function, Result, prim};
use apl_front::ir::{Fun, Operand, Step, Table, Value};
use apl_language::Operator;

impl Activation<'_> {
    fn table(&self, table: &Table) -> Result<Array> {
        let all = |parts: &[Table]| parts.iter().map(|part| self.table(part)).collect::<Result<Vec<_>>>();
        match table {
            Table::Atom(atom) => Ok(self.atom(atom)),
            Table::Strand(items) => all(items).map(Array::strand),
            Table::Block(cells) => prim::block(all(cells)?),
            Table::Namespace(members, values) => {
                names::namespace(self.cx, members.iter().map(String::as_str).zip(all(values)?))
            }
        }
    }

    /// What `value` calls and with what, if that is a dfn of evaluated text.
    pub fn defined_call(&mut self, value: &Value, step: &Step) -> Result<Option<(Closure, Vec<Array>)>> {
        let call = match value {
            Value::Call(Fun::Defined { monadic, dyadic, operands }, arguments)
                if let Some(id) = monadic.or(*dyadic) =>
            {
                (self.closure(id, operands)?, self.atoms(arguments))
            }
            Value::Call(Fun::Derived(Operator::Held, operands), arguments)
                if let [Operand::Array(reference)] = &operands[..]
                    && let Some(definition) = names::definition_of(&self.atom(reference))
                        .and_then(|code| code.evaluated.clone()?.downcast::<Definition>().ok()) =>
            {
                definition.prepare(self.cx, &[], self.atoms(arguments))?
            }
            _ => return Ok(None),
        };
        self.release(step);
        Ok(Some(call))
    }

    /// The context says afterwards whether it is shy.
    pub fn value(&mut self, value: &Value, step: &Step) -> Result<Array> {
        let outcome = match self.defined_call(value, step)? {
            Some((closure, arguments)) => call(self.cx, closure, arguments),
            None => self.plain_value(value, step),
        };
        let is_defined = matches!(value, Value::Call(Fun::Defined { .. }, _));
        if is_defined || self.unit.calls.value_may_be_shy(value) { outcome } else { self.cx.not_shy(outcome) }
    }

    fn plain_value(&mut self, value: &Value, step: &Step) -> Result<Array> {
        let cx = self.cx;
        match value {
            Value::Call(function, arguments) => {
                let shared;
                let function: &dyn Function = match function {
                    Fun::Primitive(primitive) if !self.cx.settings().is_decimal => dispatch::primitive(*primitive)?,
                    _ => {
                        shared = self.function(function)?;
                        &shared
                    }
                };
                let (w, a) = arguments.split_last().ok_or_else(Error::no_result)?;
                let (a, w) = (self.optional(a.first()), self.atom(w));
                self.release(step);
                function.call(cx, a, w)
            }
            Value::Atom(atom) => Ok(self.atom(atom)),
            Value::Strand(items) => Ok(Array::strand(self.atoms(items))),
            Value::Block(cells) => prim::block(self.atoms(cells)),
            Value::Table(table) => self.table(table),
            Value::Niladic(niladic) => dispatch::niladic(cx, *niladic),
            Value::Setting(setting) => cx.get(*setting),
            Value::Load(cell) => self.cell(*cell).get(),
            Value::Result(cell) => self.cell(*cell).result(),
            Value::NameClass(cell) => Ok(self.cell(*cell).name_class()),
            Value::Namespace(members, values) => {
                names::namespace(cx, members.iter().map(String::as_str).zip(self.atoms(values)))
            }
            Value::Open(open, reading) => self.read(open, reading),
            Value::Boxed(boxed) => self.boxed(boxed),
            Value::HasClass(value, wanted) => names::HasClass(*wanted).monadic(cx, self.atom(value)),
            Value::Index(array, indices) => prim::select(cx, &self.atom(array), &self.indices(indices)),
            Value::Positions { array, deep } => assign::positions(&self.atom(array), *deep),
            Value::Kernel(_) | Value::Stream(..) | Value::JoinAlong { .. } => {
                unreachable!("only the optimiser makes it")
            }
        }
    }
}
