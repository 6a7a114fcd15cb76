//! The calls that are under way, and their open locals.
//!
//! Each name has a stack of the locals that hide it. Which of those a lookup sees depends on its namespace and [`Sight`].

use super::entry::Entry;
use super::lookup::Sight;
use super::paths::space_named;
use super::space::Ref;
use crate::array::ambivalent;
use crate::prim::mixed::functions;
use crate::{Array, Context, Error, Function, Result};
use apl_language::is_name;
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Frame {
    /// Tells it from every other, and is 0 for the top level.
    serial: i64,
    pub name: Cow<'static, str>,
    /// For a dfn, the serial number of the frame that it is written in.
    outer: Option<i64>,
    pub home: Ref,
    pub caller: Ref,
    pub line: i64,
    names: Vec<String>,
    /// Where `⎕CS` or `:With` has taken it. Its locals go there with it.
    visiting: Option<Ref>,
    /// What each open `:With` goes back to.
    withs: Vec<Ref>,
}

#[derive(Clone)]
struct Local {
    frame: usize,
    entry: Entry,
}

#[derive(Clone)]
pub(super) struct Frames {
    pub stack: Vec<Frame>,
    locals: HashMap<String, Vec<Local>>,
    last_serial: i64,
    /// What the system function that is about to be called sees.
    sight: Sight,
    /// The target of a branch in `⍎`, until the function that called it takes the branch.
    branch: Option<Array>,
}

impl Frame {
    fn new(serial: i64, name: Cow<'static, str>, outer: Option<i64>, home: Ref, caller: Ref) -> Self {
        Self { serial, name, outer, home, caller, line: 0, names: Vec::new(), visiting: None, withs: Vec::new() }
    }
}

impl Frames {
    pub fn new(root: &Ref) -> Self {
        let stack = vec![Frame::new(0, "".into(), None, root.clone(), root.clone())];
        Self { stack, locals: HashMap::new(), last_serial: 0, sight: Sight::Dynamic, branch: None }
    }

    fn position(&self, serial: i64) -> Option<usize> {
        self.stack.binary_search_by_key(&serial, |frame| frame.serial).ok()
    }

    fn top(&mut self) -> &mut Frame {
        let last = self.stack.len() - 1;
        &mut self.stack[last]
    }

    fn sees(&self, local: &Local, name: &str, space: &Ref, sight: Sight) -> bool {
        let frame = &self.stack[local.frame];
        if name.starts_with(['⍺', '⍵', '∇']) {
            return sight == Sight::Lexical(frame.serial);
        }
        let is_here = [&frame.home].into_iter().chain(&frame.visiting).any(|own| Arc::ptr_eq(own, space));
        let (Some(_), Sight::Lexical(innermost)) = (frame.outer, sight) else { return is_here };
        let outer = |&serial: &i64| self.stack[self.position(serial)?].outer;
        is_here && std::iter::successors(Some(innermost), outer).any(|serial| serial == frame.serial)
    }

    /// The local that hides `name` in `space`, if any does.
    pub fn local(&mut self, name: &str, space: &Ref, sight: Sight) -> Option<&mut Entry> {
        let at = self.locals.get(name)?.iter().rposition(|local| self.sees(local, name, space, sight))?;
        Some(&mut self.locals.get_mut(name)?[at].entry)
    }

    pub fn local_names(&self) -> impl Iterator<Item = &String> {
        self.locals.keys()
    }

    /// The local `name` of the frame at `position`, which is made if it has none.
    fn declare(&mut self, position: usize, name: &str) -> &mut Entry {
        let locals = self.locals.entry(name.into()).or_default();
        let at = locals.partition_point(|local| local.frame < position);
        if locals.get(at).is_none_or(|local| local.frame != position) {
            locals.insert(at, Local { frame: position, entry: Entry::default() });
            self.stack[position].names.push(name.into());
        }
        &mut locals[at].entry
    }

    /// The same for a dfn's frame, unless its call has ended.
    pub fn own(&mut self, serial: i64, name: &str) -> Option<&mut Entry> {
        self.position(serial).filter(|&position| position > 0).map(|position| self.declare(position, name))
    }

    /// Notes that the innermost call has moved to `space`.
    pub fn move_to(&mut self, space: &Ref) {
        self.top().visiting = Some(space.clone());
    }

    /// Makes `name` a local of the innermost call, and says whether there is one.
    pub fn shadow(&mut self, name: &str, entry: Entry) -> bool {
        let top = self.stack.len() - 1;
        (top > 0).then(|| *self.declare(top, name) = entry).is_some()
    }
}

/// Ends a call's frame when it is dropped.
pub struct FrameGuard<'a>(&'a Context);

impl Drop for FrameGuard<'_> {
    fn drop(&mut self) {
        let mut workspace = self.0.workspace();
        let Frames { stack, locals, .. } = &mut workspace.frames;
        let Some(frame) = stack.pop() else { return };
        let ended: Vec<_> = frame.names.iter().filter_map(|name| locals.get_mut(name)?.pop()).collect();
        drop(workspace);
        self.0.switch(frame.home);
        drop(ended);
    }
}

