//! The traps that are set, and the search among them for what `⎕TRAP` has to do about an error.

use super::trap_rules::{TrapRule, covers};
use crate::base::error::Handling;
use crate::{Array, Context, Error, Result};
use apl_language::TrapSite;
use std::cell::RefMut;

enum Level {
    /// The events of an error guard or a `:Trap`.
    Guard(Vec<i64>),
    /// A `⎕TRAP` that a tradfn has localised.
    Local(Vec<TrapRule>),
}

#[derive(Default)]
pub(super) struct Traps {
    /// The `⎕TRAP` of the top level, which is outside every level.
    global: Vec<TrapRule>,
    /// The innermost is last.
    levels: Vec<Level>,
    /// What the last search found to run.
    expression: String,
}

impl Traps {
    /// Those of a thread that starts here, which no trap of its parent can catch.
    pub fn for_thread(&self) -> Self {
        Self { global: self.global.clone(), ..Self::default() }
    }

    fn innermost_rules(&mut self) -> &mut Vec<TrapRule> {
        let local = self.levels.iter_mut().rev().find_map(|level| match level {
            Level::Local(rules) => Some(rules),
            Level::Guard(_) => None,
        });
        local.unwrap_or(&mut self.global)
    }

    /// The rule for `error` and how many levels are inside it, unless a guard comes first.
    fn rule_for(&self, error: &Error) -> Option<(&TrapRule, usize)> {
        fn among<'a>(rules: &'a [TrapRule], error: &Error) -> Option<&'a TrapRule> {
            rules.iter().find(|rule| covers(&rule.events, error)).filter(|rule| rule.action != 'N')
        }
        for (depth, level) in self.levels.iter().rev().enumerate() {
            match level {
                Level::Guard(events) if covers(events, error) => return None,
                Level::Local(rules) if let Some(rule) = among(rules, error) => return Some((rule, depth)),
                _ => {}
            }
        }
        among(&self.global, error).map(|rule| (rule, usize::MAX))
    }

    /// Whether `⎕TRAP` has an expression to run for `error` at `site`.
    pub fn acts_on(&mut self, error: &mut Error, site: TrapSite) -> bool {
        let is_top = site == TrapSite::TopLevel;
        // `⎕SIGNAL` leaves its function first.
        if !is_top && error.is_just_signalled() {
            return false;
        }
        let Some((rule, depth)) = self.rule_for(error) else { return false };
        let is_here = is_top || rule.action == 'E' || (site == TrapSite::Holder && depth == 0);
        self.expression = match error.handling() {
            Handling::Open if rule.action == 'S' => {
                error.set_handling(Handling::Stopped);
                return false;
            }
            Handling::Open if is_here => rule.expression.clone(),
            Handling::Acted if is_top => String::new(),
            _ => return false,
        };
        error.set_handling(Handling::Acted);
        true
    }
}

impl Context {
    /// No code of the program may run while this is held.
    pub(super) fn traps(&self) -> RefMut<'_, Traps> {
        RefMut::map(self.traps.borrow_mut(), crate::array::Slot::get_or_default)
    }

    pub(super) fn push_guard(&self, events: Vec<i64>) {
        self.traps().levels.push(Level::Guard(events));
    }

    /// Gives the events back.
    pub(super) fn pop_guard(&self) -> Vec<i64> {
        if let Some(Level::Guard(events)) = self.traps().levels.pop() { events } else { Vec::new() }
    }

    /// Gives `⎕TRAP` a new, empty value. The old one is still searched.
    pub(crate) fn push_trap_rules(&self) {
        self.traps().levels.push(Level::Local(Vec::new()));
    }

    pub(crate) fn pop_trap_rules(&self) {
        self.traps().levels.pop();
    }

    pub(crate) fn trap_rules(&self) -> Array {
        TrapRule::array(self.traps().innermost_rules())
    }

    pub(crate) fn set_trap_rules(&self, value: &Array) -> Result<()> {
        TrapRule::read_all(value).map(|rules| *self.traps().innermost_rules() = rules)
    }
}

/// The expression that `⎕TRAP` has for the error just caught.
pub fn trap_expression(cx: &Context) -> Result<Array> {
    Ok(cx.traps().expression.as_str().into())
}
