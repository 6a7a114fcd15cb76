//! Which variables a scalar version uses as arrays, rather than as numbers.

use apl_front::ir::{Action, Atom, Change, Function, Place, Step, Value, VarId, walk};
use std::collections::HashMap;

/// The rank of each array that is indexed, counted or looped over, and of each variable that it was copied from.
pub(super) fn ranks<'a>(
    bodies: impl IntoIterator<Item = &'a Vec<Step>>,
    functions: &[Function],
) -> HashMap<VarId, usize> {
    // A rank of 0 stands for any, until the end.
    let (mut pending, mut sources) = (Vec::new(), HashMap::<VarId, Vec<VarId>>::new());
    let mut note = |action: &Action| {
        let mut copied = |copy: VarId, source: &Atom| sources.entry(copy).or_default().extend(source.var());
        match action {
            Action::Let(var, Value::Load(cell)) => copied(*var, &Atom::Var(*cell)),
            Action::Let(var, Value::Atom(source)) | Action::Store(var, source) => copied(*var, source),
            Action::For { items, .. } => pending.extend(items.var().map(|var| (var, 1))),
            Action::Update { place: Place::Cell(cell), change: Change::Indexed(indices), .. } => {
                pending.push((*cell, indices.len()));
            }
            _ => {}
        }
        match action.value() {
            Some(value) if let Some(found) = value.lookup() => pending.push((found.array, found.indices.len())),
            Some(Value::Call(function, arguments)) if let Some(id) = function.instance() => {
                let pairs = functions[id.0].arguments.iter().rev().zip(arguments.iter().rev());
                pairs.for_each(|(&parameter, argument)| copied(parameter, argument));
            }
            _ => {}
        }
    };
    bodies.into_iter().for_each(|body| walk(body, &mut note));
    let mut ranks = HashMap::new();
    while let Some((var, rank)) = pending.pop() {
        if ranks.get(&var).is_none_or(|&known| known < rank) {
            ranks.insert(var, rank);
            pending.extend(sources.get(&var).into_iter().flatten().map(|&source| (source, rank)));
        }
    }
    ranks.values_mut().for_each(|rank| *rank = (*rank).max(1));
    ranks
}
