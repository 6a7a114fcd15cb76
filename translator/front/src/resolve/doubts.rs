//! Statements that hold a name whose class only run time can tell. Each is compiled for its likely classes, behind tests.
//!
//! What is to the right of such a name is evaluated before the test, as it would be before the name was looked at.

use super::bind::Binder;
use super::meaning::{Binding, Code, Entity};
use super::node::Node;
use super::resolver::{Reach, Resolver};
use super::usage::{Sign, is_array_literal};
use crate::ir::{Action, Atom, Holder, Open, Reading, Step, Value};
use crate::source::{Fault, Outcome, Span};
use crate::syntax::{Term, TermKind};
use apl_language::{Class, Symbol};
use std::cell::RefCell;
use std::collections::BTreeSet;

/// Past this many variants of one statement, a name must be of its likeliest class.
const MOST_VARIANTS: usize = 32;

/// What is done with a statement once it is bound.
pub(super) type Finish<'f, 'a> = &'f dyn Fn(&mut Resolver<'a>, &Node) -> Outcome<()>;

struct Doubt {
    /// How the binder spells it.
    key: String,
    /// The likeliest is last.
    classes: Vec<Class>,
    subject: Subject,
    span: Span,
}

enum Subject {
    Name(Open),
    Value(Atom),
}

/// The terms on each side of one.
#[derive(Clone, Copy)]
struct Neighbours<'t> {
    before: &'t [Term],
    after: &'t [Term],
}

impl<'t> Neighbours<'t> {
    fn of(terms: &'t [Term], at: usize) -> Self {
        Self { before: &terms[..at], after: &terms[at + 1..] }
    }

    fn is_assigned(self) -> bool {
        self.after.first().is_some_and(|next| next.is_glyph('←'))
    }

    /// Whether something that could be an argument or an operator follows.
    fn suggest_function(self) -> bool {
        self.after.first().is_some_and(|next| match next.kind {
            TermKind::Glyph(glyph) => Symbol::of_glyph(glyph).is_none_or(|symbol| symbol != Symbol::Dot),
            TermKind::Brackets(_) => false,
            _ => true,
        })
    }

    fn have_argument(self) -> bool {
        let is_argument = |next: &Term| is_array_literal(next) || next.is_glyph('¨') || next.is_glyph('⊢');
        self.after
            .first()
            .is_some_and(|next| is_argument(next) || matches!(next.kind, TermKind::Name(_) | TermKind::Paren(_)))
    }
}

impl<'a> Resolver<'a> {
    /// Binds a phrase and has `finish` resolve it, once for each way that it may turn out.
    pub(super) fn phrase(&mut self, terms: &[Term], finish: Finish<'_, 'a>) -> Outcome<()> {
        let has_tables = !self.given.classes.is_empty() || !self.wanted.classes.is_empty() || self.tables.is_some();
        let may_doubt = has_tables
            || self.survey.has(Sign::Evaluates)
            || !self.survey.gives_code.is_empty()
            || self.survey.has(Sign::Executes);
        if !may_doubt || !self.holds_doubt(terms) {
            let node = self.bind(terms)?;
            return finish(self, &node);
        }
        let mut terms = self.joined(terms);
        if let Some(arrow) = terms.iter().position(|term| term.is_glyph('←'))
            && !self.holds_doubt(&terms[..=arrow])
            && !matches!(&terms[arrow + 1..], [only] if only.name().is_some_and(|name| self.temporaries.contains_key(name)))
        {
            // One assignment then serves every variant, and its names can stay static.
            let value = terms.split_off(arrow + 1);
            let gives_code = arrow.checked_sub(1).is_some_and(|target| self.is_given_code(&terms[target], &value));
            terms.push(self.ahead(&value, gives_code)?);
            return self.phrase(&terms, finish);
        }
        match self.next_doubt(&mut terms)? {
            Some(doubt) => self.test_classes(&doubt, &doubt.classes, &terms, finish),
            None => self.bind(&terms).and_then(|node| finish(self, &node)),
        }
    }

    /// The array that a phrase gives.
    pub(super) fn phrase_array(&mut self, terms: &[Term]) -> Outcome<Atom> {
        match self.phrase_entity(terms, &|resolver, node| resolver.array(node).map(Entity::Array))? {
            Binding::Array(atom) | Binding::Either(atom, _) => Ok(atom),
            _ => Ok(Atom::int(0)),
        }
    }

