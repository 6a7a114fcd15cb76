//! Assignment to part of an array.

use super::calls::{Activation, Slot};
use crate::op::assign;
use crate::program::names;
use crate::{Array, Result};
use apl_front::ir::{Atom, Change, Place, Selector, Step};
use apl_language::Primitive;

type Edit<'a> = Box<dyn FnOnce(&mut Array) -> Result<()> + 'a>;

impl<'a> Activation<'a> {
    fn selector(&self, selector: &Selector) -> assign::Selector {
        let (function, axis, left) = match selector {
            Selector::Brackets(indices) => return assign::Selector::Brackets(self.indices(indices)),
            Selector::Call { function, axis, left } => {
                (function, self.optional(axis.as_ref()), self.optional(left.as_ref()))
            }
        };
        macro_rules! same_names {
            ($($name:ident)*) => {
                match function {
                    $(Primitive::$name => assign::Selector::$name(axis, left),)*
                    _ => unreachable!("a selection does not follow {function}"),
                }
            };
        }
        same_names!(Catenate Drop Index Pick Replicate ReplicateFirst Rotate Take Transpose)
    }

    fn edit(&self, change: &Change, value: Array) -> Result<Edit<'a>> {
        let cx = self.cx;
        Ok(match change {
            Change::Indexed(indices) => {
                let indices = self.indices(indices);
                Box::new(move |array| assign::indexed(cx, array, &indices, value))
            }
            Change::IndexedModified(indices, function) => {
                let (indices, function) = (self.indices(indices), self.function(function)?);
                Box::new(move |array| assign::indexed_modified(cx, array, &indices, &function, value))
            }
            &Change::Selected { deep, ref selection, eaches } => {
                let selection = self.atom(selection);
                Box::new(move |array| assign::selected(cx, array, deep, selection, eaches, value))
            }
            &Change::Modified { deep, ref selection, eaches, ref function } => {
                let (selection, function) = (self.atom(selection), self.function(function)?);
                Box::new(move |array| assign::modified(cx, array, deep, selection, eaches, &function, value))
            }
            &Change::Picked { deep, ref selection, ref path } => {
                let (selection, path) = (self.atom(selection), self.optional(path.as_ref()));
                Box::new(move |array| assign::picked(cx, array, deep, selection, path, value))
            }
            Change::AlongPath(path) => {
                let path = self.atom(path);
                Box::new(move |array| assign::along_path(cx, array, &path, value))
            }
            Change::Appended => Box::new(move |array| assign::appended(cx, array, value)),
            Change::Through(selectors, function) => {
                let selectors: Vec<_> = selectors.iter().map(|selector| self.selector(selector)).collect();
                let function = function.as_ref().map(|function| self.function(function)).transpose()?;
                Box::new(move |array| assign::through(cx, array, &selectors, function.as_ref().map(|f| f as _), value))
            }
            Change::AppendedCells(None) => Box::new(move |array| assign::appended_along(cx, array, None, value)),
            Change::AppendedCells(_) | Change::Amended { .. } => unreachable!("only the optimiser makes it"),
        })
    }

    pub fn update(&mut self, place: &Place, change: &Change, value: &Atom, step: &Step) -> Result<()> {
        let edit = self.edit(change, self.atom(value))?;
        // Other code must still be able to read the name meanwhile.
        let runs_code = change.function().is_some_and(|function| !function.is_pure());
        match place {
            Place::Cell(cell) if runs_code => self.cell(*cell).update_copy(edit),
            Place::Cell(cell) => self.cell(*cell).update(edit),
            Place::Open(open) => {
                let target = names::Open::new(self.cx, self.holder(open), &open.name);
                if runs_code { target.through_copy() } else { target }.update(edit)
            }
            Place::Fresh { old, new } => {
                let mut array = self.atom(old);
                self.release(step);
                edit(&mut array).map(|()| self.define(*new, Slot::Array(array)))
            }
        }
    }
}
