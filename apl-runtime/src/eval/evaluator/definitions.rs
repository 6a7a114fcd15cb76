//! Functions and operators that evaluated text puts in tables.

use super::calls::{Activation, Slot, call};
use super::functions::Closure;
use super::unit::{Origin, Unit};
use crate::array::ambivalent;
use crate::program::names::{self, Sight, Use, is_code};
use crate::{Array, Context, Function, Result};
use apl_front::ir::{Boxed, BoxedBody, Deferred, Fun, Mentions, VarId};
use apl_language::{Class, Style, Trait};
use std::sync::{Arc, Mutex, PoisonError};

/// How many resolved forms of one definition are kept.
const MOST_FORMS: usize = 16;

/// A dfn or tradfn, which is resolved when it is called.
pub(crate) struct Definition {
    deferred: Deferred,
    origin: Arc<Origin>,
    /// The frame of the dfn that it is written in, or 0.
    frame: Array,
    is_tradfn: bool,
    forms: Mutex<Vec<Form>>,
}

#[derive(Clone)]
struct Form {
    /// Whether each operand is an array.
    mix: Vec<bool>,
    arity: usize,
    unit: Arc<Unit>,
}

impl Definition {
    /// What to call, and with what.
    pub(super) fn prepare(
        &self,
        cx: &Context,
        operands: &[Array],
        arguments: Vec<Array>,
    ) -> Result<(Closure, Vec<Array>)> {
        let (mix, arity) = (Vec::from_iter(operands.iter().map(|operand| !is_code(operand))), arguments.len());
        let sight = if self.is_tradfn { Sight::Dynamic } else { Sight::of_frame(&self.frame) };
        let mut forms = self.forms.lock().unwrap_or_else(PoisonError::into_inner);
        let known =
            forms.iter().rfind(|form| form.mix == mix && form.arity == arity && form.unit.still_holds(cx, sight));
        let unit = match known {
            Some(form) => form.unit.clone(),
            None => {
                let unit = self.origin.resolve(cx, sight, |setting| self.deferred.call(&mix, arity, setting))?;
                let (unit, excess) = (Arc::new(unit.into_call()), (forms.len() + 1).saturating_sub(MOST_FORMS));
                forms.drain(..excess);
                forms.push(Form { mix, arity, unit: unit.clone() });
                unit
            }
        };
        let all = [self.frame.clone()].into_iter().chain(operands.iter().cloned()).chain(arguments).collect();
        Ok((Closure { id: unit.main, unit, given: Vec::new() }, all))
    }
}

struct WithOperands<'a>(&'a Definition, &'a [Array]);

impl Function for WithOperands<'_> {
    ambivalent!(|self, cx, a, w| {
        let (closure, arguments) = self.0.prepare(cx, self.1, a.into_iter().chain([w]).collect())?;
        call(cx, closure, arguments)
    });
}

impl Activation<'_> {
    pub fn boxed(&self, boxed: &Boxed) -> Result<Array> {
        let is_deferred = matches!(boxed.body, BoxedBody::Deferred(..));
        let is_shy = is_deferred || boxed.functions().any(|function| self.unit.calls.function_may_be_shy(function));
        let traits: Vec<_> = boxed.traits.iter().cloned().chain(is_shy.then_some(Trait::Shy)).collect();
        let mut outside = names::Definition::new(boxed.class, boxed.style, traits, self.atom(&boxed.text).owned()?);
        match &boxed.body {
            BoxedBody::Compiled { operands, forms } => self.tacit(outside, operands, forms),
            BoxedBody::Deferred(deferred, frame) => {
                let definition = Arc::new(Definition {
                    deferred: deferred.clone(),
                    origin: self.unit.origin.clone(),
                    frame: self.atom(frame),
                    is_tradfn: boxed.style == Style::Tradfn,
                    forms: Mutex::default(),
                });
                outside.evaluated =
                    (boxed.style == Style::Dfn && boxed.class == Class::Function).then(|| definition.clone() as _);
                Ok(names::boxed(outside, move |operands, with| with(&WithOperands(&definition, operands))))
            }
        }
    }

    fn tacit(&self, outside: names::Definition, parameters: &[VarId], forms: &[(Vec<bool>, Fun)]) -> Result<Array> {
        let reads = |(_, function): &(_, Fun)| Vec::from_iter(self.unit.calls.reads(&Mentions::of_function(function)));
        let outer = forms.iter().flat_map(reads).filter(|var| !parameters.contains(var));
        let copy = |var| Ok((var, self.atom(&apl_front::ir::Atom::Var(var)).owned()?));
        let copies = outer.map(copy).collect::<Result<Vec<_>>>()?;
        let (unit, parameters, forms) = (self.unit.clone(), parameters.to_vec(), forms.to_vec());
        Ok(names::boxed(outside, move |operands: &[Array], with: Use<'_>| {
            let fits = |mix: &[bool]| mix.iter().copied().eq(operands.iter().map(|operand| !is_code(operand)));
            let (_, function) = forms.iter().find(|form| fits(&form.0)).ok_or_else(names::wrong_operands)?;
            let given = copies.iter().cloned().chain(parameters.iter().copied().zip(operands.iter().cloned()));
            // Making a function runs nothing, so any context will do.
            let idle = Context::new();
            let maker = Activation::new(&idle, unit.clone(), given.map(|(var, array)| (var, Slot::Array(array))));
            with(&maker.function(function)?)
        }))
    }
}
