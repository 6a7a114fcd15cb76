//! What a function or a step does that outlasts it.

use super::calls::Calls;
use crate::ir::{Action, Atom, FnId, Frame, Fun, Function, Holder, Mentions, Open, Operand, Place, Program, Reading};
use crate::ir::{Step, Value, VarId, Writing, walk};
use apl_language::{Assignment, Primitive, Setting};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It assigns a cell.
    Cell(VarId),
    /// It assigns an open name.
    Name(String),
    /// It assigns a system variable.
    Setting(Setting),
    /// It takes random numbers, which moves `⎕RL`.
    Draw,
    /// It changes a namespace that it did not make.
    Member,
    /// It makes an instance of a class.
    Instance,
    /// It assigns a field of the instance that it runs in.
    Field,
    /// It uses a tied file, which moves the position in it.
    Tie,
    /// It changes names that are given as text.
    Computed,
    /// It reads an open name, which may refer to a namespace.
    Read(String),
    Output,
}

pub type Effects = BTreeSet<Effect>;

/// The effects of all the functions of a program.
#[derive(Default)]
pub struct Lasting {
    of_functions: HashMap<FnId, Effects>,
    /// Of the code that each variable or open name may refer to. Whatever reads one is taken to call it.
    in_variables: HashMap<VarId, Effects>,
    in_names: HashMap<String, Effects>,
    /// The variables that only ever hold a namespace that was made for them.
    fresh: HashSet<VarId>,
    /// The names that each instance of a class has its own of.
    fields: HashSet<String>,
}

fn primitives(function: &Fun) -> Vec<Primitive> {
    match function {
        Fun::Primitive(primitive) => vec![*primitive],
        Fun::Derived(_, operands) | Fun::Defined { operands, .. } => {
            operands.iter().filter_map(Operand::function).flat_map(primitives).collect()
        }
        Fun::Parameter(_) => Vec::new(),
    }
}

fn makes_namespace(value: &Value) -> bool {
    match value {
        Value::Call(function, arguments) => matches!(
            (&primitives(function)[..], arguments.len()),
            ([Primitive::NewSpace], 1) | ([Primitive::New | Primitive::Json], _)
        ),
        _ => matches!(value, Value::Namespace(..) | Value::Table(_)),
    }
}

fn is_code(value: &Value) -> bool {
    let derives = |(function, _)| matches!(function, Primitive::Derive | Primitive::Curry | Primitive::Bind);
    matches!(value, Value::Boxed(_) | Value::Open(_, Reading::Code)) || value.primitive_call().is_some_and(derives)
}

fn effect_of(primitive: Primitive, arity: usize) -> Option<Effect> {
    use Primitive::*;
    match primitive {
        Deal => Some(Effect::Draw),
        Tie | CreateFile | Untie | ReadBytes | AppendBytes | ReplaceBytes | ResizeFile => Some(Effect::Tie),
        New => Some(Effect::Instance),
        DisplayForm => Some(Effect::Member),
        NewSpace if arity == 1 => None,
        Shadow => None,
        _ => (primitive.properties().takes_names && primitive.properties().may_be_shy).then_some(Effect::Computed),
    }
}

fn grows(effects: &mut Effects, more: Effects) -> bool {
    let before = effects.len();
    effects.extend(more);
    effects.len() > before
}

impl Lasting {
    pub fn of(program: &Program) -> Self {
        let (mut lasting, mut changed) = (Self::default(), true);
        program.functions.iter().for_each(|function| lasting.survey(&function.body));
        while std::mem::take(&mut changed) {
            // Callees mostly come after their callers.
            for id in program.ids().rev() {
                let function = &program.functions[id.0];
                walk(&function.body, &mut |action| changed |= lasting.follow_code(action));
                let effects = lasting.outside(function);
                changed |= grows(lasting.of_functions.entry(id).or_default(), effects);
            }
        }
        lasting
    }

    fn survey(&mut self, steps: &[Step]) {
        let (mut fresh, mut stale, mut loads) = (HashSet::new(), HashSet::new(), Vec::new());
        walk(steps, &mut |action| match action {
            Action::Let(var, Value::Load(cell)) => loads.push((*var, *cell)),
            Action::Let(var, value) if makes_namespace(value) => _ = fresh.insert(*var),
            Action::Declare(cell) | Action::Localise(cell) => _ = fresh.insert(*cell),
            Action::Store(_, Atom::Var(var)) if fresh.contains(var) => {}
            Action::Write { open, writing: Writing::Whole(Assignment::Field { visibility, .. }), .. } => {
                self.fields.extend((!visibility.is_shared).then(|| open.name.clone()))
            }
            _ => stale.extend(action.written_cell()),
        });
        let is_fresh = |var: &VarId| fresh.contains(var) && !stale.contains(var);
        self.fresh.extend(loads.into_iter().filter(|load| is_fresh(&load.1)).map(|load| load.0));
        self.fresh.extend(fresh.difference(&stale));
    }

    /// Notes where a step puts code, and tells whether that is news.
    fn follow_code(&mut self, action: &Action) -> bool {
        match action {
            Action::Let(var, value) if is_code(value) => {
                let (is_new, effects) = (!self.holds_code(*var), self.of_action(action));
                grows(self.in_variables.entry(*var).or_default(), effects) || is_new
            }
            Action::Write { open, value: Atom::Var(var), .. } if self.holds_code(*var) => {
                grows(self.in_names.entry(open.name.clone()).or_default(), self.in_variables[var].clone())
            }
            _ => false,
        }
    }

