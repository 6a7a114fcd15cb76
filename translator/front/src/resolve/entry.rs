//! The top level of a module or a macro, and the functions it offers to Rust.

use super::bind::lacks_argument;
use super::meaning::{Binding, Class, Code, ScopeId};
use super::node::NodeKind;
use super::resolver::{Host, Reach, Resolver};
use super::scope::Scope;
use crate::ir::{Action, Atom, FnId, Function, Program, Role, Step, Storage, Type, Value, VarId};
use crate::language::Niladic;
use crate::options::Options;
use crate::source::{Fault, Kind, Outcome, Span};
use crate::syntax::Statement;
use std::rc::Rc;

/// What Rust has declared about an APL expression inside a Rust function.
#[derive(Debug, Default)]
pub struct Declarations {
    /// The names that are functions.
    pub closures: Vec<String>,
    /// Names, and the text of their types.
    pub parameters: Vec<(String, String)>,
    /// The text of the result's type.
    pub result: Option<String>,
}

pub struct Resolved {
    pub program: Program,
    pub main: FnId,
    pub hosts: Vec<Host>,
    /// In a macro whose last statement is a function, its entries for the valences it has.
    pub function_value: Option<[Option<FnId>; 2]>,
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

pub fn resolve_module(statements: &[Statement], options: &Options, is_quiet: bool) -> Resolved {
    let mut resolver = Resolver { is_quiet, ..Resolver::new(statements, options) };
    let body = resolver.block(|resolver| {
        resolver.prepare_top_level(statements);
        resolver.top_statements(statements)?;
        if !resolver.program.spawned.is_empty() {
            resolver.push(Action::Discard(Value::Niladic(Niladic::FinishThreads)), Span::START);
        }
        Ok(())
    });
    resolver.export_all(0, "", statements);
    resolver.finish(body, None)
}

pub fn resolve_inline(statements: &[Statement], options: &Options, declarations: &Declarations) -> Resolved {
    let mut resolver = Resolver::new(statements, options);
    let mut hosts = Vec::new();
    for name in &declarations.closures {
        let var = resolver.program.variable(Some(name), Storage::Function);
        resolver.define(name, Binding::Code(Rc::new(Code::Parameter(var)), Class::Function));
        hosts.push(Host { name: name.clone(), var });
    }
    resolver.hosts = Some(hosts);
    let mut function_value = None;
    let body = resolver.block(|resolver| {
        let Some((Statement::Plain(last), others)) = statements.split_last() else {
            return Err(Fault::syntax("the APL must end with an expression", Span::START));
        };
        resolver.prepare_top_level(statements);
        resolver.top_statements(others)?;
        let node = resolver.bind(last)?;
        match node.class {
            Class::Array => {
                let value = resolver.value(&node)?;
                let value = Value::Atom(resolver.atom(value, node.span));
                resolver.push(Action::Return { value, shy: false }, node.span);
                // The result of a plain assignment is the new value, which Rust then reads.
                if let NodeKind::Assign { target, function, .. } = &node.kind
                    && (function.is_some()
                        || !matches!(target.without_parentheses().kind, NodeKind::Name(_) | NodeKind::Strand(_)))
                {
                    resolver.note_copies(target);
                }
            }
            Class::Function => {
                let code = resolver.code(&node)?;
                let entries = resolver.export("call", &code, node.span);
                if entries == [None; 2] {
                    resolver.entry("call", &code, 1, node.span, Reach::Certain);
                }
                function_value = Some(entries);
            }
            _ => return Err(Fault::syntax("the operator has no operand", node.span)),
        }
        Ok(())
    });
    for (name, span) in std::mem::take(&mut resolver.unread_copies) {
        let message = format!("this changes only a copy of Rust's `{name}`, and the copy is never read");
        let help = format!("end with `⋄ {name}`, and assign the result in Rust");
        resolver.warnings.push(Fault::new(Kind::Ignored, message, span).with_help(help));
    }
    let mut resolved = resolver.finish(body, function_value);
    for (name, text) in &declarations.parameters {
        let host = resolved.hosts.iter().find(|host| host.name == *name);
        resolved.program.declared.extend(host.map(|host| host.var).zip(Type::parse(text)));
    }
    resolved.program.functions[resolved.main.0].result_type = declarations.result.as_deref().and_then(Type::parse);
    resolved
}

impl Resolver {
    fn new(statements: &[Statement], options: &Options) -> Self {
        Self { scopes: vec![Scope::new(None, statements)], options: options.clone(), ..Self::default() }
    }

    pub(super) fn top_statements(&mut self, statements: &[Statement]) -> Outcome<()> {
        statements
            .iter()
            .try_for_each(|statement| self.recovering(statement, |resolver| resolver.top_statement(statement)))
    }

