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
fn is_one_if(code: &TokenStream) -> bool {
    let trees: Vec<_> = code.clone().into_iter().collect();
    let is_word = |tree: &TokenTree, word: &str| matches!(tree, TokenTree::Ident(name) if name == word);
    let is_block = |tree: &TokenTree| matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    trees.first().is_some_and(|first| is_word(first, "if"))
        && trees.windows(2).all(|pair| !is_block(&pair[0]) || is_word(&pair[1], "else"))
}

impl Body<'_> {
    pub fn guard(&mut self, condition: &Atom, then: &[Step], otherwise: &[Step], span: Span) -> TokenStream {
        let condition = self.input(condition);
        let condition = self.checked(quote!(rt::holds(#condition)), span);
        let again = matches!(then.last(), Some(Step { action: Action::Repeat(_), .. })).then(|| quote!(continue;));
        match (self.block(then, false), self.block(otherwise, false)) {
            (then, otherwise) if otherwise.is_empty() => quote!(if #condition { #then #again }),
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

    /// A `loop`, or a `for` over the items of an array.
    pub fn repetition(&mut self, label: Label, over: Option<(VarId, &Atom)>, steps: &[Step]) -> TokenStream {
        let head = over.map_or(quote!(loop), |(item, items)| {
            let (items, item) = (self.input(items), self.name(item));
            quote!(for #item in rt::items(#items))
        });
        let (label, block) = self.labelled(label, steps);

        quote!(#label #head { #block })
    }

    /// Inside `:Trap`'s closure, a label outside it is returned as a number.
    pub fn leave(&self, label: Label) -> TokenStream {
        let (name, number) = (lifetime(label), Literal::usize_unsuffixed(label.0));
        if self.open_labels.contains(&label) { quote!(break #name;) } else { quote!(return Ok(#number);) }
    }

    /// The arms of a `match` on the number of the label that `steps` left to.
    pub fn exit_arms(&self, steps: &[Step]) -> TokenStream {
        let arm = |label: Label| {
            let (number, leave) = (Literal::usize_unsuffixed(label.0), self.leave(label));
            quote!(Some(#number) => { #leave })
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
            None => { #handler }
            #exits
            Some(_) => {}
        })
    }
}
