//! The state of one running APL program.

use crate::base::Stream;
use crate::{Array, Error, Result};
use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::{Arc, Mutex};

/// The system variables that dfns and tradfns localise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    /// `⎕IO`
    pub(crate) origin: i64,
    /// Whichever of `⎕CT` and `⎕DCT` is in force, and the other.
    pub(crate) tolerance: f64,
    pub(crate) idle_tolerance: f64,
    /// Whether `⎕FR` is 1287.
    pub(crate) is_decimal: bool,
    /// `⎕PP`
    pub(crate) precision: usize,
    /// `⎕PW`, once the program has set it.
    pub(crate) width: Option<usize>,
    /// `⎕DIV`
    pub(crate) zero_division_is_zero: bool,
    /// `⎕ML`
    pub(crate) migration: u8,
    /// Whether the program has set that.
    pub(crate) has_chosen_migration: bool,
    /// `⎕WX`, which changes nothing without a GUI.
    pub(crate) exposure: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            origin: 1,
            tolerance: 1e-14,
            idle_tolerance: 1e-28,
            is_decimal: false,
            precision: 10,
            width: None,
            zero_division_is_zero: false,
            migration: 1,
            has_chosen_migration: false,
            exposure: 3,
        }
    }
}

/// The state of one running APL program. Every function takes it, so that nothing lives in a global.
#[derive(Debug, Default)]
pub struct Context {
    pub(crate) settings: Cell<Settings>,
    /// Whether `]box on` is in force.
    pub(crate) boxed: Cell<bool>,
    /// Whether what it prints is dropped.
    pub(crate) is_muted: Cell<bool>,
    /// Made on first use, so that a program without `?` does not pay for seeding.
    pub(crate) random: RefCell<Option<super::random::Generator>>,
    /// What `⎕EN` and `⎕DM` describe.
    pub(crate) last_error: RefCell<Option<Error>>,
    /// What `⎕DMX` describes, which lasts only as long as the code that trapped it.
    pub(crate) handled_error: RefCell<Option<Error>>,
    /// The traps that are set.
    pub(crate) traps: RefCell<Slot>,
    pub(crate) depth: Cell<u32>,
    pub(crate) stack_room: Cell<super::recursion::StackRoom>,
    pub(crate) shy: Cell<bool>,
    /// Calls left before scalar versions are tried again.
    pub(crate) scalar_pause: Cell<u32>,
    /// The threads that it has started.
    pub(crate) threads: RefCell<Slot>,
    /// Its namespaces and frames. Only a program with open names has any.
    pub(crate) names: RefCell<Slot>,
    /// What all the threads of the program share.
    pub(crate) globals: OnceCell<Arc<Mutex<Slot>>>,
}

/// State whose type a higher layer defines. It is made on first use, so that a short call has nothing to drop.
#[derive(Debug, Default)]
pub(crate) struct Slot(Option<Box<dyn Any + Send>>);

impl Slot {
    pub fn of(state: impl Any + Send) -> Self {
        Self(Some(Box::new(state)))
    }

    #[inline]
    pub fn get<T: Any>(&mut self) -> Option<&mut T> {
        self.0.as_mut()?.downcast_mut()
    }

    #[inline]
    pub fn get_or_default<T: Any + Send + Default>(&mut self) -> &mut T {
        self.0.get_or_insert_with(|| Box::<T>::default()).downcast_mut().expect("a slot holds one type")
    }
}

impl Context {
    /// A context with Dyalog's default system variables.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Marks a result as shy.
    #[inline]
    pub fn shy(&self, outcome: Result<Array>) -> Result<Array> {
        self.shy.set(true);
        outcome
    }

    /// Marks the result of a function that is sometimes shy as one to print.
    #[inline]
    pub fn not_shy(&self, outcome: Result<Array>) -> Result<Array> {
        self.shy.set(false);
        outcome
    }

    pub(crate) fn write(&self, stream: Stream, text: &str) -> Result<()> {
        if self.is_muted.get() { Ok(()) } else { stream.write(text) }
    }

    pub(crate) fn globals(&self) -> &Arc<Mutex<Slot>> {
        self.globals.get_or_init(Arc::default)
    }

    #[inline]
    pub(crate) fn settings(&self) -> Settings {
        self.settings.get()
    }

    #[inline]
    pub(crate) fn origin(&self) -> i64 {
        self.settings().origin
    }

    #[inline]
    pub(crate) fn tolerance(&self) -> f64 {
        self.settings().tolerance
    }
}