    /// What a phrase gives, where `give` resolves each variant. If there are several, they meet in a cell.
    fn phrase_entity(
        &mut self,
        terms: &[Term],
        give: &dyn Fn(&mut Self, &Node) -> Outcome<Entity>,
    ) -> Outcome<Binding> {
        let (span, variants, start) = (terms[0].span, self.variants, self.steps.len());
        let (only, classes, cell) = (RefCell::new(None), RefCell::new(BTreeSet::new()), RefCell::new(None));
        self.phrase(terms, &|resolver, node| {
            let entity = give(resolver, node)?;
            if resolver.variants == variants {
                only.replace(Some(match entity {
                    Entity::Array(atom) => Binding::Array(atom),
                    Entity::Code(code) => Binding::Code(code, node.class),
                }));
                return Ok(());
            }
            let value = match &entity {
                Entity::Array(atom) => atom.clone(),
                Entity::Code(code) => resolver.boxed(code, node.class, span)?,
            };
            classes.borrow_mut().insert(node.class);
            let cell = *cell
                .borrow_mut()
                .get_or_insert_with(|| resolver.program.variable(Some("outcome"), crate::ir::Storage::Cell));
            resolver.push(Action::Store(cell, value), span);
            Ok(())
        })?;
        let Some(cell) = cell.take() else { return Ok(only.take().unwrap_or(Binding::Array(Atom::int(0)))) };
        self.steps.insert(start, Step::new(Action::Declare(cell), span));
        let (value, classes) = (self.atom(Value::Load(cell), span), Vec::from_iter(classes.take()));
        Ok(match classes[..] {
            [Class::Array] => Binding::Array(value),
            [class] => Binding::Code(Code::Held(value).into(), class),
            _ => Binding::Either(value, classes),
        })
    }

    /// Evaluates `terms` now, and gives a term that stands for them. If it `gives_code`, an array may be a reference.
    fn ahead(&mut self, terms: &[Term], gives_code: bool) -> Outcome<Term> {
        let binding = self.phrase_entity(terms, &|resolver, node| {
            resolver.wants_code = gives_code;
            let entity = resolver.entity(node);
            resolver.wants_code = false;
            entity
        })?;
        let binding = match binding {
            Binding::Array(value) if gives_code => Binding::Either(value, vec![Class::Array, Class::Function]),
            binding => binding,
        };
        let name = format!("⎕{}", self.temporaries.len());
        self.temporaries.insert(name.clone(), binding);
        Ok(Term { kind: TermKind::Name(name), span: terms[0].span })
    }

    pub(super) fn joined(&mut self, terms: &[Term]) -> Vec<Term> {
        Binder::new(self).dotted(terms)
    }

    /// The classes that a name or a member may have here, with the likeliest last, unless there is only one.
    fn doubtful_classes(
        &self,
        mut classes: Vec<Class>,
        is_member: bool,
        neighbours: Neighbours<'_>,
    ) -> Option<Vec<Class>> {
        let has_foreign_code = self.survey.defines_anything() || self.tables.is_some();
        if classes.is_empty()
            && neighbours.suggest_function()
            && (has_foreign_code || is_member && neighbours.have_argument() && self.has_boxed_code())
        {
            classes = vec![Class::Array, Class::Function];
            classes.extend(
                neighbours
                    .before
                    .last()
                    .filter(|term| {
                        has_foreign_code && matches!(term.kind, TermKind::Glyph(glyph) if glyph != '←')
                            || matches!(term.kind, TermKind::Dfn(_))
                    })
                    .map(|_| Class::MonadicOperator),
            );
        }
        let is_argument = neighbours.after.is_empty()
            && neighbours.before.last().is_some_and(|term| term.primitive().is_some())
            && !classes.contains(&Class::MonadicOperator);
        let is_space = neighbours.after.first().is_some_and(|next| next.is_operator(Symbol::Dot));
        let is_array = classes.first() == Some(&Class::Array) && (is_argument || is_space);
        if !neighbours.have_argument() {
            classes.reverse();
        }
        (classes.len() > 1 && !is_array && !neighbours.is_assigned()).then_some(classes)
    }

    fn has_boxed_code(&self) -> bool {
        self.given.classes.values().flatten().any(|&class| class != Class::Array)
    }

