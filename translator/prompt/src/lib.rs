//! The prompt of `apl2rs repl`. It knows the language only through [`Workspace`], so it builds without the runtime.

mod editor;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

/// What the prompt needs of the language.
pub trait Workspace {
    /// Runs `input` and prints its results, or gives the text of its error.
    fn enter(&self, input: &str) -> Result<(), String>;
    fn completions(&self, start: &str) -> Vec<String>;
    /// Whether more lines are needed to complete `input`.
    fn is_unfinished(input: &str) -> bool;
    /// The glyph for a key after a backtick.
    fn glyph(key: char) -> Option<char>;
    /// Asks what is running to stop. It is called from another thread.
    fn interrupt();
}

enum Line {
    Text(String),
    /// Ctrl-C, which drops what has been typed.
    Cancelled,
    End,
}

/// Takes input until it ends, after `start` has run. Piped input fails at its end if any of it failed.
pub fn run<W: Workspace + 'static>(
    workspace: &W,
    start: impl FnOnce() -> Result<(), String>,
    history: Option<&Path>,
) -> ExitCode {
    let outcome = if io::stdin().is_terminal() {
        ctrlc::set_handler(W::interrupt).map_err(io::Error::other).and_then(|()| {
            report(start());
            let mut editor = editor::Editor::new(workspace, history)?;
            converse(workspace, |is_continued| editor.line(is_continued)).map(|_| true)
        })
    } else {
        let has_started = report(start());
        converse(workspace, |_| piped_line()).map(|is_clean| is_clean && has_started)
    };
    match outcome {
        Ok(is_clean) => ExitCode::from(u8::from(!is_clean)),
        Err(error) => {
            report(Err(format!("apl2rs: cannot read the input: {error}")));
            ExitCode::from(2)
        }
    }
}

/// Says whether there was nothing to report.
fn report(outcome: Result<(), String>) -> bool {
    // With standard error closed there is nowhere to say more.
    outcome.inspect_err(|message| _ = writeln!(io::stderr(), "{message}")).is_ok()
}

fn piped_line() -> io::Result<Line> {
    let mut line = String::new();
    Ok(match io::stdin().read_line(&mut line)? {
        0 => Line::End,
        _ => Line::Text(line.trim_end_matches(['\r', '\n']).into()),
    })
}

/// Says whether every input succeeded.
fn converse<W: Workspace>(workspace: &W, mut read: impl FnMut(bool) -> io::Result<Line>) -> io::Result<bool> {
    let (mut lines, mut is_clean) = (Vec::new(), true);
    loop {
        match read(!lines.is_empty())? {
            Line::Text(line) if line.trim().eq_ignore_ascii_case(")off") => return Ok(is_clean),
            Line::Text(line) => {
                lines.push(line);
                let input = lines.join("\n");
                if !W::is_unfinished(&input) {
                    is_clean &= report(workspace.enter(&input));
                    lines.clear();
                }
            }
            Line::Cancelled => lines.clear(),
            // What is unfinished fails, and says why.
            Line::End => return Ok(report(workspace.enter(&lines.join("\n"))) && is_clean),
        }
    }
}
