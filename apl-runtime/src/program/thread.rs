//! `&` and `⎕TSYNC`. Each thread has its own system variables, and copies of the outer names that it reads.

use crate::array::Slot;
use crate::base::Stream;
use crate::{Array, Context, Error, Function, Result, op};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::thread::JoinHandle;

/// A call that owns everything it reads. A monadic one ignores its left argument.
pub struct Task(Box<Work>);

type Work = dyn FnOnce(&Context, Array, Array) -> Result<Array> + Send;

/// `work` as a task.
pub fn task(work: impl FnOnce(&Context, Array, Array) -> Result<Array> + Send + 'static) -> Result<Task> {
    Ok(Task(Box::new(work)))
}

/// The task for a valence that the operand lacks.
pub fn no_task() -> Result<Task> {
    Err(super::dfn::wrong_valence())
}

/// The threads that one context has started and not yet waited for, each with its result and whether that is shy.
#[derive(Debug, Default)]
pub(crate) struct Threads {
    running: BTreeMap<i64, JoinHandle<(Result<Array>, bool)>>,
    /// Shared by all the threads of a program.
    last_number: Option<Arc<AtomicI64>>,
    is_spawned: bool,
}

fn joined<T>(handle: JoinHandle<T>) -> T {
    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl Drop for Threads {
    fn drop(&mut self) {
        while let Some((number, handle)) = self.running.pop_first() {
            match handle.join() {
                Ok((Err(error), _)) if !error.is_no_result() && !error.kind().is_closed_pipe() => {
                    // If this fails too, nowhere is left to say so.
                    let _ = Stream::Stderr.write(&format!("thread {number}: {error}\n"));
                }
                _ => {}
            }
        }
    }
}

/// `f&`, given what makes the monadic task and the dyadic one.
pub struct Spawn<M, D>(pub M, pub D);

impl<M: Fn() -> Result<Task>, D: Fn() -> Result<Task>> Function for Spawn<M, D> {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        start(cx, self.0()?, Array::NULL, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        start(cx, self.1()?, a, w)
    }
}

fn start(cx: &Context, task: Task, a: Array, w: Array) -> Result<Array> {
    let (a, w, mut threads) = (a.owned()?, w.owned()?, cx.threads.borrow_mut());
    let threads = threads.get_or_default::<Threads>();
    let counter = threads.last_number.get_or_insert_default().clone();
    let number = counter.fetch_add(1, Relaxed) + 1;
    let own = Context {
        settings: cx.settings.clone(),
        boxed: cx.boxed.clone(),
        is_muted: cx.is_muted.clone(),
        names: cx.workspace_if_any().map(|workspace| Slot::of(workspace.clone())).unwrap_or_default().into(),
        random: cx.random.borrow_mut().as_mut().map(crate::array::random::Generator::fork).into(),
        traps: Slot::of(cx.traps().for_thread()).into(),
        globals: cx.globals().clone().into(),
        threads: Slot::of(Threads { running: BTreeMap::new(), last_number: Some(counter), is_spawned: true }).into(),
        ..Context::new()
    };
    let handle = std::thread::Builder::new().spawn(move || (task.0(&own, a, w), own.shy.get()));
    threads.running.insert(number, handle.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?);
    cx.shy(Ok(Array::int(number)))
}

/// `⎕TSYNC`
#[derive(Clone, Copy, Debug)]
pub struct Wait;

impl Function for Wait {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        w.to_ints("the argument of ⎕TSYNC")?;
        if w.rank() > 0 {
            return op::Each(Self).monadic(cx, w);
        }
        let mut threads = cx.threads.borrow_mut();
        let threads = threads.get_or_default::<Threads>();
        match threads.running.remove(&w.to_int("a thread number")?) {
            Some(handle) => joined(handle).0,
            None if threads.is_spawned => Err(Error::nonce("⎕TSYNC of a thread that another started is not supported")),
            None => Err(Error::no_result()),
        }
    }
}

/// Waits for the first thread that is left, and gives its outcome.
pub(crate) fn wait_for_next(cx: &Context) -> Option<Result<Array>> {
    let (_, handle) = cx.threads.borrow_mut().get::<Threads>()?.running.pop_first()?;
    let (outcome, is_shy) = joined(handle);
    cx.shy.set(is_shy);
    Some(outcome)
}

impl Array {
    #[doc(hidden)]
    pub fn detached(&self) -> Result<Self> {
        self.clone().owned()
    }
}
