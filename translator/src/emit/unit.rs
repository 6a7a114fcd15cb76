//! What all the functions of one translation share: their names, and the places that errors point to.

use super::names::{Names, ident};
use crate::target::Target;
use apl_front::facts::Calls;
use apl_front::ir::{FnId, Function, Mentions, Program, Role, Value, VarId, walk};
use apl_front::source::{Source, Span, prelude, shown};
use apl_language::{Feature, Niladic};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub(super) struct Unit<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub target: Target,
    pub calls: Calls,
    /// Those of the private functions, which a variable must not hide.
    pub names: Names<'a>,
    function_names: HashMap<FnId, Ident>,
    pub typed_names: HashMap<FnId, Ident>,
    pub has_version: Box<dyn Fn(FnId) -> bool + 'a>,
    /// The fields of `State`.
    pub fields: BTreeMap<VarId, Ident>,
    /// How many places refer to each function.
    pub mentions: HashMap<FnId, usize>,
    pub needed: RefCell<Needed>,
}

/// What the code so far refers to.
#[derive(Default)]
pub(super) struct Needed {
    /// In the order of their first use.
    pub functions: Vec<FnId>,
    known: BTreeSet<FnId>,
    pub features: BTreeSet<Feature>,
    lines: BTreeSet<u32>,
    /// For each kernel, the places of its functions.
    kernels: Vec<Vec<Vec<Span>>>,
}

fn private_name(function: &Function) -> String {
    match (function.role, function.lines) {
        (Role::Constant, _) => format!("{}_value", function.name),
        (_, Some((line, _))) if function.is_anonymous && line < prelude::BEFORE_FIRST_LINE => {
            format!("{}_on_line_{line}", function.name)
        }
        _ => format!("{}_{}", function.name, ["niladic", "monadic", "dyadic"][function.arguments.len()]),
    }
}

impl<'a> Unit<'a> {
    pub fn new(program: &'a Program, source: &'a Source, target: Target, roots: &[FnId]) -> Self {
        let (calls, function) = (Calls::of(program), |id: &FnId| &program.functions[id.0]);
        let [mut names, mut free, mut methods, mut field_names] = std::array::from_fn(|_| Names::default());
        let is_of_state = |id: &FnId| matches!(function(id).role, Role::Constructor | Role::Method);
        let public =
            |id: &FnId| (*id, if is_of_state(id) { &mut methods } else { &mut free }.fresh(&function(id).name, true));
        let mut function_names: HashMap<_, _> = roots.iter().map(public).collect();
        let (reached, mut typed_names) = (calls.reached_from(roots.iter().copied()), HashMap::new());
        for id in &reached {
            let name = private_name(function(id));
            function_names.insert(*id, free.fresh(&name, true));
            typed_names.extend(function(id).typed.as_ref().map(|_| (*id, free.fresh(&format!("{name}_typed"), true))));
        }
        reached.iter().map(|id| &function_names[id]).chain(typed_names.values()).for_each(|name| names.take(name));
        let kept: BTreeSet<_> = roots.iter().filter(|id| is_of_state(id)).flat_map(|&id| calls.captures(id)).collect();
        let field =
            |var: &VarId| (*var, field_names.fresh(program.variables[var.0].name.as_deref().unwrap_or("value"), true));
        let (fields, mut mentions) = (kept.into_iter().map(field).collect(), HashMap::new());
        for id in roots.iter().chain(&reached) {
            Mentions::of(&function(id).body).calls.into_iter().for_each(|id| *mentions.entry(id).or_default() += 1);
        }
        let unit = Self {
            program,
            source,
            target,
            calls,
            names,
            function_names,
            typed_names,
            has_version: Box::new(|id| program.functions[id.0].typed.is_some()),
            fields,
            mentions,
            needed: RefCell::default(),
        };
        roots.iter().for_each(|&id| _ = unit.function_name(id));
        unit
    }

    /// Also notes that the function must be written.
    pub fn function_name(&self, id: FnId) -> &Ident {
        let needed = &mut *self.needed.borrow_mut();
        needed.functions.extend(needed.known.insert(id).then_some(id));
        &self.function_names[&id]
    }

