//! What some statements do with names, as far as their text shows.

use crate::syntax::{Control, Dfn, Script, Statement, Term, TermKind, parse_text};
use apl_language::{Indexing, Niladic, Number, Primitive, Setting, Symbol, SystemName, Trait, is_name};
use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) type Names = BTreeSet<String>;

/// Something that makes other code's names or calls matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sign {
    /// It looks up computed names from where it is.
    Reflects,
    /// It looks up literal ones.
    Looks,
    /// It gives names to a system function, for whatever namespace.
    Quotes,
    /// It may assign or erase any name.
    Writes,
    /// `⍎` of literal text.
    Executes,
    Evaluates,
    /// It may define any function.
    Fixes,
    ReadsStack,
    CountsLines,
    /// It gets references to namespaces that it does not name.
    Exposes,
    /// `⎕CS`
    ChangesSpace,
    With,
    ReadsSources,
    /// It makes namespaces whose members are not in the program.
    Imports,
    SearchesPath,
    /// It may set `⎕FR` to 1287.
    Decimals,
    HasScript,
    HasDestructor,
    HasDefaultProperty,
}

#[derive(Debug, Default)]
pub(super) struct Usage {
    pub mentions: Names,
    /// Those that may mean a name of a caller or of the top level.
    pub free: Names,
    pub signs: BTreeSet<Sign>,
    pub texts: BTreeSet<String>,
    /// The names that come just before an array or an operator such as `¨`, as those of functions do.
    pub applied: Names,
    /// Those that only a table can hold, whatever else is done with them.
    pub tabled: Names,
    pub scripts: Names,
    pub indexed_properties: Names,
    /// Each assignment of one name, with what is on its right.
    pub assignments: Vec<(String, Vec<Term>)>,
    pub tradfns: Vec<Arc<Dfn>>,
    /// Whether `⍎` may run code.
    allows_evaluation: bool,
    depth: usize,
}

/// Literal `⍎` nests no deeper than this.
pub(super) const MAX_EXECUTE_DEPTH: usize = 100;

fn is_reference(term: &Term) -> bool {
    matches!(term.name(), Some("#" | "##" | "⎕THIS"))
}

/// Whether `terms` are only names in quotes, perhaps enclosed or mixed.
fn are_literal(terms: &[Term]) -> bool {
    let texts =
        &terms[terms.iter().take_while(|term| ['⊂', ',', '↑'].iter().any(|&glyph| term.is_glyph(glyph))).count()..];
    !texts.is_empty() && texts.iter().all(|term| term.text().is_some())
}

pub(super) fn is_array_literal(term: &Term) -> bool {
    matches!(term.kind, TermKind::Numbers(_) | TermKind::Text(_) | TermKind::Glyph('⍬'))
}

impl Usage {
    pub fn new(allows_evaluation: bool) -> Self {
        Self { allows_evaluation, ..Self::default() }
    }

    pub fn has(&self, sign: Sign) -> bool {
        self.signs.contains(&sign)
    }

    /// Adds a function, whose own locals are not free.
    pub fn function(&mut self, dfn: &Dfn) {
        let outer = std::mem::take(&mut self.free);
        let mut locals: Names = dfn.header.iter().flat_map(|header| header.locals.clone()).collect();
        for statement in &dfn.body {
            statement.walk(&mut |inner| {
                if let Statement::Control(Control::Line(_, Some(label)), _) = inner {
                    locals.insert(label.clone());
                }
            });
            match statement {
                Statement::Plain(terms)
                    if dfn.header.is_none()
                        && let [name, arrow, value @ ..] = &terms[..]
                        && !matches!(name.kind, TermKind::System(_))
                        && arrow.is_glyph('←') =>
                {
                    self.phrase(value);
                    self.assignments.extend(name.name().map(|name| (name.into(), value.into())));
                    locals.extend(name.name().filter(|name| !self.free.contains(*name)).map(String::from));
                    self.phrase(std::slice::from_ref(name));
                }
                _ => self.statement(statement),
            }
        }
        // `#.x` is marked, so that it stays free even beside a local `x`.
        self.free.retain(|name| !locals.contains(name));
        self.free.extend(outer);
        for each in dfn.header.iter().flat_map(|header| &header.traits) {
            match each {
                Trait::Destructor => self.signs.extend([Sign::HasDestructor, Sign::Writes, Sign::Exposes]),
                Trait::Trigger(name) if name == "*" => self.signs.extend([Sign::Writes, Sign::Exposes]),
                Trait::Trigger(name) => {
                    self.tabled.extend(dfn.header.iter().map(|header| header.name.clone()).chain([name.to_string()]))
                }
                _ => {}
            }
        }
    }

