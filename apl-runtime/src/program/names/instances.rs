//! The making and the end of instances.

use super::classes::{Face, Part, View, base_class, base_layer, faced, layers, methods, new_layer};
use super::code::{Held, niladic};
use super::entry::Nature;
use super::space::{Ref, Role, State, locked};
use crate::base::memory;
use crate::prim::mixed::functions;
use crate::program::dfn::discard;
use crate::{Array, Context, Error, Function, Result};
use apl_language::{Class, Trait, Visibility};
use std::sync::{Arc, Weak};

functions! {
    /// `⎕NEW`
    New { monadic: new }
    /// `⎕INSTANCES`
    Instances { monadic: |_, w| instances(&w) }
    /// `:Implements Constructor`, where `⍵` has the argument after `:Base` as its item, or else has no items.
    ConstructBase {
        monadic: |cx, w| {
            base_layer(cx, &cx.here()).map_or(Ok(()), |base| construct(cx, &base, w.items().next())).map(|()| w)
        },
    }
}

fn new(cx: &Context, w: Array) -> Result<Array> {
    if w.kind().is_text() || w.first().kind().is_text() {
        return Err(Error::nonce("⎕NEW of a GUI object is not supported"));
    }
    if w.rank() > 1 || !(1..=2).contains(&w.len()) {
        return Err(Error::length("⎕NEW needs a class, or a class and one argument for its constructor"));
    }
    let class = w.item(0).as_space().filter(|class| class.declared().is_some() && !class.is_interface());
    let class = class.ok_or_else(|| Error::domain("⎕NEW needs a class"))?;
    cx.not_shy(new_instance(cx, &class, w.items().nth(1)).map(Array::reference))
}

pub(super) fn new_instance(cx: &Context, class: &Ref, argument: Option<Array>) -> Result<Ref> {
    let mut classes = vec![class.clone()];
    while let Some(base) = base_class(cx, &classes[classes.len() - 1])? {
        classes.push(base);
    }
    let mut made: Vec<Ref> = Vec::new();
    for class in classes.iter().rev() {
        let inside = class.inside();
        let (declared, is_current) = (inside.state(), Arc::ptr_eq(&inside, &cx.here()));
        let is_own = |nature| matches!(nature, Nature::Field { visibility: Visibility { is_shared: false, .. }, .. });
        let fields = declared.members.iter().filter(|member| is_own(member.1.nature));
        let members: std::collections::BTreeMap<_, _> =
            fields.map(|(name, entry)| (name.clone(), entry.clone())).collect();
        memory::require((members.len() + 2) * memory::SMALL_VALUE)?;
        let state = State {
            members,
            settings: if is_current { Some(cx.settings()) } else { declared.settings },
            ..State::default()
        };
        made.insert(0, new_layer(Part::Instance { class: class.clone(), base: made.first().cloned() }, state));
    }
    let instance = faced(&made, View::Whole, cx.child_state());
    for declared in classes.iter().filter_map(|class| class.declared()) {
        let mut instances = locked(&declared.instances);
        if instances.len() == instances.capacity() {
            instances.retain(|other| other.strong_count() > 0);
        }
        instances.push(Arc::downgrade(&instance));
    }
    construct(cx, &made[0], argument).map(|()| instance)
}

/// Runs the constructor of one layer's class that suits `argument`.
fn construct(cx: &Context, layer: &Ref, argument: Option<Array>) -> Result<()> {
    let all = methods(layer, |each| matches!(each, Trait::Constructor(_)));
    let monadic = |names: Option<usize>| {
        let takes = |code: &&Array| code.as_code().is_some_and(|code| code.definition.has(&Trait::Constructor(names)));
        all.iter().filter(|code| code.class() == Class::Function).find(takes)
    };
    let default = all.iter().find(|code| code.class() == Class::Array);
    let chosen = match argument.as_ref().map(Array::shape) {
        None if all.is_empty() => return base_layer(cx, layer).map_or(Ok(()), |base| construct(cx, &base, None)),
        None => default,
        Some([0]) => monadic(None).or(default),
        Some(&[length]) => monadic(Some(length)).or_else(|| monadic(None)),
        Some(_) => monadic(None),
    };
    let lacking = || {
        let class = layer.declarations().outside().path();
        match &argument {
            Some(list) if list.rank() == 1 => {
                Error::length(format!("{class} has no constructor for {} items", list.len()))
            }
            Some(other) => {
                Error::length(format!("{class} has no constructor for an argument of rank {}", other.rank()))
            }
            None => Error::length(format!("{class} has no constructor without an argument")),
        }
    };
    let constructor = Held(chosen.ok_or_else(lacking)?.clone());
    let _visit = cx.visit_to_call(layer);
    discard(constructor.monadic(cx, argument.unwrap_or(Array::NULL)))
}

fn instances(w: &Array) -> Result<Array> {
    let space = w.as_space().ok_or_else(|| Error::domain("⎕INSTANCES needs a class"))?;
    let known = space.declared().map(|class| locked(&class.instances).clone()).unwrap_or_default();
    Ok(Array::strand(known.iter().filter_map(Weak::upgrade).map(Array::reference).collect::<Vec<_>>()))
}

fn destructors(layer: &Ref) -> Vec<Array> {
    methods(layer, |each| *each == Trait::Destructor)
}

impl Face {
    /// Called when the last reference has gone. No code can run there, so an instance with a destructor joins a queue.
    pub(super) fn retire(self, state: State) {
        let (View::Whole, Some(class)) = (&self.view, self.layer.class_of_instance()) else { return };
        let base =
            |layer: &Ref| if let Part::Instance { base, .. } = &layer.layer()?.part { base.clone() } else { None };
        if std::iter::successors(Some(self.layer.clone()), base).any(|layer| !destructors(&layer).is_empty())
            && let Some(root) = std::iter::successors(Some(class), |space| space.outside().parent()).last()
            && let Role::Root(shared) = &root.role
        {
            locked(&shared.dying).push((self.layer, state));
        }
    }
}

/// Ends the instances that nothing refers to any more.
pub fn run_destructors(cx: &Context) -> Result<Array> {
    while let dying @ [_, ..] =
        &mut cx.with_shared(|shared| std::mem::take(&mut *locked(&shared.dying))).unwrap_or_default()[..]
    {
        for (layer, state) in dying {
            let all: Vec<_> = layers(cx, layer).collect();
            let _instance = faced(&all, View::Ended, std::mem::take(state));
            for layer in &all {
                destructors(layer).iter().try_for_each(|destructor| discard(niladic(cx, destructor, layer)))?;
            }
        }
    }
    Ok(Array::NULL)
}
