//! Namespace, class and interface scripts.
//!
//! A namespace at the top level is a scope like any other. A class, and anything inside one or made at run time, is a
//! table that its statements fill.

use super::meaning::{Binding, Code, dfn_class};
use super::resolver::{Reach, Resolver};
use super::scope::{Namespace, Scope, ScopeKind, Table};
use super::usage::Sign;
use crate::ir::{Action, Atom, Holder, Open, Step, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Control, Field, Property, Script, ScriptKind, Statement, TermKind};
use apl_language::{Assignment, Class, Niladic, Primitive};

fn holds_class(statement: &Statement) -> bool {
    matches!(statement, Statement::Control(Control::Script(script), _)
        if script.kind != ScriptKind::Namespace || script.body.iter().any(holds_class))
}

impl Resolver<'_> {
    /// A script as a statement.
    pub(super) fn script(&mut self, script: &Script, span: Span) -> Outcome<()> {
        let Some(name) = &script.name else { return self.tabled_script(script, span).map(drop) };
        let is_replaced =
            self.given.open.contains(name) || (self.survey.has(Sign::Writes) && self.given.published.contains(name));
        let is_static =
            script.kind == ScriptKind::Namespace && !is_replaced && !self.exits.is_conditional && !self.moves_top_level;
        match self.scopes[self.scope].namespace() {
            Some(container) if is_static => self.static_script(script, name, container.is_exposed, span),
            _ => self.tabled_script(script, span).map(drop),
        }
    }

    fn source_of(&self, script: &Script) -> Atom {
        let is_read = self.survey.has(Sign::ReadsSources) || self.tables.is_some() || self.survey.quotes("⎕SRC");
        Atom::Text(if is_read { script.text.clone() } else { String::new() })
    }

    fn static_script(&mut self, script: &Script, name: &str, is_in_exposed: bool, span: Span) -> Outcome<()> {
        let is_exposed =
            is_in_exposed || self.given.exposed.contains(&script.identity) || self.given.published.contains(name);
        self.wanted.has_spaces |= is_exposed;
        let parts = [Atom::Text(name.into()), self.source_of(script)];
        let reference = self.given.has_spaces.then(|| self.primitive(Primitive::OpenScript, parts, span));
        if let Some(reference) = &reference {
            self.program.variables[reference.var().map_or(0, |var| var.0)].name = Some(name.into());
            // Its container keeps it for as long as anything inside it may look outwards.
            let open = Open { holder: Holder::Dynamic, name: name.into() };
            self.write(open, Assignment::Settle, reference.clone(), Class::Array, span);
        }
        let (id, outer) =
            (self.scopes.len(), reference.clone().map(|space| self.primitive(Primitive::Switch, [space], span)));
        let namespace = Namespace {
            script: Some(script.identity),
            container: self.scope,
            reference,
            is_exposed,
            tabled: Vec::new(),
        };
        self.scopes.push(Scope::new(ScopeKind::Namespace(namespace), None, &script.body));
        self.define(name, Binding::Namespace(id));
        self.within(id, |resolver| resolver.script_body(&script.body))?;
        outer.into_iter().for_each(|outer| self.perform(Primitive::Switch, outer, span));
        Ok(())
    }

    /// Functions and classes come first, since Dyalog fixes them before it runs the rest.
    fn script_body(&mut self, body: &[Statement]) -> Outcome<()> {
        self.prepare_top_level(body);
        let (is_table, has_class) = (self.scopes[self.scope].namespace().is_none(), body.iter().any(holds_class));
        let comes_first = |statement: &&Statement| match statement {
            Statement::Control(Control::Script(_), _) => has_class,
            Statement::Control(Control::Property(_) | Control::Include(_), _) => true,
            Statement::Plain(terms) => {
                is_table
                    && matches!(&terms[..], [_, _, last] if terms[1].is_glyph('←') && matches!(last.kind, TermKind::Dfn(_)))
            }
            _ => false,
        };
        let (first, rest): (Vec<_>, Vec<_>) = body.iter().partition(comes_first);
        first.into_iter().chain(rest).try_for_each(|statement| self.top_statements(std::slice::from_ref(statement)))
    }

    /// Makes the script's namespace at run time, names it, and gives it.
    pub(super) fn tabled_script(&mut self, script: &Script, span: Span) -> Outcome<Atom> {
        self.wanted.has_spaces = true;
        let (name, source) = (Atom::Text(script.name.clone().unwrap_or_default()), self.source_of(script));
        let (outside, inside) = if script.kind == ScriptKind::Namespace {
            let space = self.primitive(Primitive::OpenScript, [name, source], span);
            (space.clone(), space)
        } else {
            script.supertypes.iter().for_each(|path| self.demand_path(path));
            let names = [name].into_iter().chain(script.supertypes.iter().cloned().map(Atom::Text)).collect();
            let open = if script.kind == ScriptKind::Class { Primitive::OpenClass } else { Primitive::OpenInterface };
            let names = self.atom(Value::Strand(names), span);
            let (both, sides) = (
                self.primitive(open, [names, source], span),
                [(); 2].map(|()| self.program.variable(None, Storage::Array)),
            );
            self.push(Action::Unpack(sides.into(), both), span);
            (Atom::Var(sides[0]), Atom::Var(sides[1]))
        };
        if let Some(name) = script.name.as_ref().filter(|_| !std::mem::take(&mut self.hides_script)) {
            self.define_global(name, outside.clone(), Class::Array, span);
        }
        let (outer, scope) = (self.primitive(Primitive::Switch, [inside], span), self.table_scope(Table::Script, None));
        self.within(scope, |resolver| resolver.script_body(&script.body))?;
        self.perform(Primitive::Switch, outer, span);
        Ok(outside)
    }

    /// The same for `⎕FIX` of literal text, which defines nothing if the script fails.
    pub(super) fn fixed_script(&mut self, script: &Script, span: Span) -> Atom {
        let earlier = self.primitive(Primitive::BeginFix, [Atom::Text(script.name.clone().unwrap_or_default())], span);
        let made = self.flag("script", Atom::int(0), span);
        let body = self.block(|resolver| {
            resolver.doubt(Reach::Possible);
            let space = resolver.tabled_script(script, span)?;
            let space = resolver.primitive(Primitive::BindClasses, [space], span);
            resolver.push(Action::Store(made, space), span);
            Ok(())
        });
        let handler = vec![Step::new(Action::Perform(Value::call(Primitive::AbandonFix, [earlier])), span)];
        self.push(Action::Attempt { events: Atom::int(0), body, handler }, span);
        self.atom(Value::Load(made), span)
    }

    fn demand_path(&mut self, path: &str) {
        path.split('.')
            .filter(|part| !part.starts_with('#'))
            .for_each(|part| _ = self.wanted.published.insert(part.into()));
    }

    /// Names something as `⎕FX` does: in the current namespace, or as the local of a tradfn that has one.
    pub(super) fn define_global(&mut self, name: &str, value: Atom, class: Class, span: Span) {
        let scopes = std::iter::successors(Some(self.scope), |&id| self.scopes[id].parent);
        let has_local =
            |&id: &usize| matches!(self.scopes[id].kind, ScopeKind::Tradfn(_)) && self.scopes[id].locals.contains(name);
        let owner = scopes.filter(has_local).last().unwrap_or(self.home());
        if !matches!(self.scopes[owner].kind, ScopeKind::Table(Table::Script | Table::Inside(_) | Table::Evaluated)) {
            self.demand_open(owner, name);
        }
        let holder = if self.in_dfn() { Holder::Lexical(Atom::int(0)) } else { self.holder() };
        self.write(Open { holder, name: name.into() }, Assignment::Assign, value, class, span);
    }

    /// A statement that belongs in a class.
    pub(super) fn class_member(&mut self, member: &Control, span: Span) -> Outcome<()> {
        if !matches!(self.scopes[self.scope].kind, ScopeKind::Table(Table::Script)) {
            return Err(Fault::syntax("this belongs inside a class", span));
        }
        let own = |name: &String| Open { holder: Holder::Dynamic, name: name.clone() };
        match member {
            &Control::Field(Field { ref name, visibility, is_read_only, ref value }) => {
                let assignment = Assignment::Field { visibility, is_read_only, is_set: value.is_some() };
                let value = value.as_ref().map_or(Ok(Atom::int(0)), |value| self.phrase_array(value))?;
                self.write(own(name), assignment, value, Class::Array, span);
            }
            &Control::Property(Property { ref names, visibility, indexing, is_default, ref functions }) => {
                let mut values = Vec::new();
                for dfn in functions {
                    values.push(match dfn {
                        Some(dfn) => {
                            let name = dfn.header.as_ref().map(|header| header.name.clone());
                            self.boxed(
                                &Code::Dfn { dfn: dfn.clone(), scope: self.scope, name }.into(),
                                dfn_class(dfn),
                                span,
                            )?
                        }
                        None => self.atom(Value::Niladic(Niladic::Null), span),
                    });
                }
                let functions = self.atom(Value::Strand(values), span);
                for name in names {
                    self.write(
                        own(name),
                        Assignment::Property { visibility, indexing, is_default },
                        functions.clone(),
                        Class::Array,
                        span,
                    );
                }
            }
            Control::Include(path) => {
                self.demand_path(path);
                self.perform(Primitive::Include, Atom::Text(path.clone()), span);
            }
            _ => self.perform(Primitive::Publish, Atom::int(1), span),
        }
        Ok(())
    }
}
