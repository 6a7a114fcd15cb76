//! The functions that a module offers to Rust.

use super::meaning::{Binding, Code, Entity, ScopeId};
use super::node::{Node, NodeKind};
use super::resolver::{Reach, Resolver};
use crate::ir::{Action, Atom, FnId, Role, Step, Storage};
use crate::source::prelude::BEFORE_FIRST_LINE;
use crate::source::{Fault, Span};
use crate::syntax::{Control, Statement};
use apl_language::Class;
use std::rc::Rc;

impl Resolver<'_> {
    /// Exports the functions of a namespace, and of those inside it.
    pub(super) fn export_all(&mut self, scope: ScopeId, prefix: &str, statements: &[Statement]) {
        let mut names: Vec<_> = self.scopes[scope].names.iter().map(|(name, entry)| (entry.1, name.clone())).collect();
        names.sort();
        let starts = statements
            .iter()
            .filter_map(|statement| if let Statement::Plain(terms) = statement { Some(terms) } else { None });
        let assigned: std::collections::HashMap<_, _> = starts
            .filter(|terms| terms.get(1).is_some_and(|term| term.is_glyph('←')))
            .map(|terms| (terms[0].name(), terms[0].span))
            .collect();
        let tabled = self.scopes[scope].namespace().map(|namespace| namespace.tabled.clone()).unwrap_or_default();
        let tabled = tabled.into_iter().map(|(name, code, class)| (name, Some(Binding::Code(code, class))));
        for (name, tabled) in names.into_iter().map(|pair| (pair.1, None)).chain(tabled) {
            let (path, is_tabled) = (format!("{prefix}{name}"), tabled.is_some());
            match tabled.or_else(|| self.find(&path).map(|found| found.0)) {
                Some(Binding::Code(code, _)) if code.dfn().is_some_and(|dfn| dfn.span.line > BEFORE_FIRST_LINE) => {}
                Some(Binding::Code(code, Class::Function)) => {
                    let span = code.dfn().map(|dfn| dfn.span).or(assigned.get(&Some(&name)).copied());
                    self.export(&path, &code, is_tabled, span.unwrap_or(Span::START));
                }
                Some(Binding::Code(code, Class::Array)) => {
                    let span = code.dfn().map_or(Span::START, |dfn| dfn.span);
                    self.entry(&path, Some(&*code).filter(|_| !is_tabled), 0, span, Reach::Possible);
                }
                Some(Binding::Namespace(inner)) => {
                    let body = statements.iter().find_map(|statement| match statement {
                        Statement::Control(Control::Script(script), _) if script.name.as_ref() == Some(&name) => {
                            Some(&script.body[..])
                        }
                        _ => None,
                    });
                    self.export_all(inner, &format!("{path}."), body.unwrap_or_default());
                }
                _ => {}
            }
        }
    }

    /// Entries `name` and, if the function has both valences, `name_with`.
    pub(super) fn export(&mut self, name: &str, code: &Code, is_tabled: bool, span: Span) -> [Option<FnId>; 2] {
        let (monadic, dyadic) = match code.dfn() {
            Some(dfn) if dfn.header.is_none() && self.hosts.is_some() => (dfn.valences().0, true),
            Some(dfn) => dfn.valences(),
            None => (true, true),
        };
        let reach = if code.dfn().is_some() { Reach::Possible } else { Reach::Speculative };
        let last = code.dfn().map(|dfn| dfn.last_line);
        let code = Some(code).filter(|_| !is_tabled);
        let entries = [
            monadic.then(|| self.entry(name, code, 1, span, reach)),
            dyadic.then(|| self.entry(name, code, 2, span, reach)),
        ];
        let entries = entries.map(Option::flatten);
        if let [Some(_), Some(dyadic)] = entries {
            self.program.functions[dyadic.0].name += "_with";
        }
        for id in entries.into_iter().flatten() {
            self.program.functions[id.0].lines = Some((span.line, last.unwrap_or(span.line)));
        }
        entries
    }

    /// A function that calls `code`, or else what a table has under its name, unless that can only fail.
    pub(super) fn entry(
        &mut self,
        name: &str,
        code: Option<&Code>,
        arity: usize,
        span: Span,
        reach: Reach,
    ) -> Option<FnId> {
        // A module's functions take Rust's data as it is; a function value is handed arrays.
        let storage = if self.hosts.is_none() { Storage::Host } else { Storage::Array };
        let arguments = self.parameters(arity, storage);
        let body = self.block(|resolver| {
            resolver.doubt(reach);
            let node = |class| Node { kind: NodeKind::Name(name.into()), class, span };
            let value = match code {
                Some(code) => resolver.apply_to(code, &arguments, span)?,
                None if arity == 0 => resolver.value(&node(Class::Array))?,
                None => {
                    resolver.code(&node(Class::Function)).and_then(|code| resolver.apply_to(&code, &arguments, span))?
                }
            };
            resolver.push(Action::Return { value, shy: false }, span);
            Ok(())
        });
        let last = code.and_then(Code::dfn).map_or(span.line, |dfn| dfn.last_line);
        let works = !body.iter().any(|step| matches!(step.action, Action::Fail(_)));
        works.then(|| self.add(name, Role::Export, Some((span.line, last)), arguments, body))
    }

    /// Exports the top level's operators. They come after all its functions, whose names in Rust they must not take.
    pub(super) fn export_operators(&mut self) {
        let operator = |(name, (binding, serial)): (&String, &(Binding, usize))| match binding {
            Binding::Code(code, Class::MonadicOperator | Class::DyadicOperator)
                if matches!(**code, Code::Dfn { .. }) =>
            {
                Some((*serial, name.clone(), code.clone()))
            }
            _ => None,
        };
        let mut operators = Vec::from_iter(self.scopes[0].names.iter().filter_map(operator));
        operators.sort_by_key(|operator| operator.0);
        for (_, name, code) in operators {
            // One that keeps an operand in a table cannot take a closure of Rust's.
            let is_exported = |dfn: &&crate::syntax::Dfn| {
                dfn.span.line < BEFORE_FIRST_LINE && !self.given.keep_operands.contains(&dfn.identity)
            };
            let Some(dfn) = code.dfn().filter(is_exported) else { continue };
            let (monadic, dyadic) = dfn.valences();
            for arity in [1, 2].into_iter().filter(|&arity| if arity == 1 { monadic } else { dyadic }) {
                let name = if arity == 2 && monadic { format!("{name}_with") } else { name.clone() };
                self.export_operator(&name, &code, arity);
            }
        }
    }

    /// The operands are as the program first gives them, or else functions, unless the operator can then only fail.
    /// If it fails whatever they are, that is told.
    fn export_operator(&mut self, name: &str, operator: &Rc<Code>, arity: usize) {
        let Some(dfn) = operator.dfn() else { return };
        let mut fewest: Option<Vec<Fault>> = None;
        let mixes = self.first_uses.get(&dfn.identity).copied().into_iter().chain([
            [false, false],
            [false, true],
            [true, false],
            [true, true],
        ]);
        for arrays in mixes.filter(|arrays| dfn.operands() == 2 || !arrays[1]) {
            let (mut functions, mut values, mut operands) = (Vec::new(), Vec::new(), Vec::new());
            for (special, is_array) in ["⍺⍺", "⍵⍵"].into_iter().zip(arrays).take(dfn.operands()) {
                let var =
                    self.program.variable(Some(special), if is_array { Storage::Host } else { Storage::Function });
                if is_array { &mut values } else { &mut functions }.push(var);
                operands.push(if is_array {
                    Entity::Array(Atom::Var(var))
                } else {
                    Entity::Code(Code::Parameter(var).into())
                });
            }
            let (arguments, derived) =
                (self.parameters(arity, Storage::Host), Code::Derived(operator.clone(), operands));
            let body = self.block(|resolver| {
                resolver.doubt(Reach::Speculative);
                let value = resolver.apply_to(&derived, &arguments, dfn.span)?;
                resolver.push(Action::Return { value, shy: false }, dfn.span);
                Ok(())
            });
            let faults = self.faults_of_call(&body);
            if faults.is_empty() {
                let id = self.add(
                    name,
                    Role::Export,
                    Some((dfn.span.line, dfn.last_line)),
                    [values, arguments].concat(),
                    body,
                );
                self.program.functions[id.0].operands = functions;
                return;
            }
            fewest = fewest.filter(|fewest| fewest.len() <= faults.len()).or(Some(faults));
        }
        let untold = Vec::from_iter(fewest.into_iter().flatten().filter(|fault| !self.errors.contains(fault)));
        self.warnings.extend(untold);
    }

    /// The mistakes in `body`, and in the function that it ends by calling.
    fn faults_of_call(&self, body: &[Step]) -> Vec<Fault> {
        let callee = body.last().and_then(|step| match step.action.value()? {
            crate::ir::Value::Call(crate::ir::Fun::Defined { monadic, dyadic, .. }, _) => monadic.or(*dyadic),
            _ => None,
        });
        let mut faults = Vec::new();
        for steps in [body].into_iter().chain(callee.map(|id| &self.program.functions[id.0].body[..])) {
            crate::ir::walk(steps, &mut |action| {
                if let Action::Fail(fault) = action
                    && !self.program.doubtful_lines.contains(&fault.span.line)
                {
                    faults.push(fault.clone());
                }
            });
        }
        faults
    }
}
