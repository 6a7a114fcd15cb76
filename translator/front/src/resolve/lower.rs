//! Functions as values, for operators to take.

use super::meaning::{Code, Entity};
use super::resolver::{Reach, Resolver};
use crate::ir::{Action, Atom, Fun, Function, Operand, Step, Storage, Value};
use crate::source::{Fault, Outcome, Span};
use Entity::{Array as A, Code as F};
use Valence::{Dyadic, Either, Monadic};
use apl_language::{ErrorKind, Number, Operator, Primitive, Symbol, Valence};
use std::fmt::Display;
use std::rc::Rc;

impl Resolver<'_> {
    /// `code` as a value that can be called with `valence`.
    pub(super) fn lower(&mut self, code: &Code, valence: Valence, span: Span) -> Outcome<Fun> {
        if self.is_inspected || valence == Either || !code.is_composite() {
            return self.as_value(code, valence, span);
        }
        // As a function of plain calls, it looks to later passes like the dfn that does the same.
        let parameters = self.parameters(1 + usize::from(valence == Dyadic), Storage::Array);
        let body = self.body(span, |resolver| resolver.apply_to(code, &parameters, span))?;
        Ok(self.program.add(Function::anonymous("tacit", parameters, body, span)))
    }

    /// Like `lower`, and leaves a train or composition whole.
    pub(super) fn as_value(&mut self, code: &Code, valence: Valence, span: Span) -> Outcome<Fun> {
        self.refuse_new_meaning(code, valence, span);
        match code {
            Code::Primitive(primitive @ (Primitive::Fix | Primitive::FixScript)) if !self.options.eval => {
                Err(Fault::unsupported(format!("`{primitive}` of computed text, with `no-eval`,"), span))
            }
            // Its two valences are different steps.
            Code::Primitive(Primitive::Execute) if valence == Dyadic => {
                let parameters = self.parameters(2, Storage::Array);
                let body = self.body(span, |resolver| resolver.apply_to(code, &parameters, span))?;
                Ok(self.program.add(Function::anonymous("execute", parameters, body, span)))
            }
            Code::Primitive(primitive) => {
                check_valence(primitive, primitive.valence(), valence, span)?;
                let function = self.seeing(self.in_dialect(*primitive, valence));
                Ok(self.decimally(self.evolving(function, span)))
            }
            Code::Operator(symbol) => match symbol.as_function() {
                Some(primitive) => self.as_value(&Code::Primitive(primitive), valence, span),
                None => Err(Fault::syntax("the operator has no operand", span)),
            },
            Code::Named(tacit) if self.is_inspected || valence == Either => self.as_value(&tacit.code, valence, span),
            Code::Named(tacit) => self.named(tacit, 1 + usize::from(valence == Dyadic)),
            Code::Curried(..) => Err(Fault::syntax("the operator has no left operand", span)),
            Code::Within(function, spaces) => {
                let function = self.lower(function, valence, span)?;
                Ok(Fun::Derived(Operator::Inside, vec![Operand::Function(function), Operand::Array(spaces.clone())]))
            }
            Code::Held(reference) => Ok(Fun::Derived(Operator::Held, vec![Operand::Array(reference.clone())])),
            Code::Parameter(var) => Ok(Fun::Parameter(*var)),
            Code::Dfn { .. } => self.defined(code, &[], valence, span),
            Code::Derived(operator, operands) => match **operator {
                Code::Operator(Symbol::Spawn) if let [F(function)] = &operands[..] => {
                    self.spawn(function, valence, span)
                }
                Code::Operator(Symbol::IBeam) if let [A(number)] = &operands[..] => self.service(number, valence, span),
                Code::Operator(symbol) => {
                    let (name, valences) = symbol_form(symbol, operands, valence, span)?;
                    self.derived(name, operands, &valences, span)
                }
                _ => self.defined(operator, operands, valence, span),
            },
            Code::Outer(operand) => {
                check_valence("∘.", Dyadic, valence, span)?;
                self.derived(Operator::Outer, &[F(operand.clone())], &[Dyadic], span)
            }
            Code::Axis(function, axis) => {
                self.derived(Operator::Axis, &[F(function.clone()), A(axis.clone())], &[valence; 2], span)
            }
            Code::Train(tines) if tines.len() == 2 => self.derived(Operator::Atop, tines, &[Monadic, valence], span),
            Code::Train(tines) => {
                let mut operands = self.operands(tines, &[valence, Dyadic, valence], false, span)?;
                if let Operand::Array(_) = operands[0] {
                    operands[0] = Operand::Function(Fun::Derived(Operator::Constant, vec![operands[0].clone()]));
                }
                Ok(Fun::Derived(Operator::Fork, operands))
            }
        }
    }

    /// Like `as_value` with either valence, for a function that is handed on. One that cannot be made fails only when it
    /// is called, where its receiver may have set a trap.
    pub(super) fn handed_on(&mut self, code: &Code, span: Span) -> Outcome<Fun> {
        let fault = match self.as_value(code, Either, span) {
            Err(fault) if fault.kind == ErrorKind::Syntax && self.reach != Reach::Certain => fault,
            outcome => return outcome,
        };
        let [monadic, dyadic] = [1, 2].map(|arity| {
            let parameters = self.parameters(arity, Storage::Array);
            let body = self.block(|_| Err(fault.clone()));
            self.program.add(Function::anonymous("faulty", parameters, body, span)).instance()
        });
        Ok(Fun::Defined { monadic, dyadic, operands: Vec::new() })
    }

    /// `number⌶`
    fn service(&mut self, number: &Atom, valence: Valence, span: Span) -> Outcome<Fun> {
        let Atom::Number(number) = number else { return Err(Fault::unsupported("`⌶` with a computed number", span)) };
        match (number, Primitive::spelled(&format!("{number}⌶"))) {
            (_, Some(function)) => self.as_value(&Code::Primitive(function), valence, span),
            (Number::Int(85), _) => {
                Ok(Fun::Derived(Operator::Explicit, vec![Operand::Function(self.seeing(Primitive::Execute))]))
            }
            (Number::Int(900), _) => {
                let mut scopes =
                    std::iter::successors(Some(&self.scopes[self.scope]), |scope| Some(&self.scopes[scope.parent?]));
                let is_monadic = scopes.find_map(|scope| scope.is_called_monadically);
                let is_monadic = is_monadic.ok_or_else(|| Fault::unsupported("`900⌶` outside a tradfn", span))?;
                Ok(Fun::Derived(Operator::Constant, vec![Operand::Array(Atom::int(is_monadic.into()))]))
            }
            _ => Err(Fault::unsupported(format!("`{number}⌶`"), span)),
        }
    }

    fn derived(&mut self, operator: Operator, operands: &[Entity], valences: &[Valence], span: Span) -> Outcome<Fun> {
        let counts_up = matches!((operator, operands), (Operator::Repeat, [_, A(Atom::Number(Number::Int(0..)))]));
        let operands = self.operands(operands, valences, !(operator.properties().only_calls || counts_up), span)?;
        Ok(self.derived_in_dialect(operator, operands))
    }

    /// `f&`. The call of `f` becomes a function of its own, whose captures are what the thread must copy.
    fn spawn(&mut self, function: &Rc<Code>, valence: Valence, span: Span) -> Outcome<Fun> {
        let operand = self.operands(&[F(function.clone())], &[valence], false, span)?.pop();
        let mut task = |arity: usize| {
            let Some(Operand::Function(mut function)) = operand.clone() else { return None };
            if let Fun::Defined { monadic, dyadic, .. } = &mut function {
                let (wanted, other) = if arity == 1 { (monadic, dyadic) } else { (dyadic, monadic) };
                (*other, _) = (None, (*wanted)?);
            }
            let arguments = self.parameters(arity, Storage::Array);
            let value = Value::Call(function, arguments.iter().copied().map(Atom::Var).collect());
            let body = vec![Step::new(Action::Return { value, shy: false }, span)];
            let id = self.program.add(Function::anonymous("task", arguments, body, span)).instance()?;
            self.program.spawned.push((id, span));
            Some(id)
        };
        let (monadic, dyadic) = ((valence != Dyadic).then(|| task(1)), (valence != Monadic).then(|| task(2)));
        let tasks = Fun::Defined { monadic: monadic.flatten(), dyadic: dyadic.flatten(), operands: Vec::new() };
        Ok(Fun::Derived(Operator::Spawn, vec![Operand::Function(tasks)]))
    }

    pub(super) fn dop_operands(&mut self, operands: &[Entity], span: Span) -> Outcome<Vec<Operand>> {
        let is_certain = self.reach == Reach::Certain;
        self.each_operand(operands, true, |resolver, _, code| match is_certain {
            true => resolver.as_value(code, Either, span),
            false => resolver.handed_on(code, span),
        })
    }

    /// The operands of an operator, which `inspects` them if it may do more than call them.
    pub(super) fn operands(
        &mut self,
        operands: &[Entity],
        valences: &[Valence],
        inspects: bool,
        span: Span,
    ) -> Outcome<Vec<Operand>> {
        self.each_operand(operands, inspects, |resolver, at, code| resolver.lower(code, valences[at], span))
    }

    fn each_operand(
        &mut self,
        operands: &[Entity],
        inspects: bool,
        lower: impl Fn(&mut Self, usize, &Code) -> Outcome<Fun>,
    ) -> Outcome<Vec<Operand>> {
        // An operator may never call its operand, as with an empty argument.
        let (reach, was_inspected) = (self.reach, self.is_inspected);
        self.is_inspected |= inspects;
        self.doubt(Reach::Possible);
        let lowered = operands.iter().enumerate().map(|(at, operand)| match operand {
            A(atom) => Ok(Operand::Array(atom.clone())),
            F(code) => lower(self, at, code).map(Operand::Function),
        });
        let lowered = lowered.collect();
        (self.reach, self.is_inspected) = (reach, was_inspected);
        lowered
    }
}

