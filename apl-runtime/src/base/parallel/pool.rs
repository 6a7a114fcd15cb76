//! The threads that share work: those of the rayon pool that the caller is in, or else the runtime's own.
//!
//! Rayon's global pool is never touched. To ask anything of it starts it, and then the host cannot set it up.

use rayon_core::{Scope, ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;

/// A process's pool, if threads could be made. A forked child has its parent's memory but none of its threads, so it
/// adds a pool of its own to the list.
struct Owned {
    process: u32,
    pool: OnceLock<Option<ThreadPool>>,
    next: OnceLock<Box<Owned>>,
}

fn own_pool() -> Option<&'static ThreadPool> {
    static FIRST: OnceLock<Box<Owned>> = OnceLock::new();
    let (process, mut link) = (std::process::id(), &FIRST);
    loop {
        let owned = link.get_or_init(|| Box::new(Owned { process, pool: OnceLock::new(), next: OnceLock::new() }));
        if owned.process == process {
            let build = || ThreadPoolBuilder::new().thread_name(|index| format!("apl-{index}")).build().ok();
            return owned.pool.get_or_init(build).as_ref();
        }
        link = &owned.next;
    }
}

fn is_in_a_pool() -> bool {
    rayon_core::current_thread_index().is_some()
}

pub(crate) fn threads() -> usize {
    if is_in_a_pool() {
        rayon_core::current_num_threads()
    } else {
        own_pool().map_or(1, ThreadPool::current_num_threads)
    }
}

/// Runs `work` here, and once for each other thread.
pub(super) fn on_each_thread<'a>(work: &'a (dyn Fn() + Sync)) {
    let spread = |scope: &Scope<'a>, threads: usize| {
        (1..threads).for_each(|_| scope.spawn(move |_| work()));
        work();
    };
    if is_in_a_pool() {
        rayon_core::in_place_scope(|scope| spread(scope, rayon_core::current_num_threads()));
    } else if let Some(pool) = own_pool() {
        pool.in_place_scope(|scope| spread(scope, pool.current_num_threads()));
    } else {
        work();
    }
}
