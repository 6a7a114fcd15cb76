//! Typed exports, from the signatures in comments.

use crate::ir::{Action, Atom, FnId, Function, Program, Role, Signature, Step, Storage, Value};
use crate::source::{Fault, Source, Span};
use std::collections::BTreeMap;

/// Gives each function that has signatures in its comments an export for each, in place of its untyped ones.
pub fn apply_signatures(program: &mut Program, source: &Source) -> Vec<Fault> {
    let mut by_lines = BTreeMap::<_, Vec<_>>::new();
    for id in program.with_role(Role::Export) {
        program.functions[id.0].lines.into_iter().for_each(|lines| by_lines.entry(lines).or_default().push(id));
    }
    let mut warnings = Vec::new();
    for (lines, mut ids) in by_lines {
        // Where a line defines several functions, its comments are about the first.
        let name = program.functions[ids[0].0].name.clone();
        ids.retain(|id| [&name, &format!("{name}_with")].contains(&&program.functions[id.0].name));
        let count = program.functions.len();
        for (line, comment) in source.comments_on(lines) {
            let problem = match Signature::in_comment(comment) {
                None => continue,
                Some(Err(rest)) => format!("the signature is ignored, since it cannot be read from `{rest}` on"),
                Some(Ok(signature)) if add_typed(program, &ids, &signature).is_some() => continue,
                Some(Ok(_)) => format!("the signature is ignored, since `{name}` does not take that many arguments"),
            };
            warnings.push(Fault::syntax(problem, Span::at(line, 1)));
        }
        if program.functions.len() > count {
            ids.iter().for_each(|id| program.functions[id.0].role = Role::Instance);
        }
    }
    warnings
}

/// Parameters stand for `⍵`, or for `⍺` and `⍵`, or else for the items of `⍵`.
fn add_typed(program: &mut Program, untyped: &[FnId], signature: &Signature) -> Option<()> {
    let count = signature.parameters.len();
    let with_arity = |arity| untyped.iter().find(|id| program.functions[id.0].arguments.len() == arity);
    let model = program.functions[with_arity(count).or(with_arity(1).filter(|_| count > 1))?.0].clone();
    let space = model.name.rfind('.').map_or("", |dot| &model.name[..=dot]);
    let name = format!("{space}{}", signature.name);
    let id = program.add_copy(Function { name, result_type: signature.result.clone(), ..model }).instance()?;
    let mut arguments = program.functions[id.0].arguments.clone();
    if arguments.len() != count {
        let omega = arguments[0];
        program.variables[omega.0].storage = Storage::Array;
        arguments = (0..count).map(|_| program.variable(None, Storage::Host)).collect();
        let function = &mut program.functions[id.0];
        let action = Action::Let(omega, Value::Strand(arguments.iter().copied().map(Atom::Var).collect()));
        function.body.insert(0, Step::new(action, function.body[0].span));
    }
    for (var, (name, declared)) in arguments.iter().zip(&signature.parameters) {
        program.variables[var.0].name = Some(name.clone());
        program.declared.insert(*var, declared.clone());
    }
    let function = &mut program.functions[id.0];
    (function.arguments, function.has_signature) = (arguments, true);
    Some(())
}
