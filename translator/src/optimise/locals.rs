//! Makes a plain Rust variable of each cell that needs to be no more, and reads the others without taking a share.

use super::forward::forward_loads;
use apl_front::facts::{Calls, Live, Liveness, Uses};
use apl_front::ir::{
    Action, Atom, Fun, Function, Mentions, Program, Role, Step, Storage, Value, VarId, walk, walk_mut,
};
use apl_language::Primitive;
use std::collections::HashMap;

pub(super) fn make_locals(program: &mut Program) {
    let calls = Calls::of(program);
    let captured = calls.captured();
    for id in program.ids() {
        let mut function = program.functions[id.0].clone();
        let cells = &private_cells(&mut function.body, &calls) - &captured;
        // An export may hold the same steps, so the variables themselves must not change.
        let local = |cell: VarId| (cell, program.variable_like(cell, Storage::Local));
        let locals: HashMap<_, _> = cells.into_iter().map(local).collect();
        rename(&mut function.body, &locals);
        forward_loads(&mut function.body, &calls, &|_, cell| program.storage(cell) == Storage::Local);
        sink_declarations(&mut function.body, program);
        assign_arguments(&mut function, program, &calls);
        let uses = calls.uses(&Mentions::of(&function.body));
        let is_outer = |cell| function.role == Role::Instance && calls.captures(id).contains(&cell);
        lend(&mut function.body, program, &uses, &is_outer);
        program.functions[id.0] = function;
    }
}

/// The cells that `body` declares, that always have a value when they are read, and that no trap's closure uses.
pub(super) fn private_cells(body: &mut [Step], calls: &Calls) -> Live {
    let (mut declared, mut barred) = (Live::new(), Live::new());
    walk(body, &mut |action| match action {
        Action::Declare(cell) => _ = declared.insert(*cell),
        Action::Attempt { .. } | Action::Trap { .. } => {
            action.blocks().into_iter().for_each(|block| barred.extend(Mentions::of(block).reads))
        }
        Action::Localise(_) | Action::Keep(_) => barred.extend(Mentions::of_action(action).reads),
        _ if let Some(Value::NameClass(cell)) = action.value() => _ = barred.insert(*cell),
        _ => {}
    });
    if declared.is_empty() { declared } else { &(&declared - &barred) - &Liveness::of(body, calls).unassigned }
}

fn rename(body: &mut [Step], locals: &HashMap<VarId, VarId>) {
    walk_mut(body, &mut |action| {
        action.rename_all(locals);
        if let Some(value) = action.value_mut()
            && let Value::Load(cell) | Value::Result(cell) = *value
            && locals.values().any(|&local| local == cell)
        {
            *value = Value::Load(cell);
        }
        if let Action::Return { value, .. } = action
            && let Value::Load(cell) = *value
            && locals.values().any(|&local| local == cell)
        {
            *value = Value::Atom(Atom::Var(cell));
        }
    });
}

/// Moves each local's declaration to its first mention, and into a block that holds them all and starts by assigning it.
fn sink_declarations(steps: &mut Vec<Step>, program: &Program) {
    let mut waiting = Vec::<Step>::new();
    for mut step in std::mem::take(steps) {
        if matches!(step.action, Action::Declare(cell) if program.storage(cell) == Storage::Local) {
            waiting.push(step);
            continue;
        }
        if !waiting.is_empty() {
            let reads = Mentions::of(std::slice::from_ref(&step)).reads;
            steps.extend(waiting.extract_if(
                ..,
                |declaration| matches!(declaration.action, Action::Declare(cell) if reads.contains(&cell)),
            ));
        }
        step.action.blocks_mut().into_iter().for_each(|block| sink_declarations(block, program));
        steps.push(step);
    }
}

