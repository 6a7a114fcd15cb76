//! Dfns, dops and named trains. Each is resolved where it is used, once for each valence and mix of operand classes.

use super::bind::lacks_argument;
use super::instances::{Key, Passing};
use super::meaning::{Binding, Code, Entity, ScopeId, Tacit, dfn_class};
use super::mentioned::assigned;
use super::node::Node;
use super::resolver::{Exits, Reach, Resolver};
use super::scope::{Scope, ScopeKind};
use super::usage::Sign;
use crate::ir::{Action, Atom, FnId, Fun, Function, Operand, Role, Step, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Dfn, Statement, Term};
use apl_language::{Class, ErrorKind, Operator, Valence};
use std::mem::take;
use std::rc::Rc;
use std::sync::Arc;

/// How many dfns may be waiting on one another's resolution.
const MAX_CHAIN: usize = 2000;

impl Resolver<'_> {
    /// A dfn, or a dop with its operands, as a value that can be called with `valence`.
    pub(super) fn defined(&mut self, code: &Code, operands: &[Entity], valence: Valence, span: Span) -> Outcome<Fun> {
        let Code::Dfn { dfn, scope, name } = code else {
            return Err(Fault::syntax("an operator is needed here", span));
        };
        let keeps_operands = self.given.keep_operands.contains(&dfn.identity);
        let passing = |operand: &Entity| match operand {
            Entity::Array(_) => Passing::Array,
            Entity::Code(_) if keeps_operands => Passing::Boxed,
            Entity::Code(_) => Passing::Function,
        };
        if !operands.is_empty() {
            self.first_uses
                .entry(dfn.identity)
                .or_insert([0, 1].map(|at| matches!(operands.get(at), Some(Entity::Array(_)))));
        }
        let passings: Vec<_> = operands.iter().map(passing).collect();
        let operands = match keeps_operands {
            true => operands.iter().map(|operand| self.operand_value(operand, span).map(Operand::Array)).collect(),
            false => self.dop_operands(operands, span),
        }?;
        let reach = self.reach;
        if valence == Valence::Either {
            self.doubt(Reach::Speculative);
        }
        let evaluates_left =
            self.survey.quotes("⍺") && self.survey.has(Sign::Reflects) && self.survey.usage(dfn).has(Sign::Reflects);
        let uses_left = dfn.header.is_some() || dfn.mentions("⍺") || evaluates_left;
        let mut instance = |is_dyadic| self.instance(dfn, *scope, name, (&operands, &passings), is_dyadic && uses_left);
        let monadic = (valence != Valence::Dyadic).then(|| instance(false)).transpose();
        let dyadic = (valence != Valence::Monadic).then(|| instance(true)).transpose();
        self.reach = reach;
        let lacks_left =
            |id: &FnId| uses_left && dfn.header.is_none() && valence == Valence::Either && self.always_fails(*id);
        Ok(Fun::Defined { monadic: monadic?.filter(|id| !lacks_left(id)), dyadic: dyadic?, operands })
    }

    pub(super) fn niladic(&mut self, code: &Code, span: Span) -> Outcome<Value> {
        let (function, spaces) = match code {
            Code::Within(code, spaces) => (self.as_value(code, Valence::Monadic, span)?, spaces.clone()),
            Code::Held(_) => return Ok(Value::Call(self.as_value(code, Valence::Monadic, span)?, vec![Atom::int(0)])),
            _ => return Ok(Value::Call(self.defined(code, &[], Valence::Monadic, span)?, Vec::new())),
        };
        // The unused argument lets it be an operand.
        let function = Fun::Derived(Operator::Inside, vec![Operand::Function(function), Operand::Array(spaces)]);
        Ok(Value::Call(function, vec![Atom::int(0)]))
    }

    /// Whether an instance fails before it does anything that could be seen.
    pub(super) fn always_fails(&self, id: FnId) -> bool {
        let is_quiet =
            |step: &&Step| matches!(step.action, Action::Let(_, Value::Call(Fun::Primitive(_), _) | Value::Atom(_)));
        matches!(
            self.program.functions[id.0].body.iter().find(|step| !is_quiet(step)),
            Some(Step { action: Action::Fail(_), .. })
        )
    }

    fn instance(
        &mut self,
        dfn: &Arc<Dfn>,
        scope: ScopeId,
        name: &Option<String>,
        (operands, passings): (&[Operand], &[Passing]),
        is_dyadic: bool,
    ) -> Outcome<FnId> {
        let key = Key::Dfn { dfn: dfn.identity, scope, is_dyadic, operands: passings.into() };
        let id = match self.instances.find(&key, &self.scopes) {
            Some(id) => id,
            None if self.instances.unfinished.len() >= MAX_CHAIN => {
                return Err(Fault::new(
                    ErrorKind::Limit,
                    format!("more than {MAX_CHAIN} dfns call one another in a chain"),
                    dfn.span,
                ));
            }
            None => self.instantiate(dfn, scope, name, passings, is_dyadic, key),
        };
        if self.instances.unfinished.contains(&id) {
            self.allow_growth(id, operands);
        }
        self.instances.note_call(id);
        Ok(id)
    }

    /// A named train as a function of `arity` arguments.
    pub(super) fn named(&mut self, tacit: &Tacit, arity: usize) -> Outcome<Fun> {
        let key = Key::Tacit { serial: tacit.serial, arity };
        let id =
            self.instances.find(&key, &self.scopes).map_or_else(|| self.instantiate_tacit(tacit, arity, key), Ok)?;
        self.instances.note_call(id);
        Ok(Fun::of_instance(id, arity))
    }

    fn instantiate_tacit(&mut self, tacit: &Tacit, arity: usize, key: Key) -> Outcome<FnId> {
        let (id, arguments) = (FnId(self.program.functions.len()), self.parameters(arity, Storage::Array));
        let function = Function::new(tacit.name.clone(), Role::Instance, arguments.clone(), Vec::new());
        self.program.functions.push(Function { lines: Some((tacit.span.line, tacit.span.line)), ..function });
        self.instances.begin(key.clone(), id, self.scopes.len());
        let body = self.body(tacit.span, |resolver| resolver.apply_to(&tacit.code, &arguments, tacit.span));
        self.instances.unfinished.pop();
        // A dfn among its parts may already call it.
        let failure = |fault: &Fault| vec![Step::new(Action::Fail(fault.clone()), tacit.span)];
        self.program.functions[id.0].body = body.as_ref().map_or_else(failure, Vec::clone);
        body.map(|_| id).inspect_err(|_| self.instances.forget(&key))
    }

    /// A dop that calls itself with new operands would need endless generic instances.
    fn allow_growth(&mut self, id: FnId, operands: &[Operand]) {
        for (parameter, operand) in self.program.functions[id.0].operands.clone().into_iter().zip(operands) {
            if matches!(operand, Operand::Function(function) if *function != Fun::Parameter(parameter)) {
                self.program.variables[parameter.0].storage = Storage::DynFunction;
            }
        }
    }

    fn instantiate(
        &mut self,
        dfn: &Arc<Dfn>,
        scope: ScopeId,
        name: &Option<String>,
        passings: &[Passing],
        is_dyadic: bool,
        key: Key,
    ) -> FnId {
        let id = FnId(self.program.functions.len());
        let outer = self.scope;
        self.scope = self.function_scope(dfn, scope);
        let arity = usize::from(is_dyadic) + usize::from(!dfn.is_niladic());
        let given = name.as_deref().filter(|name| *name != "⍺");
        let mut function = Function {
            is_anonymous: given.is_none(),
            localises_settings: dfn.header.is_none(),
            lines: Some((dfn.span.line, dfn.last_line)),
            ..Function::new(given.unwrap_or("dfn").into(), Role::Instance, Vec::new(), Vec::new())
        };
        let mut entities = Vec::new();
        for (name, &passing) in ["⍺⍺", "⍵⍵"].into_iter().zip(passings) {
            let var = self
                .program
                .variable(Some(name), if passing == Passing::Function { Storage::Function } else { Storage::Array });
            let entity = match passing {
                Passing::Array => Entity::Array(Atom::Var(var)),
                Passing::Function => Entity::Code(Code::Parameter(var).into()),
                Passing::Boxed => Entity::Code(Code::Held(Atom::Var(var)).into()),
            };
            self.define(
                name,
                match entity.clone() {
                    Entity::Array(atom) => Binding::Array(atom),
                    Entity::Code(code) => Binding::Code(code, Class::Function),
                },
            );
            self.operators.insert(var, dfn.identity);
            entities.push(entity);
            function.operands.push(var);
        }
        for name in ["⍺", "⍵"].into_iter().skip(2 - arity) {
            let var = self.program.variable(Some(name), Storage::Array);
            self.define(name, Binding::Array(Atom::Var(var)));
            function.arguments.push(var);
        }
        let mut itself = Rc::new(Code::Dfn { dfn: dfn.clone(), scope, name: name.clone() });
        if !entities.is_empty() {
            self.define("∇∇", Binding::Code(itself.clone(), dfn_class(dfn)));
            itself = Rc::new(Code::Derived(itself, entities));
        }
        self.define("∇", Binding::Code(itself, Class::Function));
        let arguments = function.arguments.clone();
        self.program.functions.push(function);
        self.instances.begin(key, id, self.scope);
        let withs = (self.survey.has(Sign::With) && self.survey.usage(dfn).has(Sign::With)).then_some(0);
        let exits = std::mem::replace(&mut self.exits, Exits { withs, ..Exits::default() });
        let statement = (
            take(&mut self.is_inspected),
            take(&mut self.decided),
            take(&mut self.variants),
            take(&mut self.executes_code),
        );
        self.program.functions[id.0].body = self.block(|resolver| match &dfn.header {
            Some(header) => resolver.tradfn_body(dfn, header, &arguments),
            None => {
                resolver.frame_dfn(dfn, given.unwrap_or_default());
                resolver.dfn_body(&dfn.body, dfn.span)
            }
        });
        self.instances.unfinished.pop();
        (self.is_inspected, self.decided, self.variants, self.executes_code) = statement;
        (self.scope, self.exits) = (outer, exits);
        id
    }

    /// A new scope for one instance. A tradfn that changes its namespace has all its outer names in tables.
    fn function_scope(&mut self, dfn: &Arc<Dfn>, outer: ScopeId) -> ScopeId {
        let scope = match &dfn.header {
            None => {
                let scope = Scope::new(ScopeKind::Dfn(dfn.clone()), Some(outer), &dfn.body);
                Scope { locals: assigned(&dfn.body), frame: self.scopes[outer].frame, ..scope }
            }
            Some(header) => {
                let usage = self.survey.usage(dfn);
                let outer =
                    if usage.has(Sign::With) || usage.has(Sign::ChangesSpace) { self.twin(outer) } else { outer };
                let labels = super::mentioned::labels(&dfn.body).into_iter().map(|label| label.0);
                let locals = header.locals.iter().chain(labels).cloned().collect();
                Scope { locals, ..Scope::new(ScopeKind::Tradfn(dfn.clone()), Some(outer), &dfn.body) }
            }
        };
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    fn dfn_body(&mut self, statements: &[Statement], span: Span) -> Outcome<()> {
        for (index, statement) in statements.iter().enumerate() {
            let is_last = index + 1 == statements.len();
            if let Some(first) = statement.phrases().first().and_then(|phrase| phrase.first()) {
                self.reach_line(first.span.line.saturating_sub(span.line), first.span);
            }
            match statement {
                _ if statement.is_default_left() && self.scopes[self.scope].names.contains_key("⍺") => {}
                Statement::Plain(phrase) if !is_last && phrase.get(1).is_some_and(|term| term.is_glyph('←')) => {
                    self.recovering(statement, |resolver| {
                        resolver.phrase(phrase, &|resolver, node| resolver.entity(node).map(drop))
                    })?;
                }
                Statement::Plain(phrase) => {
                    // With a doubt in it, only its text shows whether it is an assignment.
                    let node = if self.holds_doubt(phrase) { None } else { Some(self.bind(phrase)?) };
                    let is_assignment = node
                        .as_ref()
                        .map_or_else(|| phrase.iter().any(|term| term.is_glyph('←')), |node| node.is_assignment());
                    if !is_assignment || (is_last && node.is_none_or(|node| node.class == Class::Array)) {
                        return self.result(phrase, span);
                    }
                    self.phrase(phrase, &|resolver, node| match node.is_assignment() {
                        true => resolver.entity(node).map(drop),
                        false => resolver.give(node),
                    })?;
                }
                Statement::Guard { condition, result } => {
                    let (at, condition) = (self.root_span(condition), self.phrase_array(condition)?);
                    self.doubt(Reach::Possible);
                    let block = self.branch(|resolver| resolver.result(result, at));
                    self.push(Action::Guard(condition, block, Vec::new()), at);
                }
                Statement::Trap { events, result } => {
                    let (at, events) = (self.root_span(events), self.phrase_array(events)?);
                    self.doubt(Reach::Possible);
                    let handler = self.branch(|resolver| resolver.result(result, at));
                    let body = self.block(|resolver| resolver.dfn_body(&statements[index + 1..], span));
                    self.push(Action::Trap { events, body, handler }, at);
                    return Ok(());
                }
                Statement::Boxing(_) | Statement::Tradfn(_) | Statement::Control(..) => {}
            }
        }
        self.push(Action::NoResult, span);
        Ok(())
    }

    /// A block whose assignments the following statements do not see.
    fn branch(&mut self, build: impl FnOnce(&mut Self) -> Outcome<()>) -> Vec<Step> {
        let names = self.scopes[self.scope].names.clone();
        let block = self.block(build);
        self.scopes[self.scope].names = names;
        block
    }

    /// Where the last step of a phrase is.
    fn root_span(&mut self, phrase: &[Term]) -> Span {
        self.bind(phrase).map_or(phrase[0].span, |node| node.span)
    }

    pub(super) fn result(&mut self, phrase: &[Term], span: Span) -> Outcome<()> {
        if !phrase.is_empty() {
            self.phrase(phrase, &Self::give)?;
        }
        // Variants each return, which their guards do not show.
        if !self.steps.last().is_some_and(|step| step.action.diverges()) || phrase.is_empty() {
            self.push(Action::NoResult, span);
        }
        Ok(())
    }

    fn give(&mut self, node: &Node) -> Outcome<()> {
        let action = match (node.class, node.is_assignment()) {
            (Class::Array, shy) => Action::Return { value: self.value(node)?, shy },
            (_, true) => self.code(node).map(|_| Action::NoResult)?,
            _ => return Err(lacks_argument(node)),
        };
        self.push(action, node.span);
        Ok(())
    }
}
