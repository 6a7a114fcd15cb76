//! The work behind control words.

use crate::prim::mixed;
use crate::{Array, Context, Error, Function, Result};

/// `:CaseList`: whether `⍺` matches an item of `⍵`.
#[derive(Clone, Copy, Debug)]
pub struct CaseList;

impl Function for CaseList {
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        w.items().try_fold(false, |is_found, item| Ok(is_found || mixed::matches(cx, &a, &item)?)).map(Array::from)
    }
}

/// `:InEach`: the first items of `⍵`'s items, then the second, and so on.
#[derive(Clone, Copy, Debug)]
pub struct InEach;

impl Function for InEach {
    fn monadic(&self, _: &Context, w: Array) -> Result<Array> {
        let count = w.items().map(|list| list.len()).find(|&count| count != 1).unwrap_or(w.len().min(1));
        if w.items().any(|list| list.len() != 1 && list.len() != count) {
            return Err(Error::length("the lists of :InEach differ in length"));
        }
        let row = |index: usize| Array::vector(w.items().map(|list| list.item(index.min(list.len() - 1))).collect());
        Ok(Array::vector((0..count).map(row).collect()))
    }
}

/// `→⍵`, where `⍺` is the function's last line and then its labels: the line to go to, or 0 to go on.
#[derive(Clone, Copy, Debug)]
pub struct Branch;

impl Function for Branch {
    fn dyadic(&self, _: &Context, a: Array, w: Array) -> Result<Array> {
        let lines = a.to_ints("a function's labels")?;
        let target = (!w.is_empty()).then(|| w.first().enclose().to_int("a branch's target")).transpose()?;
        match (&target, lines.split_first()) {
            (Some(line), Some((_, labels))) if labels.contains(line) => Ok(Array::int(*line)),
            (Some(line), Some((last, _))) if (1..*last).contains(line) => {
                Err(Error::nonce(format!("a branch to line {line}, which has no label, is not supported")))
            }
            (Some(_), _) => Ok(Array::int(i64::MAX)),
            (None, _) => Ok(Array::int(0)),
        }
    }
}
