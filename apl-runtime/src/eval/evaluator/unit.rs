//! Evaluated text once it is resolved, and what it assumed of the names that it uses.

use crate::base::error::Place;
use crate::base::memory;
use crate::program::names::{self, Sight};
use crate::{Context, Error, Result};
use apl_front::evaluated::{Runnable, Setting, Tables};
use apl_front::facts::{Calls, mark_last_reads};
use apl_front::ir::{Action, FnId, Function, Program, Role, walk};
use apl_front::source::{Fault, Outcome, Source, Span, shown};
use apl_language::{Class, Style};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The front end recurses along the text, so the stack that it needs grows with that.
const STACK_PER_CHARACTER: usize = 24 << 10;
const MOST_STACK: usize = 512 << 20;

/// Some text, and what is needed to resolve and report on it.
pub(super) struct Origin {
    pub source: Source,
    stack: usize,
}

/// What a function's steps ask of its calls.
#[derive(Clone, Copy)]
pub(super) struct Habits {
    pub localises_settings: bool,
    pub traps: bool,
}

pub(super) struct Unit {
    pub program: Program,
    pub main: FnId,
    /// Whether `main` only calls a defined function.
    pub is_call: bool,
    pub calls: Calls,
    pub habits: Vec<Habits>,
    pub origin: Arc<Origin>,
    assumed: Answers,
}

#[derive(Default)]
struct Answers {
    visible: BTreeMap<String, Option<(Class, bool)>>,
    anywhere: BTreeMap<String, Vec<Class>>,
}

fn visible(cx: &Context, sight: Sight, name: &str) -> Option<(Class, bool)> {
    let value = names::visible_value(cx, name, sight)?;
    Some(names::definition_of(&value).map_or((Class::Array, false), |code| (code.class, code.style == Style::Tradfn)))
}

fn anywhere(cx: &Context, name: &str) -> Vec<Class> {
    cx.classes_so_far(name)
}

/// The program's tables, which note what they are asked.
struct Asked<'a> {
    cx: &'a Context,
    sight: Sight,
    answers: RefCell<Answers>,
}

impl Tables for Asked<'_> {
    fn visible(&self, name: &str) -> Option<(Class, bool)> {
        *self.answers.borrow_mut().visible.entry(name.into()).or_insert_with(|| visible(self.cx, self.sight, name))
    }

    fn anywhere(&self, name: &str) -> Vec<Class> {
        self.answers.borrow_mut().anywhere.entry(name.into()).or_insert_with(|| anywhere(self.cx, name)).clone()
    }
}

impl Origin {
    pub fn new(name: &str, text: &str) -> Arc<Self> {
        Arc::new(Self {
            source: Source::new(name, text),
            stack: MOST_STACK.min(text.len().saturating_mul(STACK_PER_CHARACTER)),
        })
    }

    /// Runs a part of the front end.
    pub fn translating<T>(&self, work: impl FnOnce() -> Outcome<T>) -> Result<T> {
        memory::with_stack_of(self.stack, || work().map_err(|fault| self.error(&fault)))
    }

    fn error(&self, fault: &Fault) -> Error {
        Error::new(fault.kind, &fault.message).passing(self.place(fault.span))
    }

    fn place(&self, span: Span) -> Place {
        let ((file, line), text) = (self.source.locate(span.line), shown(self.source.line(span.line)));
        Place { file: file.to_owned().into(), line, text: text.into(), indent: 0, column: span.column, function: None }
    }

    /// Has `resolve` make something to run, for what names mean now.
    pub fn resolve(
        self: &Arc<Self>,
        cx: &Context,
        sight: Sight,
        resolve: impl FnOnce(Setting<'_>) -> Outcome<Runnable>,
    ) -> Result<Unit> {
        let tables = Asked { cx, sight, answers: RefCell::default() };
        let setting = Setting { tables: &tables, dialect: &cx.dialect(), is_lexical: sight != Sight::Dynamic };
        self.translating(|| {
            let Runnable { mut program, main } = resolve(setting)?;
            mark_last_reads(&mut program);
            let (calls, habits) = (Calls::of(&program), program.functions.iter().map(Habits::of).collect());
            Ok(Unit {
                program,
                main,
                is_call: false,
                calls,
                habits,
                origin: self.clone(),
                assumed: tables.answers.take(),
            })
        })
    }
}

impl Habits {
    fn of(function: &Function) -> Self {
        let (mut sets, mut traps) = (false, false);
        walk(&function.body, &mut |action| {
            sets |= matches!(action, Action::Set(..));
            traps |= matches!(action, Action::Trap { .. } | Action::Attempt { .. });
        });
        Self {
            localises_settings: sets && function.localises_settings,
            traps: traps && function.role == Role::Instance,
        }
    }
}

impl Unit {
    #[cold]
    pub fn located(&self, error: Error, span: Span) -> Error {
        let function = self.program.function_line(span.line).map(|(name, line)| (name.to_owned().into(), line));
        error.passing(Place { function, ..self.origin.place(span) })
    }

    pub fn into_call(self) -> Self {
        Self { is_call: true, ..self }
    }

    /// Whether each name that it relies on still has the class that it had.
    pub fn still_holds(&self, cx: &Context, sight: Sight) -> bool {
        self.assumed.visible.iter().all(|(name, class)| visible(cx, sight, name) == *class)
            && self.assumed.anywhere.iter().all(|(name, classes)| anywhere(cx, name) == *classes)
    }
}