    pub fn is_free(&self, name: &str) -> bool {
        self.free.contains(name) || self.free.contains(&format!(".{name}"))
    }

    pub fn free_names(&self) -> impl Iterator<Item = &str> {
        self.free.iter().map(|name| name.trim_start_matches('.'))
    }

    fn tradfn(&mut self, dfn: &Arc<Dfn>) {
        self.function(dfn);
        self.tradfns.push(dfn.clone());
    }

    fn script(&mut self, script: &Script) {
        self.signs.insert(Sign::HasScript);
        self.scripts.extend(script.name.clone());
        script.body.iter().for_each(|statement| self.statement(statement));
    }

    pub fn statement(&mut self, statement: &Statement) {
        statement.phrases().into_iter().for_each(|phrase| self.phrase(phrase));
        statement.walk(&mut |inner| match inner {
            Statement::Tradfn(dfn) => self.tradfn(dfn),
            Statement::Control(Control::Script(script), _) => self.script(script),
            Statement::Control(Control::With(space, _), _) => {
                self.signs.insert(Sign::With);
                self.signs.extend(are_literal(space).then_some(Sign::Quotes));
            }
            Statement::Control(Control::Property(property), _) => {
                property.functions.iter().flatten().for_each(|dfn| self.function(dfn));
                self.signs.extend(property.is_default.then_some(Sign::HasDefaultProperty));
                self.indexed_properties
                    .extend(property.names.iter().filter(|_| property.indexing != Indexing::Simple).cloned());
            }
            _ => {}
        });
    }

    fn mention(&mut self, name: &str) {
        self.mentions.insert(name.into());
        self.free.insert(name.into());
    }

    pub fn phrase(&mut self, terms: &[Term]) {
        for (at, term) in terms.iter().enumerate() {
            let (before, after) = (&terms[..at], &terms[at + 1..]);
            match &term.kind {
                TermKind::Name(name) => {
                    self.mention(name);
                    if matches!(before, [.., space, dot] if is_reference(space) && dot.is_operator(Symbol::Dot)) {
                        self.free.insert(format!(".{name}"));
                    }
                    let needs_function = |next: &Term| "¨⍤⍣⍥⍛⌸⌺".chars().any(|glyph| next.is_glyph(glyph));
                    let is_argument =
                        |next: &Term| is_array_literal(next) || next.name().is_some() || needs_function(next);
                    match after {
                        [arrow, value @ ..] if arrow.is_glyph('←') => {
                            self.assignments.push((name.clone(), value.into()))
                        }
                        [next, rest @ ..]
                            if is_argument(next) && !rest.first().is_some_and(|term| term.is_glyph('←')) =>
                        {
                            self.applied.insert(name.clone());
                        }
                        _ => {}
                    }
                }
                TermKind::Text(text) => _ = self.texts.insert(text.clone()),
                TermKind::System(SystemName::Niladic(niladic)) => self.signs.extend(signs_of(*niladic)),
                TermKind::System(SystemName::Setting(Setting::Path)) => {
                    self.signs.extend([Sign::SearchesPath, Sign::Exposes])
                }
                TermKind::System(SystemName::Quad) if !after.first().is_some_and(|next| next.is_glyph('←')) => {
                    self.call(Primitive::Execute, &[], &[])
                }
                TermKind::Numbers(run)
                    if run.last() == Some(&Number::Int(85)) && after.first().is_some_and(|next| next.is_glyph('⌶')) =>
                {
                    self.call(Primitive::Execute, &[], &[])
                }
                TermKind::System(SystemName::Setting(Setting::Fr)) => {
                    let is_binary =
                        matches!(after, [_, Term { kind: TermKind::Numbers(run), .. }] if run == &[Number::Int(645)]);
                    let is_read = match after {
                        [] => before.last().is_none_or(|last| matches!(last.kind, TermKind::Glyph(_))),
                        [next, rest @ ..] => {
                            next.primitive().is_some() && !rest.first().is_some_and(|term| term.is_glyph('←'))
                        }
                    };
                    self.signs.extend((!is_binary && !is_read).then_some(Sign::Decimals));
                }
                TermKind::Paren(inner) => self.phrase(inner),
                TermKind::List(parts)
                | TermKind::Block(parts)
                | TermKind::Brackets(parts)
                | TermKind::Namespace(_, parts) => parts.iter().for_each(|part| self.phrase(part)),
                TermKind::Dfn(dfn) => self.function(dfn),
                TermKind::Fixed(name, dfn) => {
                    self.tradfn(dfn);
                    self.assignments
                        .push((name.clone(), vec![Term { kind: TermKind::Dfn(dfn.clone()), span: term.span }]));
                }
                TermKind::Script(script) => self.script(script),
                _ => term.primitive().into_iter().for_each(|function| self.call(function, before, after)),
            }
        }
    }

