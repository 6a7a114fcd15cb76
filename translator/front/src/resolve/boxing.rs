//! Functions and operators as values that tables can hold.
//!
//! Boxed code outlives the code that makes it, so it cannot borrow that code's variables. It is resolved in the twin of
//! its scope, where every outer name is in a table.

use super::meaning::{Code, Entity, ScopeId};
use super::resolver::{Reach, Resolver};
use super::scope::{Scope, ScopeKind, Table};
use super::usage::Sign;
use crate::ir::{Atom, Boxed, BoxedBody, Deferred, Fun, Holder, Open, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::Dfn;
use apl_language::{Class, Primitive, Style, Symbol, Valence};
use std::rc::Rc;

impl Resolver<'_> {
    pub(super) fn table_scope(&mut self, table: Table, frame: Option<crate::ir::VarId>) -> ScopeId {
        self.scopes.push(Scope { kind: ScopeKind::Table(table), frame, ..Scope::default() });
        self.scopes.len() - 1
    }

    pub(super) fn twin(&mut self, scope: ScopeId) -> ScopeId {
        match &self.scopes[scope] {
            Scope { twin: Some(twin), .. } => *twin,
            Scope { kind: ScopeKind::Table(_) | ScopeKind::Prelude, .. } => scope,
            &Scope { frame, .. } => {
                let twin = self.table_scope(Table::Twin(scope), frame);
                *self.scopes[scope].twin.insert(twin)
            }
        }
    }

    /// `code` for the table that `open` is in. In another namespace it goes on running here, unless it is written there.
    pub(super) fn boxed_for(&mut self, open: &Open, code: &Rc<Code>, class: Class, span: Span) -> Outcome<Atom> {
        let value = self.boxed(code, class, span)?;
        let is_written_there = matches!(**code, Code::Dfn { scope, .. }
            if matches!(self.scopes[scope].kind, ScopeKind::Table(Table::Inside(_))));
        let stays =
            matches!(open.holder, Holder::Space(_)) && !is_written_there && !matches!(**code, Code::Primitive(_));
        Ok(if stays { self.primitive(Primitive::Bind, [value], span) } else { value })
    }

    /// A reference to `code`.
    pub(super) fn boxed(&mut self, code: &Rc<Code>, class: Class, span: Span) -> Outcome<Atom> {
        let code = match &**code {
            Code::Dfn { dfn, scope, name } => {
                Rc::new(Code::Dfn { dfn: dfn.clone(), scope: self.twin(*scope), name: name.clone() })
            }
            _ => self.detached(code, span)?,
        };
        let body = match &*code {
            Code::Held(reference) => return Ok(reference.clone()),
            Code::Curried(operator, right) if let Code::Held(operator) = &**operator => {
                let right = self.operand_value(right, span)?;
                return Ok(self.primitive(Primitive::Curry, [operator.clone(), right], span));
            }
            Code::Dfn { dfn, scope, name }
                if self.tables.is_some() && !matches!(self.scopes[*scope].kind, ScopeKind::Prelude) =>
            {
                self.survey.clone().usage(dfn).free_names().for_each(|name| self.demand_seen(*scope, name));
                BoxedBody::Deferred(Deferred { dfn: dfn.clone(), name: name.clone() }, self.frame(*scope))
            }
            _ => {
                let was_inspected = std::mem::replace(&mut self.is_inspected, true);
                let body = self.forms(&code, class, span);
                self.is_inspected = was_inspected;
                body?
            }
        };
        let header = code.dfn().map(|dfn| dfn.header.as_ref());
        let style = header.map_or(Style::Tacit, |header| header.map_or(Style::Dfn, |_| Style::Tradfn));
        let traits = header.flatten().map(|header| header.traits.clone()).unwrap_or_default();
        let is_read = self.given.shows_code
            || self.tables.is_some()
            || self.survey.has(Sign::ReadsSources)
            || self.survey.has(Sign::Evaluates);
        let text = if is_read { self.text_of(&code, true, span) } else { Atom::Text(String::new()) };
        Ok(self.atom(Value::Boxed(Boxed { class, style, traits, text, body }.into()), span))
    }

    /// An operand as an array or a reference.
    pub(super) fn operand_value(&mut self, operand: &Entity, span: Span) -> Outcome<Atom> {
        match operand {
            Entity::Array(atom) => Ok(atom.clone()),
            Entity::Code(code) => self.boxed(code, Class::Function, span),
        }
    }

    /// The same function, with each dfn in it moved to the twin of its scope.
    fn detached(&mut self, code: &Rc<Code>, span: Span) -> Outcome<Rc<Code>> {
        let part = |resolver: &mut Self, part: &Entity| match part {
            Entity::Code(code) => resolver.detached(code, span).map(Entity::Code),
            array => Ok(array.clone()),
        };
        let parts = |resolver: &mut Self, parts: &[Entity]| {
            parts.iter().map(|each| part(resolver, each)).collect::<Outcome<_>>()
        };
        Ok(Rc::new(match &**code {
            Code::Primitive(_) | Code::Operator(_) | Code::Held(_) => return Ok(code.clone()),
            Code::Named(tacit) => return self.detached(&tacit.code, span),
            Code::Dfn { dfn, .. } if self.tables.is_some() => {
                Code::Held(self.boxed(code, super::meaning::dfn_class(dfn), span)?)
            }
            Code::Dfn { dfn, scope, name } => {
                Code::Dfn { dfn: dfn.clone(), scope: self.twin(*scope), name: name.clone() }
            }
            Code::Parameter(var) => {
                self.wanted.keep_operands.extend(self.operators.get(var));
                let name = self.program.variables[var.0].name.as_deref().unwrap_or_default();
                return Err(Fault::unsupported(format!("keeping the Rust function `{name}` in a namespace"), span));
            }
            Code::Derived(operator, operands) => {
                let (operator, operands) = (self.detached(operator, span)?, parts(self, operands)?);
                self.derive(operator, operands, span)?
            }
            Code::Curried(operator, right) => Code::Curried(self.detached(operator, span)?, part(self, right)?),
            Code::Train(tines) => Code::Train(parts(self, tines)?),
            Code::Outer(operand) => Code::Outer(self.detached(operand, span)?),
            Code::Axis(function, axis) => Code::Axis(self.detached(function, span)?, axis.clone()),
            Code::Within(function, space) => Code::Within(self.detached(function, span)?, space.clone()),
        }))
    }

    fn forms(&mut self, code: &Rc<Code>, class: Class, span: Span) -> Outcome<BoxedBody> {
        let mixes: &[&[bool]] = match class {
            Class::Array | Class::Function => &[&[]],
            Class::Hybrid => &[&[], &[false]],
            Class::MonadicOperator => &[&[false], &[true]],
            Class::DyadicOperator => &[&[false, false], &[false, true], &[true, false], &[true, true]],
        };
        let names = ["⍺⍺", "⍵⍵"].into_iter().take(mixes[mixes.len() - 1].len());
        let operands: Vec<_> = names.map(|name| self.program.variable(Some(name), Storage::Array)).collect();
        let mut forms = Vec::new();
        for &mix in mixes {
            let operand = |(&is_array, &var)| Entity::of_variable(var, is_array);
            let given: Vec<_> = mix.iter().zip(&operands).map(operand).collect();
            let form = match given.is_empty() {
                true => self.whole_function(code, span),
                false => self.doubting(Reach::Speculative, |resolver| resolver.operator_form(code, given, span)),
            };
            match form {
                Ok(function) => forms.push((mix.to_vec(), function)),
                Err(fault) if mixes.len() == 1 => return Err(fault),
                Err(_) => {}
            }
        }
        Ok(BoxedBody::Compiled { operands, forms })
    }

    /// A function with every valence that it has. The ones that a dfn is written for are checked as an export's are.
    fn whole_function(&mut self, code: &Rc<Code>, span: Span) -> Outcome<Fun> {
        let Some(dfn) = code.dfn() else { return self.handed_on(code, span) };
        let written = match dfn.valences() {
            (true, _) => Valence::Monadic,
            _ => Valence::Dyadic,
        };
        let function = self.doubting(Reach::Possible, |resolver| resolver.as_value(code, written, span))?;
        let is_whole = dfn.header.as_ref().is_some_and(|header| header.left.is_none());
        if is_whole { Ok(function) } else { self.as_value(code, Valence::Either, span) }
    }

    fn operator_form(&mut self, operator: &Rc<Code>, mut operands: Vec<Entity>, span: Span) -> Outcome<Fun> {
        let derived = match &**operator {
            Code::Operator(Symbol::Spawn) => return Err(Fault::unsupported("keeping `&` in a namespace", span)),
            Code::Within(operator, space) => {
                Code::Within(Code::Derived(operator.clone(), operands).into(), space.clone())
            }
            Code::Curried(operator, right) => {
                operands.push(right.clone());
                Code::Derived(operator.clone(), operands)
            }
            _ => Code::Derived(operator.clone(), operands),
        };
        self.as_value(&derived, Valence::Either, span)
    }

    /// An operator with its operands. Those of one that runs elsewhere go on running here.
    pub(super) fn derive(&mut self, operator: Rc<Code>, mut operands: Vec<Entity>, span: Span) -> Outcome<Code> {
        Ok(match &*operator {
            Code::Curried(inner, right) => {
                operands.push(right.clone());
                return self.derive(inner.clone(), operands, span);
            }
            Code::Held(reference) => {
                let operands =
                    operands.iter().map(|operand| self.operand_value(operand, span)).collect::<Outcome<_>>()?;
                let operands = self.atom(Value::Strand(operands), span);
                Code::Held(self.primitive(Primitive::Derive, [reference.clone(), operands], span))
            }
            Code::Within(inner, space) => {
                let here = self.this(span);
                for operand in &mut operands {
                    if let Entity::Code(code) = operand {
                        *code = Code::Within(code.clone(), here.clone()).into();
                    }
                }
                Code::Within(self.derive(inner.clone(), operands, span)?.into(), space.clone())
            }
            _ => Code::Derived(operator, operands),
        })
    }

    /// What `⎕CR` starts from: a defined function's text, with its name if it `is_whole`, or a tacit one's parts.
    pub(super) fn text_of(&mut self, code: &Code, is_whole: bool, span: Span) -> Atom {
        let symbol = |spelling: String| spelling.parse().map_or(Atom::Text(spelling), Atom::Char);
        let part = |resolver: &mut Self, part: &Entity| match part {
            Entity::Array(atom) => atom.clone(),
            Entity::Code(code) => resolver.text_of(code, false, span),
        };
        let parts = match code {
            Code::Primitive(primitive) => return symbol(primitive.to_string()),
            Code::Operator(operator) => return symbol(operator.spelling().into()),
            Code::Dfn { dfn, name, .. } => {
                return Atom::Text(definition_text(dfn, name.as_deref().filter(|_| is_whole)));
            }
            Code::Parameter(var) => return Atom::Text(self.program.variables[var.0].name.clone().unwrap_or_default()),
            Code::Held(reference) => return reference.clone(),
            Code::Named(tacit) => return self.text_of(&tacit.code, false, span),
            Code::Within(code, _) => return self.text_of(code, is_whole, span),
            Code::Derived(operator, operands) => {
                let mut parts: Vec<_> = operands.iter().map(|operand| part(self, operand)).collect();
                parts.insert(1, self.text_of(operator, false, span));
                parts
            }
            Code::Curried(operator, right) => vec![self.text_of(operator, false, span), part(self, right)],
            Code::Outer(operand) => vec![Atom::Char('∘'), Atom::Char('.'), self.text_of(operand, false, span)],
            Code::Axis(function, axis) => {
                vec![self.text_of(function, false, span), Atom::Char('['), axis.clone(), Atom::Char(']')]
            }
            Code::Train(tines) => tines.iter().map(|tine| part(self, tine)).collect(),
        };
        self.atom(Value::Strand(parts), span)
    }
}

fn definition_text(dfn: &Dfn, name: Option<&str>) -> String {
    match name.filter(|_| dfn.header.is_none()) {
        Some(name) => format!("{name}←{}", dfn.text),
        None => dfn.text.clone(),
    }
}
