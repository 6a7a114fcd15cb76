//! Where a running program is: its root, its current namespace, and the calls that have open locals.

use super::frames::Frames;
use super::space::{Injection, Ref, Role, Space, State, locked};
use crate::array::{Settings, Slot};
use crate::{Array, Context};
use apl_language::Class;
use std::cell::RefMut;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

/// What all the threads of a program share.
#[derive(Default)]
pub(super) struct Root {
    /// Instances that nothing refers to any more, and whose destructors have yet to run.
    pub dying: Mutex<Vec<(Ref, State)>>,
    /// The classes of the functions and operators that each name has had, in any namespace.
    pub classes: Mutex<HashMap<String, Vec<Class>>>,
}

#[derive(Clone)]
pub(crate) struct Workspace {
    pub(super) root: Ref,
    pub(super) here: Ref,
    pub(super) frames: Frames,
    /// The namespace that the call now starting comes from, if that is not the current one.
    pub(super) called_from: Option<Ref>,
    /// `⎕PATH`
    pub(super) path: String,
    /// What the scripts that are being fixed get.
    pub(super) injection: Injection,
    has_triggers: bool,
    /// How many texts are being evaluated, one inside another.
    #[cfg(feature = "eval")]
    evaluations: u32,
    /// The options for evaluated text, as the front end numbers them.
    dialect: Vec<i64>,
}

impl Default for Workspace {
    fn default() -> Self {
        let root = Space::new(Role::Root(Box::default()), State::default());
        Self {
            here: root.clone(),
            frames: Frames::new(&root),
            root,
            called_from: None,
            path: String::new(),
            injection: Injection::default(),
            has_triggers: false,
            #[cfg(feature = "eval")]
            evaluations: 0,
            dialect: Vec::new(),
        }
    }
}

/// Goes back to the namespace that was current when it is dropped.
pub(super) struct Visit<'a>(&'a Context, Ref);

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        self.0.switch(self.1.clone());
        self.0.workspace().called_from = None;
    }
}

impl Context {
    /// No code of the program may run while this is held.
    pub(super) fn workspace(&self) -> RefMut<'_, Workspace> {
        RefMut::map(self.names.borrow_mut(), Slot::get_or_default)
    }

    /// The same, if the program has needed one.
    pub(crate) fn workspace_if_any(&self) -> Option<RefMut<'_, Workspace>> {
        RefMut::filter_map(self.names.borrow_mut(), Slot::get).ok()
    }

    pub(super) fn here(&self) -> Ref {
        self.workspace().here.clone()
    }

    pub(super) fn root(&self) -> Ref {
        self.workspace().root.clone()
    }

    pub(super) fn with_shared<T>(&self, look: impl FnOnce(&Root) -> T) -> Option<T> {
        if let Role::Root(shared) = &self.root().role { Some(look(shared)) } else { None }
    }

    /// Makes `space` current, with its system variables, and gives the one that was.
    pub(super) fn switch(&self, space: Ref) -> Ref {
        let (old, settings) = (std::mem::replace(&mut self.workspace().here, space.clone()), self.settings());
        if !Arc::ptr_eq(&old, &space) {
            old.state().settings = Some(settings);
            self.settings.set(Settings { width: settings.width, ..space.state().settings.unwrap_or(settings) });
        }
        old
    }

    pub(super) fn visit(&self, space: &Ref) -> Visit<'_> {
        Visit(self, self.switch(space.clone()))
    }

    /// Like `visit`, for a call that `⎕RSI` says came from the current namespace.
    pub(super) fn visit_to_call(&self, space: &Ref) -> Visit<'_> {
        let visit = self.visit(space);
        self.workspace().called_from.get_or_insert_with(|| visit.1.clone());
        visit
    }

    /// The state of a new child of the current namespace.
    pub(super) fn child_state(&self) -> State {
        let here = self.workspace_if_any().map(|names| names.here.clone());
        let parent = here.as_ref().map(Arc::downgrade).unwrap_or_default();
        let kept_parent = here.filter(|here| matches!(here.role, Role::Plain) && here.name().is_none());
        State { parent, kept_parent, settings: Some(self.settings()), ..State::default() }
    }

    pub(crate) fn search_path(&self) -> Array {
        self.workspace().path.as_str().into()
    }

    pub(crate) fn set_search_path(&self, path: String) {
        self.workspace().path = path;
    }

    pub(super) fn has_triggers(&self) -> bool {
        self.workspace().has_triggers
    }

    pub(super) fn note_triggers(&self) {
        self.workspace().has_triggers = true;
    }

    /// Runs `evaluation`, unless `most` are under way already.
    #[cfg(feature = "eval")]
    pub(crate) fn counting_evaluation<T>(&self, most: u32, evaluation: impl FnOnce() -> T) -> Option<T> {
        let outer = Some(self.workspace().evaluations).filter(|&outer| outer < most)?;
        self.workspace().evaluations = outer + 1;
        let outcome = evaluation();
        self.workspace().evaluations = outer;
        Some(outcome)
    }

    /// Gives the one that was in force.
    #[cfg(feature = "eval")]
    pub(crate) fn replace_injection(&self, injection: Injection) -> Injection {
        std::mem::replace(&mut self.workspace().injection, injection)
    }

    pub(crate) fn set_dialect(&self, choices: &[i64]) {
        self.workspace().dialect = choices.into();
    }

    #[cfg(feature = "eval")]
    pub(crate) fn dialect(&self) -> Vec<i64> {
        self.workspace().dialect.clone()
    }

    pub(super) fn note_class(&self, name: &str, class: Class) {
        self.with_shared(|shared| {
            let mut classes = locked(&shared.classes);
            let known = classes.entry(name.into()).or_default();
            known.extend((!known.contains(&class)).then_some(class));
        });
    }

    #[cfg(feature = "eval")]
    pub(crate) fn classes_so_far(&self, name: &str) -> Vec<Class> {
        self.with_shared(|shared| locked(&shared.classes).get(name).cloned()).flatten().unwrap_or_default()
    }
}
