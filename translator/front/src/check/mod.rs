//! Mistakes in the user's program that facts reveal, and the verifier, which finds mistakes in the translator's.

mod failures;
mod matrices;
mod state;
mod threads;
mod verify;

pub use failures::failures;
pub use matrices::nested_as_matrices;
pub use state::dropped_writes;
pub use threads::threads;
pub use verify::verify;