    fn name_doubt(&mut self, name: &str, neighbours: Neighbours<'_>) -> Option<(Vec<Class>, Binding)> {
        let (binding, scope) =
            self.find(name).filter(|_| !self.decided.contains_key(name) && !super::meaning::is_reference(name))?;
        let classes = match &binding {
            Binding::Either(_, classes) => classes.clone(),
            Binding::Open | Binding::Member(_) => self.classes_in_scope(name, scope),
            _ => return None,
        };
        let (mut classes, likeliest) =
            (self.doubtful_classes(classes, name.contains('.'), neighbours)?, self.class_at_origin(name, scope));
        classes.sort_by_key(|&class| Some(class) == likeliest);
        Some((classes, binding))
    }

    /// The name after a dot that is in doubt, and its classes. One in parentheses matters if they may make a function.
    fn member_doubt(&self, space: &[Term], inner: &Term, neighbours: Neighbours<'_>) -> Option<(String, Vec<Class>)> {
        if let TermKind::Paren(terms) = &inner.kind {
            let names = terms.iter().rev().filter_map(Term::name).filter(|name| !self.decided.contains_key(*name));
            let mut doubts = names.map(|name| (name.to_owned(), self.classes_in_tables(name, true)));
            return doubts.find(|doubt| doubt.1.len() > 1 && neighbours.have_argument());
        }
        let name = inner.name().filter(|name| !super::meaning::is_reference(name))?;
        let is_decided = member_key(space, name).is_some_and(|key| self.decided.contains_key(&key));
        let classes = self.doubtful_classes(self.classes_in_tables(name, true), true, neighbours);
        classes.filter(|_| !is_decided).map(|classes| (name.into(), classes))
    }

    pub(super) fn holds_doubt(&mut self, terms: &[Term]) -> bool {
        let terms = self.joined(terms);
        (0..terms.len()).any(|at| self.term_holds_doubt(&terms, at))
    }

    pub(super) fn term_holds_doubt(&mut self, terms: &[Term], at: usize) -> bool {
        let neighbours = Neighbours::of(terms, at);
        match &terms[at].kind {
            TermKind::Name(name)
                if self.survey.gives_code.contains(name)
                    && neighbours.have_argument()
                    && self.class_of(name) == Class::Array =>
            {
                true
            }
            TermKind::Name(name) => self.name_doubt(name, neighbours).is_some(),
            TermKind::Glyph('←') => {
                neighbours.before.last().is_some_and(|target| self.is_given_code(target, neighbours.after))
            }
            TermKind::Member(space, inner) => {
                self.holds_doubt(space) || self.member_doubt(space, inner, neighbours).is_some()
            }
            TermKind::Paren(_) if neighbours.is_assigned() => false,
            TermKind::Paren(inner) => {
                (self.may_give_code(inner) && self.wants_function(neighbours)) || self.holds_doubt(inner)
            }
            TermKind::List(parts)
            | TermKind::Block(parts)
            | TermKind::Brackets(parts)
            | TermKind::Namespace(_, parts) => parts.iter().any(|part| self.holds_doubt(part)),
            _ => false,
        }
    }

    /// Whether a term has an argument, or is a right operand.
    fn wants_function(&mut self, neighbours: Neighbours<'_>) -> bool {
        let is_operator = |term: &Term| {
            !matches!(term.kind, TermKind::Paren(_)) && Binder::new(self).term_class(term) == Class::DyadicOperator
        };
        neighbours.have_argument() || neighbours.before.last().is_some_and(is_operator)
    }

