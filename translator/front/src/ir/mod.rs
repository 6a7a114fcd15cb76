//! The intermediate form: functions made of steps in evaluation order, over variables that are assigned once.
//!
//! Names, scopes and applied trains are gone. A function reads outer variables directly, and `facts::calls` finds
//! which. A name that can change is a cell; a function that is known only at run time is a `Fun::Parameter`.

mod atom;
mod ids;
mod kernel;
mod machine;
mod open;
mod print;
mod program;
mod signature;
mod step;
mod value;
mod visit;

pub use atom::{Atom, Fun, Operand};
pub use ids::{FnId, Label, VarId};
pub use kernel::{Consumer, Formula, Kernel};
pub use machine::{Access, Declined, Form, Forms, Input, Machine, Obstacle, Slot, Subject};
pub use open::{Boxed, BoxedBody, Deferred, Frame, Holder, Open, Reading, Writing};
pub use print::text;
pub use program::{Function, Program, Role, Storage};
pub use signature::{Signature, Type};
pub use step::{Action, Change, FunctionVersion, LoopVersion, Place, Selector, Step};
pub use value::{Producer, Table, Value};
pub use visit::{Mention, Mentions, exits, walk, walk_mut};
