//! Scripts and classes, and the finding of their members.
//!
//! Programs hold a face, which has a table of its own like any namespace. Behind it is a layer, where methods run: one
//! for a class, with all that its script declares, and one for each class of an instance, with only that one's fields.

use super::code::is_code;
use super::entry::{Entry, Nature};
use super::lookup::{Found, Sight, find};
use super::paths::{follow, names_in};
use super::space::{Details, Ref, Role, Space, State, locked};
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Result};
use apl_language::{Trait, Visibility};
use std::sync::{Arc, Mutex, OnceLock, Weak};

pub(super) struct Face {
    pub layer: Ref,
    pub view: View,
}

#[allow(dead_code, reason = "a view holds its instance only to keep it alive")]
pub(super) enum View {
    Whole,
    /// An instance whose destructors have run.
    Ended,
    /// This instance, as one of a base class.
    Base(Ref),
    /// The same, as what implements an interface.
    Interface(Ref, Ref),
}

pub(super) struct Layer {
    pub face: Mutex<Weak<Space>>,
    pub part: Part,
}

pub(super) enum Part {
    Class(Declared),
    /// The face of its class, and its layer for the base class.
    Instance {
        class: Ref,
        base: Option<Ref>,
    },
}

#[derive(Default)]
pub(super) struct Declared {
    is_interface: bool,
    /// The names after the colon. They are looked for when first needed, so that scripts can come in any order.
    supertypes: Vec<String>,
    found: OnceLock<Vec<Ref>>,
    includes: Mutex<Vec<String>>,
    is_public: OnceLock<()>,
    pub instances: Mutex<Vec<Weak<Space>>>,
}

impl Layer {
    pub fn face(&self) -> Option<Ref> {
        locked(&self.face).upgrade()
    }
}

impl Space {
    pub(super) fn layer(&self) -> Option<&Layer> {
        if let Role::Layer(layer) = &self.role { Some(layer) } else { None }
    }

    /// Where its code runs. For a face, that is its layer.
    pub(super) fn inside(self: &Ref) -> Ref {
        if let Role::Face(face) = &self.role { face.layer.clone() } else { self.clone() }
    }

    /// The table that its script filled. For an instance's layer, that is its class's.
    pub(super) fn declarations(self: &Ref) -> Ref {
        match self.layer().map(|layer| &layer.part) {
            Some(Part::Instance { class, .. }) => class.inside(),
            _ => self.clone(),
        }
    }

    fn part(&self) -> Option<&Part> {
        match &self.role {
            Role::Face(face) => face.layer.part(),
            _ => self.layer().map(|layer| &layer.part),
        }
    }

    pub(super) fn declared(&self) -> Option<&Declared> {
        if let Part::Class(declared) = self.part()? { Some(declared) } else { None }
    }

    pub(super) fn class_of_instance(&self) -> Option<Ref> {
        match (&self.role, self.part()) {
            (Role::Fill(class), _) | (_, Some(Part::Instance { class, .. })) => Some(class.clone()),
            _ => None,
        }
    }

    pub(super) fn is_interface(&self) -> bool {
        self.declared().is_some_and(|declared| declared.is_interface)
    }
}

/// A namespace that a script names, from where the script is.
fn from_script(cx: &Context, class: &Ref, path: &str) -> Option<Ref> {
    let parent = class.outside().parent().unwrap_or_else(|| cx.root());
    let beside = || find(cx, &parent, path, Sight::NO_DFNS)?.entry.value?.as_space();
    follow(cx, &parent, path, Sight::NO_DFNS).or_else(beside).or_else(|| follow(cx, &cx.root(), path, Sight::NO_DFNS))
}

