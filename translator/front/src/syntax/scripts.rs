//! Namespace, class and interface scripts, and what they and their methods declare.

use super::ending::{End, close};
use super::header::is_definable;
use super::parser::Parser;
use super::tree::{Control, Field, Identity, Phrase, Property, Script, ScriptKind, Statement};
use crate::source::{Fault, Outcome, Span};
use apl_language::{Indexing, Trait, Visibility, is_name};
use std::sync::Arc;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

fn path(text: &str, span: Span) -> Outcome<String> {
    match text.split('.').all(|part| is_name(part) || matches!(part, "#" | "##")) {
        true => Ok(text.into()),
        false if text.starts_with('\'') => Err(Fault::unsupported("a class that is based on a GUI object", span)),
        false => Err(Fault::syntax(format!("`{text}` is not a name"), span)),
    }
}

/// Takes in a word that says who may use a member, and says whether it was one.
fn take_visibility(visibility: &mut Visibility, word: &str) -> bool {
    match &*word.to_lowercase() {
        "public" => visibility.is_public = true,
        "shared" => visibility.is_shared = true,
        "private" | "instance" => {}
        _ => return false,
    }
    true
}

fn access_traits(text: &str, span: Span) -> Outcome<Vec<Trait>> {
    let each = |word: &str| match &*word.to_lowercase() {
        "public" | "webmethod" => Some(Ok(Trait::Public)),
        "shared" => Some(Ok(Trait::Shared)),
        "overridable" => Some(Ok(Trait::Overridable)),
        "override" => Some(Ok(Trait::Override)),
        "private" | "instance" => None,
        _ => Some(Err(Fault::syntax(format!("`:Access` does not take `{word}`"), span))),
    };
    words(text).filter_map(each).collect()
}

fn implemented(text: &str, span: Span) -> Outcome<Vec<Trait>> {
    let mut words = words(text);
    match &*words.next().unwrap_or_default().to_lowercase() {
        "destructor" => Ok(vec![Trait::Destructor]),
        "method" => words.map(|word| path(word, span).map(|path| Trait::Method(path.into()))).collect(),
        "trigger" if text.contains('*') => Ok(vec![Trait::Trigger("*".into())]),
        "trigger" if text.contains('.') => Err(Fault::unsupported("a trigger on anything but plain names", span)),
        "trigger" => words.map(|word| path(word, span).map(|name| Trait::Trigger(name.into()))).collect(),
        _ => Err(Fault::syntax("`:Implements` needs `Constructor`, `Destructor`, `Method` or `Trigger`", span)),
    }
}

/// What follows `:Field`.
pub(super) fn field(mut terms: Phrase, span: Span) -> Outcome<Field> {
    let arrow = terms.iter().position(|term| term.is_glyph('←'));
    let value = arrow.map(|arrow| terms.split_off(arrow).split_off(1));
    let misfit = || Fault::syntax("`:Field` needs a name, after any of `Public`, `Shared` and `ReadOnly`", span);
    let name = terms
        .pop()
        .and_then(|last| last.name().filter(|name| is_definable(name)).map(String::from))
        .ok_or_else(misfit)?;
    let mut field = Field { name, visibility: Visibility::default(), is_read_only: false, value };
    for word in &terms {
        let word = word.name().ok_or_else(misfit)?;
        field.is_read_only |= word.eq_ignore_ascii_case("readonly");
        (take_visibility(&mut field.visibility, word) || word.eq_ignore_ascii_case("readonly"))
            .then_some(())
            .ok_or_else(misfit)?;
    }
    if field.value.as_ref().is_some_and(Vec::is_empty) {
        return Err(Fault::syntax("`←` has nothing to assign", span));
    }
    Ok(field)
}

