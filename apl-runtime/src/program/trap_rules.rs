//! The value of `⎕TRAP`.

use crate::{Array, Error, Result};
use apl_language::ANY_INTERRUPT;

/// An item of `⎕TRAP`.
#[derive(Clone, Debug)]
pub(super) struct TrapRule {
    pub(super) events: Vec<i64>,
    pub(super) action: char,
    pub(super) expression: String,
}

/// Whether `error` is among `events`, where 0 stands for every error and 1000 for every interrupt.
pub(super) fn covers(events: &[i64], error: &Error) -> bool {
    let number = i64::from(error.kind().number());
    events.contains(&number) || events.contains(&if number < ANY_INTERRUPT { 0 } else { ANY_INTERRUPT })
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
