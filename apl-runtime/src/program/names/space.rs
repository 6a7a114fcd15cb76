//! Namespaces: shared, changeable tables of names.

use super::classes::{Face, Layer};
use super::code::Code;
use super::entry::Entry;
use super::workspace::Root;
use crate::Array;
use crate::array::{Header, Referent, Settings, deeper};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

pub(super) type Ref = Arc<Space>;
pub(crate) type Variables = BTreeMap<String, Array>;

/// What a reference refers to.
#[repr(C)]
pub(crate) struct Space {
    header: Header,
    pub(super) role: Role,
    state: Mutex<State>,
}

pub(super) enum Role {
    Plain,
    Root(Box<Root>),
    /// A class or an instance, from outside.
    Face(Box<Face>),
    /// The same from inside, where its methods run.
    Layer(Box<Layer>),
    /// The fill item of an array of instances of this class.
    Fill(Ref),
    /// A function or operator travels as a reference too, which no program ever sees as an array.
    Code(Box<Code>),
}

#[derive(Default)]
pub(super) struct State {
    pub members: BTreeMap<String, Entry>,
    /// Without any, it takes those of the code that enters it. Those of the current space are in the context.
    pub settings: Option<Settings>,
    /// Weak, since a parent usually holds its children. Without one, the parent is the root.
    pub parent: Weak<Space>,
    /// The parent, if that has no name, so that nothing else may be keeping it.
    #[allow(dead_code, reason = "it is only kept")]
    pub kept_parent: Option<Ref>,
    pub details: Option<Box<Details>>,
    pub is_json_object: bool,
}

/// What most namespaces lack.
#[derive(Clone, Default)]
pub(super) struct Details {
    pub name: Option<String>,
    /// `⎕DF`
    pub form: Option<Array>,
    /// The text of its script.
    pub source: Option<Array>,
    pub injection: Injection,
    /// Names, each with a function to call when it is assigned.
    pub triggers: BTreeMap<String, Array>,
    /// The Rust data that it was made from.
    #[cfg(feature = "arrow")]
    pub origin: Option<Arc<dyn std::any::Any + Send + Sync>>,
}

/// Which parts of a script see the others by name.
#[derive(Clone, Copy, Default, PartialEq)]
#[cfg_attr(not(feature = "eval"), allow(dead_code, reason = "only the evaluator's `⎕FIX` has options"))]
pub(crate) enum Injection {
    All,
    #[default]
    InClasses,
    None,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl std::fmt::Debug for Space {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.path())
    }
}

impl Space {
    pub(super) fn new(role: Role, state: State) -> Ref {
        Arc::new(Self { header: Header::of::<Self>(), role, state: state.into() })
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    pub(super) fn detail<T>(&self, look: impl FnOnce(&Details) -> Option<T>) -> Option<T> {
        self.state().details.as_deref().and_then(look)
    }

    pub(super) fn change_details<T>(&self, change: impl FnOnce(&mut Details) -> T) -> T {
        change(self.state().details.get_or_insert_default())
    }

    pub(super) fn name(&self) -> Option<String> {
        self.detail(|details| details.name.clone())
    }

    /// The namespace that programs see for it. For a layer, that is its face.
    pub(super) fn outside(self: &Ref) -> Ref {
        self.layer().and_then(Layer::face).unwrap_or_else(|| self.clone())
    }

    pub(super) fn parent(&self) -> Option<Ref> {
        self.state().parent.upgrade()
    }

    /// Its full name, whatever its display form.
    pub(super) fn path(&self) -> String {
        let own = |space: &Self| match (&space.role, space.name()) {
            (Role::Root(_), _) => None,
            (_, Some(name)) => Some(name),
            _ if let Some(class) = space.class_of_instance() => {
                Some(format!("[{}]", class.name().unwrap_or("[Class]".into())))
            }
            (Role::Face(_), _) => Some("[Class]".into()),
            _ if space.state().is_json_object => Some("[JSON object]".into()),
            _ => Some("[Namespace]".into()),
        };
        let ancestors = std::iter::successors(self.parent(), |space| space.parent());
        let mut parts: Vec<_> =
            own(self).into_iter().chain(ancestors.filter_map(|space| own(&space.outside()))).collect();
        parts.push("#".into());
        parts.reverse();
        parts.join(".")
    }

    /// The characters that stand for it in a display.
    pub(crate) fn shown(&self) -> Array {
        self.detail(|details| details.form.clone()).unwrap_or_else(|| self.path().as_str().into())
    }

    /// Its arrays, which are all that a namespace holds as data. `purpose` ends the error if it holds anything else.
    #[cfg(any(feature = "arrow", feature = "json", feature = "serde"))]
    pub(crate) fn variables(&self, purpose: &str) -> crate::Result<Variables> {
        self.variables_and(purpose, |_| false)
    }

    /// The same, with the functions that `is_allowed`.
    #[cfg(any(feature = "arrow", feature = "json", feature = "serde"))]
    pub(crate) fn variables_and(&self, purpose: &str, is_allowed: impl Fn(&Array) -> bool) -> crate::Result<Variables> {
        use crate::Error;
        if !matches!(self.role, Role::Plain | Role::Root(_)) {
            return Err(Error::domain(format!("a class or an instance cannot be {purpose}")));
        }
        let variable = |(name, entry): (&String, &Entry)| match entry.value.clone()? {
            code if code.as_code().is_some() && !is_allowed(&code) => {
                Some(Err(Error::domain(format!("a namespace that holds the function `{name}` cannot be {purpose}"))))
            }
            array => Some(Ok((name.clone(), array))),
        };
        self.state().members.iter().filter_map(variable).collect()
    }
}

// SAFETY: it is `repr(C)`, and `new` gives it its header.
unsafe impl Referent for Space {
    fn fill(&self) -> Array {
        let fill = |class| Array::reference(Self::new(Role::Fill(class), State::default()));
        self.class_of_instance().map_or(Array::NULL, fill)
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        let state = std::mem::take(&mut *self.state());
        let role = std::mem::replace(&mut self.role, Role::Plain);
        deeper(|| if let Role::Face(face) = role { face.retire(state) } else { drop((state, role)) });
    }
}

/// A namespace of the root that holds `variables`.
pub(crate) fn of(variables: Variables) -> Array {
    let members = variables.into_iter().map(|(name, value)| (name, Entry::of(value))).collect();
    Array::reference(Space::new(Role::Plain, State { members, ..State::default() }))
}

/// An empty namespace with this display form.
pub(crate) fn shown_as(form: &str) -> Ref {
    let space = Space::new(Role::Plain, State::default());
    space.change_details(|details| details.form = Some(form.into()));
    space
}

#[cfg(feature = "json")]
pub(crate) fn json_object(variables: Variables) -> Array {
    let object = of(variables);
    object.referent::<Space>().into_iter().for_each(|space| space.state().is_json_object = true);
    object
}

impl Array {
    pub(crate) fn as_space(&self) -> Option<Ref> {
        self.shared_referent::<Space>().filter(|space| !matches!(space.role, Role::Code(_)))
    }
}

#[cfg(feature = "arrow")]
impl Space {
    pub(crate) fn set_origin(&self, origin: impl std::any::Any + Send + Sync) {
        self.change_details(|details| details.origin = Some(Arc::new(origin)));
    }

    pub(crate) fn origin<T: std::any::Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.detail(|details| details.origin.clone()?.downcast().ok())
    }
}