impl Parser<'_> {
    /// The statement that a declaration is, if it is one. In a tradfn, most only add to its traits.
    pub(super) fn declaration(&mut self, word: &str, text: &str, span: Span) -> Outcome<Option<Control>> {
        let in_tradfn = self.header_line.is_some();
        Ok(Some(match word {
            "access" if in_tradfn => {
                return access_traits(text, span).map(|traits| self.traits.extend(traits)).map(|()| None);
            }
            "implements" if in_tradfn => {
                return implemented(text, span).map(|traits| self.traits.extend(traits)).map(|()| None);
            }
            // These describe a method to .NET, and change nothing in APL.
            "signature" | "attribute" => return Ok(None),
            "using" => Control::Using,
            "require" => {
                let help = "write `:Require file://NAME` in a source file";
                return Err(Fault::unsupported("`:Require` of anything but a file", span).with_help(help));
            }
            _ if in_tradfn => return Err(Fault::syntax(format!("`:{word}` does not belong inside a function"), span)),
            "namespace" => self.script(ScriptKind::Namespace, word, text, span)?,
            "class" => self.script(ScriptKind::Class, word, text, span)?,
            "interface" => self.script(ScriptKind::Interface, word, text, span)?,
            "include" => Control::Include(path(text, span)?),
            "property" => Control::Property(self.property(text, span)?),
            "access" => {
                let traits = access_traits(text, span)?;
                self.traits.extend(traits.clone());
                return Ok(traits.contains(&Trait::Public).then_some(Control::Publish));
            }
            _ => return Err(Fault::syntax(format!("`:{word}` belongs inside a function"), span)),
        }))
    }

    fn body(&mut self, word: &str, span: Span) -> Outcome<Vec<Statement>> {
        let (body, end): (_, End) = self.statements()?;
        close(end, word, span).map(|()| body)
    }

    fn script(&mut self, kind: ScriptKind, word: &str, title: &str, span: Span) -> Outcome<Control> {
        let (name, supertypes) = title.split_once(':').unwrap_or((title, ""));
        let name = Some(name.trim()).filter(|name| !name.is_empty());
        if !name.is_none_or(is_name) || (kind == ScriptKind::Namespace && !supertypes.is_empty()) {
            return Err(Fault::syntax(format!("`:{word}` needs one name"), span));
        }
        let supertypes = words(supertypes).map(|word| path(word, span)).collect::<Outcome<_>>()?;
        let start = Span { column: 1, ..self.last_written() };
        let body = self.body(word, span)?;
        let text = self.text_between(start, Span { column: u32::MAX, ..self.last_written() });
        let (name, identity) = (name.map(String::from), Identity::new(&text, span));
        Ok(Control::Script(Arc::new(Script { kind, name, supertypes, body, text, identity })))
    }

    fn property(&mut self, title: &str, span: Span) -> Outcome<Property> {
        let (names, visibility, functions) = Default::default();
        let mut property = Property { names, visibility, indexing: Indexing::Simple, is_default: false, functions };
        for word in words(title) {
            match &*word.to_lowercase() {
                "simple" => {}
                "numbered" => property.indexing = Indexing::Numbered,
                "keyed" => property.indexing = Indexing::Keyed,
                "default" => property.is_default = true,
                _ if take_visibility(&mut property.visibility, word) => {}
                _ => property.names.push(path(word, span)?),
            }
        }
        self.traits.clear();
        for statement in self.body("property", span)? {
            let misfit =
                || Fault::syntax("a property holds only `:Access`, and functions named get, set and shape", span);
            match statement {
                Statement::Control(Control::Publish, _) => {}
                Statement::Tradfn(ref dfn) if let Some(header) = &dfn.header => {
                    let role = ["get", "set", "shape"].iter().position(|role| header.name.eq_ignore_ascii_case(role));
                    property.functions[role.ok_or_else(misfit)?] = Some(dfn.clone());
                }
                _ => return Err(misfit()),
            }
        }
        property.visibility.is_public |= self.traits.contains(&Trait::Public);
        property.visibility.is_shared |= self.traits.contains(&Trait::Shared);
        let mistake = match &property.functions {
            _ if property.names.is_empty() => "a property needs a name, which cannot be a keyword such as `Default`",
            [None, None, None] => "a property needs at least one function",
            [_, _, Some(_)] if property.indexing != Indexing::Numbered => {
                "only a numbered property has a shape function"
            }
            _ => return Ok(property),
        };
        Err(Fault::syntax(mistake, span))
    }
}
