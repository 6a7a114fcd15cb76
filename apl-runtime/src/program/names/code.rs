//! Functions and operators as values: each is a boxed closure, behind a reference.

use super::inside::{Inside, distributed_call};
use super::space::{Ref, Role, Space, State};
use crate::array::{Builtin, Fibre, ambivalent};
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Function, Result};
use apl_language::{Class, Style, Trait};

#[derive(Clone)]
pub struct Definition {
    pub(crate) class: Class,
    pub(crate) style: Style,
    pub(super) traits: Vec<Trait>,
    /// The text of a defined function, or else the symbol or the parts of a tacit one.
    pub(super) text: Array,
    /// The evaluator's own form of a dfn, which its tail calls can go straight to.
    #[cfg(feature = "eval")]
    pub(crate) evaluated: Option<std::sync::Arc<dyn std::any::Any + Send + Sync>>,
}

impl Definition {
    pub fn new(class: Class, style: Style, traits: impl Into<Vec<Trait>>, text: Array) -> Self {
        Self {
            class,
            style,
            traits: traits.into(),
            text,
            #[cfg(feature = "eval")]
            evaluated: None,
        }
    }

    pub(super) fn has(&self, quality: &Trait) -> bool {
        self.traits.contains(quality)
    }

    fn derived(class: Class, parts: Vec<Array>, is_shy: bool) -> Self {
        Self::new(class, Style::Tacit, Vec::from_iter(is_shy.then_some(Trait::Shy)), Array::strand(parts))
    }
}

/// Something to be done with a function, which exists only for as long as this takes.
pub type Use<'a> = &'a mut dyn FnMut(&dyn Function) -> Result<Array>;

type Body = dyn Fn(&[Array], Use<'_>) -> Result<Array> + Send + Sync;

pub(crate) struct Code {
    pub(super) definition: Definition,
    /// Makes the function, from the operands if it is an operator.
    body: Box<Body>,
}

impl Array {
    pub(crate) fn class(&self) -> Class {
        self.as_code().map_or(Class::Array, |code| code.definition.class)
    }

    pub(crate) fn as_code(&self) -> Option<&Code> {
        if let Role::Code(code) = &self.referent::<Space>()?.role { Some(code) } else { None }
    }
}

#[cfg(feature = "eval")]
pub(crate) fn definition_of(value: &Array) -> Option<&Definition> {
    value.as_code().map(|code| &code.definition)
}

/// Whether an operand is a function.
pub fn is_code(operand: &Array) -> bool {
    operand.as_code().is_some()
}

pub fn boxed(
    definition: Definition,
    body: impl Fn(&[Array], Use<'_>) -> Result<Array> + Send + Sync + 'static,
) -> Array {
    reference_to(Code { definition, body: Box::new(body) })
}

/// The error for a mix of arrays and functions that an operator does not take.
pub fn wrong_operands() -> Error {
    Error::syntax("the operator does not take this kind of operand")
}

fn reference_to(code: Code) -> Array {
    Array::reference(Space::new(Role::Code(code.into()), State::default()))
}

fn code_of(value: &Array) -> Result<&Code> {
    value.as_code().ok_or_else(|| Error::syntax("an array was given, where a function or an operator is needed"))
}

fn using(value: &Array, operands: &[Array], with: Use<'_>) -> Result<Array> {
    let Code { definition: Definition { class, .. }, body } = code_of(value)?;
    if !class.takes(operands.len()) {
        return Err(Error::syntax(format!("{} cannot take {} operands", class.noun(), operands.len())));
    }
    crate::base::memory::with_stack(|| body(operands, with))
}

/// `value`, made to run in `space` wherever it is called from.
pub(super) fn bound(value: Array, space: Ref) -> Array {
    let Some(definition) = value.as_code().map(|code| code.definition.clone()) else { return value };
    #[cfg(feature = "eval")]
    let definition = Definition { evaluated: None, ..definition };
    // A method keeps its instance alive.
    let (owner, space) = (space.outside(), Array::reference(space));
    boxed(definition, move |operands, with| {
        let _ = &owner;
        using(&value, operands, &mut |function| with(&Inside(function, space.clone())))
    })
}

/// One function for an array of them, which shares out its arguments.
pub(super) fn spread(functions: Array) -> Array {
    if is_code(&functions) {
        return functions;
    }
    struct Spread<'a>(&'a Array);
    impl Function for Spread<'_> {
        ambivalent!(|self, cx, a, w| distributed_call(cx, self.0, a, w));
    }
    boxed(Definition::derived(Class::Function, vec![functions.clone()], true), move |_, with| with(&Spread(&functions)))
}

