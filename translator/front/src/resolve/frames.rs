//! The frames of calls: which functions need one, and which of their locals it holds.

use super::meaning::{Binding, Entity};
use super::resolver::Resolver;
use super::scope::ScopeKind;
use super::survey::Goal;
use super::usage::{Names, Sign};
use crate::ir::{Action, Atom, Frame, Holder, Open, Storage};
use crate::source::Span;
use crate::syntax::Dfn;
use apl_language::{Assignment, Class, Primitive};

impl Resolver<'_> {
    /// Whether computed names may be looked up among a dfn's locals.
    pub(super) fn is_reflective(&self, dfn: &Dfn) -> bool {
        let usage = self.survey.usage(dfn);
        // Evaluated text has no survey of the tradfns that it calls.
        let is_tradfn =
            |name: &String| self.tables.and_then(|tables| tables.visible(name)).is_some_and(|known| known.1);
        usage.has(Sign::Reflects) || usage.mentions.iter().any(is_tradfn)
    }

    fn is_on_stack(&self, dfn: &Dfn) -> bool {
        self.survey.reaches(dfn, &Goal::Sign(Sign::ReadsStack))
            || (self.survey.reaches(dfn, &Goal::Sign(Sign::Evaluates))
                && (self.survey.quotes("SI") || self.survey.quotes("⎕LC")))
    }

    /// Opens a frame for the dfn whose scope is current, if it needs one.
    pub(super) fn frame_dfn(&mut self, dfn: &Dfn, name: &str) {
        for local in self.scopes[self.scope].locals.clone() {
            if self.survey.reaches(dfn, &Goal::FreeInTradfn(local.clone())) {
                self.demand_open(self.scope, &local);
                self.wanted.open.insert(local);
            }
        }
        let looks = self.survey.has(Sign::Looks) && self.survey.usage(dfn).has(Sign::Looks);
        if !(looks
            || self.given.framed.contains(&dfn.identity)
            || self.is_on_stack(dfn)
            || (self.tables.is_some() && self.is_reflective(dfn)))
        {
            return;
        }
        self.demand_spaces();
        let (var, outer) = (self.program.variable(Some("frame"), Storage::Array), self.frame(self.scope));
        self.push(Action::Frame(var, Frame::Dfn { name: name.into(), outer }), dfn.span);
        (self.scopes[self.scope].frame, self.scopes[self.scope].is_framed) = (Some(var), true);
        for special in ["⍺", "⍵", "⍺⍺", "⍵⍵", "∇"] {
            let is_wanted = special.len() == '⍵'.len_utf8() && special != "∇" || self.survey.quotes(special);
            match self.scopes[self.scope].names.get(special).map(|entry| entry.0.clone()).filter(|_| is_wanted) {
                Some(Binding::Array(atom)) => self.publish(special, &Entity::Array(atom), Class::Array, dfn.span),
                Some(Binding::Code(code, class)) => self.publish(special, &Entity::Code(code), class, dfn.span),
                _ => {}
            }
        }
    }

    /// Whether a tradfn's local must be where its callees, or names given as text, can find it.
    fn is_open_local(&mut self, dfn: &Dfn, name: &str, is_label: bool) -> bool {
        let (survey, home) = (self.survey.clone(), self.home());
        let is_seen =
            survey.reaches(dfn, &Goal::Free(name.into())) || survey.usage(dfn).free.contains(&format!(".{name}"));
        let outer = self.scopes[home].names.get(name).map(|entry| &entry.0);
        let is_static = self.scopes[home].namespace().is_some();
        let is_open = self.tables.is_some()
            || self.is_open(self.scope, name)
            || survey.has(Sign::Fixes)
            || survey.reaches(dfn, &Goal::Sign(Sign::Reflects))
            || (self.given.published.contains(name) && survey.reaches(dfn, &Goal::Sign(Sign::Looks)))
            || (is_seen && (is_label || !matches!(outer, Some(Binding::Cell(_)))))
            || (is_static && self.shared_locals.contains(name) && self.is_open(home, name));
        if is_open && is_seen {
            self.wanted.open.insert(name.into());
        }
        is_open
    }

    /// The same for a tradfn. It gives the locals and labels that the frame holds.
    pub(super) fn frame_tradfn(&mut self, dfn: &Dfn, name: &str, labels: &[(&String, u32)]) -> Names {
        let is_label = |local: &String| labels.iter().any(|label| label.0 == local);
        let mut open = self.scopes[self.scope].locals.clone();
        open.retain(|local| !local.starts_with('⎕') && self.is_open_local(dfn, local, is_label(local)));
        let has_sign =
            [Sign::With, Sign::ChangesSpace, Sign::Looks].into_iter().any(|sign| self.survey.usage(dfn).has(sign));
        if open.is_empty() && !has_sign && !self.is_on_stack(dfn) && self.tables.is_none() {
            return open;
        }
        self.demand_spaces();
        let locals = open.iter().filter(|local| !is_label(local)).cloned().collect();
        let var = self.program.variable(None, Storage::Array);
        self.push(Action::Frame(var, Frame::Tradfn { name: name.into(), locals }), dfn.span);
        self.scopes[self.scope].is_framed = true;
        for &(label, line) in labels.iter().rev().filter(|label| open.contains(label.0)) {
            let open = Open { holder: Holder::Dynamic, name: label.clone() };
            self.write(open, Assignment::Label, Atom::int(line.into()), Class::Array, dfn.span);
        }
        open
    }

    /// Records the line that a call has reached, if `⎕LC` may ask.
    pub(super) fn reach_line(&mut self, line: u32, span: Span) {
        let is_asked = self.survey.has(Sign::CountsLines)
            || self.tables.is_some()
            || self.survey.has(Sign::Evaluates) && self.survey.quotes("⎕LC");
        if is_asked
            && self.scopes[self.scope].is_framed
            && matches!(self.scopes[self.scope].kind, ScopeKind::Dfn(_) | ScopeKind::Tradfn(_))
        {
            self.perform(Primitive::Line, Atom::int(line.into()), span);
        }
    }
}
