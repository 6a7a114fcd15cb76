//! The Rust that people will read.

use crate::support::program;
use apl_translator::{Options, Source, module_text};

fn rust(apl: &str) -> String {
    let code = module_text(&Source::new("example.apl", apl), &Options::default()).unwrap().code;
    assert!(!code.contains("dyn "), "{code}");
    code
}

#[test]
fn train() {
    insta::assert_snapshot!(rust("(⌽,1↓⊢)'abc'"));
}

#[test]
fn derived_function() {
    insta::assert_snapshot!(rust("(+/⍤1)∘⌽¨(2 2⍴⍳4)(1 2)"));
}

#[test]
fn dop() {
    insta::assert_snapshot!(rust("twice←{⍺⍺ ⍺⍺ ⍵}\n{⍵,1}twice 0"));
}

#[test]
fn fused_kernel() {
    insta::assert_snapshot!(rust("distance←{0.5*⍨+/(⍺-⍵)*2}"));
}

#[test]
fn scalar_version() {
    insta::assert_snapshot!(rust("gcd←{⍵=0:⍺ ⋄ ⍵ ∇ ⍵|⍺}"));
}

#[test]
fn operators_and_loops_take_their_fast_forms() {
    for (apl, form) in [
        ("(⊢-+/÷≢)⍤1⊢?2 2⍴9", "rt::OnCells"),
        ("f←{⊃+/,¯1 1∘.⊖0 1∘.⌽⊂⍵}", "rt::TurnsFirstOfLast"),
        ("({(a b)←⍵ ⋄ b(a+b)}⍣9)0 1", "cx.times(9)"),
        ("f←{⍵<2:⍵ ⋄ 2|⍵:∇⍵-1 ⋄ ∇⍵÷2}", ".choose("),
        ("∇r←F n;i\nr←⍳n\n:For i :In 1↓r\nr[i]←r[i-1]\n:End\n∇", "rt::index(cx, &r,"),
        ("f←{⍵>9:⍵ ⋄ ∇1+3×⍵}", "cx.offset(1,"),
        ("f←{⍵>9:⍵ ⋄ ∇0.5+⍵×⍵}", "cx.bounded("),
        ("∇r←F r\n:While r>1\nr÷←2\n:End\n∇", "rt::attempt"),
        ("∇r←F r;i\n:For i :In ⍳≢r\nr[i]×←i\n:End\n∇", ".pinned::<1>()"),
    ] {
        assert!(rust(apl).contains(form), "{apl}");
    }
}

#[test]
fn sorting_needs_no_grade() {
    assert!(rust("sort←{⍵[⍒⍵]}").contains("rt::sort_vector_down"));
}

#[test]
fn text_cannot_break_out() {
    let code = rust("type←{'\"*/ ```' ⍝ ``` */\n}");
    assert!(code.contains("````apl") && code.contains("pub fn type_("), "{code}");
    assert!(syn::parse_file(&code).is_ok());
}

#[test]
fn signatures_comments_and_state() {
    let apl = "scale←2\n\n⍝ Scales *one* `x*y` [item].\n⍝ ```\n⍝ fn grow(x: f64) -> f64\nf←{scale×⍵}\n\n\
        ∇Reset n\n⍝ fn reset(a: u8, b: &[char; 2])\nscale←n\n∇\n∇r←Scale\nr←scale\n∇";
    insta::assert_snapshot!(rust(apl));
}

#[test]
fn a_signature_holds_nothing_but_types() {
    let code = rust("⍝ fn f(x: [f64; { std::process::exit(1) }]) -> f64\nf←{⍵}");
    assert!(!code.contains("exit") && code.contains("pub fn f(w: impl"), "{code}");
}

#[test]
fn a_file_name_cannot_break_out() {
    let code = module_text(&Source::new("a\nfn evil() {} \"*/", "÷⎕IO"), &Options::default()).unwrap().code;
    let items = syn::parse_file(&code).unwrap().items;
    assert_eq!(items.iter().filter(|item| matches!(item, syn::Item::Fn(_))).count(), 1);
}

#[test]
fn the_committed_example_is_up_to_date() {
    let root = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let (source, _) = Source::load(root, "examples/committed/stock.apl".as_ref()).unwrap();
    let committed = std::fs::read_to_string(root.join("examples/committed/stock.rs")).unwrap();
    assert_eq!(module_text(&source, &Options::default()).unwrap().code, committed.replace("\r\n", "\n"));
}

fn example_modules() -> Vec<(String, String)> {
    let root = std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples"));
    let names = std::fs::read_dir(root).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let others = ["ledger", "committed/stock.apl", "build_script/geometry"].map(String::from);
    let module = |name: String| {
        let code = module_text(&Source::load(root, name.as_ref()).unwrap().0, &Options::default()).unwrap().code;
        (name, code)
    };
    names.filter(|name| name.contains(".apl")).chain(others).map(module).collect()
}

#[test]
fn the_statistics_example_is_short() {
    let (_, code) = example_modules().into_iter().find(|module| module.0 == "stats.apl").unwrap();
    let characters = code.chars().filter(|character| !character.is_whitespace()).count();
    assert!(characters <= 4000 && code.matches("rt::reduce_first(").count() == 1, "{code}");
    insta::assert_snapshot!(code);
}

#[test]
fn rustfmt_leaves_modules_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("module.rs");
    for ((name, code), settings) in
        example_modules().into_iter().zip(["max_width=100", "max_width=60,hard_tabs=true"].iter().cycle())
    {
        std::fs::write(&file, &code).unwrap();
        let status =
            std::process::Command::new("rustfmt").args(["--edition=2024", "--config", settings]).arg(&file).status();
        assert!(status.unwrap().success());
        assert_eq!(std::fs::read_to_string(&file).unwrap(), code, "{name}");
    }
}

#[test]
fn a_module_of_another_version_fails_to_compile_with_one_message() {
    // That version's runtime had other names, and other signatures.
    let module = rust("mean←+⌿÷≢ ⋄ mean ⍳9").replace("rt::tally(", "rt::no_longer(").replace("divide(cx, ", "divide(");
    let module = module.replace(env!("CARGO_PKG_VERSION"), "0.0.1");
    let main = "mod stale; fn main() { stale::run().unwrap() }";
    let errors = program::try_build("stale", &[("stale.rs".into(), module), ("main.rs".into(), main.into())]);
    let errors = errors.unwrap_err();
    assert!(errors.starts_with("error: this module was generated for apl-runtime 0.0.1"), "{errors}");
    assert!(errors.contains("run `apl2rs` again") && errors.contains("due to 1 previous error"), "{errors}");
}

#[test]
fn a_constant_is_made_in_one_place() {
    insta::assert_snapshot!(rust("squares←(⍳9)*2\nroot←{squares⍳⍵}\nsquare←{squares[⍵]}"));
}

#[test]
fn a_long_function_stops_inlining_its_arithmetic() {
    let guards = |count: usize| {
        rust(&format!("f←{{{}0}}", (0..count).map(|at| format!("⍵={at}:'a' 'bc' ⋄ ")).collect::<String>()))
    };
    assert!(!guards(50).contains("rt::arithmetic("));
    assert_eq!(guards(200).matches("rt::equal(").count(), guards(300).matches("rt::equal(").count());
}