/// Calls a niladic function in `space`. It takes an argument, which it ignores, so that it can be a [`Function`].
pub(super) fn niladic(cx: &Context, function: &Array, space: &Ref) -> Result<Array> {
    let (_owner, _visit) = (space.outside(), cx.visit_to_call(space));
    Held(function.clone()).monadic(cx, Array::NULL)
}

/// The function that a reference holds.
#[derive(Clone, Debug)]
pub struct Held(pub Array);

impl Held {
    fn with(&self, cx: &Context, action: &mut dyn FnMut(&dyn Function) -> Result<Array>) -> Result<Array> {
        let Some(_descent) = cx.descend() else { return cx.with_room(|| self.with(cx, action)) };
        let outcome = using(&self.0, &[], action);
        if code_of(&self.0)?.definition.has(&Trait::Shy) { outcome } else { cx.not_shy(outcome) }
    }

    fn once(&self, cx: &Context, action: impl FnOnce(&dyn Function) -> Result<Array>) -> Result<Array> {
        let mut action = Some(action);
        self.with(cx, &mut |function| action.take().map_or_else(|| Err(Error::no_result()), |action| action(function)))
    }

    fn ask<T>(&self, question: impl Fn(&dyn Function) -> Option<T>) -> Option<T> {
        let mut answer = None;
        let is_tacit = self.0.as_code()?.definition.style == Style::Tacit;
        is_tacit.then(|| {
            using(&self.0, &[], &mut |function| {
                answer = question(function);
                Ok(Array::NULL)
            })
        });
        answer
    }
}

impl Function for Held {
    ambivalent!(|self, cx, a, w| self.once(cx, |f| f.call(cx, a, w)));

    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        self.once(cx, |f| f.with_axis(cx, axis, a, w))
    }
    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        self.once(cx, |f| f.with_options(cx, options, a, w))
    }
    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        self.once(cx, |f| f.identity(cx, prototype))
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.once(cx, |f| f.inverse(cx, a, w))
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.once(cx, |f| f.left_inverse(cx, right, w))
    }
    fn builtin(&self) -> Option<Builtin> {
        self.ask(|f| f.builtin())
    }
    fn fold(&self, cx: &Context, fibre: Fibre<'_>) -> Option<Array> {
        self.ask(|f| f.fold(cx, fibre))
    }
}

functions! {
    /// The operator `⍺` with the operands `⍵`, which go on running in the current namespace.
    Derive {
        dyadic: |cx, a, w| {
            let operands: Vec<_> = w.owned()?.items().map(|operand| bound(operand, cx.here())).collect();
            let mut parts = operands.clone();
            parts.insert(1, a.clone());
            let definition = Definition::derived(Class::Function, parts, code_of(&a)?.definition.has(&Trait::Shy));
            Ok(boxed(definition, move |_, with| using(&a, &operands, with)))
        },
    }
    /// The dyadic operator `⍺` with its right operand.
    Curry {
        dyadic: |cx, a, w| {
            let (right, is_shy) = (bound(w.owned()?, cx.here()), code_of(&a)?.definition.has(&Trait::Shy));
            let definition = Definition::derived(Class::MonadicOperator, vec![a.clone(), right.clone()], is_shy);
            Ok(boxed(definition, move |left, with| using(&a, &[left, std::slice::from_ref(&right)].concat(), with)))
        },
    }
    /// A function that goes on running in the current namespace, or one for an array of such.
    Bind { monadic: |cx, w| Ok(if is_code(&w) { bound(w, cx.here()) } else if holds_code(&w) { spread(w) } else { w }) }
}

fn holds_code(functions: &Array) -> bool {
    is_code(&super::inside::first_space(functions.clone()))
}

/// Whether a value is of a class.
#[derive(Clone, Copy, Debug)]
pub struct HasClass(pub Class);

impl Function for HasClass {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        Ok((w.class() == self.0).into())
    }
}