    pub fn holds_code(&self, var: VarId) -> bool {
        self.in_variables.contains_key(&var)
    }

    /// The effects of a function's steps on what is not local to it.
    fn outside(&self, function: &Function) -> Effects {
        let mut effects = self.of_steps(&function.body);
        let mut hide = |effect: Effect| {
            match &effect {
                Effect::Name(name) => effects.remove(&Effect::Read(name.clone())),
                Effect::Setting(Setting::Rl) => effects.remove(&Effect::Draw),
                _ => false,
            };
            effects.remove(&effect);
        };
        walk(&function.body, &mut |action| match action {
            Action::Declare(cell) | Action::Localise(cell) => hide(Effect::Cell(*cell)),
            Action::LocaliseSetting(setting) => hide(Effect::Setting(*setting)),
            Action::Set(setting, _) if function.localises_settings => hide(Effect::Setting(*setting)),
            Action::Frame(_, Frame::Tradfn { locals, .. }) => {
                locals.iter().cloned().map(Effect::Name).for_each(&mut hide)
            }
            Action::Write { open: Open { holder, name }, writing: Writing::Whole(how), .. } => {
                if matches!(
                    (holder, how),
                    (_, Assignment::Label) | (Holder::Lexical(_), Assignment::Local | Assignment::Settle)
                ) {
                    hide(Effect::Name(name.clone()));
                }
            }
            _ => {}
        });
        effects
    }

    pub fn of_steps(&self, steps: &[Step]) -> Effects {
        let mut effects = Effects::new();
        walk(steps, &mut |action| {
            // To define a function is not to call it.
            let stores_code = |var: &VarId| self.holds_code(*var);
            match action {
                Action::Write { open, value: Atom::Var(var), .. } if stores_code(var) => {
                    effects.extend(self.write(open))
                }
                Action::Let(var, _) if stores_code(var) => {}
                _ => effects.extend(self.of_action(action)),
            }
        });
        effects
    }

    fn write(&self, Open { holder, name }: &Open) -> Option<Effect> {
        match holder {
            Holder::Space(Atom::Var(space)) if self.fresh.contains(space) => None,
            Holder::Space(_) => Some(Effect::Member),
            _ if self.fields.contains(name) => Some(Effect::Field),
            _ => Some(Effect::Name(name.clone())),
        }
    }

    /// Those of one step, without its blocks.
    fn of_action(&self, action: &Action) -> Effects {
        let (found, (arguments, function)) = (Mentions::of_action(action), action.inputs());
        let called = found.calls.iter().filter_map(|id| self.of_functions.get(id));
        let held = found.reads.iter().filter_map(|var| self.in_variables.get(var));
        let mut effects: Effects = called.chain(held).flatten().cloned().collect();
        let boxed = action
            .value()
            .into_iter()
            .filter_map(|value| if let Value::Boxed(boxed) = value { Some(boxed) } else { None });
        for primitive in boxed.flat_map(|boxed| boxed.functions()).chain(function).flat_map(primitives) {
            effects.extend(effect_of(primitive, arguments.len()));
            if primitive.evaluates() {
                effects.extend([Effect::Output, Effect::Draw, Effect::Instance]);
            }
        }
        if let Some(Value::Open(open, reading)) = action.value() {
            effects.extend(self.in_names.get(&open.name).into_iter().flatten().cloned());
            let is_data = *reading != Reading::Code && !matches!(open.holder, Holder::Space(_));
            effects.extend((is_data && !self.fields.contains(&open.name)).then(|| Effect::Read(open.name.clone())));
        }
        effects.extend(match action {
            Action::Write { open, .. } | Action::Update { place: Place::Open(open), .. } => self.write(open),
            Action::Set(setting, _) => Some(Effect::Setting(*setting)),
            Action::Print(_) | Action::Prompt(_) | Action::Show(_) => Some(Effect::Output),
            _ => action.written_cell().map(Effect::Cell),
        });
        effects
    }

    /// For each export, how it may change what the `top` level leaves for later calls, if it may.
    pub fn changes_of_state(&self, program: &Program, top: &[Step], exports: &[FnId]) -> Vec<(FnId, Effect)> {
        let (calls, set_up, mut has_data) = (Calls::of(program), self.of_steps(top), false);
        let mut structure = HashSet::new();
        walk(top, &mut |action| match action {
            Action::Let(var, value) => {
                let is_script =
                    matches!(value.primitive_call(), Some((Primitive::OpenScript | Primitive::OpenClass, _)));
                structure.extend((is_script || self.holds_code(*var)).then_some(*var));
            }
            Action::Write { value, .. } => has_data |= value.var().is_none_or(|var| !structure.contains(&var)),
            Action::Declare(_) => has_data = true,
            _ => {}
        });
        let change = |&id: &FnId| {
            let effects = self.of_functions.get(&id)?;
            let sees_namespaces =
                !calls.captures(id).is_empty() || effects.iter().any(|effect| matches!(effect, Effect::Read(_)));
            let lasts = |effect: &&Effect| match effect {
                Effect::Cell(_) | Effect::Name(_) | Effect::Setting(_) => true,
                Effect::Draw => set_up.contains(&Effect::Setting(Setting::Rl)),
                Effect::Member => sees_namespaces,
                Effect::Field => set_up.contains(&Effect::Instance),
                Effect::Tie => set_up.contains(&Effect::Tie),
                Effect::Computed => has_data,
                Effect::Instance | Effect::Read(_) | Effect::Output => false,
            };
            effects.iter().find(lasts).map(|effect| (id, effect.clone()))
        };
        exports.iter().filter_map(change).collect()
    }
}