fn check_valence(spelling: impl Display, takes: Valence, needed: Valence, span: Span) -> Outcome<()> {
    match (takes, needed) {
        (Dyadic, Monadic) => Err(Fault::syntax(format!("`{spelling}` needs a left argument"), span)),
        (Monadic, Dyadic) => Err(Fault::syntax(format!("`{spelling}` takes no left argument"), span)),
        _ => Ok(()),
    }
}

/// What a symbol means with these operands, and the valence it calls each with.
fn symbol_form(symbol: Symbol, operands: &[Entity], valence: Valence, span: Span) -> Outcome<(Operator, [Valence; 2])> {
    let glyph = symbol.spelling();
    let monadic_only = |name, valences| {
        check_valence(glyph, Monadic, valence, span)
            .map_err(|fault| Fault {
                message: format!("the function that `{glyph}` makes here takes no left argument"),
                ..fault
            })
            .map(|()| (name, valences))
    };
    Ok(match (symbol, operands) {
        (Symbol::Each, [F(_)]) => (Operator::Each, [valence; 2]),
        (Symbol::Commute, [F(_)]) => (Operator::Commute, [Dyadic; 2]),
        (Symbol::Commute, [A(_)]) => (Operator::Constant, [Either; 2]),
        (Symbol::Slash, [F(_)]) => (Operator::Reduce, [Dyadic; 2]),
        (Symbol::SlashBar, [F(_)]) => (Operator::ReduceFirst, [Dyadic; 2]),
        (Symbol::Slope, [F(_)]) => monadic_only(Operator::Scan, [Dyadic; 2])?,
        (Symbol::SlopeBar, [F(_)]) => monadic_only(Operator::ScanFirst, [Dyadic; 2])?,
        (Symbol::Key, [F(_)]) => (Operator::Key, [Dyadic; 2]),
        (Symbol::Dot, [F(_), F(_)]) => (Operator::Inner, [Dyadic; 2]),
        (Symbol::Jot, [F(_), F(_)]) => (Operator::Beside, [valence, Monadic]),
        (Symbol::Jot, [A(_), F(_)]) => monadic_only(Operator::BindLeft, [Dyadic; 2])?,
        (Symbol::Jot, [F(_), A(_)]) => monadic_only(Operator::BindRight, [Dyadic; 2])?,
        (Symbol::Rank, [F(_), F(_)]) => (Operator::Atop, [Monadic, valence]),
        (Symbol::Rank, [F(_), A(_)]) => (Operator::Rank, [valence; 2]),
        (Symbol::Over, [F(_), F(_)]) => (Operator::Over, [valence, Monadic]),
        (Symbol::Over, [F(_), A(_)]) => (Operator::Depth, [valence; 2]),
        (Symbol::Behind, [F(_), F(_)]) => (Operator::Behind, [Monadic, Dyadic]),
        (Symbol::Under, [F(_), F(_)]) => (Operator::Under, [valence, Monadic]),
        (Symbol::Power, [F(_), F(_)]) => (Operator::Until, [valence, Dyadic]),
        (Symbol::Power, [F(_), A(_)]) => (Operator::Repeat, [valence; 2]),
        (Symbol::Stencil, [F(_), A(_)]) => monadic_only(Operator::Stencil, [Dyadic; 2])?,
        (Symbol::At, [F(_), F(_)]) => (Operator::At, [valence, Monadic]),
        (Symbol::At, [F(_), A(_)]) => (Operator::AtIndices, [valence; 2]),
        (Symbol::At, [A(_), F(_)]) => (Operator::AtValues, [Monadic; 2]),
        (Symbol::At, [A(_), A(_)]) => (Operator::AtValuesIndices, [Monadic; 2]),
        (Symbol::Variant, [F(_), A(_)]) => (Operator::Variant, [valence; 2]),
        (Symbol::Replace, [A(_), A(_)]) => (Operator::Replace, [Monadic; 2]),
        (Symbol::Replace, [A(_), F(_)]) => (Operator::ReplaceWith, [Monadic; 2]),
        (Symbol::Search, [A(_), A(_)]) => (Operator::Search, [Monadic; 2]),
        (Symbol::Search, [A(_), F(_)]) => (Operator::SearchWith, [Monadic; 2]),
        (Symbol::Replace | Symbol::Search, _) => {
            return Err(Fault::syntax(format!("`{glyph}` needs patterns on its left"), span));
        }
        _ => return Err(Fault::new(ErrorKind::Syntax, format!("`{glyph}` does not take this kind of operand"), span)),
    })
}
