//! Record batches as namespaces of columns, and back.

use super::reading::{Nulls, read};
use super::writing::refused;
use crate::program::dfn;
use crate::program::names::{self, Definition};
use crate::system::{mangled, unmangled};
use crate::{Array, Error, Result};
use apl_language::{Class, Style};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{Field, FieldRef, Schema};
use std::sync::Arc;

/// A column of the batch that a namespace was made from.
struct Given {
    name: String,
    field: FieldRef,
    /// Unless its nulls were replaced, it is what `value` converts back to.
    column: Option<ArrayRef>,
    value: Array,
}

/// A niladic function that gives `error`, so that only the APL that reads a column fails for it.
fn unreadable(error: Error) -> Array {
    let definition = Definition::new(Class::Array, Style::Tacit, [], error.message().into());
    names::boxed(definition, move |_, with| with(&dfn::monadic(|_, _| Err(error.again()))))
}

/// A namespace of a batch's columns. A name that APL does not allow is changed as `⎕JSON` would change it.
///
/// A column that cannot be converted is an error only where the APL reads it.
pub fn from_batch(batch: &RecordBatch, nulls: &Nulls) -> Result<Array> {
    let (mut members, mut given) = (names::Variables::new(), Vec::new());
    for (field, column) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        let (name, label) = (mangled(field.name()), format!("column {:?}", field.name()));
        let value = read(column, nulls, &label);
        let is_whole = value.is_err() || matches!(nulls, Nulls::Refuse) || column.logical_null_count() == 0;
        let value = value.unwrap_or_else(unreadable);
        if members.insert(name.clone(), value.clone()).is_some() {
            return Err(Error::domain(format!("the batch has {label} twice")));
        }
        given.push(Given { name, field: field.clone(), column: is_whole.then(|| column.clone()), value });
    }
    let space = names::of(members);
    if let Some(space) = space.as_space() {
        space.set_origin(given);
    }
    Ok(space)
}

/// From a namespace of columns. Those that came from a batch keep their order, and the rest follow in the order of their
/// names.
impl TryFrom<Array> for RecordBatch {
    type Error = Error;

    fn try_from(array: Array) -> Result<Self> {
        let space = array.as_space().ok_or_else(|| Error::domain("wanted a namespace of columns"))?;
        let given = space.origin::<Vec<Given>>().unwrap_or_default();
        let is_given = |value: &Array| given.iter().any(|given| given.value.is_same(value));
        let mut variables = space.variables_and("a record batch", is_given)?;
        let mut columns = Vec::new();
        for given in given.iter() {
            columns.push(match (variables.remove(&given.name), &given.column) {
                (Some(value), Some(column)) if value.is_same(&given.value) => (given.field.clone(), column.clone()),
                (Some(value), _) => made(&given.name, value)?,
                (None, _) => continue,
            });
        }
        variables.into_iter().try_for_each(|(name, value)| made(&name, value).map(|made| columns.push(made)))?;
        let (fields, columns): (Vec<_>, _) = columns.into_iter().unzip();
        Self::try_new(Schema::new(fields).into(), columns).map_err(refused)
    }
}

fn made(name: &str, value: Array) -> Result<(FieldRef, ArrayRef)> {
    let named = |error: Error| Error::new(error.kind(), format!("column {name:?}: {}", error.message()));
    let column = ArrayRef::try_from(value).map_err(named)?;
    Ok((Arc::new(Field::new(unmangled(name), column.data_type().clone(), false)), column))
}
