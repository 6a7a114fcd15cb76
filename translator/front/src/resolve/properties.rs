//! Assignments to a part of what may be a property, or an instance that has a default one.

use super::assign::selected_name;
use super::meaning::{Binding, Code};
use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use super::usage::Sign;
use crate::ir::{Action, Atom, Change, Holder, Open, Place, Value, Writing};
use crate::source::Outcome;
use crate::syntax::{Term, TermKind};
use apl_language::Primitive;
use std::rc::Rc;

impl Resolver<'_> {
    /// `name[indices]←value`, if the name may be a property or have a default one. It says whether it may.
    pub(super) fn assign_property(&mut self, array: &Node, indices: &[Option<Node>], value: &Atom) -> Outcome<bool> {
        let span = array.span;
        if let Some(open) = self.indexed_property(array)? {
            let writing = Writing::At(self.indices(indices)?);
            self.wanted.written.insert(open.name.clone());
            self.push(Action::Write { open, writing, value: value.clone() }, span);
            return Ok(true);
        }
        let (NodeKind::Name(name), true) = (&array.kind, self.survey.has(Sign::HasDefaultProperty)) else {
            return Ok(false);
        };
        let Some(Place::Cell(cell)) = self.place_of(name, span)? else { return Ok(false) };
        let (indices, class) = (self.indices(indices)?, self.atom(Value::NameClass(cell), span));
        let is_reference = self.primitive(Primitive::Equal, [class, Atom::int(9)], span);
        let through_property = self.block(|resolver| {
            let open = Open { holder: Holder::Space(resolver.atom(Value::Load(cell), span)), name: String::new() };
            resolver.push(Action::Write { open, writing: Writing::At(indices.clone()), value: value.clone() }, span);
            Ok(())
        });
        let update =
            Action::Update { place: Place::Cell(cell), change: Change::Indexed(indices), value: value.clone() };
        self.push(Action::Guard(is_reference, through_property, vec![crate::ir::Step::new(update, span)]), span);
        Ok(true)
    }

    pub(super) fn names_indexed_property(&mut self, node: &Node) -> bool {
        let name = match &node.kind {
            NodeKind::Member(.., term) => term.name(),
            NodeKind::Name(name) if matches!(self.find(name), Some((Binding::Open, _))) => Some(name.as_str()),
            _ => None,
        };
        name.is_some_and(|name| self.survey.whole.indexed_properties.contains(name))
    }

    /// Assigns a part of a name, or has `instead` do so if the name turns out to hold a reference.
    pub(super) fn assign_unless_reference(
        &mut self,
        target: &Node,
        function: Option<&Rc<Code>>,
        value: Atom,
        instead: impl FnOnce(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        let root = selected_name(target)?;
        let (whole, span) = (self.array(root)?, root.span);
        let class = self.primitive(Primitive::ClassOfValue, [whole], span);
        let is_reference = self.primitive(Primitive::Equal, [class, Atom::int(9)], span);
        let then = self.conditional(instead);
        let otherwise = self.conditional(|resolver| resolver.assign_selection(target, function, value));
        self.push(Action::Guard(is_reference, then, otherwise), span);
        Ok(())
    }

    /// `(i⌷name)←value`, where the name may be that of an instance, whose default property is then meant.
    pub(super) fn assign_through_default(
        &mut self,
        target: &Node,
        function: Option<&Rc<Code>>,
        value: Atom,
    ) -> Outcome<()> {
        let (root, mut through_property) = (selected_name(target)?, target.clone());
        let (mut place, span) = (&mut through_property, root.span);
        while let NodeKind::Paren(_) | NodeKind::Index(..) | NodeKind::Apply(..) = place.kind {
            let (NodeKind::Paren(inner) | NodeKind::Index(inner, _) | NodeKind::Apply(inner, _)) = &mut place.kind
            else {
                unreachable!()
            };
            place = inner;
        }
        let nameless = Node { kind: NodeKind::Name(String::new()), ..root.clone() };
        place.kind =
            NodeKind::Member(root.clone().into(), nameless.into(), Term { kind: TermKind::Name(String::new()), span });
        self.assign_unless_reference(target, function, value.clone(), |resolver| {
            resolver.assign_selection(&through_property, function, value)
        })
    }
}