    /// Evaluates what must come before the rightmost doubt, and gives that.
    fn next_doubt(&mut self, terms: &mut Vec<Term>) -> Outcome<Option<Doubt>> {
        *terms = self.joined(terms);
        let Some(at) = (0..terms.len()).rfind(|&at| self.term_holds_doubt(terms, at)) else { return Ok(None) };
        if terms[at].is_glyph('←') {
            let value = terms.split_off(at + 1);
            terms.push(self.ahead(&value, true)?);
            return self.next_doubt(terms);
        }
        if let Some(start) = (2..=at).rfind(|&start| self.starts_doubtful_argument(terms, start)) {
            let argument = terms.split_off(start);
            terms.push(self.ahead(&argument, false)?);
            return self.next_doubt(terms);
        }
        if let Some(start) = (at + 2..terms.len().saturating_sub(1)).find(|&start| self.starts_argument(terms, start)) {
            let argument = terms.split_off(start);
            terms.push(self.ahead(&argument, false)?);
        }
        let (others, span) = (terms.clone(), terms[at].span);
        let neighbours = Neighbours::of(&others, at);
        let (wants_function, stands_apart) = (self.wants_function(neighbours), self.stands_apart(&others, at));
        match &mut terms[at].kind {
            TermKind::Name(name) if let Some((classes, binding)) = self.name_doubt(name, neighbours) => {
                let subject = match (self.open(name, &binding), binding) {
                    (_, Binding::Either(value, _)) => Subject::Value(value),
                    (open, _) => Subject::Name(open.unwrap_or(Open { holder: Holder::Dynamic, name: name.clone() })),
                };
                return Ok(Some(Doubt { key: name.clone(), classes, subject, span }));
            }
            TermKind::Name(_) => terms[at] = self.ahead(&others[at..=at], true)?,
            TermKind::Member(space, inner) => {
                if let Some(doubt) = self.next_doubt(space)? {
                    return Ok(Some(doubt));
                }
                if let Some((name, classes)) = self.member_doubt(space, inner, neighbours) {
                    let node = self.bind(space)?;
                    let (value, temporary) = (self.spaces(&node, inner)?, format!("⎕{}", self.temporaries.len()));
                    self.temporaries.insert(temporary.clone(), Binding::Array(value.clone()));
                    let key = if inner.name().is_some() { format!("{temporary}.{name}") } else { name.clone() };
                    let open = Open { holder: Holder::Space(value), name };
                    *space = vec![Term { kind: TermKind::Name(temporary), span }];
                    return Ok(Some(Doubt { key, classes, subject: Subject::Name(open), span }));
                }
            }
            TermKind::Paren(inner) if wants_function && self.may_give_code(inner) => {
                terms[at] = self.ahead(&inner.clone(), true)?
            }
            TermKind::Paren(inner) if stands_apart => terms[at] = self.ahead(&inner.clone(), false)?,
            TermKind::Paren(inner) => {
                if let Some(doubt) = self.next_doubt(inner)? {
                    return Ok(Some(doubt));
                }
            }
            TermKind::List(parts)
            | TermKind::Block(parts)
            | TermKind::Brackets(parts)
            | TermKind::Namespace(_, parts) => {
                for part in parts.iter_mut().filter(|part| !part.is_empty()) {
                    *part = vec![self.ahead(part, false)?];
                }
                // A part that is still of either class is decided in place.
                for part in parts {
                    if let Some(doubt) = self.next_doubt(part)? {
                        return Ok(Some(doubt));
                    }
                }
            }
            _ => {}
        }
        self.next_doubt(terms)
    }

    fn test_classes(
        &mut self,
        doubt: &Doubt,
        classes: &[Class],
        terms: &[Term],
        finish: Finish<'_, 'a>,
    ) -> Outcome<()> {
        let variant = |resolver: &mut Self, class: Class| {
            resolver.decided.insert(doubt.key.clone(), class);
            let outcome = resolver.phrase(terms, finish);
            resolver.decided.remove(&doubt.key);
            outcome
        };
        let (variants, has_room) = (self.variants, self.variants.max(1) * classes.len() <= MOST_VARIANTS);
        let (class, others) = (classes[0], &classes[1..]);
        if others.is_empty() {
            return variant(self, class);
        }
        let test = match &doubt.subject {
            Subject::Name(open) => Value::Open(open.clone(), Reading::Has(class)),
            Subject::Value(value) => Value::HasClass(value.clone(), class),
        };
        let holds = self.atom(test, doubt.span);
        self.program.doubtful_lines.insert(doubt.span.line);
        if !has_room {
            let fault =
                Fault::unsupported("a statement with so many names whose class only run time can tell", doubt.span);
            self.push(Action::Guard(holds, vec![Step::new(Action::Fail(fault), doubt.span)], Vec::new()), doubt.span);
            return self.test_classes(doubt, others, terms, finish);
        }
        self.variants = variants.max(1) * 2;
        let blocks = self.doubting(Reach::Speculative, |resolver| {
            let then = resolver.unsettling(|resolver| variant(resolver, class));
            (then, resolver.unsettling(|resolver| resolver.test_classes(doubt, others, terms, finish)))
        });
        self.variants = variants;
        self.push(Action::Guard(holds, blocks.0, blocks.1), doubt.span);
        Ok(())
    }
}

/// How a member is spelled among the decided classes, once its namespace has been evaluated.
pub(super) fn member_key(space: &[Term], name: &str) -> Option<String> {
    if let [only] = space { Some(format!("{}.{name}", only.name()?)) } else { None }
}
