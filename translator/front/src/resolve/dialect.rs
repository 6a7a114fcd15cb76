//! The extensions, which `strict` refuses, and the options that choose between dialects.

use super::meaning::{Code, Entity};
use super::resolver::{Reach, Resolver};
use super::usage::Sign;
use crate::ir::{Action, Atom, Fun, Operand};
use crate::options::{Identities, Laminate, LeftTack, Migration, Options, Origin};
use crate::source::{Fault, Source, Span, prelude};
use crate::syntax::{Token, direct_definitions};
use apl_language::{Niladic, Operator, Primitive, Setting, Symbol, SystemName, Valence};

fn not_portable(what: &str, span: Span) -> Fault {
    Fault::syntax(format!("{what} is an extension, which Dyalog does not have"), span)
        .with_help("leave out the `strict` option to use it")
}

fn token_extension(token: &Token, span: Span) -> Option<Fault> {
    let is_extension = |glyph| {
        Primitive::of_glyph(glyph).is_some_and(|function| function.properties().is_extension)
            || Symbol::of_glyph(glyph).is_some_and(Symbol::is_extension)
    };
    let spelling = match token {
        Token::Glyph(glyph) if is_extension(*glyph) => glyph.to_string(),
        Token::Name(name) if prelude::defines(name) && !name.contains(char::is_lowercase) => name.clone(),
        Token::System(name @ SystemName::Niladic(Niladic::Arguments)) => name.to_string(),
        _ => return None,
    };
    Some(not_portable(&format!("`{spelling}`"), span))
}

/// The extensions that show in the text alone.
pub fn spelled_extensions(source: &Source, tokens: &[(Token, Span)], options: &Options) -> Vec<Fault> {
    let backtick = source
        .first_backtick
        .map(|span| not_portable("a backtick prefix", span).with_help("`apl2rs fmt` rewrites them as glyphs"));
    let dialect = options.foreign_dialect().map(|name| not_portable(&format!("this value of `{name}`"), Span::START));
    dialect
        .into_iter()
        .chain(backtick)
        .chain(direct_definitions(tokens).map(|span| not_portable("direct definition with `∇`", span)))
        .chain(tokens.iter().filter_map(|(token, span)| token_extension(token, *span)))
        .collect()
}

impl Resolver<'_> {
    /// Under `strict`, it is an error even where a guard may skip it.
    fn refuse(&mut self, fault: Fault) {
        let is_written = fault.span.line < prelude::BEFORE_FIRST_LINE && self.reach != Reach::Speculative;
        if self.options.strict && is_written && !self.errors.contains(&fault) {
            self.errors.push(fault);
        }
    }

    pub(super) fn refuse_extensions_in(&mut self, tokens: &[(Token, Span)], span: Span) {
        tokens.iter().filter_map(|(token, _)| token_extension(token, span)).for_each(|fault| self.refuse(fault));
    }

    /// Refuses the meanings that are added to Dyalog's own glyphs.
    pub(super) fn refuse_new_meaning(&mut self, code: &Code, valence: Valence, span: Span) {
        let what = match code {
            Code::Primitive(primitive @ (Primitive::And | Primitive::Or)) if valence == Valence::Monadic => {
                format!("monadic `{primitive}`")
            }
            Code::Derived(operator, operands) => match (&**operator, operands.last()) {
                (Code::Operator(Symbol::Over), Some(Entity::Array(_))) => "`⍥` with an array operand".into(),
                (Code::Operator(Symbol::Dot), _) if valence == Valence::Monadic => "monadic `f.g`".into(),
                _ => return,
            },
            _ => return,
        };
        self.refuse(not_portable(&what, span));
    }

    /// The primitive that the dialect means by `primitive`.
    pub(super) fn in_dialect(&self, primitive: Primitive, valence: Valence) -> Primitive {
        match self.options.left_tack {
            _ if primitive != Primitive::Left || valence == Valence::Dyadic => primitive,
            LeftTack::Same => primitive,
            LeftTack::Stop => Primitive::Stop,
            LeftTack::Hide => Primitive::HideZero,
        }
    }

    /// Where `⎕ML` has no default, a primitive that depends on it must fail until it is set.
    pub(super) fn evolving(&self, function: Fun, span: Span) -> Fun {
        let arity = match function {
            _ if self.options.migration != Migration::Unset || span.line > prelude::BEFORE_FIRST_LINE => {
                return function;
            }
            Fun::Primitive(Primitive::Take | Primitive::Pick | Primitive::Member | Primitive::Match) => 1,
            Fun::Primitive(Primitive::Enclose) => 2,
            _ => return function,
        };
        Fun::Derived(Operator::Evolving, vec![Operand::Function(function), Operand::Array(Atom::int(arity))])
    }

    /// Makes a primitive follow `⎕FR`, in a program that may change that. The evaluator also looks at each call.
    pub(super) fn decimally(&self, function: Fun) -> Fun {
        match function {
            Fun::Primitive(primitive) if primitive.calculates() && self.survey.has(Sign::Decimals) => {
                Fun::Derived(Operator::Decimally, vec![Operand::Function(function)])
            }
            _ => function,
        }
    }

    /// Gives `⎕IO` and `⎕ML` the first values that the options ask for.
    pub(super) fn set_defaults(&mut self) {
        let origin = (self.options.origin == Origin::Zero).then_some((Setting::Io, 0));
        let level = match self.options.migration {
            Migration::Zero => Some(0),
            Migration::Two => Some(2),
            Migration::Three => Some(3),
            Migration::One | Migration::Unset => None,
        };
        for (setting, value) in origin.into_iter().chain(level.map(|level| (Setting::Ml, level))) {
            self.demand_spaces();
            self.push(Action::Set(setting, Atom::int(value)), Span::START);
        }
    }

    /// Wraps the operand of a derived function where the dialect changes what the operator asks of it.
    pub(super) fn derived_in_dialect(&self, operator: Operator, mut operands: Vec<Operand>) -> Fun {
        let joins = matches!(operands[0].primitive(), Some(Primitive::Catenate | Primitive::CatenateFirst));
        let wrapper = match (operator, self.options.laminate, self.options.identities) {
            (Operator::Axis, Laminate::Strict, _) if joins => Operator::StrictLaminate,
            (Operator::Axis, Laminate::Pad, _) if joins => Operator::PaddedLaminate,
            (Operator::Reduce | Operator::ReduceFirst | Operator::Inner, _, Identities::Scalar)
                if operands[0].scalar_function().is_none() =>
            {
                Operator::ScalarIdentity
            }
            _ => return Fun::Derived(operator, operands),
        };
        operands[0] = Operand::Function(Fun::Derived(wrapper, vec![operands[0].clone()]));
        Fun::Derived(operator, operands)
    }
}
