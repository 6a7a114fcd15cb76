//! Scripts that go on after a statement fails, for `⎕FIX⍠'FixWithErrors' 1`.

use super::traps::{niladic, trap};
use super::tree::{Control, Field, Statement, TermKind};
use apl_language::Niladic;
use std::sync::Arc;

/// Puts a `:Trap` around each statement that the script in `statement` runs, which reports the error unless `is_quiet`.
pub fn tolerate_errors(statement: &mut Statement, is_quiet: bool) {
    let Statement::Control(Control::Script(script), _) = statement else { return };
    let Some(script) = Arc::get_mut(script) else { return };
    let tolerant = |mut statement: Statement| {
        tolerate_errors(&mut statement, is_quiet);
        let (span, fallback) = match &statement {
            Statement::Plain(terms) if !matches!(&terms[..], [_, _, last] if matches!(last.kind, TermKind::Dfn(_))) => {
                (terms[0].span, None)
            }
            Statement::Control(Control::Field(field @ Field { value: Some(_), .. }), span) => {
                let unset = Field { name: field.name.clone(), value: None, ..*field };
                (*span, Some(Statement::Control(Control::Field(unset), *span)))
            }
            Statement::Control(control, span) if !control.parts().1.is_empty() => (*span, None),
            _ => return statement,
        };
        let report = (!is_quiet).then(|| Statement::Plain(vec![niladic(Niladic::ReportError, span)]));
        trap(vec![0], vec![statement], fallback.into_iter().chain(report).collect(), span)
    };
    script.body = std::mem::take(&mut script.body).into_iter().map(tolerant).collect();
}
