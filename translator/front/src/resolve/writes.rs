//! Expressions that assign Rust's variables.

use super::declarations::{Declarations, Writes};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use crate::ir::{Action, Atom, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Statement, Term, TermKind};
use apl_language::{Class, FIELD_MARK, Primitive};

fn is_array(term: &Term, declarations: &Declarations) -> bool {
    match &term.kind {
        TermKind::Numbers(run) => run.len() == 1,
        TermKind::Name(name) => !name.starts_with(['⎕', '#']) && !declarations.closures.contains(name),
        TermKind::Paren(inner) => is_itemwise(inner, declarations),
        _ => false,
    }
}

/// Whether `terms` are scalar functions between single numbers and names, with no strand and no train.
fn is_itemwise(terms: &[Term], declarations: &Declarations) -> bool {
    let is_value = |at: usize| terms.get(at).is_some_and(|term| is_array(term, declarations));
    let is_fit = |(at, term): (usize, &Term)| match term.primitive() {
        Some(function) => {
            function.yields(1 + usize::from(at > 0 && is_value(at - 1))).is_some() && at + 1 < terms.len()
        }
        None => is_value(at) && !is_value(at + 1),
    };
    !terms.is_empty() && terms.iter().enumerate().all(is_fit)
}

/// The mistake of assigning a field of `self` that is only lent.
pub(super) fn lent_field(name: &str, span: Span, declarations: &Declarations) -> Fault {
    let name = name.replace(FIELD_MARK, ".");
    let help = if declarations.result.is_some() { "take `&mut self`".into() } else { format!("pass `mut {name}`") };
    Fault::syntax(format!("this assigns `{name}`, which is not mutable here"), span).with_help(help)
}

pub(super) fn writes(statements: &[Statement], declarations: &Declarations, fields: &[(String, Span)]) -> Writes {
    let mut targets = declarations.targets.clone();
    targets.extend(fields.iter().map(|field| field.0.clone()));
    targets.sort();
    targets.dedup();
    let assigns = |terms: &[Term]| {
        let arrow = terms.iter().position(|term| term.is_glyph('←'));
        // In `x f←y`, all that comes between the target and the arrow is a function.
        let is_function = |term: &Term| !matches!(term.kind, TermKind::Numbers(_) | TermKind::Text(_));
        arrow.is_some_and(|arrow| {
            matches!(terms[0].kind, TermKind::Name(_) | TermKind::Paren(_)) && terms[..arrow].iter().all(is_function)
        })
    };
    let lacks_value = match (declarations.result.as_deref(), statements.last()) {
        (Some(result), _) => result == "()",
        (None, Some(Statement::Plain(last))) => assigns(last),
        _ => true,
    };
    let is_itemwise = match (statements, &targets[..]) {
        ([Statement::Plain(terms)], [target]) if lacks_value && terms[0].name() == Some(target) => match &terms[1..] {
            [arrow, value @ ..] if arrow.is_glyph('←') => is_itemwise(value, declarations),
            [function, arrow, value @ ..] => {
                let is_scalar = function.primitive().is_some_and(|function: Primitive| function.yields(2).is_some());
                is_scalar && arrow.is_glyph('←') && is_itemwise(value, declarations)
            }
            _ => false,
        },
        _ => false,
    };
    Writes { targets, lacks_value, is_itemwise }
}

impl Resolver<'_> {
    pub(super) fn writing(&mut self, statements: &[Statement], writes: &Writes) -> Outcome<()> {
        self.prepare_top_level(statements);
        let name = |name: &String| Node { kind: NodeKind::Name(name.clone()), class: Class::Array, span: Span::START };
        // A target that a control structure or a dfn changes has a cell, which starts with Rust's value.
        for target in &writes.targets {
            if self.find(target).is_some() || self.scopes[0].changeable.contains(target) {
                let value = Atom::Var(self.host(target));
                self.assign_name(target, value, Span::START)?;
            }
        }
        let value = match statements.split_last() {
            Some((Statement::Plain(last), others)) => {
                self.top_statements(others)?;
                Some(self.phrase_array(last)?).filter(|_| !writes.lacks_value)
            }
            _ if writes.lacks_value => self.top_statements(statements).map(|()| None)?,
            _ => return Err(Fault::syntax("the APL must end with an expression", Span::START)),
        };
        let mut values = vec![value.unwrap_or(Atom::int(0))];
        for target in &writes.targets {
            values.push(self.array(&name(target))?);
        }
        self.push(Action::Return { value: Value::Strand(values), shy: false }, Span::START);
        Ok(())
    }
}