/// The base class, if there is one, and then the interfaces.
pub(super) fn supertypes(cx: &Context, class: &Ref) -> Result<Vec<Ref>> {
    let Some(declared) = class.declared() else { return Ok(Vec::new()) };
    if let Some(found) = declared.found.get() {
        return Ok(found.clone());
    }
    let each = |path: &String| {
        let found = from_script(cx, class, path).filter(|other| other.declared().is_some());
        found.ok_or_else(|| {
            Error::value(format!("`{path}`, which {} is based on, is not a class", class.outside().path()))
        })
    };
    let found = declared.supertypes.iter().map(each).collect::<Result<Vec<_>>>()?;
    let known_base = |class: &Ref| class.declared()?.found.get()?.first().cloned();
    if std::iter::successors(found.first().cloned(), known_base)
        .any(|base| Arc::ptr_eq(&base.inside(), &class.inside()))
    {
        return Err(Error::domain(format!("{} is based on itself", class.outside().path())));
    }
    Ok(declared.found.get_or_init(|| found).clone())
}

pub(super) fn base_class(cx: &Context, class: &Ref) -> Result<Option<Ref>> {
    Ok(supertypes(cx, class)?.into_iter().next().filter(|first| !first.is_interface()))
}

/// The layer for the base class.
pub(super) fn base_layer(cx: &Context, layer: &Ref) -> Option<Ref> {
    match layer.part()? {
        Part::Instance { base, .. } => base.clone(),
        Part::Class(_) => base_class(cx, layer).ok()?.map(|base| base.inside()),
    }
}

pub(super) fn layers<'a>(cx: &'a Context, space: &Ref) -> impl Iterator<Item = Ref> + use<'a> {
    std::iter::successors(space.part().map(|_| space.inside()), |layer| base_layer(cx, layer))
}

/// `⎕BASE`
pub(super) fn base_view(cx: &Context, layer: &Ref) -> Option<Ref> {
    let face = Face { layer: base_layer(cx, layer)?, view: View::Base(layer.outside()) };
    Some(Space::new(Role::Face(face.into()), State::default()))
}

fn included(cx: &Context, class: &Ref) -> Vec<Ref> {
    let paths = class.declared().map(|declared| locked(&declared.includes).clone()).unwrap_or_default();
    paths.iter().filter_map(|path| from_script(cx, class, path)).collect()
}

/// Every table in which a name of `space` may be.
pub(super) fn tables(cx: &Context, space: &Ref) -> Vec<Ref> {
    let of_layer = |layer: Ref| [included(cx, &layer.declarations()), vec![layer.declarations(), layer]].concat();
    layers(cx, space).flat_map(of_layer).chain([space.clone()]).collect()
}

fn visibility(entry: &Entry) -> Visibility {
    match (entry.nature, &entry.value) {
        (Nature::Field { visibility, .. } | Nature::Property { visibility, .. }, _) => visibility,
        (_, Some(value)) if let Some(code) = value.as_code() => {
            let is_constructor = code.definition.traits.iter().any(|each| matches!(each, Trait::Constructor(_)));
            Visibility {
                is_public: code.definition.has(&Trait::Public) && !is_constructor,
                is_shared: code.definition.has(&Trait::Shared),
            }
        }
        (_, value) => {
            let nested = value.as_ref().and_then(Array::as_space);
            let is_public =
                nested.is_some_and(|nested| nested.declared().is_none_or(|class| class.is_public.get().is_some()));
            Visibility { is_public, is_shared: true }
        }
    }
}

/// What the class of one layer declares or includes under `name`.
fn declared_member(cx: &Context, layer: &Ref, name: &str) -> Option<(Found, Visibility)> {
    let class = layer.declarations();
    let is_instance = !Arc::ptr_eq(&class, layer);
    if let Some(own) = Found::in_table(layer, name).filter(|_| is_instance) {
        let is_public =
            matches!(own.entry.nature, Nature::Field { visibility: Visibility { is_public: true, .. }, .. });
        return Some((own, Visibility { is_public, is_shared: false }));
    }
    let is_function = |found: &Found| found.entry.value.as_ref().is_some_and(is_code);
    let in_includes = || included(cx, &class).iter().find_map(|space| Found::in_table(space, name).filter(is_function));
    let found = Found::in_table(&class, name).or_else(in_includes)?;
    let visibility = visibility(&found.entry);
    Some((Found { runs_in: if visibility.is_shared { class } else { layer.clone() }, ..found }, visibility))
}

