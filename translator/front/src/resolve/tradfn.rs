//! Tradfns: their variables, dynamic scope, and entry and exit.
//!
//! A local that no other function mentions is private. Any other lives in one top-level cell, saved and restored by
//! each tradfn that localises it, unless it is open and lives in the tradfn's frame.

use super::meaning::{Binding, Code, dfn_class};
use super::mentioned::{assigned, labels};
use super::resolver::{Reach, Resolver};
use super::scope::changeable;
use crate::ir::{Action, Atom, Reading, Storage, Value, VarId};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Control, Dfn, Header, Statement, Term, TermKind};
use apl_language::{Class, Number};
use std::collections::BTreeSet;
use std::slice::from_ref;
use std::sync::Arc;

impl Resolver<'_> {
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
                    let usage = self.survey.usage(dfn);
                    free.extend(usage.free_names().map(String::from));
                    cells.extend(assigned(&dfn.body).into_iter().filter(|name| usage.free.contains(name)));
                    locals.extend(header.locals.iter().cloned());
                    let changed = changeable(&dfn.body).into_iter().filter(|name| usage.free.contains(name));
                    self.scopes[self.scope].changeable.extend(changed);
                    tradfns.push(dfn);
                }
                Statement::Control(Control::Script(_), _) => {}
                Statement::Control(..) => cells.extend(assigned(from_ref(statement))),
                _ => statement.phrases().into_iter().flatten().for_each(|term| {
                    term.walk(&mut |term| {
                        if let TermKind::Dfn(dfn) = &term.kind {
                            free.extend(self.survey.usage(dfn).free_names().map(String::from));
                        }
                    });
                }),
            }
        }
        if self.scopes[self.scope].namespace().is_some() {
            cells.extend(locals.intersection(&free).cloned());
            self.shared_locals.extend(locals.intersection(&free).cloned());
            for name in cells.iter().filter(|name| !name.starts_with(['#', '⎕'])) {
                self.check_cell(name);
                if !self.is_open(self.scope, name) {
                    self.declare(name, Span::START);
                }
            }
        }
        // Of two with one name, the first holds until the second is reached.
        let mut defined = BTreeSet::new();
        tradfns.retain(|dfn| defined.insert(dfn.header.as_ref().map(|header| &header.name)));
        for dfn in tradfns.into_iter().rev() {
            self.hoisted.insert(dfn.identity);
            self.define_tradfn(dfn).unwrap_or_else(|fault| self.report(fault));
        }
    }

    pub(super) fn define_tradfn(&mut self, dfn: &Arc<Dfn>) -> Outcome<()> {
        let Some(header) = &dfn.header else { return Ok(()) };
        let code = Code::Dfn { dfn: dfn.clone(), scope: self.scope, name: Some(header.name.clone()) };
        self.assign_code(&header.name, &code.into(), dfn_class(dfn), dfn.span)
    }

    /// A definition where it stands among the statements. One that a table has already need not go there again.
    pub(super) fn reach_tradfn(&mut self, dfn: &Arc<Dfn>) -> Outcome<()> {
        let Some(Header { name, .. }) = &dfn.header else { return Ok(()) };
        let is_assigned = self.survey.whole.assignments.iter().any(|assignment| assignment.0 == *name);
        match self.scopes[self.scope].names.get(name) {
            _ if !self.hoisted.contains(&dfn.identity) || is_assigned => self.define_tradfn(dfn)?,
            Some((binding, _)) => self.define(name, binding.clone()),
            None => {}
        }
        Ok(())
    }

    /// The body of a tradfn whose operands are already bound to `⍺⍺` and `⍵⍵`.
    pub(super) fn tradfn_body(&mut self, dfn: &Dfn, header: &Header, arguments: &[VarId]) -> Outcome<()> {
        let span = dfn.span;
        self.scopes[self.scope].is_called_monadically = Some(arguments.len() < 2);
        match (arguments.len(), &header.left) {
            (2, None) => return Err(Fault::syntax(format!("`{}` takes no left argument", header.name), span)),
            (1, Some(_)) if !header.is_left_optional => {
                let message = format!("`{}` needs a left argument, which is not in braces in its header", header.name);
                return Err(Fault::syntax(message, span));
            }
            _ => self.doubt(Reach::Possible),
        }

        if let Some(name) = &header.unsupported {
            return Err(Fault::unsupported(format!("`{name}`"), span));
        }
        BTreeSet::from_iter(&header.settings)
            .into_iter()
            .for_each(|&setting| self.push(Action::LocaliseSetting(setting), span));
        let labels = labels(&dfn.body);
        let open = self.frame_tradfn(dfn, &header.name, &labels);
        for name in header.locals.iter().collect::<BTreeSet<_>>() {
            match self.scopes[self.home()].names.get(name).filter(|_| self.shared_locals.contains(name)) {
                _ if name.starts_with('⎕') => return Err(Fault::unsupported(format!("`{name}`"), span)),
                _ if open.contains(name) => self.define(name, Binding::Open),
                Some(&(Binding::Cell(cell), _)) => {
                    self.find(name);
                    self.push(Action::Localise(cell), span);
                    self.define(name, Binding::Cell(cell));
                }
                _ => self.declare(name, span),
            }
        }
        for (name, special) in header.operands.iter().zip(["⍺⍺", "⍵⍵"]) {
            match self.lookup(special, span)?.0 {
                Binding::Code(code, _) => self.assign_code(name, &code, Class::Function, span)?,
                Binding::Array(atom) => self.assign_name(name, atom, span)?,
                _ => {}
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
        // The first of two labels with one name is the one that counts.
        for &(name, line) in labels.iter().rev() {
            self.define(name, Binding::Label(Number::Int(line.into())));
        }
        self.lines(&dfn.body, &labels, dfn.text.split('\n').count() as u32, span);

        let Some(result) = &header.result else {
            self.push(Action::NoResult, span);
            return Ok(());
        };
        let value = self.result_of(result, &header.name)?;
        self.push(Action::Return { value, shy: header.is_shy }, span);
        Ok(())
    }

    fn result_of(&mut self, result: &Term, function: &str) -> Outcome<Value> {
        let mut only = result;
        while let TermKind::Paren(names) = &only.kind
            && let [name] = &names[..]
        {
            only = name;
        }
        let name = only.name().unwrap_or_default();
        let gives_code = self.survey.gives_code.contains(function);
        match only.name().and_then(|name| self.find(name)).map(|found| found.0) {
            Some(Binding::Code(code, class)) if gives_code => {
                return self.boxed(&code, class, result.span).map(Value::Atom);
            }
            Some(binding) if let Some(open) = self.open(name, &binding) => {
                return Ok(Value::Open(open, Reading::Result));
            }
            _ => {}
        }
        let node = self.bind_names(from_ref(only))?;
        Ok(match self.value(&node)? {
            Value::Load(cell) => Value::Result(cell),
            value => value,
        })
    }

    /// Binds a list of names as arrays, whatever else they may be in tables.
    fn bind_names(&mut self, names: &[Term]) -> Outcome<super::node::Node> {
        let mut binder = super::bind::Binder::new(self);
        for term in names {
            term.walk(&mut |term| binder.assigned.extend(term.name().map(|name| (name.into(), Class::Array))));
        }
        binder.phrase(names)
    }

    /// Assigns to a header's or a loop's list of names.
    pub(super) fn assign_names(&mut self, names: &[Term], value: Atom) -> Outcome<()> {
        let target = self.bind_names(names)?;
        self.assign(&target, None, value)
    }
}