fn open<'a>(cx: &'a Context, name: Cow<'static, str>, outer: Option<i64>, locals: &[&str]) -> (Array, FrameGuard<'a>) {
    let workspace = &mut *cx.workspace();
    let (home, frames) = (workspace.here.clone(), &mut workspace.frames);
    let caller = workspace.called_from.take().unwrap_or_else(|| home.clone());
    frames.last_serial += 1;
    frames.stack.push(Frame::new(frames.last_serial, name, outer, home, caller));
    locals.iter().for_each(|name| _ = frames.declare(frames.stack.len() - 1, name));
    (Array::int(frames.last_serial), FrameGuard(cx))
}

/// Starts a tradfn's frame, and gives its serial number.
pub fn tradfn_frame<'a>(
    cx: &'a Context,
    name: impl Into<Cow<'static, str>>,
    locals: &[&str],
) -> (Array, FrameGuard<'a>) {
    open(cx, name.into(), None, locals)
}

/// The same for a dfn that is written in the frame `outer`.
pub fn dfn_frame(cx: &Context, name: impl Into<Cow<'static, str>>, outer: Array) -> (Array, FrameGuard<'_>) {
    open(cx, name.into(), Some(outer.as_int().unwrap_or(0)), &[])
}

/// A system function that takes names, and the frame of the dfn that it is written in.
#[derive(Clone, Debug)]
pub struct Seeing<F>(pub F, pub Array);

impl<F: Function> Function for Seeing<F> {
    ambivalent!(|self, cx, a, w| self.with_options(cx, &[], a, w));

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        cx.workspace().frames.sight = Sight::of_frame(&self.1);
        let outcome = if options.is_empty() { self.0.call(cx, a, w) } else { self.0.with_options(cx, options, a, w) };
        cx.take_sight();
        outcome
    }
}

impl Context {
    /// What [`Seeing`] has set. A system function takes it before it runs any other code.
    pub(crate) fn take_sight(&self) -> Sight {
        std::mem::take(&mut self.workspace().frames.sight)
    }

    /// Makes current the namespace that the top level last chose with `⎕CS`.
    #[cfg(feature = "eval")]
    pub(crate) fn return_to_top(&self) {
        let mut workspace = self.workspace();
        let top = workspace.frames.top();
        top.visiting = std::mem::take(&mut top.withs).into_iter().next().or(top.visiting.take());
        let space = top.visiting.clone().unwrap_or_else(|| top.home.clone());
        drop(workspace);
        self.switch(space);
    }

    #[cfg(feature = "eval")]
    pub(crate) fn replace_branch(&self, target: Option<Array>) -> Option<Array> {
        std::mem::replace(&mut self.workspace().frames.branch, target)
    }
}

/// Where the `⍎` just before has branched to, or else `⍬`.
pub fn pending_branch(cx: &Context) -> Result<Array> {
    Ok(cx.workspace().frames.branch.take().unwrap_or_else(Array::zilde))
}

functions! {
    /// Records the line that the innermost call has reached.
    Line {
        monadic: |cx, w| w.to_int("a line number").map(|line| cx.workspace().frames.top().line = line).map(|()| w),
    }
    /// `:With`
    With {
        monadic: |cx, w| {
            let space = space_named(cx, &w, Sight::Dynamic)?;
            let back = cx.switch(space.clone());
            let frames = &mut cx.workspace().frames;
            frames.move_to(&space);
            frames.top().withs.push(back);
            Ok(w)
        },
    }
    /// Ends each `:With` of the innermost call, until so many are left.
    Unwind {
        monadic: |cx, w| {
            let depth = w.to_int("a depth")? as usize;
            let mut workspace = cx.workspace();
            if let Some(back) = workspace.frames.top().withs.get(depth).cloned() {
                workspace.frames.top().withs.truncate(depth);
                workspace.frames.move_to(&back);
                drop(workspace);
                cx.switch(back);
            }
            Ok(w)
        },
    }
    /// `⎕SHADOW`
    Shadow { monadic: shadow }
}

fn shadow(cx: &Context, w: Array) -> Result<Array> {
    let listed = super::paths::names_in(&w, "⎕SHADOW")?;
    let names: Vec<_> = listed.iter().flat_map(|names| names.split_whitespace()).collect();
    match names.iter().find(|name| !is_name(name)) {
        Some(name) if name.starts_with('⎕') => {
            return Err(Error::nonce(format!("⎕SHADOW of {name} is not supported")));
        }
        Some(name) => return Err(Error::domain(format!("⎕SHADOW needs names, and `{name}` is not one"))),
        None => names.iter().for_each(|name| _ = cx.workspace().frames.shadow(name, Entry::default())),
    }
    cx.shy(Array::filled(&[names.len()], &true.into()))
}