pub(super) fn has_trait(found: &Found, wanted: impl Fn(&Trait) -> bool) -> bool {
    found.entry.value.as_ref().and_then(Array::as_code).is_some_and(|code| code.definition.traits.iter().any(wanted))
}

/// The functions that one layer's class declares with a trait.
pub(super) fn methods(layer: &Ref, wanted: impl Fn(&Trait) -> bool) -> Vec<Array> {
    let is_wanted = |value: &Array| value.as_code().is_some_and(|code| code.definition.traits.iter().any(&wanted));
    layer.declarations().state().members.values().filter_map(|entry| entry.value.clone()).filter(is_wanted).collect()
}

pub(super) fn names_constructor(cx: &Context, space: &Ref, name: &str) -> bool {
    let mut members = layers(cx, space).filter_map(|layer| declared_member(cx, &layer, name));
    members.any(|(found, _)| has_trait(&found, |each| matches!(each, Trait::Constructor(_))))
}

/// The default property and its name. Indexing reaches it even if that name is private.
pub(super) fn default_member(cx: &Context, space: &Ref) -> Option<(String, Found)> {
    layers(cx, space).find_map(|layer| {
        let is_default = |entry: &Entry| matches!(entry.nature, Nature::Property { is_default: true, .. });
        let name = layer.declarations().state().members.iter().find(|member| is_default(member.1))?.0.clone();
        let (found, visibility) = declared_member(cx, &layer, &name)?;
        (visibility.is_shared || space.class_of_instance().is_some()).then_some((name, found))
    })
}

/// A member of a class or an instance that is not in the table of `space` itself. No name means its default property.
pub(super) fn member(cx: &Context, space: &Ref, name: &str) -> Option<Found> {
    if name.is_empty() {
        return default_member(cx, space).map(|member| member.1);
    }
    let is_own_code = match &space.role {
        Role::Face(face) if let View::Interface(_, interface) = &face.view => {
            return implementation(cx, space, interface, name);
        }
        Role::Face(face) => Arc::ptr_eq(&face.layer.declarations(), &cx.here().declarations()),
        Role::Layer(_) => true,
        _ => return None,
    };
    let (depth, (found, visibility)) =
        layers(cx, space).enumerate().find_map(|(depth, layer)| Some((depth, declared_member(cx, &layer, name)?)))?;
    let is_usable = visibility.is_shared || space.class_of_instance().is_some();
    let is_visible = if is_own_code && depth == 0 { true } else { visibility.is_public && is_usable };
    let overriding = || {
        let mut derived = layers(cx, &found.runs_in.outside()).filter_map(|layer| declared_member(cx, &layer, name));
        derived.find(|member| has_trait(&member.0, |each| *each == Trait::Override)).map(|member| member.0)
    };
    let is_overridable = space.layer().is_some() && has_trait(&found, |each| *each == Trait::Overridable);
    is_overridable.then(overriding).flatten().or(Some(found)).filter(|_| is_visible)
}

fn implementation(cx: &Context, space: &Ref, interface: &Ref, name: &str) -> Option<Found> {
    let wanted = format!("{}.{name}", interface.name()?);
    let implements =
        |each: &Trait| matches!(each, Trait::Method(path) if **path == wanted || path.ends_with(&format!(".{wanted}")));
    Found::in_table(&interface.inside(), name)?;
    layers(cx, space).find_map(|layer| match methods(&layer, implements).pop() {
        Some(method) => Some(Found { entry: Entry::of(method), table: Some(layer.clone()), runs_in: layer }),
        None => declared_member(cx, &layer, name).map(|member| member.0),
    })
}

