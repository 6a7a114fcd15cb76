//! `⍎` and `⎕FX`.

use super::calls::call;
use super::functions::Closure;
use super::unit::{Origin, Unit};
use crate::array::text_of;
use crate::eval::primitives::Position;
use crate::program::dfn;
use crate::program::names::{self, Displayed, Sight, is_code, text_lines};
use crate::system::Execute;
use crate::{Array, Context, Error, ErrorKind, Function, Result};
use apl_front::evaluated::{Defined, Runnable, Setting, Text, definition_text};
use apl_front::source::Outcome;
use std::sync::Arc;

/// Each level keeps its text and all that was made of it.
const MOST_NESTED: u32 = 5000;

/// Some text, read, and where it runs.
pub(super) struct Evaluation<'a> {
    cx: &'a Context,
    sight: Sight,
    origin: Arc<Origin>,
    pub text: Text,
}

impl<'a> Evaluation<'a> {
    /// Errors call the text `name`.
    pub fn new(cx: &'a Context, sight: Sight, name: &str, text: &str) -> Result<Self> {
        let origin = Origin::new(name, text);
        Ok(Self { cx, sight, text: origin.translating(|| Text::read(&origin.source, &cx.dialect()))?, origin })
    }

    pub fn run(&self, resolve: impl FnOnce(Setting<'_>) -> Outcome<Runnable>) -> Result<Array> {
        let unit: Arc<Unit> = self.origin.resolve(self.cx, self.sight, resolve)?.into();
        let frame = if let Sight::Lexical(serial) = self.sight { serial } else { 0 };
        call(self.cx, Closure { id: unit.main, unit, given: Vec::new() }, vec![Array::int(frame)])
    }

    fn statement(&self, at: usize) -> Result<Array> {
        self.run(|setting| self.text.statement(at, true, setting))
    }

    /// The value of the last statement. Those of the others are shown.
    pub fn value(&self, position: Position) -> Result<Array> {
        let (cx, count) = (self.cx, self.text.count());
        if self.text.defines_ahead() {
            dfn::discard(self.run(|setting| self.text.preparation(setting)))?;
        }
        for at in 0..count {
            let outcome = self.statement(at);
            match (self.text.is_branch(at), at + 1 == count) {
                (true, _) if outcome.as_ref().is_ok_and(Array::is_empty) => {}
                (true, _) if position == Position::Statement => {
                    cx.replace_branch(Some(outcome?));
                    break;
                }
                (true, _) => {
                    return outcome.and(Err(Error::syntax("`⍎` can branch only as a whole statement of a tradfn")));
                }
                (_, true) => return fitted(cx, outcome?, position),
                (_, false) => cx.show_unless_shy(outcome.and_then(|value| fitted(cx, value, Position::Statement)))?,
            }
            names::run_destructors(cx)?;
        }
        Err(Error::no_result())
    }
}

fn fitted(cx: &Context, value: Array, position: Position) -> Result<Array> {
    match position {
        Position::Statement if is_code(&value) => Displayed.monadic(cx, value),
        Position::Array if is_code(&value) => Err(Error::syntax("`⍎` gives a function, where an array is needed")),
        _ => Ok(value),
    }
}

pub(crate) fn execute(cx: &Context, w: Array, position: Position) -> Result<Array> {
    let sight = cx.take_sight();
    if position == Position::Statement {
        cx.replace_branch(None);
    }
    match Execute.monadic(cx, w.clone()) {
        Err(error) if !error.is_no_result() && error.kind() != ErrorKind::WsFull => {}
        data => return cx.not_shy(data),
    }
    let text = text_of(&w, "the argument of ⍎")?;
    cx.counting_evaluation(MOST_NESTED, || Evaluation::new(cx, sight, "⍎", &text)?.value(position))
        .unwrap_or_else(|| Err(Error::limit(format!("`⍎` nests more than {MOST_NESTED} deep"))))
}

/// It gives the function's name, or else the number of the first line that is wrong.
pub(crate) fn fix(cx: &Context, w: &Array) -> Result<Array> {
    let lines = text_lines(w, "the argument of ⎕FX")?.join("\n").replace('\r', "\n");
    let text = definition_text(&without_line_numbers(&lines));
    // A definition is never a dfn's local.
    let sight = if cx.take_sight() == Sight::Dynamic { Sight::Dynamic } else { Sight::Lexical(0) };
    let refusal = |line: i64| cx.not_shy(Ok(Array::int(line + cx.origin())));
    let evaluation = match Evaluation::new(cx, sight, "⎕FX", &text) {
        Err(error) if error.kind() == ErrorKind::Syntax => {
            return refusal(error.first_line().map_or(0, |line| line - 1).into());
        }
        evaluation => evaluation?,
    };
    let Some(Defined::Function(name)) = evaluation.text.defined() else { return refusal(0) };
    if names::visible_value(cx, name, sight).is_some_and(|value| !is_code(&value)) {
        return refusal(0);
    }
    dfn::discard(evaluation.statement(0))?;
    cx.shy(Ok(name.into()))
}

/// The lines of a function without the `[1]` that `⎕VR` puts before each.
fn without_line_numbers(lines: &str) -> String {
    fn bare(line: &str) -> Option<&str> {
        let (number, rest) = line.strip_prefix('[')?.split_once(']')?;
        number.parse::<u32>().ok().map(|_| rest.trim_start())
    }
    lines.split('\n').map(|line| bare(line).unwrap_or(line).trim_end()).collect::<Vec<_>>().join("\n")
}
