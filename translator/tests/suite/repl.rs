//! `apl2rs repl`, through a pipe and in a pseudo-terminal.

use crate::support::{apl2rs, printed};

#[test]
#[ignore = "slow"]
fn piped_input_prints_only_results() {
    let input = "x←2 3\nsq←{\n⍵×⍵\n}\n∇r←Sum v\nr←+/v\n∇\nSum sq x\n:If 1\n'yes'\n:End\n)fns\n)vars\n]box on\nx x\n)clear\n)vars\n)off\n'never'\n";
    assert_eq!(printed(&["repl"], input), "13\nyes\nSum  sq\nx\n┌───┬───┐\n│2 3│2 3│\n└───┴───┘\n");
}

#[test]
#[ignore = "slow"]
fn an_error_leaves_the_workspace_as_it_was() {
    let outcome = apl2rs(&["repl"], "x←1\n:Namespace n\n÷0\n:EndNamespace\n)what\nx,⎕EN\n{\n");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), "1 11\n"));
    for error in ["DOMAIN ERROR", "`)what` is not one of", "`{` is never closed"] {
        assert!(outcome.stderr.contains(error), "{}", outcome.stderr);
    }
}

fn program() -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.apl");
    std::fs::write(&path, "rate←2\nscaled←{rate×⍵}\nspin←{∇⍵}\n'loaded'\n").unwrap();
    (folder, path.to_str().unwrap().into())
}

#[test]
#[ignore = "slow"]
fn a_file_is_compiled_and_its_names_stay_open() {
    let (_folder, path) = program();
    assert_eq!(printed(&["repl", &path], "scaled 1\nrate←5\nscaled 1\nscaled\n"), "loaded\n2\n5\n{rate×⍵}\n");
}

#[cfg(unix)]
#[test]
#[ignore = "slow"]
fn a_terminal_has_editing_and_interrupts() {
    const PATIENCE_MILLISECONDS: u64 = 60_000;
    let ((_folder, path), mut command) = (program(), crate::support::command());
    // This does any building.
    printed(&["repl", &path], "");
    command.args(["repl", &path]).env("TERM", "xterm").env("LANG", "C.UTF-8");
    let mut terminal = rexpect::session::spawn_command(command, Some(PATIENCE_MILLISECONDS)).unwrap();
    terminal.exp_string("loaded").unwrap();
    // The editor asks for bracketed paste each time that it starts to read.
    let mut typing = |keys: &str, reply: &str, is_at_prompt: bool| {
        is_at_prompt.then(|| terminal.exp_string("\x1b[?2004h").unwrap());
        terminal.send(keys).and_then(|_| terminal.flush()).unwrap();
        terminal.exp_string(reply).unwrap();
    };
    typing("+/`i100\r", "5050", true);
    typing("sca\t 2100\r", "4200", true);
    typing("\x1b[A\x7f1\r", "4202", true);
    typing("f`[{\r", "\n", true);
    typing("`w+7000}\r", "\n", true);
    for endless in ["spin 0", "{∇⍵}0", "(1∘+)⍣≡0", "⎕DL 1000"] {
        typing(&format!("400+44 ⋄ {endless}\r"), "444", true);
        typing("\x03", "INTERRUPT", false);
    }
    typing("abandoned\x03", "\n", true);
    typing("f rate\r", "7002", true);
    typing(")off\r", "\n", true);
    terminal.exp_eof().unwrap();
}
