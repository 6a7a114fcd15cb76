//! The top level of a module or a macro, and the functions it offers to Rust.

use super::bind::lacks_argument;
use super::declarations::{Declarations, Writes};
use super::demands::Demands;
use super::meaning::{Binding, Code};
use super::node::{Node, NodeKind};
use super::resolver::{Host, Reach, Resolver};
use super::scope::{Namespace, Scope, ScopeKind};
use super::survey::Survey;
use super::usage::{Sign, Usage};
use crate::ir::{
    Action, Atom, FnId, Function, Holder, Open, Program, Reading, Role, Step, Storage, Type, Value, VarId,
};
use crate::options::Options;
use crate::source::{Fault, Outcome, Span};
use crate::syntax::Statement;
use apl_language::{Assignment, Class, ErrorKind, Niladic, Primitive};
use std::rc::Rc;

pub struct Resolved {
    pub program: Program,
    pub main: FnId,
    pub hosts: Vec<Host>,
    /// In a macro whose last statement is a function, its entries for the valences it has.
    pub function_value: Option<[Option<FnId>; 2]>,
    pub writes: Writes,
    /// Each place where a field of Rust's `self` is assigned.
    assigned_fields: Vec<(String, Span)>,
    pub errors: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

/// A program whose demands have not settled after so many rounds is refused.
const MOST_ROUNDS: usize = 64;
/// From this round on, no class that a name was found to have is forgotten, so that they must settle.
const FIRST_KEEPING_ROUND: usize = 8;

/// Has `resolve` go over a program until it demands nothing new. `start` is the resolver that each round begins with.
pub(super) fn settle<'a>(
    start: impl Fn() -> Resolver<'a>,
    resolve: impl Fn(Resolver<'a>) -> (Resolved, Demands),
) -> Resolved {
    let (mut given, mut round) = (start().given, 0);
    loop {
        let kept = if round < FIRST_KEEPING_ROUND { Demands::default() } else { given.clone() };
        let (classes, owned_classes) = (kept.classes, kept.owned_classes);
        let (mut resolved, wanted) = resolve(Resolver {
            wanted: Demands { classes, owned_classes, ..given.clone() },
            given: given.clone(),
            ..start()
        });
        round += 1;
        if wanted != given && round == MOST_ROUNDS {
            resolved.errors =
                vec![Fault::new(ErrorKind::Limit, "the classes of the program's names do not settle", Span::START)];
        } else if wanted != given {
            given = wanted;
            continue;
        }
        return resolved;
    }
}

fn starter<'a>(statements: &'a [Statement], options: &'a Options) -> impl Fn() -> Resolver<'a> {
    let mut survey = Survey::of(statements, options);
    let mut top_level = Usage::new(false);
    statements.iter().flat_map(Statement::phrases).for_each(|phrase| top_level.phrase(phrase));
    let moves_top_level = top_level.has(Sign::ChangesSpace);
    survey.whole.signs.extend(moves_top_level.then_some(Sign::Writes));
    let (given, survey) = (Demands::of(&survey), Rc::new(survey));
    move || Resolver {
        survey: survey.clone(),
        given: given.clone(),
        options: options.clone(),
        moves_top_level,
        ..Resolver::default()
    }
}

pub fn resolve_module(statements: &[Statement], options: &Options, quiet_lines: u32) -> Resolved {
    settle(starter(statements, options), |resolver| module_round(Resolver { quiet_lines, ..resolver }, statements))
}

fn module_round(mut resolver: Resolver<'_>, statements: &[Statement]) -> (Resolved, Demands) {
    let body = resolver.block(|resolver| {
        resolver.open_root(statements);
        resolver.prepare_top_level(statements);
        resolver.top_statements(statements)?;
        if !resolver.program.spawned.is_empty() || (resolver.program.evaluates && resolver.survey.quotes("&")) {
            resolver.push(Action::Discard(Value::Niladic(Niladic::FinishThreads)), Span::START);
        }
        Ok(())
    });
    if resolver.options.interactive {
        resolver.program.evaluates = true;
    } else {
        resolver.export_all(0, "", statements);
        resolver.export_operators();
    }
    resolver.finish(body, None)
}

pub fn resolve_inline(statements: &[Statement], options: &Options, declarations: &Declarations) -> Resolved {
    let resolve = |fields: &[(String, Span)]| {
        let writes = super::writes::writes(statements, declarations, fields);
        let round = |resolver| inline_round(resolver, statements, declarations, &writes);
        (settle(starter(statements, options), round), writes)
    };
    // Which fields are assigned is known only once the names are resolved.
    let (mut resolved, mut writes) = resolve(&[]);
    let mut fields = std::mem::take(&mut resolved.assigned_fields);
    fields.retain(|field| !writes.targets.contains(&field.0));
    if declarations.writes_fields && !fields.is_empty() {
        (resolved, writes) = resolve(&fields);
    } else if let Some((name, span)) = fields.first() {
        resolved.errors = vec![super::writes::lent_field(name, *span, declarations)];
    }
    for (name, text) in &declarations.parameters {
        let host = resolved.hosts.iter().find(|host| host.name == *name);
        resolved.program.declared.extend(host.map(|host| host.var).zip(Type::parse(text)));
    }
    let result = declarations.result.as_deref().filter(|_| writes.targets.is_empty());
    resolved.program.functions[resolved.main.0].result_type = result.and_then(Type::parse);
    resolved.writes = writes;
    resolved
}

fn inline_round(
    mut resolver: Resolver<'_>,
    statements: &[Statement],
    declarations: &Declarations,
    writes: &Writes,
) -> (Resolved, Demands) {
    let mut function_value = None;
    let body = resolver.block(|resolver| {
        resolver.open_root(statements);
        resolver.declare_hosts(&declarations.closures);
        if !writes.targets.is_empty() {
            return resolver.writing(statements, writes);
        }
        let Some((Statement::Plain(last), others)) = statements.split_last() else {
            return Err(Fault::syntax("the APL must end with an expression", Span::START));
        };
        resolver.prepare_top_level(statements);
        resolver.top_statements(others)?;
        if resolver.holds_doubt(last) {
            let value = Value::Atom(resolver.phrase_array(last)?);
            resolver.push(Action::Return { value, shy: false }, last[0].span);
            return Ok(());
        }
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
                let entries = resolver.export("call", &code, false, node.span);
                if entries == [None; 2] {
                    resolver.entry("call", Some(&code), 1, node.span, Reach::Certain);
                }
                function_value = Some(entries);
            }
            _ => return Err(Fault::syntax("the operator has no operand", node.span)),
        }
        Ok(())
    });
    for (name, span) in std::mem::take(&mut resolver.unread_copies) {
        let message = format!("this changes only a copy of Rust's `{name}`, and the copy is never read");
        let help = format!("pass `mut {name}` to change it, or end with `⋄ {name}` for the copy");
        resolver.warnings.push(Fault::ignored(message, span).with_help(help));
    }
    resolver.finish(body, function_value)
}

