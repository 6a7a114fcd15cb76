//! Tradfns: their variables, dynamic scope, and entry and exit.
//!
//! A local that no other function mentions is private. Any other lives in one top-level cell, saved and restored by
//! each tradfn that localises it.

use super::meaning::{Binding, Code, dfn_class};
use super::mentioned::{assigned, labels, mentioned};
use super::resolver::{Reach, Resolver};
use super::scope::Scope;
use crate::ir::{Action, Atom, Storage, Value, VarId};
use crate::language::Number;
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Control, Dfn, Header, Statement, Term, TermKind};
use std::collections::BTreeSet;
use std::slice::from_ref;

impl Resolver {
    fn declare(&mut self, name: &str, span: Span) {
        let cell = self.program.variable(Some(name), Storage::Cell);
        self.push(Action::Declare(cell), span);
        self.define(name, Binding::Cell(cell));
    }

    /// Declares the top-level cells that tradfns and control structures need, and defines the tradfns.
    pub(super) fn prepare_top_level(&mut self, statements: &[Statement]) {
        let (mut cells, mut locals, mut free) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut tradfns = Vec::new();
        for statement in statements {
            match statement {
                Statement::Tradfn(dfn) => {
                    let Some(header) = &dfn.header else { continue };
                    let is_free =
                        |name: &String| !header.locals.contains(name) && labels(&dfn.body).all(|label| label.0 != name);
                    let mut names = BTreeSet::new();
                    mentioned(&dfn.body, &mut names);
                    free.extend(names.into_iter().filter(is_free));
                    cells.extend(assigned(&dfn.body).into_iter().filter(is_free));
                    locals.extend(header.locals.iter().cloned());
                    self.scopes[self.scope]
                        .changeable
                        .extend(Scope::new(None, &dfn.body).changeable.into_iter().filter(is_free));
                    tradfns.push(dfn);
                }
                Statement::Control(Control::Namespace(..), _) => {}
                Statement::Control(..) => cells.extend(assigned(from_ref(statement))),
                _ => statement.phrases().into_iter().flatten().for_each(|term| {
                    term.walk(&mut |term| {
                        if let TermKind::Dfn(dfn) = &term.kind {
                            mentioned(&dfn.body, &mut free);
                        }
                    });
                }),
            }
        }
        cells.extend(locals.intersection(&free).cloned());
        self.shared_locals.extend(locals.intersection(&free).cloned());
        cells.retain(|name| !name.starts_with('#'));
        cells.iter().for_each(|name| self.declare(name, Span::START));
        tradfns.into_iter().rev().for_each(|dfn| self.define_tradfn(dfn));
    }

    pub(super) fn define_tradfn(&mut self, dfn: &std::rc::Rc<Dfn>) {
        let Some(header) = &dfn.header else { return };
        let code = Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: Some(header.name.clone()) };
        self.define(&header.name, Binding::Code(code.into(), dfn_class(dfn)));
    }

    /// The body of a tradfn whose operands are already bound to `⍺⍺` and `⍵⍵`.
    pub(super) fn tradfn_body(&mut self, dfn: &Dfn, header: &Header, arguments: &[VarId]) -> Outcome<()> {
        let span = dfn.span;
        match (arguments.len(), &header.left) {
            (2, None) => return Err(Fault::syntax(format!("`{}` takes no left argument", header.name), span)),
            (1, Some(_)) if !header.is_left_optional => self.doubt(Reach::Speculative),
            _ => self.doubt(Reach::Possible),
        }

        if let Some(name) = &header.unsupported {
            return Err(Fault::unsupported(format!("`{name}`"), span));
        }
        BTreeSet::from_iter(&header.settings)
            .into_iter()
            .for_each(|&setting| self.push(Action::LocaliseSetting(setting), span));
        for name in header.locals.iter().collect::<BTreeSet<_>>() {
            match self.find(name) {
                _ if name.starts_with('⎕') => return Err(Fault::unsupported(format!("`{name}`"), span)),
                Some((Binding::Cell(cell), _)) if self.shared_locals.contains(name) => {
                    self.push(Action::Localise(cell), span);
                    self.define(name, Binding::Cell(cell));
                }
                _ => self.declare(name, span),
            }
        }
        for (name, special) in header.operands.iter().zip(["⍺⍺", "⍵⍵"]) {
            match self.lookup(special, span)?.0 {
                Binding::Array(atom) => self.assign_name(name, atom, span)?,
                function => self.define(name, function),
            }
        }
        for (names, &argument) in [&header.right, &header.left].into_iter().flatten().zip(arguments.iter().rev()) {
            let mut value = Atom::Var(argument);
            // The list of one name takes the only item. An optional left argument has the same form, and does not.
            if let TermKind::Paren(list) = &names.kind
                && list.len() == 1
                && !(header.is_left_optional && argument != arguments[arguments.len() - 1])
            {
                let item = self.program.variable(None, Storage::Array);
                self.push(Action::Unpack(vec![item], value), names.span);
                value = Atom::Var(item);
            }
            self.assign_names(from_ref(names), value)?;
        }
        let line_number = |at: Span| Number::Int(i64::from(at.line - span.line));
        let mut lines = vec![Number::Int(i64::from(dfn.last_line - span.line))];
        // The first of two labels with one name is the one that counts.
        for (name, at) in labels(&dfn.body).rev() {
            self.define(name, Binding::Array(Atom::Number(line_number(at))));
            lines.push(line_number(at));
        }
        self.lines(&dfn.body, lines, span)?;

        let Some(result) = &header.result else {
            self.push(Action::NoResult, span);
            return Ok(());
        };
        let node = self.bind(from_ref(result))?;
        let value = match self.value(&node)? {
            Value::Load(cell) => Value::Result(cell),
            value => value,
        };
        self.push(Action::Return { value, shy: header.is_shy }, span);
        Ok(())
    }

    /// Assigns to a header's or a loop's list of names.
    pub(super) fn assign_names(&mut self, names: &[Term], value: Atom) -> Outcome<()> {
        let target = self.bind(names)?;
        self.assign(&target, None, value)
    }
}
