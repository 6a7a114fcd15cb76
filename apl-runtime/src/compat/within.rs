//! The system variables that each scripted namespace has of its own.

use crate::system::Variable::{self, Ct, Div, Io, Ml, Pp};
use crate::{Array, Context, Function, Result};

const OWN: [Variable; 5] = [Io, Ct, Pp, Div, Ml];

/// The current values, for [`restore`] or [`Within`].
pub fn settings(cx: &Context) -> Result<Array> {
    OWN.iter().map(|&variable| cx.get(variable)).collect::<Result<_>>().map(Array::vector::<Array>)
}

/// Sets the values that [`settings`] gave.
pub fn restore(cx: &Context, settings: &Array) -> Result<()> {
    OWN.iter().zip(settings.items()).try_for_each(|(&variable, value)| cx.set(variable, value))
}

/// A function called from outside its namespace, and that namespace's [`settings`].
#[derive(Clone, Debug)]
pub struct Within<F>(pub F, pub Array);

impl<F: Function> Function for Within<F> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        call(cx, &self.0, &self.1, None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        call(cx, &self.0, &self.1, Some(a), w)
    }

    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        self.0.identity(cx, prototype)
    }

    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        let _outer = cx.localise();
        restore(cx, &self.1).and_then(|()| self.0.inverse(cx, a, w))
    }
}

fn call(cx: &Context, function: &dyn Function, settings: &Array, a: Option<Array>, w: Array) -> Result<Array> {
    let _outer = cx.localise();
    restore(cx, settings).and_then(|()| function.call(cx, a, w))
}