    pub(super) fn top_statement(&mut self, statement: &Statement) -> Outcome<()> {
        match statement {
            Statement::Boxing(on) => self.push(Action::Boxing(*on), Span::START),
            Statement::Plain(phrase) => {
                let node = self.bind(phrase)?;
                match (&node.kind, node.class) {
                    (NodeKind::Assign { target, .. }, _) => {
                        self.entity(&node)?;
                        if self.scope == 0 {
                            self.note_copies(target);
                        }
                    }
                    (_, Class::Array) => {
                        let value = self.value(&node)?;
                        self.push(if self.is_quiet { Action::Discard(value) } else { Action::Show(value) }, node.span);
                    }
                    (NodeKind::Name(_), _) => {
                        let text = self
                            .code(&node)?
                            .spelling()
                            .ok_or_else(|| Fault::unsupported("displaying this function", node.span))?;
                        self.push(Action::Print(Atom::Text(text)), node.span);
                    }
                    (_, Class::Function) => return Err(lacks_argument(&node)),
                    _ => return Err(Fault::syntax("the operator has no operand", node.span)),
                }
            }
            Statement::Tradfn(dfn) => self.define_tradfn(dfn),
            Statement::Control(control, span) => self.control(control, *span)?,
            Statement::Guard { .. } | Statement::Trap { .. } => {}
        }
        Ok(())
    }

    /// Exports the functions of a namespace, and of those inside it.
    fn export_all(&mut self, scope: ScopeId, prefix: &str, statements: &[Statement]) {
        let mut names: Vec<_> = self.scopes[scope].names.iter().map(|(name, entry)| (entry.1, name.clone())).collect();
        names.sort();
        let starts = statements
            .iter()
            .filter_map(|statement| if let Statement::Plain(terms) = statement { Some(terms) } else { None });
        let assigned: std::collections::HashMap<_, _> = starts
            .filter(|terms| terms.get(1).is_some_and(|term| term.is_glyph('←')))
            .map(|terms| (terms[0].name(), terms[0].span))
            .collect();
        for (_, name) in names {
            let path = format!("{prefix}{name}");
            match self.find(&path).map(|found| found.0) {
                Some(Binding::Code(code, Class::Function)) => {
                    let span = code.dfn().map(|dfn| dfn.span).or(assigned.get(&Some(&name)).copied());
                    self.export(&path, &code, span.unwrap_or(Span::START));
                }
                Some(Binding::Code(code, Class::Array)) => {
                    let span = code.dfn().map_or(Span::START, |dfn| dfn.span);
                    self.entry(&path, &code, 0, span, Reach::Possible);
                }
                Some(Binding::Namespace(inner)) => {
                    let body = statements.iter().find_map(|statement| match statement {
                        Statement::Control(crate::syntax::Control::Namespace(found, body), _) if *found == name => {
                            Some(&body[..])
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
    fn export(&mut self, name: &str, code: &Code, span: Span) -> [Option<FnId>; 2] {
        let (monadic, dyadic) = match code.dfn() {
            Some(dfn) if dfn.header.is_none() && self.hosts.is_some() => (dfn.valences().0, true),
            Some(dfn) => dfn.valences(),
            None => (true, true),
        };
        let reach = if code.dfn().is_some() { Reach::Possible } else { Reach::Speculative };
        let monadic = monadic.then(|| self.entry(name, code, 1, span, reach)).flatten();
        let name = if monadic.is_some() { format!("{name}_with") } else { name.into() };
        [monadic, dyadic.then(|| self.entry(&name, code, 2, span, reach)).flatten()]
    }

    /// A function that calls `code`, unless that can only fail.
    fn entry(&mut self, name: &str, code: &Code, arity: usize, span: Span, reach: Reach) -> Option<FnId> {
        // A module's functions take Rust's data as it is; a function value is handed arrays.
        let storage = if self.hosts.is_none() { Storage::Host } else { Storage::Array };
        let arguments = self.parameters(arity, storage);
        let body = self.block(|resolver| {
            resolver.doubt(reach);
            let value = resolver.apply_to(code, &arguments, span)?;
            resolver.push(Action::Return { value, shy: false }, span);
            Ok(())
        });
        let last = code.dfn().map_or(span.line, |dfn| dfn.last_line);
        let works = !body.iter().any(|step| matches!(step.action, Action::Fail(_)));
        works.then(|| self.add(name, Role::Export, Some((span.line, last)), arguments, body))
    }

    fn add(
        &mut self,
        name: &str,
        role: Role,
        lines: Option<(u32, u32)>,
        arguments: Vec<VarId>,
        body: Vec<Step>,
    ) -> FnId {
        self.program.functions.push(Function { lines, ..Function::new(name.into(), role, arguments, body) });
        FnId(self.program.functions.len() - 1)
    }

    fn finish(mut self, body: Vec<Step>, function_value: Option<[Option<FnId>; 2]>) -> Resolved {
        let main = self.add("run", Role::Main, None, Vec::new(), body);
        let Self { program, hosts, errors, warnings, .. } = self;
        Resolved { program, main, hosts: hosts.unwrap_or_default(), function_value, errors, warnings }
    }
}
