//! Nested vectors from Rust that are used as if they were matrices.

use crate::ir::{Action, Atom, Fun, Program, Step, Type, Value, VarId};
use crate::source::Fault;
use apl_language::Primitive;
use std::collections::BTreeSet;

fn item_type(declared: &Type) -> Option<&Type> {
    match declared {
        Type::Reference(target) => item_type(target),
        Type::Slice(item) | Type::Vec(item) | Type::Fixed(item, _) => Some(item),
        _ => None,
    }
}

struct Search<'a> {
    program: &'a Program,
    nested: BTreeSet<VarId>,
    warnings: Vec<Fault>,
}

impl Search<'_> {
    fn is_nested(&self, atom: &Atom) -> bool {
        atom.var().is_some_and(|var| self.nested.contains(&var))
    }

    fn steps(&mut self, steps: &[Step]) {
        for Step { action, span, .. } in steps {
            action.blocks().into_iter().for_each(|block| self.steps(block));
            match (action, action.value()) {
                (&Action::Let(var, _), Some(Value::Atom(atom))) if self.is_nested(atom) => _ = self.nested.insert(var),
                (
                    _,
                    Some(Value::Call(
                        Fun::Primitive(function @ (Primitive::Transpose | Primitive::MatrixDivide)),
                        arguments,
                    )),
                ) if arguments.last().is_some_and(|w| self.is_nested(w)) => {
                    let message =
                        format!("`{function}` is given a vector of vectors, which it does not treat as a matrix");
                    let help = "mix it with `↑` first, or pass `apl::rows(&rows)?` or `apl::shaped(&items, shape)?`";
                    self.warnings.push(Fault::ignored(message, *span).with_help(help));
                }
                (_, Some(Value::Call(Fun::Defined { monadic, dyadic, .. }, arguments))) => {
                    let callee = if arguments.len() == 2 { *dyadic } else { monadic.or(*dyadic) };
                    let parameters = callee.iter().flat_map(|id| &self.program.functions[id.0].arguments);
                    let passed = Vec::from_iter(
                        parameters.zip(arguments).filter(|pair| self.is_nested(pair.1)).map(|pair| *pair.0),
                    );
                    self.nested.extend(passed);
                }
                _ => {}
            }
        }
    }
}

pub fn nested_as_matrices(program: &Program) -> Vec<Fault> {
    let declared = program.declared.iter().filter(|pair| item_type(pair.1).and_then(item_type).is_some());
    let (mut search, mut count) =
        (Search { program, nested: declared.map(|pair| *pair.0).collect(), warnings: Vec::new() }, 0);
    while search.nested.len() > count {
        (count, search.warnings) = (search.nested.len(), Vec::new());
        program.functions.iter().for_each(|function| search.steps(&function.body));
    }
    search.warnings
}
