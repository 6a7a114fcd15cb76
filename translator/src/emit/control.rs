//! Conditions, loops, labelled blocks and `:Trap`.

use super::body::Body;
use apl_front::ir::{Action, Atom, Label, Step, VarId, exits};
use apl_front::source::Span;
use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};
use quote::quote;

pub(super) fn lifetime(label: Label) -> syn::Lifetime {
    syn::Lifetime::new(&format!("'block_{}", label.0), proc_macro2::Span::call_site())
}

/// Whether `code` is an `if`, with any `else`s, and nothing more.
pub(super) fn is_one_if(code: &TokenStream) -> bool {
    let trees: Vec<_> = code.clone().into_iter().collect();
    let is_word = |tree: &TokenTree, word: &str| matches!(tree, TokenTree::Ident(name) if name == word);
    let is_block = |tree: &TokenTree| matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    trees.first().is_some_and(|first| is_word(first, "if"))
        && trees.windows(2).all(|pair| !is_block(&pair[0]) || is_word(&pair[1], "else"))
}

/// What a `:For` goes through.
pub(super) struct Turns {
    pub item: VarId,
    /// An `rt::Turns`.
    pub turns: TokenStream,
    pub counts: bool,
}

impl Body<'_> {
    pub fn guard(&mut self, condition: &Atom, then: &[Step], otherwise: &[Step], span: Span) -> TokenStream {
        let condition = self.input(condition);
        let condition = self.checked(quote!(rt::holds(#condition)), span);

        match (self.block(then, false), self.block(otherwise, false)) {
            (then, otherwise) if otherwise.is_empty() => quote!(if #condition { #then }),
            (then, otherwise) if then.is_empty() => quote!(if !#condition { #otherwise }),
            (then, otherwise) if is_one_if(&otherwise) => quote!(if #condition { #then } else #otherwise),
            (then, otherwise) => quote!(if #condition { #then } else { #otherwise }),
        }
    }

    /// The label, if anything leaves to it, and the block.
    fn labelled(&mut self, label: Label, steps: &[Step]) -> (Option<TokenStream>, TokenStream) {
        let name = exits(steps).contains(&label).then(|| lifetime(label));
        self.open_labels.push(label);
        let block = self.block(steps, false);
        self.open_labels.pop();
        (name.map(|name| quote!(#name:)), block)
    }

    pub fn labelled_block(&mut self, label: Label, steps: &[Step]) -> TokenStream {
        match self.labelled(label, steps) {
            (None, block) => block,
            (label, block) => quote!(#label { #block }),
        }
    }

    /// A `loop`, or a `for`.
    pub fn repetition(&mut self, label: Label, over: Option<Turns>, mut steps: &[Step]) -> TokenStream {
        let version = match steps.first().map(|step| &step.action) {
            Some(Action::Versioned(version)) => steps.split_off_first().and(Some(version)),
            _ => None,
        };
        let item = over.as_ref().map(|over| self.name(over.item));
        let (start, head, first) = match (version, over) {
            (None, None) => (quote!(), quote!(loop), quote!()),
            (None, Some(Turns { turns, .. })) => (quote!(), quote!(for #item in #turns), quote!()),
            (Some(version), None) => {
                let (start, run) = self.versioned(version, None);
                (start, quote!(loop), run)
            }
            (Some(version), Some(Turns { turns, counts, .. })) => {
                let name = self.spare_name("turns");
                let (start, run) = self.versioned(version, Some((&name, counts)));
                (
                    quote!(#start let mut #name = #turns;),
                    quote!(loop),
                    quote!(#run let Some(#item) = #name.next() else { break };),
                )
            }
        };
        // Leaving a block that ends the body goes on to the next turn.
        let (mut is_named, mut flat) = (exits(steps).contains(&label), steps.to_vec());
        if let Some(Step { action: Action::Block(turn, body), .. }) = steps.last() {
            is_named |= exits(body).contains(turn);
            self.turns.insert(*turn, label);
            flat.splice(steps.len() - 1.., body.iter().cloned());
        }
        let (name, block) = (is_named.then(|| lifetime(label)).into_iter(), self.labelled(label, &flat).1);
        quote!(#start #(#name:)* #head { #first #block })
    }

    /// Inside `:Trap`'s closure, a label outside it is returned as a number.
    pub fn leave(&self, label: Label) -> TokenStream {
        let target = self.turns.get(&label).copied().unwrap_or(label);
        let (name, number) = (lifetime(target), Literal::usize_unsuffixed(label.0));
        match self.open_labels.contains(&target) {
            true if target == label => quote!(break #name;),
            true => quote!(continue #name;),
            false => quote!(return Ok(#number);),
        }
    }

    /// The arms of a `match` on the number of the label that `steps` left to.
    fn exit_arms(&self, steps: &[Step]) -> TokenStream {
        let arm = |label: Label| {
            let (number, leave) = (Literal::usize_unsuffixed(label.0), self.leave(label));
            quote!(Ok(#number) => { #leave })
        };
        exits(steps).into_iter().map(arm).collect()
    }

    /// An error guard, as an expression that gives the dfn's outcome.
    pub fn trap(&mut self, events: &Atom, body: &[Step], handler: &[Step], span: Span) -> TokenStream {
        let events = self.input(events);
        let trap = self.checked(quote!(rt::trap(#events)), span);
        let (body, handler) = (self.block(body, true), self.block(handler, true));
        quote!(match #trap.attempt(cx, || { #body }) {
            Some(outcome) => outcome,
            None => { #handler }
        })
    }

    pub fn attempt(&mut self, events: &Atom, body: &[Step], handler: &[Step], span: Span) -> TokenStream {
        let events = self.input(events);
        let trap = self.checked(quote!(rt::trap(#events)), span);
        let exits = self.exit_arms(body);
        let outer = std::mem::take(&mut self.open_labels);
        let body = self.block(body, false);
        self.open_labels = outer;
        let handler = self.block(handler, false);
        quote!(match #trap.attempt_block(cx, || { #body Ok(0) })? {
            Err(_handled) => { #handler }
            #exits
            Ok(_) => {}
        })
    }
}
