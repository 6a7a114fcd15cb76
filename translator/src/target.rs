//! Where generated code goes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A module, which people may read and commit.
    Module,
    /// An expression inside a macro's expansion.
    Inline,
}
