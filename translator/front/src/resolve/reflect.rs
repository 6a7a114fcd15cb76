//! `⍎`, `⎕NC` and `⎕NS` of literal text, which are settled at translation.

use super::meaning::{Binding, Class};
use super::node::NodeKind;
use super::resolver::Resolver;
use crate::ir::{Atom, Value};
use crate::language::{Number, Primitive, continues_name};
use crate::source::{Fault, Kind, Outcome, Span};
use crate::syntax::{Statement, lex_text, parse};

const MAX_EXECUTE_DEPTH: usize = 100;

pub(super) fn literal_text(atom: &Atom) -> Option<String> {
    match atom {
        Atom::Char(character) => Some(character.to_string()),
        Atom::Text(text) => Some(text.clone()),
        _ => None,
    }
}

impl Resolver {
    pub(super) fn execute(&mut self, text: &str, span: Span) -> Outcome<Value> {
        let tokens = lex_text(text).map_err(|fault| Fault { span, ..fault })?;
        self.refuse_extensions_in(&tokens, span);
        let statements = parse(tokens.into_iter().map(|(token, _)| (token, span)).collect())?;
        let Some((Statement::Plain(last), others)) = statements.split_last() else {
            return Err(Fault::unsupported("`⍎` of text that does not end in an expression", span));
        };
        if self.execute_depth >= MAX_EXECUTE_DEPTH {
            return Err(Fault::new(Kind::Limit, format!("`⍎` nests more than {MAX_EXECUTE_DEPTH} deep"), span));
        }
        self.execute_depth += 1;
        let value = others.iter().try_for_each(|statement| self.top_statement(statement)).and_then(|()| {
            let node = self.bind(last)?;
            match node.kind {
                NodeKind::Assign { .. } => Ok(Value::call(Primitive::Hide, [self.array(&node)?])),
                _ => self.value(&node),
            }
        });
        self.execute_depth -= 1;
        value
    }

    /// `⎕NS` with a literal name to create, or a literal name to copy.
    pub(super) fn new_space(&mut self, name: Option<String>, w: Atom, span: Span) -> Outcome<Value> {
        let value = match literal_text(&w).filter(|member| !member.is_empty()) {
            Some(member) => Value::Namespace(
                vec![member.clone()],
                vec![{
                    let value = self.execute(&member, span)?;
                    self.atom(value, span)
                }],
            ),
            None => Value::call(Primitive::NewSpace, [w]),
        };
        let Some(name) = name else { return Ok(value) };
        if self.find(&name).is_some() || name.is_empty() || !name.chars().all(continues_name) {
            return Err(Fault::unsupported("`⎕NS` into anything but a new, plain name", span));
        }
        let space = self.atom(value, span);
        self.assign_name(&name, space, span)?;
        Ok(Value::call(Primitive::Hide, [Atom::Text(format!("#.{name}"))]))
    }

    pub(super) fn name_class(&mut self, name: &str, span: Span) -> Outcome<Value> {
        let class = match self.find(name.trim()).map(|found| found.0) {
            None => 0,
            Some(Binding::Cell(cell)) => return Ok(Value::NameClass(cell)),
            Some(Binding::Array(_)) => 2,
            Some(Binding::Namespace(_)) => 9,
            Some(Binding::Code(_, Class::MonadicOperator | Class::DyadicOperator)) => 4,
            Some(Binding::Code(..)) => 3,
            Some(Binding::Unsettled) => {
                return Err(Fault::unsupported("`⎕NC` of a name that a control structure defines", span));
            }
        };
        Ok(Value::Atom(Atom::Number(Number::Int(class))))
    }
}
