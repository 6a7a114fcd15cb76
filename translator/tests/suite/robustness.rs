//! No input makes the translator panic or hang.

use apl_translator::{Options, Source, module_text};

const WORDS: &str = "1 1 2 0 'ab' ⍬ x x y f f g ⍵ ⍵ ⍺ ⍺⍺ ⍵⍵ ∇ ∇∇ + - × ⍴ ⊃ ⊢ , ⍳ / / \\ ¨ ⍨ ∘ ⍤ ⍣ . ∘. @ ⌸ ← ← ← ⋄ ⋄ : :: ; ( ) [ ] { } \
    (x) [1] {⍵} {⍺⍺⍵} (f) ⎕ ⎕IO ⎕NC ⎕FX ⍎ → # N :If :Else :End :For :In :Trap :Leave";

fn translate(text: &str) -> Result<String, String> {
    module_text(&Source::new("test", text), &Options::default())
        .map(|done| done.code)
        .map_err(|errors| errors[0].name.clone())
}

#[test]
#[ignore = "slow"]
fn word_soup() {
    let words: Vec<_> = WORDS.split_whitespace().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..4000 {
        let soup = (0..rng.usize(1..8)).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(" ");
        let text = match rng.u8(..3) {
            0 => format!("x←1 2 ⋄ f←- ⋄ {soup}"),
            1 => format!("x←1 2 ⋄ f←- ⋄ 1{{{soup}}}2"),
            _ => format!(":Namespace N\ng←{{⍵}}\n:End\n∇y←f x\n{soup}\n∇\nf 1"),
        };
        let outcome = std::panic::catch_unwind(|| translate(&text)).unwrap_or_else(|_| panic!("on {text}"));
        accepted += usize::from(outcome.is_ok());
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn limits_are_refused() {
    let doubling = "f←- ⋄ ".to_owned() + &"f←f∘f ⋄ ".repeat(60) + "f 1";
    for text in ["(".repeat(100_000), format!("-{}1", "¨".repeat(5000)), doubling] {
        assert_eq!(translate(&text), Err("LIMIT ERROR".into()));
    }
}

#[test]
fn the_root_namespace_cannot_be_redefined() {
    for text in ["⎕NS# f←↓⍞", "##←+", "∇#\n∇", "∇f #\n∇", "∇f;#\n∇", "∇f\n#:1\n∇", ":Namespace #\n:End"]
    {
        assert_eq!(translate(text), Err("SYNTAX ERROR".into()), "{text}");
    }
}
