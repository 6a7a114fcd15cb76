//! Each example on the page about performance takes the fast form that it is there to show.

use apl_translator::{Options, Source, module_text};

/// The examples in order, each with what its Rust must hold.
const FORMS: &[(&str, &str)] = &[
    ("f←{⍺×1+⍵}", "rt::fused"),
    ("f←{d←⍺-⍵ ⋄ d÷1+|d}", "rt::share"),
    ("f←{+/⍺×⍵}", "rt::fused_reduce"),
    ("f←{(⍵>0)/⍺}", "rt::fused_compress"),
    ("f←{⍸⍵=⍺}", "rt::fused_where"),
    ("f←{+/÷⍳⍵}", "rt::stream_indices"),
    ("f←{⌈/⍺∘.-⍵}", "rt::stream_columns"),
    ("m←?9 9⍴0 ⋄ +/|m-[2]⌈⌿m", "rt::stream_right_along"),
    ("x←?9⍴0 ⋄ i←?9⍴9 ⋄ +/x×x[i]", "rt::stream_gathered"),
    ("f←{⍵+1⌽⍵}", "rt::stream_rotated"),
    ("f←{(1↓⍵)÷¯1↓⍵}", "rt::stream_rest"),
    ("f←{∧/2≤/⍵}", "rt::stream_earlier"),
    (r"f←{⍵-⌈\⍵}", "rt::stream_running"),
    ("f←{⍵>≢⍺:0 ⋄ ⍺[⍵]+⍺∇⍵+1}", "rt::attempt"),
    ("f←{⍵=0:⍺ ⋄ (⍺,⍵×⍵)∇⍵-1}", "rt::Pace"),
    ("f←{(p v)←⍵ ⋄ ⍵+0.1×v,-p}⍣100", "(N, N)"),
    ("f←{⍵>0:1 ⋄ 2}¨", "rt::EachNumber"),
    ("f←∘.{⍺>⍵:⍺ ⋄ 0}", "rt::OuterNumbers"),
    ("f←{⍺+⍵×0.5}/", "rt::Folding"),
    ("f←{1+⍵}¨", "rt::Itemwise"),
    ("f←{⍵÷+/⍵}⍤1", "rt::Framewise"),
    ("f←{0<⊃⍵:+/⍵ ⋄ 0}⍤1", "rt::ChooseCells"),
    ("f←{+/⍵×⍵}¨", "rt::Eachwise"),
    ("f←∘.{⌈/|⍺-⍵}", "rt::Pairwise"),
    ("f←{2⊃⍵[⍋⍵]}⌺3", "rt::Windowwise"),
    ("f←{⍵[1]-⍵[3]}⌺3", "rt::Shiftwise"),
    ("f←{⍵[⍋⍵]}", "rt::sort_vector_up"),
    ("f←{1↓⍵,0}", "rt::DropOfJoined"),
    ("f←{⊃⌽⍵}", "rt::first_of_reverse"),
    ("f←{⊃⍋⍵}", "rt::first_of_grade_up"),
    ("f←{1<|≡⍵}", "rt::depth_up_to"),
    ("f←{+/⍵}⌸", "rt::KeyTotals"),
    ("f←{⍺,(+/⍵)÷≢⍵}⌸", "rt::KeyTotalsThen"),
    ("f←{0.5×⌈/,⍵}⌺3 3", "rt::StencilReduce"),
    ("k←?3 3⍴9 ⋄ f←{+/,k×⍵}⌺3 3", "rt::StencilWeighted"),
    ("f←{⊃+/,¯1 1∘.⊖0 1∘.⌽⊂⍵}", "rt::RotationsReduce"),
];

#[test]
fn each_example_takes_its_form() {
    let page = include_str!("../../../docs/performance.md");
    let rows = page.lines().filter(|line| line.starts_with('|') && line.contains('←'));
    let examples: Vec<_> = rows.map(|row| row.rsplit('`').nth(1).unwrap().replace("\\|", "|")).collect();
    assert_eq!(examples, Vec::from_iter(FORMS.iter().map(|form| form.0)));
    for (code, form) in FORMS {
        assert!(module_text(&Source::new("-", code), &Options::default()).unwrap().code.contains(form), "{code}");
    }
}
