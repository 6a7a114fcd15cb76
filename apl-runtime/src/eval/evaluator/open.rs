//! Open names and frames.

use super::calls::{Activation, Slot};
use crate::program::names;
use crate::{Array, Result};
use apl_front::ir::{Frame, Holder, Open, Reading, VarId, Writing};

impl Activation<'_> {
    pub fn holder(&self, open: &Open) -> names::Holder {
        match &open.holder {
            Holder::Dynamic => names::Holder::Dynamic,
            Holder::Lexical(frame) => names::Holder::Lexical(self.atom(frame)),
            Holder::Space(spaces) => names::Holder::Space(self.atom(spaces)),
        }
    }

    pub fn read(&self, open: &Open, reading: &Reading) -> Result<Array> {
        let (cx, holder, name) = (self.cx, self.holder(open), &open.name);
        match reading {
            Reading::Array => names::read(cx, holder, name),
            Reading::Code => names::fetch(cx, holder, name),
            Reading::Result => names::result(cx, holder, name),
            Reading::Has(wanted) => names::has_class(cx, holder, name, *wanted),
            Reading::At(indices) => names::read_at(cx, holder, name, &self.indices(indices)),
        }
    }

    pub fn write(&self, open: &Open, writing: &Writing, value: Array) -> Result<()> {
        let (cx, holder, name) = (self.cx, self.holder(open), &open.name);
        match writing {
            Writing::At(indices) => names::write_at(cx, holder, name, &self.indices(indices), value),
            Writing::Whole(assignment) => names::write(cx, holder, name, *assignment, value),
        }
    }

    pub fn open_frame(&mut self, var: VarId, frame: &Frame) {
        let (serial, guard) = match frame {
            Frame::Tradfn { name, locals } => {
                names::tradfn_frame(self.cx, name.clone(), &Vec::from_iter(locals.iter().map(String::as_str)))
            }
            Frame::Dfn { name, outer } => names::dfn_frame(self.cx, name.clone(), self.atom(outer)),
        };
        self.define(var, Slot::Array(serial));
        self.guards.push(Box::new(guard));
    }
}
