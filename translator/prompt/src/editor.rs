//! Lines from a terminal, with history, completion and backtick input.

use crate::{Line, Workspace};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{
    Cmd, CompletionType, ConditionalEventHandler, Config, Context, Event, EventContext, EventHandler, KeyCode,
    KeyEvent, Modifiers, RepeatCount,
};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

const PROMPT: &str = "      ";
const CONTINUATION: &str = "    · ";
const HISTORY_LINES: usize = 2000;

pub struct Editor<'a, W: Workspace> {
    lines: rustyline::Editor<Names<'a, W>, FileHistory>,
    history: Option<&'a Path>,
}

impl<'a, W: Workspace + 'static> Editor<'a, W> {
    pub fn new(workspace: &'a W, history: Option<&'a Path>) -> io::Result<Self> {
        let config = Config::builder().max_history_size(HISTORY_LINES).map_err(io::Error::other)?;
        let config = config.auto_add_history(true).completion_type(CompletionType::List).build();
        let mut lines = rustyline::Editor::with_config(config).map_err(io::Error::other)?;
        let glyph = PendingGlyph::default();
        lines.set_helper(Some(Names { workspace, glyph: glyph.clone() }));
        lines.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(Backticks { table: W::glyph, glyph })));
        // There is none the first time, and a prompt works without one.
        let _ = history.map(|path| lines.load_history(path));
        Ok(Self { lines, history })
    }

    pub fn line(&mut self, is_continued: bool) -> io::Result<Line> {
        match self.lines.readline(if is_continued { CONTINUATION } else { PROMPT }) {
            Ok(line) => {
                // The line may be one that ends the process.
                let _ = self.history.map(|path| self.lines.append_history(path));
                Ok(Line::Text(line))
            }
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(io::Error::other(error)),
        }
    }
}

/// A glyph goes in as the completion of its backtick, since no other command leaves the cursor after a replacement.
type PendingGlyph = Arc<Mutex<Option<char>>>;

struct Backticks {
    table: fn(char) -> Option<char>,
    glyph: PendingGlyph,
}

impl ConditionalEventHandler for Backticks {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        let &KeyEvent(KeyCode::Char(key), Modifiers::NONE | Modifiers::SHIFT) = event.get(0)? else { return None };
        let glyph = (self.table)(key).filter(|_| context.line()[..context.pos()].ends_with('`'))?;
        *self.glyph.lock().ok()? = Some(glyph);
        Some(Cmd::Complete)
    }
}

struct Names<'a, W> {
    workspace: &'a W,
    glyph: PendingGlyph,
}

impl<W: Workspace> Completer for Names<'_, W> {
    type Candidate = String;

    fn complete(&self, line: &str, end: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        if let Some(glyph) = self.glyph.lock().ok().and_then(|mut pending| pending.take()) {
            return Ok((end - 1, vec![glyph.into()]));
        }
        let start = line[..end].trim_end_matches(|c: char| c.is_alphanumeric() || "_∆⍙⎕#.".contains(c)).len();
        Ok((start, self.workspace.completions(&line[start..end])))
    }
}

impl<W> rustyline::hint::Hinter for Names<'_, W> {
    type Hint = String;
}

impl<W> rustyline::highlight::Highlighter for Names<'_, W> {}

impl<W> rustyline::validate::Validator for Names<'_, W> {}

impl<W: Workspace> rustyline::Helper for Names<'_, W> {}
