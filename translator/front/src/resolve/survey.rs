//! What a whole program's text shows before it is resolved: which definitions may call which, and what they then reach.
//!
//! It goes by spelling alone, so it finds too much rather than too little, which costs only speed.

use super::usage::{Names, Sign, Usage};
use crate::options::Options;
use crate::syntax::{Dfn, Identity, Statement, Term, TermKind};
use apl_language::{Primitive, Symbol, SystemName, is_name};
use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// What a call may lead to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    Sign(Sign),
    /// A function that has no local of this name, and uses it.
    Free(String),
    FreeInTradfn(String),
}

struct Definition {
    name: String,
    usage: Rc<Usage>,
    is_tradfn: bool,
}

#[derive(Default)]
pub(super) struct Survey {
    pub whole: Usage,
    /// The tradfns whose result may be a function.
    pub gives_code: Names,
    allows_evaluation: bool,
    definitions: Vec<Definition>,
    /// For each name, the definitions that have it, and those that mention it.
    named: HashMap<String, Vec<usize>>,
    users: HashMap<String, Vec<usize>>,
    usages: RefCell<HashMap<Identity, Rc<Usage>>>,
    reachers: RefCell<HashMap<Goal, Rc<Names>>>,
}

/// Whether a phrase looks like a function, given the names that do.
fn is_code(terms: &[Term], names: &Names) -> bool {
    let takes_right_operand = |term: &Term| match &term.kind {
        TermKind::Glyph(glyph) => {
            Symbol::of_glyph(*glyph).is_some_and(|symbol| symbol.operands() == 2 && symbol != Symbol::Dot)
        }
        kind => matches!(kind, TermKind::System(SystemName::Operator(_))),
    };
    let Some((last, before)) = terms.split_last() else { return false };
    before.last().is_some_and(takes_right_operand)
        || match &last.kind {
            TermKind::Dfn(_) | TermKind::System(SystemName::Function(_)) => true,
            TermKind::Glyph(glyph) => *glyph != '⍬',
            TermKind::Name(name) => names.contains(name) || matches!(&**name, "⍺⍺" | "⍵⍵" | "∇"),
            TermKind::Paren(inner) => is_code(inner, names),
            TermKind::Brackets(_) => is_code(before, names),
            _ => false,
        }
}

impl Survey {
    pub fn of(statements: &[Statement], options: &Options) -> Self {
        let mut whole = Usage::new(options.eval);
        statements.iter().for_each(|statement| whole.statement(statement));
        if options.interactive {
            use Sign::*;
            whole.signs.extend([Evaluates, Exposes, Writes, Imports, ReadsSources, HasScript]);
        }
        Self::new(whole, options)
    }

    pub fn new(mut whole: Usage, options: &Options) -> Self {
        const WRITERS: [&str; 7] = ["←", "⎕EX", "⎕FX", "⎕FIX", "⎕NS", "⎕VSET", "⎕SHADOW"];
        let writes = |text: &String| WRITERS.iter().any(|mark| text.to_uppercase().contains(mark));
        if whole.has(Sign::Evaluates) && (!options.optimise || whole.texts.iter().any(writes)) {
            whole.signs.extend([Sign::Writes, Sign::Imports]);
        }
        if (whole.has(Sign::Quotes) || whole.has(Sign::Evaluates))
            && whole.texts.iter().any(|text| text.to_uppercase().contains("⎕FR"))
        {
            whole.signs.insert(Sign::Decimals);
        }
        let (assignments, tradfns) = (std::mem::take(&mut whole.assignments), std::mem::take(&mut whole.tradfns));
        let mut survey = Self { whole, allows_evaluation: options.eval, ..Self::default() };
        let headers = || tradfns.iter().filter_map(|dfn| Some((dfn, dfn.header.as_ref()?)));
        let mut code: Names = headers().filter(|pair| !pair.0.is_niladic()).map(|pair| pair.1.name.clone()).collect();
        // A name may be used above its definition.
        for (name, value) in assignments.iter().chain(&assignments) {
            if is_code(value, &code) {
                code.insert(name.clone());
            }
        }
        for (dfn, header) in headers() {
            let usage = survey.usage(dfn);
            let result = header.result.as_ref().and_then(Term::name);
            let is_result = |(name, value): &&(String, Vec<Term>)| {
                Some(&**name) == result && is_code(value, &Names::new()) && value[0].primitive() != Some(Primitive::Off)
            };
            survey.gives_code.extend(usage.assignments.iter().find(is_result).map(|_| header.name.clone()));
            survey.add(&header.name, usage, true);
        }
        for (name, value) in assignments.iter().filter(|pair| is_code(&pair.1, &code)) {
            let mut usage = Usage::new(options.eval);
            usage.phrase(value);
            survey.add(name, usage.into(), false);
        }
        survey.whole.assignments = assignments;
        survey.whole.tradfns = tradfns;
        survey
    }

