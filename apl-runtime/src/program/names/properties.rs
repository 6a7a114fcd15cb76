//! Properties, whose values come from their functions.

use super::access::{Holder, Open, read};
use super::classes::default_member;
use super::code::{Held, is_code, niladic};
use super::entry::Nature;
use super::lookup::find;
use super::space::Ref;
use crate::base::memory;
use crate::op::assign;
use crate::prim::Iota;
use crate::prim::mixed::functions;
use crate::program::dfn;
use crate::{Array, Context, Error, Function, Result, prim};
use apl_language::{Class, Indexing};

pub(super) struct Property<'a> {
    pub name: &'a str,
    /// Get, set and shape.
    pub functions: Array,
    pub indexing: Indexing,
    pub space: &'a Ref,
}

#[derive(Clone, Copy)]
enum Accessor {
    Get,
    Set,
    Shape,
}

impl Property<'_> {
    /// A default property may have been reached without its name.
    fn name(&self, cx: &Context) -> String {
        let default = self.name.is_empty().then(|| default_member(cx, self.space)).flatten();
        default.map_or_else(|| self.name.into(), |member| member.0)
    }

    fn call(&self, cx: &Context, accessor: Accessor, details: Vec<(&str, Array)>) -> Result<Array> {
        let function = self.functions.item(accessor as usize);
        if !is_code(&function) {
            let lack = ["cannot be read", "is read-only", "has no shape"][accessor as usize];
            return Err(Error::syntax(format!("the property `{}` {lack}", self.name(cx))));
        }
        if function.class() == Class::Array {
            return niladic(cx, &function, self.space);
        }
        let argument = super::namespace(cx, details.into_iter().chain([("Name", self.name(cx).as_str().into())]))?;
        let _visit = cx.visit_to_call(self.space);
        Held(function).monadic(cx, argument)
    }

    /// The indices of each item of a numbered property, in the origin of its class.
    fn places(&self, cx: &Context) -> Result<Array> {
        let shape = self.call(cx, Accessor::Shape, Vec::new())?;
        let _visit = cx.visit(self.space);
        Iota.monadic(cx, if shape.len() == 1 { shape.item(0) } else { shape })
    }

    fn get_places(&self, cx: &Context, places: &Array) -> Result<Array> {
        let item = |place: Array| {
            let result = self.call(cx, Accessor::Get, vec![("Indexers", place)])?;
            Ok(if result.rank() == 0 { result.item(0) } else { result })
        };
        Ok(Array::new(places.shape(), memory::try_collect(places.items().map(item))?))
    }

    fn set_places(&self, cx: &Context, places: &Array, values: &Array) -> Result<()> {
        require_fit(places.shape(), values)?;
        places.items().enumerate().try_for_each(|(at, place)| {
            let value = values.item(at.min(values.len() - 1)).enclose();
            dfn::discard(self.call(cx, Accessor::Set, vec![("Indexers", place), ("NewValue", value)]))
        })
    }

    pub fn get(&self, cx: &Context) -> Result<Array> {
        match self.indexing {
            Indexing::Numbered => self.get_places(cx, &self.places(cx)?),
            _ => self.call(cx, Accessor::Get, Vec::new()),
        }
    }

    pub fn set(&self, cx: &Context, value: Array) -> Result<()> {
        match self.indexing {
            Indexing::Numbered => self.set_places(cx, &self.places(cx)?, &value),
            _ => dfn::discard(self.call(cx, Accessor::Set, vec![("NewValue", value)])),
        }
    }

    fn get_at(&self, cx: &Context, indices: &[Option<Array>]) -> Result<Array> {
        if self.indexing == Indexing::Numbered {
            return self.get_places(cx, &prim::select(cx, &self.places(cx)?, indices)?);
        }
        let result = self.call(cx, Accessor::Get, keys(indices))?;
        shape_of_keys(indices).map_or(Ok(()), |shape| require_fit(&shape, &result)).map(|()| result)
    }

    fn set_at(&self, cx: &Context, indices: &[Option<Array>], value: Array) -> Result<()> {
        if self.indexing == Indexing::Numbered {
            return self.set_places(cx, &prim::select(cx, &self.places(cx)?, indices)?, &value);
        }
        shape_of_keys(indices).map_or(Ok(()), |shape| require_fit(&shape, &value))?;
        dfn::discard(self.call(cx, Accessor::Set, [keys(indices), vec![("NewValue", value)]].concat()))
    }
}

