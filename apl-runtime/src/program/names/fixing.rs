//! What `⎕FIX` does around the running of its scripts, whether those are compiled or evaluated.

use super::access::replace;
use super::classes::supertypes;
use super::lookup::{Sight, children, find_own};
use crate::prim::mixed::functions;
use crate::program::fail_again;
use crate::{Array, Context, Error, ErrorKind, Result};
use apl_language::ANY_INTERRUPT;

functions! {
    /// What is needed to undo the fixing of the name `⍵`: that, the current namespace, and any value that it has.
    BeginFix {
        monadic: |cx, w| {
            let (here, name) = (cx.here(), w.to_text("the name of a script")?);
            let old = find_own(cx, &here, &name, Sight::NO_DFNS).and_then(|found| found.entry.value);
            Ok(Array::strand(Vec::from_iter([w, Array::reference(here)].into_iter().chain(old))))
        },
    }
    /// Undoes it, and fails with the error just caught.
    AbandonFix { monadic: |cx, w| undo_fix(cx, &w).and_then(|()| fail_again(cx)).map_err(as_mistake_in_script) }
    /// Fails if a class in the script `⍵`, or that itself, is based on what does not exist.
    BindClasses {
        monadic: |cx, w| {
            let mut pending = Vec::from_iter(w.as_space());
            while let Some(space) = pending.pop() {
                supertypes(cx, &space)?;
                pending.extend(children(&space));
            }
            Ok(w)
        },
    }
}

/// `earlier` comes from [`BeginFix`].
pub(crate) fn undo_fix(cx: &Context, earlier: &Array) -> Result<()> {
    let (name, old) = (earlier.item(0).to_text("the name of a script")?, earlier.items().nth(2));
    let here = earlier.item(1).as_space().unwrap_or_else(|| cx.root());
    cx.switch(here.clone());
    match find_own(cx, &here, &name, Sight::NO_DFNS).filter(|_| !name.is_empty()) {
        Some(found) if old.is_some() || found.table.is_none() => _ = replace(cx, &found, &name, Sight::NO_DFNS, old),
        Some(_) => _ = here.state().members.remove(&name),
        None => {}
    }
    Ok(())
}

/// A mistake in a script is a DOMAIN ERROR of `⎕FIX`.
pub(crate) fn as_mistake_in_script(error: Error) -> Error {
    let is_mistake = !matches!(error.kind(), ErrorKind::WsFull | ErrorKind::Limit | ErrorKind::Nonce)
        && i64::from(error.kind().number()) < ANY_INTERRUPT;
    if is_mistake { error.with_kind(ErrorKind::Domain) } else { error }
}
