//! Where generated code goes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// A module, which people may read and commit.
    Module,
    /// An expression inside a macro's expansion.
    Inline,
    /// A module whose `run` fills the workspace of a prompt.
    Session,
}

impl Target {
    pub fn of_module(options: &apl_front::options::Options) -> Self {
        if options.interactive { Self::Session } else { Self::Module }
    }
}
