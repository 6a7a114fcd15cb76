//! `⎕FIX`

use super::text::Evaluation;
use crate::array::text_of;
use crate::eval::primitives::Position;
use crate::op::Options;
use crate::program::dfn;
use crate::program::names::{self, BeginFix, BindClasses, Injection, Sight, as_mistake_in_script, text_lines};
use crate::system::ReadFile;
use crate::{Array, Context, Error, Function, Result};
use apl_front::evaluated::{Defined, definition_text};

struct Choices {
    is_quiet: bool,
    tolerates_errors: bool,
    binds_late: bool,
    injection: Injection,
}

impl Choices {
    fn read(options: &Options) -> Result<Self> {
        let tolerates_errors = match options.int("FixWithErrors", 0)? {
            choice @ (0 | 1) => choice == 1,
            2 => return Err(Error::nonce("FixWithErrors 2, which asks in a message box, is not supported")),
            _ => return Err(Error::domain("FixWithErrors must be 0, 1 or 2")),
        };
        let injection = match options.choice("InjectReferences", &["InClasses", "All", "None"])? {
            "All" => Injection::All,
            "None" => Injection::None,
            _ => Injection::InClasses,
        };
        let binds_late = options.flag("AllowLateBinding", false)? || tolerates_errors;
        Ok(Self { is_quiet: options.flag("Quiet", false)?, tolerates_errors, binds_late, injection })
    }

    /// Runs `define`, which defines `defined`. If it fails, those names mean what they did before.
    fn fix(&self, cx: &Context, defined: &[&str], define: impl FnOnce() -> Result<Array>) -> Result<Array> {
        // A script without a name must still give the current namespace back.
        let begin = |name: &&str| BeginFix.monadic(cx, (*name).into());
        let earlier = defined.iter().chain(&[""]).map(begin).collect::<Result<Vec<_>>>()?;
        let outer = cx.replace_injection(self.injection);
        let outcome = define();
        cx.replace_injection(outer);
        if outcome.is_err() {
            earlier.iter().try_for_each(|each| names::undo_fix(cx, each))?;
        }
        outcome.map_err(as_mistake_in_script)
    }

    fn bind(&self, cx: &Context, script: Array) -> Result<Array> {
        if self.binds_late { Ok(script) } else { BindClasses.monadic(cx, script) }
    }
}

/// With 0 on the left a script gets no name, and with 2 the text may define several names, which are the result.
pub(crate) fn fix_script(cx: &Context, options: &Options, a: Option<&Array>, w: &Array) -> Result<Array> {
    let sight = if cx.take_sight() == Sight::Dynamic { Sight::Dynamic } else { Sight::Lexical(0) };
    let (choices, writing) = (Choices::read(options)?, a.map_or(Ok(1), |a| a.to_int("the left argument of ⎕FIX"))?);
    let given = text_lines(w, "the argument of ⎕FIX")?.join("\n");
    let (name, text) = match given.strip_prefix("file://") {
        Some(path) => (path, text_of(&ReadFile.monadic(cx, path.into())?.first(), "the file")?),
        None => ("⎕FIX", given.clone()),
    };
    let read = |text: &str| {
        let mut evaluation = Evaluation::new(cx, sight, name, text).map_err(as_mistake_in_script)?;
        if choices.tolerates_errors {
            evaluation.text.tolerate_errors(choices.is_quiet);
        }
        Ok::<_, Error>(evaluation)
    };
    let outcome = match writing {
        0 | 1 => {
            let script = read(&text)?;
            let Some(Defined::Script) = script.text.defined() else {
                return Err(Error::domain(
                    "⎕FIX needs one script, from `:Namespace`, `:Class` or `:Interface` to its end",
                ));
            };
            choices.fix(cx, &script.text.defined_names().unwrap_or_default(), || {
                choices.bind(cx, script.run(|setting| script.text.statement(0, writing == 1, setting))?)
            })
        }
        2 => {
            let all = read(&text).ok().filter(|all| all.text.defined_names().is_some());
            let all = all.map_or_else(|| read(&definition_text(&text)), Ok)?;
            let names = all.text.defined_names().ok_or_else(|| Error::domain("2 ⎕FIX needs only named definitions"))?;
            choices.fix(cx, &names, || {
                dfn::discard(all.value(Position::Code))?;
                for value in names.iter().filter_map(|name| names::visible_value(cx, name, sight)) {
                    choices.bind(cx, value)?;
                }
                Ok(Array::strand(names.iter().copied().map(Array::from).collect::<Vec<_>>()))
            })
        }
        _ => return Err(Error::domain("the left argument of ⎕FIX must be 0, 1 or 2")),
    };
    cx.shy(outcome)
}