functions! {
    /// A new namespace named `⍺`, whose script is `⍵`.
    OpenScript { dyadic: |cx, a, w| Ok(Array::reference(Space::new(Role::Plain, script_state(cx, &a, w)?))) }
    /// The same for a class, where `⍺` is its name and then those of its supertypes. It gives the face and the layer.
    OpenClass { dyadic: |cx, a, w| open_class(cx, &a, w, false) }
    /// The same for an interface.
    OpenInterface { dyadic: |cx, a, w| open_class(cx, &a, w, true) }
    /// `:Include`
    Include {
        monadic: |cx, w| {
            let path = w.to_text("the name of a namespace")?;
            cx.here().declared().into_iter().for_each(|class| locked(&class.includes).push(path.clone()));
            Ok(w)
        },
    }
    /// `:Access Public`, in a class that is inside another.
    Publish {
        monadic: |cx, w| {
            cx.here().declared().into_iter().for_each(|class| _ = class.is_public.set(()));
            Ok(w)
        },
    }
    /// `⎕CLASS`
    Hierarchy { monadic: |cx, w| hierarchy(cx, &w), dyadic: |cx, a, w| cast(cx, &a, &w) }
}

fn script_state(cx: &Context, name: &Array, source: Array) -> Result<State> {
    let name = Some(name.to_text("the name of a script")?).filter(|name| !name.is_empty());
    let injection = cx.workspace().injection;
    Ok(State {
        details: Some(Details { name, source: Some(source), injection, ..Details::default() }.into()),
        ..cx.child_state()
    })
}

/// A face with `state`, in front of `layers`, the first of which is the most derived.
pub(super) fn faced(layers: &[Ref], view: View, state: State) -> Ref {
    let face = Space::new(Role::Face(Face { layer: layers[0].clone(), view }.into()), state);
    layers.iter().filter_map(|layer| layer.layer()).for_each(|layer| *locked(&layer.face) = Arc::downgrade(&face));
    face
}

pub(super) fn new_layer(part: Part, state: State) -> Ref {
    Space::new(Role::Layer(Layer { face: Mutex::default(), part }.into()), state)
}

fn open_class(cx: &Context, names: &Array, source: Array, is_interface: bool) -> Result<Array> {
    let supertypes = names_in(names, ":Class")?.split_off(1);
    let state = script_state(cx, &names.item(0), source)?;
    let layer = new_layer(Part::Class(Declared { is_interface, supertypes, ..Declared::default() }), cx.child_state());
    let face = faced(std::slice::from_ref(&layer), View::Whole, state);
    // What is missing now may be defined before the class is used.
    let _ = self::supertypes(cx, &face);
    Ok(Array::strand([face, layer].map(Array::reference)))
}

fn hierarchy(cx: &Context, w: &Array) -> Result<Array> {
    let class = w.as_space().filter(|space| space.part().is_some());
    let class = class.ok_or_else(|| Error::domain("⎕CLASS needs a class or an instance"))?;
    let level = |layer: Ref| {
        let class = layer.declarations().outside();
        let interfaces = supertypes(cx, &class)?.into_iter().filter(|other| other.is_interface());
        Ok(Array::strand([class].into_iter().chain(interfaces).map(Array::reference).collect::<Vec<_>>()))
    };
    layers(cx, &class).map(level).collect::<Result<Vec<_>>>().map(Array::strand)
}

fn cast(cx: &Context, a: &Array, w: &Array) -> Result<Array> {
    let misfit =
        || Error::domain("⎕CLASS needs an instance on the right, and one of its classes or interfaces on the left");
    let (wanted, instance) =
        a.as_space().zip(w.as_space().filter(|w| w.class_of_instance().is_some())).ok_or_else(misfit)?;
    for layer in layers(cx, &instance) {
        let class = layer.declarations().outside();
        let face = match () {
            _ if Arc::ptr_eq(&class, &wanted) => Face { layer, view: View::Base(instance.clone()) },
            _ if wanted.is_interface() && supertypes(cx, &class)?.iter().any(|other| Arc::ptr_eq(other, &wanted)) => {
                Face { layer: instance.inside(), view: View::Interface(instance.clone(), wanted.clone()) }
            }
            _ => continue,
        };
        let state = State { parent: instance.state().parent.clone(), ..State::default() };
        return Ok(Array::reference(Space::new(Role::Face(face.into()), state)));
    }
    Err(misfit())
}
