//! Ctrl-C in a compiled program.

use apl_translator::{Options, Source, module_text};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

const SIGINT: i32 = 2;

fn module(code: &str) -> String {
    module_text(&Source::new("case", code), &Options::default()).unwrap().code
}

#[test]
fn only_a_trap_that_may_be_for_an_interrupt_adds_checks() {
    let checks = |code| module(code).matches("check_interrupt").count();
    assert_eq!(checks("f←{0::0 ⋄ {⍵+1}⍣1000⊢⍵}"), 0);
    assert_eq!(checks("f←{⍺↓0::0 ⋄ {⍵+1}⍣≡⍵}"), 0);
    assert!(checks("f←{⍺↓1000::0 ⋄ {⍵+1}⍣≡⍵}") > 0);
}

#[test]
fn ctrl_c_is_an_event_only_under_a_trap_in_a_whole_program() {
    let spin = "∇Spin\n⎕←'ready'\n:While 1\n:EndWhile\n∇\n";
    // What each prints after the interrupt, unless that ends it.
    let cases = [
        (true, ":Trap 1000\nSpin\n:Else\n⎕EN\n:EndTrap", Some("1002\n")),
        (true, "{1002::⎕EN ⋄ _←⎕←'ready' ⋄ {~⍵}⍣{0}⍵}0", Some("1002\n")),
        (true, "{1000::⎕EN ⋄ _←⎕←'ready' ⋄ ⍞}0", Some("1002\n")),
        (true, "∇Main;⎕TRAP\n⎕TRAP←1000 'C' '→out'\nSpin\nout:⎕EN\n∇\nMain", Some("1002\n")),
        (true, "_←{1000::0 ⋄ ⍵}0 ⋄ {0::0 ⋄ Spin}0", None),
        (false, "{1000::0 ⋄ Spin}0", None),
    ];
    let (mut sources, mut modules, mut arms) = (Vec::new(), String::new(), String::new());
    for (number, (owns_process, code, _)) in cases.iter().enumerate() {
        sources.push((format!("case_{number}.rs"), module(&format!("{spin}{code}"))));
        modules += &format!("mod case_{number};");
        arms += &format!("\"{number}\" => {{ if {owns_process} {{ own_process() }} case_{number}::run() }}");
    }
    // Whatever started the tests may have been ignoring the signal.
    let main = format!(
        "{modules} use apl_runtime::rt::own_process;
         unsafe extern \"C\" {{ fn signal(number: i32, handler: usize) -> usize; }}
         fn main() {{
             unsafe {{ signal({SIGINT}, 0) }};
             match &*std::env::args().nth(1).unwrap() {{ {arms} _ => panic!() }}.unwrap()
         }}"
    );
    sources.push(("main.rs".into(), main));
    let program = crate::support::program::build("interrupts", &sources);
    for (number, (_, code, wanted)) in cases.into_iter().enumerate() {
        let mut command = Command::new(&program);
        let mut child = command.arg(number.to_string()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (_input, mut output) = (child.stdin.take(), BufReader::new(child.stdout.take().unwrap()));
        let (mut first, mut rest) = (String::new(), String::new());
        output.read_line(&mut first).unwrap();
        assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
        output.read_to_string(&mut rest).unwrap();
        let found = (&*first, &*rest, child.wait().unwrap().signal());
        assert_eq!(found, ("ready\n", wanted.unwrap_or_default(), wanted.is_none().then_some(SIGINT)), "{code}");
    }
}