fn keys(indices: &[Option<Array>]) -> Vec<(&'static str, Array)> {
    let keys: Vec<_> = indices.iter().map(|key| key.clone().unwrap_or(Array::NULL)).collect();
    let specified: Vec<_> = indices.iter().map(|key| key.is_some().into()).collect();
    vec![("Indexers", Array::strand(keys)), ("IndexersSpecified", Array::strand(specified))]
}

fn shape_of_keys(indices: &[Option<Array>]) -> Option<Vec<usize>> {
    Some(indices.iter().map(|key| key.as_ref().map(Array::shape)).collect::<Option<Vec<_>>>()?.concat())
}

fn require_fit(shape: &[usize], values: &Array) -> Result<()> {
    match values.shape() {
        own if values.len() == 1 || own == shape => Ok(()),
        own if own.len() != shape.len() => Err(Error::rank("the values of a property do not fit its indices")),
        _ => Err(Error::length("the values of a property do not fit its indices")),
    }
}

/// Does `action` if `value` refers to something with a default property.
fn with_default<T>(cx: &Context, value: &Array, action: impl FnOnce(Property<'_>) -> T) -> Option<T> {
    let (name, found) = default_member(cx, &value.as_space()?)?;
    let Nature::Property { indexing, .. } = found.entry.nature else { return None };
    Some(action(Property { name: &name, functions: found.entry.value?, indexing, space: &found.runs_in }))
}

/// Does `action` if `name` is a property that takes indices, or a reference whose default property does.
fn if_indexed<T>(cx: &Context, holder: &Holder, name: &str, action: impl FnOnce(Property<'_>) -> T) -> Option<T> {
    let action = |property: Property<'_>| (property.indexing != Indexing::Simple).then(|| action(property));
    if let (Holder::Space(reference), "") = (holder, name) {
        return with_default(cx, reference, action)?;
    }
    let (space, sight) = holder.single(cx)?;
    let found = find(cx, &space, name, sight)?;
    match (found.entry.value?, found.entry.nature) {
        (functions, Nature::Property { indexing, .. }) => {
            action(Property { name, functions, indexing, space: &found.runs_in })
        }
        (value, _) => with_default(cx, &value, action)?,
    }
}

/// `name[indices]`, in a program where that may be a property. Without a name, the holder itself is indexed.
pub fn read_at(cx: &Context, holder: Holder, name: &str, indices: &[Option<Array>]) -> Result<Array> {
    if_indexed(cx, &holder, name, |property| property.get_at(cx, indices)).unwrap_or_else(|| {
        let whole = match holder {
            Holder::Space(array) if name.is_empty() => array,
            holder => read(cx, holder, name)?,
        };
        prim::select(cx, &Defaulted.monadic(cx, whole)?, indices)
    })
}

/// `name[indices]←value`, likewise.
pub fn write_at(cx: &Context, holder: Holder, name: &str, indices: &[Option<Array>], value: Array) -> Result<()> {
    if let Some(outcome) = if_indexed(cx, &holder, name, |property| property.set_at(cx, indices, value.clone())) {
        return outcome;
    }
    let change = |array: &mut Array| assign::indexed(cx, array, indices, value);
    let reference = match &holder {
        Holder::Space(reference) if name.is_empty() => Some(reference.clone()),
        _ => holder.single(cx).and_then(|(space, sight)| find(cx, &space, name, sight)?.entry.value),
    };
    match reference.filter(|reference| with_default(cx, reference, |_| ()).is_some()) {
        Some(reference) => Open::new(cx, Holder::Space(reference), "").update(change),
        None if name.is_empty() => Err(Error::rank("a namespace without a default property cannot be indexed")),
        None => Open::new(cx, holder, name).update(change),
    }
}

functions! {
    /// What indexing takes its items from: the default property of an instance, or else the array itself.
    Defaulted {
        monadic: |cx, w| with_default(cx, &w, |property| cx.not_shy(property.get(cx))).unwrap_or(Ok(w)),
    }
}
