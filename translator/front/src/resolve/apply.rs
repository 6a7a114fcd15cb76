//! Calls. This is the one place where trains and compositions are expanded into plain calls.

use super::meaning::{Code, Entity};
use super::reflect::literal_text;
use super::resolver::Resolver;
use crate::ir::{Atom, Fun, Value, VarId};
use crate::source::{Fault, Outcome, Span};
use Entity::{Array as A, Code as F};
use Valence::{Dyadic, Monadic};
use apl_language::{ErrorKind, Primitive, Symbol, Valence};

/// These keep the generated code within what rustc accepts.
const MAX_TACIT_DEPTH: usize = 100;
const MAX_TACIT_SIZE: usize = 20_000;

/// Counts the parts of `code` against `budget`.
fn fits(code: &Code, depth: usize, budget: &mut usize) -> bool {
    *budget = budget.saturating_sub(1);
    depth < MAX_TACIT_DEPTH
        && *budget > 0
        && match code {
            // A long train leans right, and is expanded in a row rather than nested.
            Code::Train(parts) | Code::Derived(_, parts) => parts.iter().enumerate().all(|(at, part)| {
                let step = usize::from(!matches!(code, Code::Train(_)) || at + 1 < parts.len());
                match part {
                    F(part) => fits(part, depth + step, budget),
                    A(_) => true,
                }
            }),
            Code::Outer(inner) | Code::Axis(inner, _) | Code::Within(inner, _) => fits(inner, depth + 1, budget),
            Code::Named(tacit) => fits(&tacit.code, depth, budget),
            _ => true,
        }
}

pub(super) fn check_size(code: &Code, span: Span) -> Outcome<()> {
    let message =
        || format!("the function nests more than {MAX_TACIT_DEPTH} operators, or has more than {MAX_TACIT_SIZE} parts");
    if fits(code, 0, &mut { MAX_TACIT_SIZE }) { Ok(()) } else { Err(Fault::new(ErrorKind::Limit, message(), span)) }
}

impl Resolver<'_> {
    pub(super) fn apply(&mut self, code: &Code, a: Option<Atom>, w: Atom, span: Span) -> Outcome<Value> {
        let valence = if a.is_some() { Dyadic } else { Monadic };
        match code {
            Code::Primitive(Primitive::Right) => return Ok(Value::Atom(w)),
            Code::Primitive(primitive) if self.in_dialect(*primitive, valence) == Primitive::Left => {
                return Ok(Value::Atom(a.unwrap_or(w)));
            }
            Code::Primitive(primitive) if let Some(value) = self.reflect(*primitive, a.as_ref(), &w, span)? => {
                return Ok(value);
            }
            Code::Within(inner, spaces)
                if let (Code::Primitive(Primitive::Execute), None, Some(text)) = (&**inner, &a, literal_text(&w)) =>
            {
                return self.execute_in(spaces.clone(), &text, span);
            }
            Code::Train(tines) => {
                if let [left @ .., F(middle), F(right)] = &tines[..] {
                    let right = self.applied(right, a.clone(), w.clone(), span)?;
                    let left = match left {
                        [F(left)] => Some(self.applied(left, a, w, span)?),
                        [A(left)] => Some(left.clone()),
                        _ => None,
                    };
                    return self.apply(middle, left, right, span);
                }
            }
            Code::Derived(operator, operands) => {
                if let Code::Operator(symbol) = **operator
                    && let Some(value) = self.compose(symbol, operands, a.clone(), w.clone(), span)?
                {
                    return Ok(value);
                }
            }
            _ => {}
        }
        let function = self.as_value(code, valence, span)?;
        let ignores_left = matches!(function, Fun::Defined { dyadic: Some(id), .. } if self.program.functions[id.0].arguments.len() == 1);
        Ok(Value::Call(function, a.filter(|_| !ignores_left).into_iter().chain([w]).collect()))
    }

    /// Applies `code` to a function's parameters.
    pub(super) fn apply_to(&mut self, code: &Code, parameters: &[VarId], span: Span) -> Outcome<Value> {
        match parameters.split_last() {
            Some((&w, a)) => self.apply(code, a.first().copied().map(Atom::Var), Atom::Var(w), span),
            None => self.niladic(code, span),
        }
    }

    pub(super) fn applied(&mut self, code: &Code, a: Option<Atom>, w: Atom, span: Span) -> Outcome<Atom> {
        let value = self.apply(code, a, w, span)?;
        Ok(self.atom(value, span))
    }

    fn compose(
        &mut self,
        symbol: Symbol,
        operands: &[Entity],
        a: Option<Atom>,
        w: Atom,
        span: Span,
    ) -> Outcome<Option<Value>> {
        let (function, a, w) = match (symbol, operands) {
            (Symbol::Commute, [A(constant)]) => return Ok(Some(Value::Atom(constant.clone()))),
            (Symbol::Commute, [F(f)]) => (f, Some(w.clone()), a.unwrap_or(w)),
            (Symbol::Jot, [A(left), F(f)]) if a.is_none() => (f, Some(left.clone()), w),
            (Symbol::Jot, [F(f), A(right)]) if a.is_none() => (f, Some(w), right.clone()),
            (Symbol::Jot, [F(f), F(g)]) => (f, a, self.applied(g, None, w, span)?),
            (Symbol::Rank, [F(f), F(g)]) => (f, None, self.applied(g, a, w, span)?),
            (Symbol::Behind, [F(f), F(g)]) => (g, Some(self.applied(f, None, a.unwrap_or(w.clone()), span)?), w),
            (Symbol::Over, [F(f), F(g)]) => {
                let w = self.applied(g, None, w, span)?;
                (f, a.map(|a| self.applied(g, None, a, span)).transpose()?, w)
            }
            _ => return Ok(None),
        };
        self.apply(function, a, w, span).map(Some)
    }
}
