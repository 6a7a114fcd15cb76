//! What belongs to a whole program, whatever its namespace or thread.

use super::files::ties::Tied;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use std::sync::PoisonError;

#[derive(Debug, Default)]
pub(crate) struct Globals {
    pub(super) ties: Vec<Tied>,
    /// `⎕LX`, which nothing runs, since no workspace is ever loaded.
    pub(super) latent_expression: String,
    pub(super) workspace_name: Option<String>,
    pub(super) traps: Vec<TrapRule>,
}

/// An item of `⎕TRAP`.
#[derive(Debug)]
pub(super) struct TrapRule {
    events: Vec<i64>,
    action: char,
    expression: String,
}

impl Context {
    /// `action` must run no code of the program.
    pub(super) fn with_globals<T>(&self, action: impl FnOnce(&mut Globals) -> T) -> T {
        action(self.globals().lock().unwrap_or_else(PoisonError::into_inner).get_or_default())
    }
}

impl TrapRule {
    fn read(item: Array) -> Result<Self> {
        let part = |at: usize| item.items().nth(at).map_or(Ok(String::new()), |part| part.to_text("a part of ⎕TRAP"));
        match (part(1)?.parse(), item.shape()) {
            (Ok(action @ ('C' | 'E')), [3]) | (Ok(action @ ('N' | 'S')), [2 | 3]) => {
                Ok(Self {
                    events: item.item(0).to_ints("the events of ⎕TRAP")?.to_vec(), action, expression: part(2)?
                })
            }
            _ => Err(Error::domain(
                "an item of ⎕TRAP is events and 'N' or 'S', or events, 'C' or 'E', and an expression",
            )),
        }
    }

    /// One rule need not be enclosed.
    pub(super) fn read_all(value: &Array) -> Result<Vec<Self>> {
        let is_one = value.items().nth(1).is_some_and(|second| second.kind().is_text());
        if is_one { Ok(vec![Self::read(value.clone())?]) } else { value.items().map(Self::read).collect() }
    }

    pub(super) fn array(rules: &[Self]) -> Array {
        let item = |rule: &Self| {
            let expression = matches!(rule.action, 'C' | 'E').then(|| rule.expression.as_str().into());
            Array::strand(Vec::from_iter([Array::ints(&rule.events), rule.action.into()].into_iter().chain(expression)))
        };
        Array::strand([Array::strand([Array::zilde(), "".into(), "".into()])])
            .derive(&[rules.len()], rules.iter().map(item).collect())
    }
}

functions! {
    /// The expression that `⎕TRAP` has for the error just caught, or else that error again. `⍵` says whether this call
    /// holds the definition, and so is the one to cut back to.
    TrapExpression {
        monadic: |cx, w| {
            let (event, holds_definition) = (super::event_number(cx)?.to_int("")?, crate::array::holds(&w)?);
            let covers = |rule: &&TrapRule| [event, event / 1000 * 1000].iter().any(|each| rule.events.contains(each));
            let applies = |rule: &&TrapRule| rule.action == 'E' || (rule.action == 'C' && holds_definition);
            let found = cx.with_globals(|globals| {
                globals.traps.iter().find(covers).filter(applies).map(|rule| rule.expression.as_str().into())
            });
            found.map_or_else(|| fail_again(cx), Ok)
        },
    }
}

/// The error that was caught last.
pub fn fail_again(cx: &Context) -> Result<Array> {
    Err(cx.last_error.borrow().as_ref().map_or_else(Error::no_result, Error::again))
}