    /// The arguments of a function's typed version.
    pub fn typed_arguments(&self, id: FnId) -> &'a [VarId] {
        self.program.functions[id.0].typed.as_ref().map_or(&[], |version| &version.arguments)
    }

    /// The constant for the line of `span`, and its column.
    fn place(&self, span: Span) -> TokenStream {
        self.needed.borrow_mut().lines.insert(span.line);
        let (line, column) = (line_name(span.line), Literal::u32_unsuffixed(span.column));
        quote!(#line, #column)
    }

    /// `call`, and then `method` for each of `places`.
    pub fn located(&self, call: TokenStream, method: &str, places: impl IntoIterator<Item = Span>) -> TokenStream {
        let (method, places) = (ident(method), places.into_iter().map(|span| self.place(span)));
        quote!(#call #(.#method(&#places))*)
    }

    /// `call` of a kernel, whose functions are at `spans`.
    pub fn located_among(&self, call: TokenStream, spans: &[Span]) -> TokenStream {
        let bare = |span: Span| Span::at(span.line, span.column);
        let mut chains: Vec<Vec<_>> = spans.iter().map(|&span| self.program.chain(span).map(bare).collect()).collect();
        let mut shared = Vec::new();
        while let Some(&last) = chains[0].last().filter(|&last| chains.iter().all(|chain| chain.last() == Some(last))) {
            chains.iter_mut().for_each(|chain| _ = chain.pop());
            shared.push(last);
        }
        let table = chains.iter().any(|chain| !chain.is_empty()).then(|| {
            let kernels = &mut self.needed.borrow_mut().kernels;
            let known = kernels.iter().rposition(|known| *known == chains);
            kernels.extend(known.is_none().then_some(chains));
            let name = kernel_name(known.unwrap_or(kernels.len() - 1));
            quote!(.among(#name))
        });
        self.located(quote!(#call #table), "at", shared.into_iter().rev())
    }

    /// The constants that `located` and `located_among` have named.
    pub fn constants(&self) -> TokenStream {
        let kernels =
            std::mem::take(&mut self.needed.borrow_mut().kernels).into_iter().enumerate().map(|(index, chains)| {
                let chain = |chain: Vec<Span>| {
                    let places = chain.into_iter().map(|span| self.place(span));
                    quote!(&[#((#places)),*])
                };
                let (name, chains) = (kernel_name(index), chains.into_iter().map(chain));
                quote!(const #name: rt::Places = &[#(#chains),*];)
            });
        let kernels: TokenStream = kernels.collect();
        let (mut files, names_functions) = (Vec::new(), may_read_diagnostics(self.program));
        let lines = std::mem::take(&mut self.needed.borrow_mut().lines).into_iter().map(|line| {
            let (name, text, indent) = (line_name(line), shown(self.source.line(line)), self.source.indent(line));
            let function = names_functions.then(|| self.program.function_line(line)).flatten().map(|(name, line)| {
                let line = Literal::u32_unsuffixed(line);
                quote!(.within(#name, #line))
            });
            let (file, line) = self.source.locate(line);
            let known = files.iter().position(|&known| known == file);
            files.extend(known.is_none().then_some(file));
            let file = file_name(known.unwrap_or(files.len() - 1));
            let [line, columns] = [line, indent].map(Literal::u32_unsuffixed);
            let indent = (indent > 0).then(|| quote!(.indented(#columns)));
            quote!(const #name: rt::Site = rt::Site::new(#file, #line, #text) #indent #function;)
        });
        let (lines, names): (TokenStream, _) = (lines.collect(), (0..files.len()).map(file_name));
        quote!(#(const #names: &str = #files;)* #lines #kernels)
    }
}

/// Whether the program may see `⎕DM`, which alone tells of the function that an error is in.
fn may_read_diagnostics(program: &Program) -> bool {
    let mut found = program.evaluates;
    for function in &program.functions {
        walk(&function.body, &mut |action| {
            found |= matches!(action.value(), Some(Value::Niladic(Niladic::DiagnosticMessage | Niladic::LastError)))
        });
    }
    found
}

fn line_name(line: u32) -> Ident {
    line.checked_sub(prelude::BEFORE_FIRST_LINE)
        .map_or(format_ident!("LINE_{line}"), |line| format_ident!("PRELUDE_{line}"))
}

fn file_name(index: usize) -> Ident {
    format_ident!("FILE_{}", index + 1)
}

fn kernel_name(index: usize) -> Ident {
    format_ident!("KERNEL_{}", index + 1)
}
