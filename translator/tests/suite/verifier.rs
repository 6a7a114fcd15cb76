//! The verifier of the IR.

use apl_front::check::verify;
use apl_front::ir::{Action, Atom, Label, Step, Value, VarId};
use apl_front::source::Source;

/// What the verifier says once `damage` has been done to the top level.
fn verdict(damage: impl FnOnce(&mut Vec<Step>)) -> Result<(), String> {
    let mut resolved = apl_front::read(&Source::new("test", "x←?9 ⋄ y←x∩x ⋄ y"), &Default::default(), None).unwrap();
    damage(&mut resolved.program.functions[resolved.main.0].body);
    verify(&resolved.program)
}

#[test]
fn each_broken_rule_is_named() {
    assert_eq!(verdict(|_| {}), Ok(()));
    let broken = |problem: &str, damage: fn(&mut Vec<Step>)| assert!(verdict(damage).unwrap_err().contains(problem));
    broken("has no value", |steps| steps.swap(0, 1));
    broken("assigned twice", |steps| steps.push(steps[0].clone()));
    broken("from outside", |steps| steps[2].action = Action::Leave(Label(1)));
    broken("not a cell", |steps| steps[2].action = Action::Store(VarId(0), Atom::int(1)));
    broken("number of arguments", |steps| {
        if let Some(Value::Call(_, arguments)) = steps[1].action.value_mut() {
            arguments.pop();
        }
    });
}
