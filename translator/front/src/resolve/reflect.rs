//! The system functions that take names or code as text. What is literal is settled at translation, where it can be.

use super::meaning::Binding;
use super::resolver::Resolver;
use super::usage::{MAX_EXECUTE_DEPTH, Sign};
use crate::ir::{Action, Atom, Fun, Holder, Operand, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Statement, lex_text, parse_text};
use apl_language::{Class, ErrorKind, Operator, Primitive, is_name};

pub(super) fn literal_text(atom: &Atom) -> Option<String> {
    match atom {
        Atom::Char(character) => Some(character.to_string()),
        Atom::Text(text) => Some(text.clone()),
        _ => None,
    }
}

/// Makes the `⍎` that gives `value`, if one does, the `wider` kind that may give a function or branch.
pub(super) fn widen_evaluation(value: &mut Value, wider: Primitive) {
    let Value::Call(function, _) = value else { return };
    let mut function = function;
    while let Fun::Derived(Operator::Seeing | Operator::Inside, operands) = function {
        let Operand::Function(inner) = &mut operands[0] else { return };
        function = inner;
    }
    if function.is(Primitive::Evaluate) {
        *function = Fun::Primitive(wider);
    }
}

impl Resolver<'_> {
    /// The value of a call, if it needs no lookup of text at run time, or is not simply the primitive's.
    pub(super) fn reflect(
        &mut self,
        function: Primitive,
        a: Option<&Atom>,
        w: &Atom,
        span: Span,
    ) -> Outcome<Option<Value>> {
        // Evaluated text is no slower for leaving it all to run time.
        let text = literal_text(w).filter(|_| self.tables.is_none() || function == Primitive::NameClass);
        Ok(Some(match (function, a, text) {
            (Primitive::Execute, None, Some(text)) => self.execute(&text, span)?,
            (Primitive::Execute, Some(a), text) => {
                let space_of = self.seeing(Primitive::SpaceOf);
                let spaces = self.atom(Value::Call(space_of, vec![a.clone()]), span);
                match text {
                    Some(text) => self.execute_in(spaces, &text, span)?,
                    None => Value::Call(self.execute_inside(spaces), vec![w.clone()]),
                }
            }
            (Primitive::NameClass, None, Some(name)) => return Ok(self.name_class(name.trim())),
            // A name of Rust's is in no table.
            (Primitive::NewSpace, None, Some(name))
                if self.hosts.is_some() && is_name(&name) && self.find(&name).is_none() =>
            {
                let value = self.execute(&name, span)?;
                Value::Namespace(vec![name], vec![self.atom(value, span)])
            }
            (Primitive::Index, _, _) if self.survey.has(Sign::HasDefaultProperty) || self.tables.is_some() => {
                let w = self.primitive(Primitive::Defaulted, [w.clone()], span);
                Value::call(function, a.cloned().into_iter().chain([w]))
            }
            _ => return Ok(None),
        }))
    }

    /// A primitive, made to look names up as the current code does. `⍎` runs code only where that is allowed.
    pub(super) fn seeing(&mut self, function: Primitive) -> Fun {
        let function = match function {
            Primitive::Execute if self.options.eval => Primitive::Evaluate,
            Primitive::EvaluateLine if !self.options.eval => Primitive::Execute,
            _ => function,
        };
        self.program.evaluates |= function.evaluates();
        match function.properties().takes_names.then(|| self.holder()) {
            Some(Holder::Lexical(frame)) => {
                Fun::Derived(Operator::Seeing, vec![function.into(), Operand::Array(frame)])
            }
            _ => Fun::Primitive(function),
        }
    }

    /// `spaces.⍎`, which is applied once in each, to the whole of its argument.
    fn execute_inside(&mut self, spaces: Atom) -> Fun {
        Fun::Derived(Operator::Inside, vec![Operand::Function(self.seeing(Primitive::Execute)), Operand::Array(spaces)])
    }

    pub(super) fn execute_in(&mut self, spaces: Atom, text: &str, span: Span) -> Outcome<Value> {
        self.in_spaces(spaces, None, span, |resolver, _| {
            resolver.execute(text, span).map(|value| resolver.push(Action::Return { value, shy: false }, span))
        })
    }

    fn execute(&mut self, text: &str, span: Span) -> Outcome<Value> {
        let tokens = lex_text(text).map_err(|fault| Fault { span, ..fault })?;
        self.refuse_extensions_in(&tokens, span);
        let statements = parse_text(text, &|_| span)?;
        let Some((Statement::Plain(last), others)) = statements.split_last() else {
            let nothing = Value::call(Primitive::Execute, [Atom::Text(String::new())]);
            return statements.iter().try_for_each(|statement| self.top_statement(statement)).map(|()| nothing);
        };
        if self.execute_depth >= MAX_EXECUTE_DEPTH {
            return Err(Fault::new(ErrorKind::Limit, format!("`⍎` nests more than {MAX_EXECUTE_DEPTH} deep"), span));
        }
        self.execute_depth += 1;
        let value = others.iter().try_for_each(|statement| self.top_statement(statement)).and_then(|()| {
            if self.holds_doubt(last) {
                return self.phrase_array(last).map(Value::Atom);
            }
            let node = self.bind(last)?;
            match (node.is_assignment(), node.class) {
                (true, Class::Array) => Ok(Value::call(Primitive::Hide, [self.array(&node)?])),
                (true, _) => self.code(&node).map(|_| Value::call(Primitive::Execute, [Atom::Text(String::new())])),
                (false, Class::Function) if self.executes_code => {
                    let code = self.code(&node)?;
                    self.boxed(&code, node.class, span).map(Value::Atom)
                }
                _ => self.value(&node),
            }
        });
        self.execute_depth -= 1;
        value
    }

    /// `⎕NC` of a literal name, unless only a table can tell.
    fn name_class(&mut self, name: &str) -> Option<Value> {
        let is_special = matches!(name, "⍺" | "⍵" | "⍺⍺" | "⍵⍵");
        if !is_name(name) && !is_special {
            return None;
        }
        let class = match self.find(name).map(|found| found.0) {
            None => 0,
            Some(Binding::Cell(cell)) => return Some(Value::NameClass(cell)),
            Some(Binding::Array(value)) => return Some(Value::call(Primitive::ClassOfValue, [value])),
            Some(Binding::Label(_)) => 1,
            Some(Binding::Namespace(_)) => 9,
            Some(Binding::Code(_, Class::Array | Class::Function)) => 3,
            Some(Binding::Code(..)) => 4,
            Some(_) => return None,
        };
        Some(Value::Atom(Atom::int(class)))
    }
}