/// Makes a local that starts as an argument, which nothing else reads, the argument.
fn assign_arguments(function: &mut Function, program: &Program, calls: &Calls) {
    let uses = calls.uses(&Mentions::of(&function.body));
    for argument in function.arguments.iter_mut().filter(|_| function.role == Role::Instance) {
        let starts = |pair: &[Step]| match (&pair[0].action, &pair[1].action) {
            (Action::Declare(local), Action::Store(cell, Atom::Var(value))) if local == cell && value == argument => {
                Some(*local).filter(|&local| program.storage(local) == Storage::Local && uses.get(value) == Some(&1))
            }
            _ => None,
        };
        if let Some((at, local)) = function.body.windows(2).enumerate().find_map(|(at, pair)| Some((at, starts(pair)?)))
        {
            function.body.drain(at..at + 2);
            *argument = local;
        }
    }
}

/// Lends the value of a cell to the one step that looks into it, if no code of the program can run meanwhile.
///
/// Before edition 2024, Rust refuses such a loan in a function's last expression unless the cell `outlives` that.
fn lend(steps: &mut [Step], program: &mut Program, uses: &Uses, outlives: &dyn Fn(VarId) -> bool) {
    for at in 0..steps.len() {
        let is_loop = matches!(steps[at].action, Action::Loop(..) | Action::For { .. });
        for block in steps[at].action.blocks_mut() {
            lend(block, program, uses, if is_loop { &|_| true } else { outlives });
        }
        let Action::Let(copy, Value::Load(cell)) = steps[at].action else { continue };
        if program.storage(cell) != Storage::Cell || uses.get(&copy) != Some(&1) || !outlives(cell) {
            continue;
        }
        let is_quiet = |step: &Step| match &step.action {
            Action::Let(_, Value::Call(function, _)) => matches!(function, Fun::Primitive(_)) && function.is_pure(),
            Action::Let(_, value) => {
                matches!(value, Value::Load(_) | Value::Index(..) | Value::Kernel(_) | Value::Strand(_))
            }
            _ => false,
        };
        let rest = &mut steps[at + 1..];
        let reader = rest.iter().position(|step| looks_into(&step.action, copy) || !is_quiet(step));
        if let Some(reader) = reader.filter(|&reader| looks_into(&rest[reader].action, copy)) {
            let lent = program.variable(None, Storage::Lent);
            rest[reader].action.replace_reads(copy, lent);
            steps[at].action = Action::Let(lent, Value::Load(cell));
        }
    }
}

/// Whether a step only reads some of the items of `array`, or its shape.
fn looks_into(action: &Action, array: VarId) -> bool {
    use Primitive::{Index, Iota, Member, Pick, Reshape, Tally};
    let looked_into = match action.value() {
        Some(Value::Index(array, _)) => array,
        Some(value) => match value.primitive_call() {
            Some((Tally | Reshape | Pick, [w]) | (Pick | Index | Member, [_, w]) | (Iota, [w, _])) => w,
            _ => return false,
        },
        None => return false,
    };
    looked_into.var() == Some(array)
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "liveness";

    #[test]
    fn a_local_moves_when_it_is_about_to_be_assigned() {
        assert_ir(
            &after(PASS, "∇r←F r\n:While 9>≢r\nr←⌽r,⊃r\n:End\n∇\nF x"),
            "
            main run@0()
              %1 = F@1(x%0!)
              return %1!

            fn F@1(local r%2)
              loop '0
                %3 = ≢(r%2)
                %4 = >(9, %3!)
                if %4!
                else
                  leave '0
                %5 = ⊃(r%2)
                %6 = ,(r%2!, %5!)
                %7 = ⌽(%6!)
                r%2 ← %7!
              return r%2!",
        );
    }

    #[test]
    fn a_name_that_may_have_no_value_or_be_trapped_stays_a_cell() {
        for body in [":If w\nr←1\n:End", "r←w\n:Trap 0\nr←÷r\n:End", "r←w ⋄ r←r,⎕NC'r'"] {
            assert!(after(PASS, &format!("∇r←F w\n{body}\n∇\nF x")).contains("cell r"), "{body}");
        }
    }

    #[test]
    fn a_shared_array_is_lent_unless_a_call_comes_between() {
        assert!(after(PASS, "m←⌽x ⋄ {m[⍵]←(⍵+1)⊃m}y").contains("lent"));
        assert!(!after(PASS, "m←⌽x ⋄ {m[⍵]←({m[1]←⍵}⍵)⊃m}y").contains("lent"));
    }
}