    /// A use of `function`, between the terms that are `before` and `after` it.
    fn call(&mut self, function: Primitive, before: &[Term], after: &[Term]) {
        use Primitive::*;
        let is_dotted = matches!(before, [.., _, dot] if dot.is_operator(Symbol::Dot));
        let has_left = before.last().is_some_and(|term| !matches!(term.kind, TermKind::Glyph(_)));
        let only_text = if let [only] = after { only.text() } else { None };
        let lookup = match () {
            _ if is_dotted || (has_left && matches!(function, GetValues | SetValues)) => &[Sign::Quotes][..],
            _ if are_literal(after) => &[Sign::Quotes, Sign::Looks],
            _ => &[Sign::Quotes, Sign::Looks, Sign::Reflects, Sign::Exposes],
        };
        let evaluation = [Sign::Evaluates, Sign::Looks, Sign::Reflects, Sign::Exposes];
        match (function, only_text) {
            (Execute, Some(text)) if self.depth < MAX_EXECUTE_DEPTH => {
                self.signs.extend(before.last().and_then(Term::text).map(|_| Sign::Quotes));
                self.signs.insert(Sign::Executes);
                self.depth += 1;
                parse_text(text, &|span| span).iter().flatten().for_each(|statement| self.statement(statement));
                self.depth -= 1;
            }
            (Execute | EvaluateLine, _) if self.allows_evaluation => self.signs.extend(evaluation),
            (Fix | FixScript, _) if self.allows_evaluation => {
                self.signs.extend(evaluation.into_iter().chain([Sign::Writes, Sign::Fixes]))
            }
            (NameClass, Some(text)) if !is_dotted && !text.contains(['.', '#']) => self.mention(text.trim()),
            (NameClass | NameList | GetValues | Size, _) => self.signs.extend(lookup),
            (CanonicalText | NestedText | VectorText | Attributes | ExtendedAttributes | Representation, _) => {
                self.signs.extend(lookup.iter().chain(&[Sign::ReadsSources]))
            }
            (Expunge | Shadow, _) if are_literal(after) => {
                self.signs.extend(lookup);
                after.iter().filter_map(Term::text).for_each(|text| self.table_names(text));
            }
            (Expunge | Shadow | SetValues, _) => self.signs.extend(lookup.iter().chain(&[Sign::Writes, Sign::Imports])),
            (NewSpace, _) => {
                let is_empty = after.last().is_some_and(|last| last.is_glyph('⍬') || last.text() == Some(""));
                self.signs.extend(lookup.iter().filter(|_| !is_empty));
                match before.last() {
                    Some(left)
                        if let Some(path) = left.text()
                            && before.len()
                                == 1 + before.iter().rposition(|term| term.text().is_none()).map_or(0, |at| at + 1) =>
                    {
                        self.signs.extend([Sign::Quotes, Sign::Looks]);
                        self.table_names(path);
                        self.signs.extend((!is_empty && path.contains('#') || path.is_empty()).then_some(Sign::Writes));
                    }
                    _ if has_left || is_dotted && before.len() > 2 => {
                        self.signs.extend([Sign::Looks, Sign::Reflects, Sign::Exposes, Sign::Writes, Sign::Quotes])
                    }
                    _ => {}
                }
            }
            (ChangeSpace, _) => self.signs.extend([Sign::ChangesSpace, Sign::Exposes, Sign::Looks, Sign::Quotes]),
            (ScriptText, _) => _ = self.signs.insert(Sign::ReadsSources),
            // A variable that nothing reads again would not keep its instance.
            (Instances, _) => _ = self.signs.insert(Sign::Exposes),
            (Json, _) => _ = self.signs.insert(Sign::Imports),
            _ => {}
        }
    }

    fn table_names(&mut self, text: &str) {
        self.tabled.extend(text.split([' ', '.']).filter(|part| is_name(part)).map(String::from));
    }
}

fn signs_of(niladic: Niladic) -> &'static [Sign] {
    match niladic {
        Niladic::StateIndicator | Niladic::StatePaths | Niladic::CallerNames => &[Sign::ReadsStack],
        Niladic::LineNumbers => &[Sign::ReadsStack, Sign::CountsLines],
        Niladic::CallerSpaces => &[Sign::ReadsStack, Sign::Exposes],
        _ => &[],
    }
}
