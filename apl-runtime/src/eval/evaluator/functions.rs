//! Functions as values: operands, and the dfns of evaluated text with what they capture.

use super::calls::{Activation, Slot, call};
use super::dispatch;
use super::unit::Unit;
use crate::array::{Builtin, Cells, Fibre, ambivalent};
use crate::base::memory;
use crate::op::assign::Variable;
use crate::prim::Decimally;
use crate::program::interrupt;
use crate::program::names::wrong_operands;
use crate::program::thread;
use crate::{Array, Context, Error, Function, Result};
use apl_front::ir::{self, FnId, Fun, VarId};
use apl_language::{Operator, Primitive};
use std::rc::Rc;
use std::sync::Arc;

/// Any function. Each call looks for an interrupt, since an operator may go on calling it for ever.
#[derive(Clone)]
pub(super) struct Shared(Rc<dyn Function>);

impl Shared {
    pub fn new(function: impl Function + 'static) -> Self {
        Self(Rc::new(function))
    }

    /// Operands can nest as deeply as the calls that wrap them.
    fn entered(&self, call: impl FnOnce(&dyn Function) -> Result<Array>) -> Result<Array> {
        interrupt::check()?;
        memory::with_stack(|| call(&*self.0))
    }
}

impl Function for Shared {
    ambivalent!(|self, cx, a, w| self.entered(|f| f.call(cx, a, w)));

    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        self.entered(|f| f.with_axis(cx, axis, a, w))
    }

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        self.entered(|f| f.with_options(cx, options, a, w))
    }

    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        self.entered(|f| f.identity(cx, prototype))
    }

    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        self.entered(|f| f.inverse(cx, a, w))
    }

    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        self.entered(|f| f.left_inverse(cx, right, w))
    }

    fn builtin(&self) -> Option<Builtin> {
        self.0.builtin()
    }

    fn primitive(&self) -> Option<Primitive> {
        self.0.primitive()
    }

    fn on_cells(&self, cx: &Context, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
        crate::array::deeper(|| self.0.on_cells(cx, a, w))
    }

    fn fold(&self, cx: &Context, fibre: Fibre<'_>) -> Option<Array> {
        self.0.fold(cx, fibre)
    }
}

pub(super) enum Operand {
    Array(Array),
    Function(Shared),
}

impl Operand {
    pub fn array(self) -> Result<Array> {
        if let Self::Array(array) = self { Ok(array) } else { Err(wrong_operands()) }
    }

    pub fn function(self) -> Result<Shared> {
        if let Self::Function(function) = self { Ok(function) } else { Err(wrong_operands()) }
    }
}

/// One valence of a dfn, with its operands and the outer variables that it reads.
#[derive(Clone)]
pub(super) struct Closure {
    pub unit: Arc<Unit>,
    pub id: FnId,
    pub given: Vec<(VarId, Slot)>,
}

/// A recursive dop can wrap its operand once at each level.
impl Drop for Closure {
    fn drop(&mut self) {
        if self.given.iter().any(|given| matches!(given.1, Slot::Function(_))) {
            crate::array::deeper(|| self.given.clear());
        }
    }
}

struct Valences([Option<Closure>; 2]);

impl Function for Valences {
    ambivalent!(|self, cx, a, w| match (&self.0[usize::from(a.is_some())], &a) {
        (Some(closure), _) => call(cx, closure.clone(), a.into_iter().chain([w]).collect()),
        (None, Some(_)) => Err(Error::takes_no_left()),
        (None, None) => Err(Error::value("the dfn uses ⍺ but was called without a left argument")),
    });
}

/// What a thread can take with it of a variable.
enum Detached {
    Array(Array),
    Cell(Variable),
}

fn task(closure: Option<&Closure>) -> Result<crate::program::thread::Task> {
    let Some(Closure { unit, id, given }) = closure else { return thread::no_task() };
    let detached = |(var, slot): &(VarId, Slot)| match slot {
        Slot::Array(array) => Ok((*var, Detached::Array(array.detached()?))),
        Slot::Cell(cell) => Ok((*var, Detached::Cell(cell.detached()?))),
        Slot::Function(_) => Err(Error::nonce("`&` of a function that calls an operand is not supported")),
    };
    let (unit, id, given) = (unit.clone(), *id, given.iter().map(detached).collect::<Result<Vec<_>>>()?);
    thread::task(move |cx, a, w| {
        let attached = |(var, value)| match value {
            Detached::Array(array) => (var, Slot::Array(array)),
            Detached::Cell(cell) => (var, Slot::Cell(cell.into())),
        };
        call(cx, Closure { unit, id, given: given.into_iter().map(attached).collect() }, vec![a, w])
    })
}

impl Activation<'_> {
    pub fn operand(&self, operand: &ir::Operand) -> Result<Operand> {
        match operand {
            ir::Operand::Array(atom) => Ok(Operand::Array(self.atom(atom))),
            ir::Operand::Function(function) => self.function(function).map(Operand::Function),
        }
    }

    pub fn closure(&self, id: FnId, operands: &[ir::Operand]) -> Result<Closure> {
        let mut given: Vec<_> = self.unit.calls.captures(id).iter().map(|&var| (var, self.slot(var).clone())).collect();
        for (&var, operand) in self.unit.program.functions[id.0].operands.iter().zip(operands) {
            given.push(match self.operand(operand)? {
                Operand::Array(array) => (var, Slot::Array(array)),
                Operand::Function(function) => (var, Slot::Function(function)),
            });
        }
        Ok(Closure { unit: self.unit.clone(), id, given })
    }

    fn valences(&self, ids: [Option<FnId>; 2], operands: &[ir::Operand]) -> Result<[Option<Closure>; 2]> {
        let [monadic, dyadic] = ids.map(|id| id.map(|id| self.closure(id, operands)).transpose());
        Ok([monadic?, dyadic?])
    }

    pub fn function(&self, function: &Fun) -> Result<Shared> {
        Ok(match function {
            // Text is resolved before `⎕FR` is known.
            Fun::Primitive(primitive) if primitive.calculates() && self.cx.settings().is_decimal => {
                Shared::new(Decimally(dispatch::primitive(*primitive)?))
            }
            Fun::Primitive(primitive) => Shared::new(dispatch::primitive(*primitive)?),
            Fun::Parameter(var) => match self.slot(*var) {
                Slot::Function(function) => function.clone(),
                _ => return Err(wrong_operands()),
            },
            Fun::Defined { monadic, dyadic, operands } => {
                Shared::new(Valences(self.valences([*monadic, *dyadic], operands)?))
            }
            Fun::Derived(Operator::Spawn, operands)
                if let Some(&Fun::Defined { monadic, dyadic, .. }) = operands[0].function() =>
            {
                let [monadic, dyadic] = self.valences([monadic, dyadic], &[])?;
                Shared::new(thread::Spawn(move || task(monadic.as_ref()), move || task(dyadic.as_ref())))
            }
            Fun::Derived(operator, operands) => dispatch::derived(
                *operator,
                operands.iter().map(|operand| self.operand(operand)).collect::<Result<_>>()?,
            )?,
        })
    }
}
