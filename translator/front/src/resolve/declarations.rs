//! What passes between Rust and an expression in a macro.

/// What Rust has declared about an APL expression inside a Rust function.
#[derive(Debug, Default)]
pub struct Declarations {
    /// The names that are functions.
    pub closures: Vec<String>,
    /// Names, and the text of their types.
    pub parameters: Vec<(String, String)>,
    /// The text of the result's type.
    pub result: Option<String>,
    /// The names whose last values go back to Rust.
    pub targets: Vec<String>,
    /// Whether any field of `self` that is assigned is one of those too.
    pub writes_fields: bool,
    /// Whether `self` is an argument, and not Rust's own.
    pub names_self: bool,
}

/// What an expression gives back to Rust's variables. Its result is then a strand of its value and theirs.
#[derive(Debug, Default)]
pub struct Writes {
    pub targets: Vec<String>,
    /// Whether it ends with an assignment, whose value is not wanted.
    pub lacks_value: bool,
    /// Whether it is only that assignment, and each new item follows from the items in the same place.
    pub is_itemwise: bool,
}
