//! Text that arrives at run time. Each statement, and each call of a function that it defines, is resolved when it is
//! reached, for the classes that names have then.

use super::demands::Demands;
use super::entry::{Resolved, settle};
use super::meaning::{Code, Entity};
use super::node::Node;
use super::resolver::{Resolver, Tables};
use super::scope::Table;
use super::survey::Survey;
use super::usage::{Sign, Usage};
use crate::ir::{Action, Atom, Deferred, FnId, Program, Storage, Value, VarId};
use crate::options::Options;
use crate::source::{Fault, Outcome, Source};
use crate::syntax::{Control, Statement, TermKind, lex, parse, tolerate_errors};
use apl_language::{Class, Symbol};
use std::rc::Rc;

/// Something to run. The arguments of `main` are the nearest frame of a dfn, and then any operands and arguments.
pub struct Runnable {
    pub program: Program,
    pub main: FnId,
}

/// Where evaluated text runs.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub tables: &'a dyn Tables,
    /// The program's options, as it handed them over.
    pub dialect: &'a [i64],
    /// Whether it sees only the locals of the dfns around it, and not those of every caller.
    pub is_lexical: bool,
}

/// What a whole text defines, if that is all that it does.
pub enum Defined<'a> {
    Function(&'a str),
    Script,
}

pub struct Text {
    statements: Vec<Statement>,
    survey: Rc<Survey>,
    options: Options,
}

fn runnable<'a>(
    survey: &Rc<Survey>,
    options: &Options,
    setting: Setting<'a>,
    arity: usize,
    build: impl Fn(&mut Resolver<'a>, &[VarId]) -> Outcome<()>,
) -> Outcome<Runnable> {
    let start = || Resolver {
        survey: survey.clone(),
        given: Demands::of(survey),
        options: options.clone(),
        tables: Some(setting.tables),
        ..Resolver::default()
    };
    let Resolved { program, main, errors, .. } = settle(start, |mut resolver| {
        let arguments: Vec<_> = (0..=arity).map(|_| resolver.program.variable(None, Storage::Array)).collect();
        resolver.table_scope(Table::Evaluated, setting.is_lexical.then_some(arguments[0]));
        resolver.exits.withs = survey.has(Sign::With).then_some(0);
        let body = resolver.block(|resolver| build(resolver, &arguments[1..]));
        let (mut resolved, wanted) = resolver.finish(body, None);
        resolved.program.functions[resolved.main.0].arguments = arguments;
        (resolved, wanted)
    });
    // Any other mistake is a step that fails when it is reached.
    let refusal = errors.into_iter().find(|fault| options.strict && fault.help.is_some());
    refusal.map_or(Ok(Runnable { program, main }), Err)
}

fn defined_name(statement: &Statement) -> Option<&str> {
    match statement {
        Statement::Control(Control::Script(script), _) => script.name.as_deref(),
        Statement::Tradfn(dfn) => Some(&dfn.header.as_ref()?.name),
        Statement::Plain(terms) => match &terms[..] {
            [name, arrow, value] if arrow.is_glyph('←') && matches!(value.kind, TermKind::Dfn(_)) => name.name(),
            _ => None,
        },
        _ => None,
    }
}

impl Text {
    pub fn read(source: &Source, dialect: &[i64]) -> Outcome<Self> {
        let mut source = source.clone();
        source.is_evaluated = true;
        let source = &source;
        let (tokens, options) =
            (lex(source).map_err(|mut faults| faults.swap_remove(0))?, Options::from_choices(dialect));
        if options.strict
            && let Some(fault) = super::dialect::spelled_extensions(source, &tokens, &options).into_iter().next()
        {
            return Err(fault);
        }
        let statements = parse(source, tokens)?;
        Ok(Self { survey: Survey::of(&statements, &options).into(), statements, options })
    }

    /// Has its scripts go on after a statement that fails.
    pub fn tolerate_errors(&mut self, is_quiet: bool) {
        self.statements.iter_mut().for_each(|statement| tolerate_errors(statement, is_quiet));
    }

    pub fn count(&self) -> usize {
        self.statements.len()
    }

