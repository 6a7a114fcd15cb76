//! A loop's typed version, and the statement that runs it.

use super::types::{group, rust_type, tuple};
use super::version::Version;
use crate::emit::body::Body;
use crate::lowering::{Gives, Lowering};
use apl_front::ir::{
    Access, Action, Change, Form, Input, LoopVersion, Machine, Mentions, Place, Slot, Step, Storage, VarId, walk,
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::collections::BTreeSet;

/// The `rt::Turns` of a `:For`, and whether it counts.
type Turns<'a> = Option<(&'a Ident, bool)>;

impl Body<'_> {
    /// What comes before the loop, and the statement for its head.
    pub fn versioned(&mut self, version: &LoopVersion, turns: Turns<'_>) -> (TokenStream, TokenStream) {
        let (name, pace) = (self.spare_name("typed_turns"), self.spare_name("pace"));
        let function =
            Version::new(self.unit, self.id, &version.steps, &version.forms).loop_function(&name, version, turns);
        let inputs = version.inputs.iter().map(|input| match (self.storage(input.outer), self.name(input.outer)) {
            (Storage::Local, name) if input.access >= Access::Changed => quote!(&mut #name),
            _ => self.lent(input.outer),
        });
        let inputs = group(turns.map(|(turns, _)| quote!(&mut #turns)).into_iter().chain(inputs));
        let run = match is_generic(version) {
            true => quote!(#pace.run(cx, #inputs, #name, #name);),
            false => quote!(#pace.run_settled(cx, #inputs, #name);),
        };
        (quote!(#function let mut #pace = rt::Pace::default();), run)
    }
}

/// Whether floats might succeed where integers give up.
fn is_generic(version: &LoopVersion) -> bool {
    let has_either = |form: &Form| match form {
        Form::Scalar(item) => *item == Machine::Either,
        Form::Strand(items) | Form::Enclosed(items) => items.contains(&Machine::Either),
        Form::Array => false,
    };
    let mut is_generic = version.forms.values().any(has_either);
    walk(&version.steps, &mut |action| {
        is_generic |= matches!(action, Action::Update { change: Change::IndexedModified(..), .. })
            || !Mentions::of_action(action).calls.is_empty()
    });
    is_generic
}

/// The pieces of a loop's version that its inputs give rise to.
#[derive(Default)]
struct Pieces {
    names: Vec<TokenStream>,
    types: Vec<TokenStream>,
    starts: TokenStream,
    /// The variables that go from one turn to the next, and their first values.
    state: Vec<(Ident, TokenStream)>,
    commits: TokenStream,
    ends: TokenStream,
}

impl Version<'_> {
    fn loop_function(&mut self, name: &Ident, version: &LoopVersion, turns: Turns<'_>) -> TokenStream {
        let (mut pieces, mut next_item) = (Pieces::default(), TokenStream::new());
        if let Some((item, (_, counts))) = version.item.zip(turns) {
            let (turns, next) = (self.body.spare_name("turns"), self.body.spare_name("next"));
            let place = quote!(cx.next_place(#turns, &mut #next)?);
            let (name, value) = (
                self.name(item),
                if counts { quote!(cx.counted(#turns, &mut #next)?) } else { self.nth(item, &place) },
            );
            next_item = quote!(let #name = #value;);
            pieces.names.push(quote!(#turns));
            pieces.types.push(quote!(&mut rt::Turns));
            pieces.ends.extend(quote!(#turns.next = #next;));
            pieces.state.push((next, quote!(#turns.next)));
        }
        version.inputs.iter().for_each(|input| self.loop_input(input, &version.steps, &mut pieces));
        let Pieces { names, types, starts, state, commits, ends } = pieces;
        let (names, types, code) = (group(names), group(types), self.block(&version.steps, false));
        let (variables, firsts) =
            (tuple(state.iter().map(|(name, _)| quote!(#name))), tuple(state.iter().map(|first| first.1.clone())));
        let pattern = tuple(state.iter().map(|(name, _)| quote!(mut #name)));
        quote! {
            #[inline(never)]
            #[allow(unused, clippy::all)]
            fn #name<N: rt::Number>(cx: rt::Call<'_, N>, #names: &mut #types) -> Option<()> {
                let cx = &cx.machine();
                #starts
                let #variables = cx.repeat(#firsts, |cx, #pattern| {
                    #next_item
                    #code
                    cx.done(())?;
                    #commits
                    Some(#variables)
                })?;
                #ends
                Some(())
            }
        }
    }

    /// The rank that every look-up in `array` needs, and whether `steps` use it for nothing else.
    fn rank_of_lookups(&self, array: VarId, steps: &[Step]) -> Option<(Literal, bool)> {
        let (mut ranks, mut other_reads, lowerer) =
            (BTreeSet::new(), self.body.uses.get(&array).copied()?, self.lowerer);
        walk(steps, &mut |action| {
            let (looked_into, rank) = match action {
                Action::Update { place: Place::Cell(cell), change, value } => {
                    let Some(assignment) = lowerer.assignment(change, value) else { return };
                    (Some(*cell), Some(assignment.places[0].len()))
                }
                Action::Let(var, value) => {
                    match (lowerer.value(value), lowerer.slot(Slot::Var(*var)) != Some(Form::Array)) {
                        (Some((Lowering::Items { array, places, .. }, gives)), is_typed)
                            if is_typed || matches!(gives, Gives::Any) =>
                        {
                            (array.var(), Some(places[0].len()))
                        }
                        (Some((Lowering::Row(matrix, _), _)), true) => (matrix.var(), Some(2)),
                        (Some((Lowering::Tally(array), _)), _) => (array.var(), None),
                        _ => return,
                    }
                }
                _ => return,
            };
            if looked_into == Some(array) {
                ranks.extend(rank);
                other_reads -= 1;
            }
        });
        ranks.first().filter(|_| ranks.len() == 1).map(|&rank| (Literal::usize_unsuffixed(rank), other_reads == 0))
    }

    fn loop_input(&mut self, &Input { outer, inner, access }: &Input, steps: &[Step], pieces: &mut Pieces) {
        let (storage, form) = (self.unit.program.storage(outer), self.form(inner));
        let (name, rust) = (self.name(inner), rust_type(&form));
        let home = self.body.spare_name(&format!("{name}_home"));
        pieces.names.push(quote!(#home));
        pieces.types.push(match storage {
            Storage::Cell => quote!(&rt::Variable),
            Storage::Host => quote!(&rt::Argument<'_>),
            _ if access >= Access::Changed => quote!(&mut Array),
            _ => quote!(&Array),
        });
        let array = if matches!(storage, Storage::Cell | Storage::Host) {
            quote!(&*#home.lent().ok()?)
        } else {
            quote!(*#home)
        };
        match (access, form) {
            (Access::PassedOn, _) => _ = self.passed_on.insert(inner, home),
            (Access::Read, Form::Array) => {
                self.body.borrowed.insert(inner);
                pieces.starts.extend(quote!(let #name: &Array = #array;));
                if let Some((rank, _)) = self.rank_of_lookups(inner, steps) {
                    let table = self.body.spare_name(&format!("{name}_items"));
                    pieces.starts.extend(quote!(let #table = rt::Table::<#rank>::of(#name)?;));
                    self.tables.insert(inner, table);
                }
            }
            (Access::Read, _) => pieces.starts.extend(quote!(let #name: #rust = cx.unboxed(#array)?;)),
            (_, Form::Array) => {
                self.working.insert(inner);
                pieces.starts.extend(quote!(let mut #name = rt::Working::of(#home)?;));
                if let Some((rank, true)) = self.rank_of_lookups(inner, steps) {
                    pieces.starts.extend(quote!(let mut #name = #name.pinned::<#rank>()?;));
                    self.tables.insert(inner, name.clone());
                }
                pieces.commits.extend(if access == Access::Changed {
                    quote!(#name.commit();)
                } else {
                    quote!(#name.commit_whole();)
                });
            }
            _ => {
                pieces.ends.extend(quote!(cx.save(#home, #name);));
                pieces.state.push((name, quote!(cx.fetch::<#rust>(#home)?)));
            }
        }
    }
}
