//! Selections on the left of `←` that the runtime can follow without numbering the whole array.

use super::node::{Node, NodeKind};
use super::resolver::Resolver;
use crate::ir::Selector;
use crate::source::Outcome;
use apl_language::Primitive;

/// A [`Selector`] whose arrays are still to be evaluated.
pub(super) enum Part<'a> {
    Brackets(&'a [Option<Node>]),
    Call { function: Primitive, axis: Option<&'a Node>, left: Option<&'a Node> },
}

/// The parts of `target` in the order that they apply, if the runtime takes them all in that order.
pub(super) fn followed_parts(target: &Node, is_modified: bool) -> Option<Vec<Part<'_>>> {
    let parts = parts(target)?;
    let is_pick = |part: &Part<'_>| matches!(part, Part::Call { function: Primitive::Pick, .. });
    let rest = &parts[parts.iter().take_while(|part| is_pick(part)).count()..];
    let must_not_pick = if is_modified { rest } else { &rest[..rest.len().saturating_sub(1)] };
    (!parts.is_empty() && !must_not_pick.iter().any(is_pick)).then_some(parts)
}

fn parts(node: &Node) -> Option<Vec<Part<'_>>> {
    let (inner, own) = match &node.without_parentheses().kind {
        NodeKind::Name(_) | NodeKind::Member(..) | NodeKind::System(_) => return Some(Vec::new()),
        NodeKind::Index(inner, indices) => (inner, vec![Part::Brackets(indices)]),
        NodeKind::Apply(inner, calls) => (inner, calls.iter().map(call).collect::<Option<_>>()?),
        _ => return None,
    };
    Some(parts(inner)?.into_iter().chain(own).collect())
}

fn call((function, left): &(Node, Option<Node>)) -> Option<Part<'_>> {
    use Primitive::{Catenate, Drop, Index, Pick, Replicate, ReplicateFirst, Rotate, Take, Transpose};
    let (function, axis) = match &function.without_parentheses().kind {
        NodeKind::Axis(function, axis) => (&function.without_parentheses().kind, Some(&**axis)),
        function => (function, None),
    };
    let function = match function {
        NodeKind::Primitive(primitive) => *primitive,
        NodeKind::Operator(symbol) => symbol.as_function()?,
        _ => return None,
    };
    let is_followed = match function {
        Drop | Index | Replicate | ReplicateFirst | Take => left.is_some(),
        Catenate | Rotate => left.is_none() && axis.is_none(),
        Pick | Transpose => axis.is_none(),
        _ => false,
    };
    is_followed.then_some(Part::Call { function, axis, left: left.as_ref() })
}

impl Resolver<'_> {
    pub(super) fn selectors(&mut self, parts: &[Part<'_>]) -> Outcome<Vec<Selector>> {
        let each = |part: &Part<'_>| match *part {
            Part::Brackets(indices) => self.indices(indices).map(Selector::Brackets),
            Part::Call { function, axis, left } => {
                let axis = axis.map(|axis| self.array(axis)).transpose()?;
                Ok(Selector::Call { function, axis, left: left.map(|left| self.array(left)).transpose()? })
            }
        };
        parts.iter().map(each).collect()
    }
}
