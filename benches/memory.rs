//! Measures the memory that arrays hold, by counting what the allocator hands out.

use apl::{Array, Error, apl};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.fetch_add(layout.size(), Relaxed);
        // SAFETY: as the caller promises.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(start, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

type Row = (&'static str, fn(&Array) -> Result<Array, Error>);

/// Each makes its array from three million integers below a million.
const ROWS: [Row; 5] = [
    ("Booleans", |numbers| apl!("5E5<1E6↑numbers")),
    ("Integers below 100", |numbers| apl!("100|1E6↑numbers")),
    ("Characters below U+0100", |_| apl!("1E6⍴'text'")),
    ("Vectors of three integers", |numbers| apl!("↓1E6 3⍴numbers")),
    ("Vectors of three floats", |numbers| apl!("↓1E6 3⍴numbers")),
];

/// A process for each row keeps memory that was freed for reuse out of the others' counts.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Some((name, make)) = ROWS.into_iter().find(|row| std::env::args().any(|argument| argument == row.0)) else {
        println!("| A million | KB |\n|---|--:|");
        return ROWS.iter().try_for_each(|row| {
            let status = std::process::Command::new(std::env::current_exe()?).arg(row.0).status()?;
            if status.success() { Ok(()) } else { Err(format!("{}: {status}", row.0).into()) }
        });
    };
    let integers = (0..3_000_000).map(|index: i64| index * 7919 % 1_000_000);
    let numbers = match name.ends_with("floats") {
        true => apl!("items", items = integers.map(|item| item as f64 + 0.5).collect::<Vec<_>>())?,
        false => apl!("items", items = integers.collect::<Vec<_>>())?,
    };
    let before = HELD.load(Relaxed);
    let array = make(&numbers)?;
    assert_eq!(array.len(), 1_000_000);
    println!("| {name} | {} |", (HELD.load(Relaxed) - before).div_ceil(1000));
    Ok(())
}