    pub fn is_branch(&self, at: usize) -> bool {
        matches!(self.statements[at], Statement::Control(Control::Branch(_), _))
    }

    pub fn defined(&self) -> Option<Defined<'_>> {
        match &self.statements[..] {
            [Statement::Control(Control::Script(_), _)] => Some(Defined::Script),
            [only] => defined_name(only).map(Defined::Function),
            _ => None,
        }
    }

    /// The name that each statement defines, if each defines one.
    pub fn defined_names(&self) -> Option<Vec<&str>> {
        self.statements.iter().map(defined_name).collect()
    }

    /// Whether it has tradfns that the statements above them may call.
    pub fn defines_ahead(&self) -> bool {
        self.statements.iter().skip(1).any(|statement| matches!(statement, Statement::Tradfn(_)))
    }

    /// The definitions of those.
    pub fn preparation(&self, setting: Setting<'_>) -> Outcome<Runnable> {
        runnable(&self.survey, &self.options, setting, 0, |resolver, _| {
            resolver.prepare_top_level(&self.statements);
            Ok(())
        })
    }

    /// One statement. It gives its value, which may be a function, or the target of its branch, or its script's namespace.
    pub fn statement(&self, at: usize, names_script: bool, setting: Setting<'_>) -> Outcome<Runnable> {
        runnable(&self.survey, &self.options, setting, 0, |resolver, _| {
            let (value, span) = match &self.statements[at] {
                Statement::Plain(phrase) => return resolver.phrase(phrase, &Resolver::give_anything),
                Statement::Control(Control::Branch(target), span) if target.is_empty() => {
                    return Err(Fault::unsupported("`→` without a target", *span));
                }
                Statement::Control(Control::Branch(target), span) => (resolver.phrase_array(target)?, *span),
                Statement::Control(Control::Script(script), span) => {
                    resolver.hides_script = !names_script;
                    (resolver.tabled_script(script, *span)?, *span)
                }
                statement => return resolver.top_statement(statement),
            };
            resolver.push(Action::Return { value: Value::Atom(value), shy: true }, span);
            Ok(())
        })
    }
}

impl Deferred {
    /// A call with `arity` arguments, and with operands of which `mix` says whether each is an array.
    pub fn call(&self, mix: &[bool], arity: usize, setting: Setting<'_>) -> Outcome<Runnable> {
        let (options, mut usage) = (Options::from_choices(setting.dialect), Usage::new(true));
        usage.function(&self.dfn);
        let (survey, span) = (Survey::new(usage, &options).into(), self.dfn.span);
        runnable(&survey, &options, setting, mix.len() + arity, |resolver, parameters| {
            let (operands, arguments) = parameters.split_at(mix.len());
            let mut code = Code::Dfn { dfn: self.dfn.clone(), scope: resolver.scope, name: self.name.clone() };
            if !mix.is_empty() {
                let operand = |(&is_array, &var)| Entity::of_variable(var, is_array);
                code = Code::Derived(code.into(), mix.iter().zip(operands).map(operand).collect());
            }
            let value = resolver.apply_to(&code, if self.dfn.is_niladic() { &[] } else { arguments }, span)?;
            resolver.push(Action::Return { value, shy: false }, span);
            Ok(())
        })
    }
}

impl Resolver<'_> {
    fn give_anything(&mut self, node: &Node) -> Outcome<()> {
        let action = match (node.class, node.is_assignment()) {
            (Class::Array, shy) => {
                let mut value = self.value(node)?;
                super::reflect::widen_evaluation(&mut value, apl_language::Primitive::EvaluateCode);
                Action::Return { value, shy }
            }
            (_, true) => self.code(node).map(|_| Action::NoResult)?,
            (class, false) => {
                let code = self.code(node)?;
                let function = match &*code {
                    // It cannot be kept, but can be shown.
                    Code::Operator(Symbol::Spawn) => Atom::Char('&'),
                    _ => self.boxed(&code, class, node.span)?,
                };
                Action::Return { value: Value::Atom(function), shy: false }
            }
        };
        self.push(action, node.span);
        Ok(())
    }
}
