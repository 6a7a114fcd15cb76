//! Open names and frames.

use super::calls::{Activation, Slot};
use super::definitions::class;
use crate::{Array, Result, names};
use apl_front::ir::{Frame, Holder, Manner, Open, Reading, VarId};
use apl_front::language::{Indexing, Visibility};

fn access(Visibility { is_public, is_shared }: Visibility) -> names::Access {
    names::Access { is_public, is_shared }
}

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
            Reading::Has(wanted) => names::has_class(cx, holder, name, class(*wanted)),
            Reading::At(indices) => names::read_at(cx, holder, name, &self.indices(indices)),
        }
    }

    pub fn write(&self, open: &Open, manner: &Manner, value: Array) -> Result<()> {
        let (cx, holder, name) = (self.cx, self.holder(open), &open.name);
        let manner = match *manner {
            Manner::At(ref indices) => return names::write_at(cx, holder, name, &self.indices(indices), value),
            Manner::Assign => names::Manner::Assign,
            Manner::Local => names::Manner::Local,
            Manner::Settle => names::Manner::Settle,
            Manner::Label => names::Manner::Label,
            Manner::Field { visibility, is_read_only, is_set } => {
                names::Manner::Field { access: access(visibility), is_read_only, is_set }
            }
            Manner::Property { visibility, indexing, is_default } => {
                let indexing = match indexing {
                    Indexing::Simple => names::Indexing::Simple,
                    Indexing::Numbered => names::Indexing::Numbered,
                    Indexing::Keyed => names::Indexing::Keyed,
                };
                names::Manner::Property { access: access(visibility), indexing, is_default }
            }
        };
        names::write(cx, holder, name, manner, value)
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