impl Resolver<'_> {
    fn open_root(&mut self, statements: &[Statement]) {
        let root = Value::Open(Open { holder: Holder::Dynamic, name: "#".into() }, Reading::Array);
        let reference = self.given.has_spaces.then(|| self.atom(root, Span::START));
        let namespace = Namespace { reference, is_exposed: self.given.exposes_all, ..Namespace::default() };
        self.scopes.push(Scope::new(ScopeKind::Namespace(namespace), None, statements));
        self.exits.withs = self.survey.has(Sign::With).then_some(0);
        self.set_defaults();
        if self.survey.has(Sign::Evaluates) && self.options.choices() != Options::default().choices() {
            let choices = self.options.choices().into_iter().map(apl_language::Number::Int).collect();
            self.perform(Primitive::Dialect, Atom::Numbers(choices), Span::START);
        }
    }

    /// Defines Rust's closures, and gives the root's table those of Rust's values that it must have.
    fn declare_hosts(&mut self, closures: &[String]) {
        let mut hosts = Vec::new();
        for name in closures {
            let var = self.program.variable(Some(name), Storage::Function);
            self.define(name, Binding::Code(Rc::new(Code::Parameter(var)), Class::Function));
            hosts.push(Host { name: name.clone(), var });
        }
        self.hosts = Some(hosts);
        for name in self.given.hosts.clone() {
            if closures.contains(&name) {
                let what = format!("calling the Rust function `{name}` from a function that a namespace holds");
                self.warnings.push(Fault::unsupported(what, Span::START));
                continue;
            }
            let (value, assignment) = (
                Atom::Var(self.host(&name)),
                if self.is_open(0, &name) { Assignment::Assign } else { Assignment::Settle },
            );
            self.write(Open { holder: Holder::Dynamic, name }, assignment, value, Class::Array, Span::START);
        }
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
                self.unwind(phrase[0].span);
                self.phrase(phrase, &Self::show)?;
                if self.survey.has(Sign::HasDestructor) {
                    self.push(Action::Perform(Value::Niladic(Niladic::RunDestructors)), phrase[0].span);
                }
            }
            Statement::Tradfn(dfn) => self.reach_tradfn(dfn)?,
            Statement::Control(control, span) => self.control(control, *span)?,
            Statement::Guard { .. } | Statement::Trap { .. } => {}
        }
        Ok(())
    }

    /// A statement whose result, if it has one and is not an assignment, is displayed.
    pub(super) fn show(&mut self, node: &Node) -> Outcome<()> {
        let value = match (&node.kind, node.class) {
            _ if node.is_assignment() => {
                self.entity(node)?;
                if let (NodeKind::Assign { target, .. }, 0) = (&node.kind, self.scope) {
                    self.note_copies(target);
                }
                return Ok(());
            }
            (_, Class::Array) => {
                let mut value = self.value(node)?;
                super::reflect::widen_evaluation(&mut value, Primitive::EvaluateLine);
                value
            }
            // An operand has probably taken what was meant as the argument.
            (NodeKind::Derive(_, operands), _)
                if operands.get(1).is_some_and(|right| right.class == Class::Array) && self.tables.is_none() =>
            {
                return Err(lacks_argument(node));
            }
            _ => {
                let code = self.code(node)?;
                self.wanted.shows_code = true;
                Value::call(
                    Primitive::Displayed,
                    [self.doubting(Reach::Speculative, |resolver| resolver.displayed(&code, node))?],
                )
            }
        };
        self.push(
            if node.span.line <= self.quiet_lines { Action::Discard(value) } else { Action::Show(value) },
            node.span,
        );
        Ok(())
    }

    /// What stands for a function in a display. It needs no code that could be called.
    fn displayed(&mut self, code: &Code, node: &Node) -> Outcome<Atom> {
        use crate::ir::{Boxed, BoxedBody};
        use apl_language::Style;
        let style =
            code.dfn().map_or(Style::Tacit, |dfn| if dfn.header.is_some() { Style::Tradfn } else { Style::Dfn });
        let (text, body) =
            (self.text_of(code, true, node.span), BoxedBody::Compiled { operands: Vec::new(), forms: Vec::new() });
        Ok(self
            .atom(Value::Boxed(Boxed { class: node.class, style, traits: Vec::new(), text, body }.into()), node.span))
    }

    pub(super) fn add(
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

    pub(super) fn finish(mut self, body: Vec<Step>, function_value: Option<[Option<FnId>; 2]>) -> (Resolved, Demands) {
        self.program.has_decimals = self.survey.has(Sign::Decimals);
        let main = self.add("run", Role::Main, None, Vec::new(), body);
        let Self { program, hosts, assigned_fields, errors, warnings, wanted, .. } = self;
        (
            Resolved {
                program,
                main,
                hosts: hosts.unwrap_or_default(),
                function_value,
                writes: Writes::default(),
                assigned_fields,
                errors,
                warnings,
            },
            wanted,
        )
    }
}