    fn add(&mut self, name: &str, usage: Rc<Usage>, is_tradfn: bool) {
        let at = self.definitions.len();
        self.named.entry(name.into()).or_default().push(at);
        usage.mentions.iter().for_each(|mention| self.users.entry(mention.clone()).or_default().push(at));
        self.definitions.push(Definition { name: name.into(), usage, is_tradfn });
    }

    pub fn has(&self, sign: Sign) -> bool {
        self.whole.has(sign)
    }

    /// Whether evaluated text may define functions that compiled code calls.
    pub fn defines_anything(&self) -> bool {
        self.has(Sign::Evaluates) && self.has(Sign::Writes)
    }

    /// Whether a text in the program holds `part`.
    pub fn quotes(&self, part: &str) -> bool {
        self.whole.texts.iter().any(|text| text.contains(part))
    }

    /// The names in texts that a system function may be given.
    pub fn quoted_names(&self) -> impl Iterator<Item = &str> {
        let is_path = |text: &&String| text.trim().split('.').all(|part| is_name(part) || matches!(part, "#" | "##"));
        let paths = self.whole.texts.iter().filter(|_| self.has(Sign::Quotes)).filter(is_path);
        paths.flat_map(|path| path.trim().split('.')).filter(|part| is_name(part))
    }

    pub fn usage(&self, dfn: &Dfn) -> Rc<Usage> {
        let make = || {
            let mut usage = Usage::new(self.allows_evaluation);
            usage.function(dfn);
            Rc::new(usage)
        };
        self.usages.borrow_mut().entry(dfn.identity).or_insert_with(make).clone()
    }

    /// The names that the definitions of `name` use, and those that theirs do, apart from the `known` ones.
    pub fn used_by(&self, name: &str, known: &mut BTreeSet<String>) {
        let mut pending = vec![name];
        while let Some(name) = pending.pop() {
            if known.insert(name.into()) {
                let definitions = self.named.get(name).into_iter().flatten();
                pending.extend(definitions.flat_map(|&at| self.definitions[at].usage.free_names()));
            }
        }
    }

    /// The names of the definitions that meet `goal`, or call one that does.
    fn reachers(&self, goal: &Goal) -> Rc<Names> {
        let users = |name: &str| self.users.get(name).into_iter().flatten().map(|&at| &self.definitions[at]);
        let search = || {
            let mut pending: Vec<_> = match goal {
                Goal::Sign(sign) => self.definitions.iter().filter(|each| each.usage.has(*sign)).collect(),
                Goal::Free(name) => users(name).filter(|each| each.usage.is_free(name)).collect(),
                Goal::FreeInTradfn(name) => {
                    users(name).filter(|each| each.is_tradfn && each.usage.is_free(name)).collect()
                }
            };
            let mut found = Names::new();
            while let Some(Definition { name, .. }) = pending.pop() {
                if found.insert(name.clone()) {
                    pending.extend(users(name));
                }
            }
            Rc::new(found)
        };
        self.reachers.borrow_mut().entry(goal.clone()).or_insert_with(search).clone()
    }

    /// Whether `dfn` calls what meets `goal`, or has the sign itself. An operand may have any that the program has.
    pub fn reaches(&self, dfn: &Dfn, goal: &Goal) -> bool {
        match goal {
            Goal::Sign(sign) if !self.has(*sign) => false,
            Goal::Sign(sign) if self.usage(dfn).has(*sign) || dfn.operands() > 0 => true,
            Goal::FreeInTradfn(_) if self.whole.tradfns.is_empty() => false,
            _ => !self.reachers(goal).is_disjoint(&self.usage(dfn).mentions),
        }
    }
}
