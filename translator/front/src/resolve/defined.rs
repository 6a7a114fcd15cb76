//! Dfns, dops and named trains. Each is resolved where it is used, once for each valence and mix of operand classes.

use super::bind::lacks_argument;
use super::instances::Key;
use super::meaning::{Binding, Class, Code, Entity, ScopeId, Tacit, dfn_class};
use super::node::NodeKind;
use super::resolver::{Reach, Resolver};
use super::scope::Scope;
use crate::ir::{Action, Atom, FnId, Fun, Function, Operand, Role, Step, Storage, Value};
use crate::language::{Operator, Valence};
use crate::source::{Fault, Kind, Outcome, Span};
use crate::syntax::{Dfn, Statement, Term};
use std::rc::Rc;

/// How many dfns may be waiting on one another's resolution.
const MAX_CHAIN: usize = 2000;

impl Resolver {
    /// A dfn, or a dop with its operands, as a value that can be called with `valence`.
    pub(super) fn defined(&mut self, code: &Code, operands: &[Entity], valence: Valence, span: Span) -> Outcome<Fun> {
        let Code::Dfn { dfn, scope, name } = code else {
            return Err(Fault::syntax("an operator is needed here", span));
        };
        let operands = self.operands(operands, &[Valence::Either; 2], true, span)?;
        let reach = self.reach;
        if valence == Valence::Either {
            self.doubt(Reach::Speculative);
        }
        let uses_left = dfn.header.is_some() || dfn.mentions("⍺");
        let mut instance = |is_dyadic| self.instance(dfn, *scope, name, &operands, is_dyadic && uses_left);
        let monadic = (valence != Valence::Dyadic).then(|| instance(false)).transpose();
        let dyadic = (valence != Valence::Monadic).then(|| instance(true)).transpose();
        self.reach = reach;
        let lacks_left = |id: &FnId| uses_left && valence == Valence::Either && self.always_fails(*id);
        Ok(Fun::Defined { monadic: monadic?.filter(|id| !lacks_left(id)), dyadic: dyadic?, operands })
    }

    pub(super) fn niladic(&mut self, code: &Code, span: Span) -> Outcome<Value> {
        let Code::Within(code, settings) = code else {
            return Ok(Value::Call(self.defined(code, &[], Valence::Monadic, span)?, Vec::new()));
        };
        // The unused argument lets it be an operand.
        let function = Operand::Function(self.defined(code, &[], Valence::Monadic, span)?);
        Ok(Value::Call(
            Fun::Derived(Operator::Within, vec![function, Operand::Array(settings.clone())]),
            vec![Atom::Numbers(Vec::new())],
        ))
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
        dfn: &Rc<Dfn>,
        scope: ScopeId,
        name: &Option<String>,
        operands: &[Operand],
        is_dyadic: bool,
    ) -> Outcome<FnId> {
        let array_operands: Vec<_> = operands.iter().map(|operand| matches!(operand, Operand::Array(_))).collect();
        let key = Key::Dfn { dfn: Rc::as_ptr(dfn), scope, is_dyadic, array_operands: array_operands.clone() };
        let id = match self.instances.find(&key, &self.scopes) {
            Some(id) => id,
            None if self.instances.unfinished.len() >= MAX_CHAIN => {
                return Err(Fault::new(
                    Kind::Limit,
                    format!("more than {MAX_CHAIN} dfns call one another in a chain"),
                    dfn.span,
                ));
            }
            None => self.instantiate(dfn, scope, name, &array_operands, is_dyadic, key),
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
        dfn: &Rc<Dfn>,
        scope: ScopeId,
        name: &Option<String>,
        array_operands: &[bool],
        is_dyadic: bool,
        key: Key,
    ) -> FnId {
        let id = FnId(self.program.functions.len());
        let outer = std::mem::replace(&mut self.scope, self.scopes.len());
        self.scopes.push(Scope { is_dfn: dfn.header.is_none(), ..Scope::new(Some(scope), &dfn.body) });
        let arity = usize::from(is_dyadic) + usize::from(!dfn.is_niladic());
        let given = name.as_deref().filter(|name| *name != "⍺");
        let mut function = Function {
            is_anonymous: given.is_none(),
            localises_settings: dfn.header.is_none(),
            lines: Some((dfn.span.line, dfn.last_line)),
            ..Function::new(given.unwrap_or("dfn").into(), Role::Instance, Vec::new(), Vec::new())
        };
        let mut entities = Vec::new();
        for (name, &is_array) in ["⍺⍺", "⍵⍵"].into_iter().zip(array_operands) {
            let var = self.program.variable(Some(name), if is_array { Storage::Array } else { Storage::Function });
            let code = Rc::new(Code::Parameter(var));
            entities.push(if is_array { Entity::Array(Atom::Var(var)) } else { Entity::Code(code.clone()) });
            self.define(
                name,
                if is_array { Binding::Array(Atom::Var(var)) } else { Binding::Code(code, Class::Function) },
            );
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
        let (space, is_inspected) = (self.space.take(), std::mem::take(&mut self.is_inspected));
        self.program.functions[id.0].body = self.block(|resolver| match &dfn.header {
            Some(header) => resolver.tradfn_body(dfn, header, &arguments),
            None => resolver.dfn_body(&dfn.body, dfn.span),
        });
        self.instances.unfinished.pop();
        (self.scope, self.space, self.is_inspected) = (outer, space, is_inspected);
        id
    }

    fn dfn_body(&mut self, statements: &[Statement], span: Span) -> Outcome<()> {
        for (at, statement) in statements.iter().enumerate() {
            let is_last = at + 1 == statements.len();
            match statement {
                _ if statement.is_default_left() && self.scopes[self.scope].names.contains_key("⍺") => {}
                Statement::Plain(phrase) if !is_last && phrase.get(1).is_some_and(|term| term.is_glyph('←')) => {
                    self.recovering(statement, |resolver| {
                        resolver.bind(phrase).and_then(|node| resolver.entity(&node).map(drop))
                    })?;
                }
                Statement::Plain(phrase) => {
                    let node = self.bind(phrase)?;
                    if !matches!(node.kind, NodeKind::Assign { .. }) || (is_last && node.class == Class::Array) {
                        return self.result(phrase, span);
                    }
                    self.entity(&node)?;
                }
                Statement::Guard { condition, result } => {
                    let node = self.bind(condition)?;
                    let condition = self.array(&node)?;
                    self.doubt(Reach::Possible);
                    let block = self.branch(|resolver| resolver.result(result, node.span));
                    self.push(Action::Guard(condition, block, Vec::new()), node.span);
                }
                Statement::Trap { events, result } => {
                    let node = self.bind(events)?;
                    let events = self.array(&node)?;
                    self.doubt(Reach::Possible);
                    let handler = self.branch(|resolver| resolver.result(result, node.span));
                    let body = self.block(|resolver| resolver.dfn_body(&statements[at + 1..], span));
                    self.push(Action::Trap { events, body, handler }, node.span);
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

    fn result(&mut self, phrase: &[Term], span: Span) -> Outcome<()> {
        if phrase.is_empty() {
            self.push(Action::NoResult, span);
            return Ok(());
        }
        let node = self.bind(phrase)?;
        if node.class != Class::Array {
            return Err(lacks_argument(&node));
        }
        let value = self.value(&node)?;
        self.push(Action::Return { value, shy: matches!(node.kind, NodeKind::Assign { .. }) }, node.span);
        Ok(())
    }
}
