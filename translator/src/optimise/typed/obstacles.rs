//! Cuts off each path of a version at the first step that typed code cannot take.

use crate::lowering::{Lowerer, Lowering};
use apl_front::facts::Calls;
use apl_front::ir::{Action, Atom, Change, Form, Fun, Obstacle, Place, Slot, Step, Value, exits, walk};
use apl_front::source::Span;
use apl_language::Primitive;

/// What a step costs in typed code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cost {
    /// It only moves values, or controls others.
    Free,
    Typed,
    Light,
    Heavy,
}

/// Replaces each path that meets an obstacle with giving up, from the last place where it could have gone elsewhere.
pub(super) fn prune(steps: &mut Vec<Step>, obstacle: &mut dyn FnMut(&Step) -> Option<Obstacle>) {
    let mut kept = 0;
    for at in 0..steps.len() {
        let step = &mut steps[at];
        let stop = obstacle(step).map(|obstacle| (obstacle, step.span)).or_else(|| {
            step.action.blocks_mut().into_iter().for_each(|block| prune(block, obstacle));
            certain_stop(step)
        });
        if let Some((obstacle, span)) = stop {
            steps.truncate(kept);
            steps.push(Step::new(Action::GiveUp(obstacle), span));
            return;
        }
        kept = if may_skip_the_rest(step) { at + 1 } else { kept };
    }
}

/// Why and where `steps` give up, if that is all they do.
pub(super) fn only_gives_up(steps: &[Step]) -> Option<(Obstacle, Span)> {
    if let [Step { action: Action::GiveUp(obstacle), span, .. }] = steps { Some((*obstacle, *span)) } else { None }
}

fn certain_stop(step: &Step) -> Option<(Obstacle, Span)> {
    let stops = step.action.blocks().into_iter().map(|block| only_gives_up(block)).collect::<Option<Vec<_>>>()?;
    let own = only_gives_up(std::slice::from_ref(step));
    own.or(stops.into_iter().min_by_key(|stop| matches!(stop.0, Obstacle::Exit | Obstacle::Failure)))
}

fn may_skip_the_rest(step: &Step) -> bool {
    let (step, mut ends) = (std::slice::from_ref(step), false);
    walk(step, &mut |action| ends |= matches!(action, Action::Return { .. } | Action::Repeat(_)));
    ends || !exits(step).is_empty()
}

/// The obstacle that a step is, whatever the forms of its variables.
pub(super) fn of_any_forms(action: &Action, calls: &Calls) -> Option<Obstacle> {
    match action {
        Action::GiveUp(obstacle) => Some(*obstacle),
        Action::Fail(_) | Action::NoResult => Some(Obstacle::Failure),
        _ if let Some((Primitive::Signal, _)) = action.value().and_then(Value::primitive_call) => {
            Some(Obstacle::Failure)
        }
        Action::Let(_, value) | Action::Return { value, shy: false } => match value {
            Value::Call(function, _) if function.instance().is_some() => None,
            Value::Call(Fun::Derived(_, operands), _) if operands[0].instance().is_some() => None,
            _ => (!calls.is_pure(value)).then_some(Obstacle::Effect),
        },
        Action::Update { place: Place::Open(_), .. } => Some(Obstacle::Effect),
        Action::Update { place: Place::Fresh { .. }, .. } => Some(Obstacle::WholeArrays),
        Action::Unpack(..) | Action::Declare(_) | Action::Store(..) | Action::Update { .. } | Action::Guard(..) => None,
        Action::Block(..) | Action::Loop(..) | Action::For { .. } | Action::Leave(_) | Action::Repeat(_) => None,
        _ => Some(Obstacle::Effect),
    }
}

/// What a step costs with these forms, or why it cannot be taken.
pub(super) fn cost(action: &Action, lowerer: Lowerer<'_>, calls: &Calls) -> Result<Cost, Obstacle> {
    let form = |atom: &Atom| lowerer.form(atom).ok_or(Obstacle::WholeArrays);
    let typed_if = |holds: bool| if holds { Ok(Cost::Typed) } else { Err(Obstacle::WholeArrays) };
    action.inputs().0.into_iter().try_for_each(|atom| form(atom).map(drop))?;
    match action {
        Action::Let(var, value) => of_value(value, lowerer.slot(Slot::Var(*var)), lowerer, calls),
        Action::Unpack(names, whole) => match form(whole)? {
            Form::Array => Ok(Cost::Light),
            form => typed_if(form.items().is_some_and(|items| [1, names.len()].contains(&items.len()))),
        },
        Action::Guard(condition, ..) | Action::For { items: condition, counts: true, .. } => typed_if(
            form(condition)?.numbers().is_some_and(|items| items.len() == 1) || form(condition)? == Form::Array,
        ),
        Action::Update { place: Place::Cell(cell), change, value } => {
            typed_if(form(&Atom::Var(*cell))? == Form::Array)?;
            match change {
                Change::Appended => Ok(Cost::Light),
                _ => lowerer.assignment(change, value).map(|_| Cost::Typed).ok_or(Obstacle::Selection),
            }
        }
        _ => Ok(Cost::Free),
    }
}

fn of_value(value: &Value, result: Option<Form>, lowerer: Lowerer<'_>, calls: &Calls) -> Result<Cost, Obstacle> {
    let obstacle = match value {
        Value::Call(function, _) if let Some(id) = function.instance() => Obstacle::Call(id),
        Value::Call(Fun::Derived(..) | Fun::Defined { .. } | Fun::Parameter(_), _) => Obstacle::Operator,
        _ => Obstacle::WholeArrays,
    };
    let ((lowering, _), result) = lowerer.value(value).zip(result).ok_or(obstacle)?;
    let is_arithmetic = value.primitive_call().is_some_and(|(function, all)| function.yields(all.len()).is_some());
    match lowering {
        Lowering::Copy(_) | Lowering::Parts(_) | Lowering::Count(_) => Ok(Cost::Free),
        Lowering::Row(..) if result == Form::Array => Ok(Cost::Light),
        Lowering::Items { places, .. } if places.len() > 1 && result == Form::Array => Ok(Cost::Heavy),
        Lowering::Power(_, limit, _) => {
            let is_compared = limit.primitive().is_some_and(|test| test == Primitive::Equal);
            let fits = result.numbers().is_some_and(|items| items.len() == 1 || !is_compared);
            if fits { Ok(Cost::Typed) } else { Err(obstacle) }
        }
        Lowering::General { .. } if !calls.is_pure(value) || (is_arithmetic && result == Form::Array) => Err(obstacle),
        Lowering::General { is_light } => Ok(if is_light { Cost::Light } else { Cost::Heavy }),
        _ => Ok(Cost::Typed),
    }
}

/// Whether enough of `steps` are typed for a version to be quicker than the general code.
pub(super) fn pays(steps: &[Step], lowerer: Lowerer<'_>, calls: &Calls) -> bool {
    let mut gain = 0;
    walk(steps, &mut |action| {
        gain += match cost(action, lowerer, calls) {
            Ok(Cost::Typed) => 2,
            Ok(Cost::Light) => -1,
            Ok(Cost::Heavy) => -8,
            _ => 0,
        }
    });
    gain > 0
}
