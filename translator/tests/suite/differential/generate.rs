//! Random arithmetic and tacit functions.

use fastrand::Rng;

const DYADIC: &str = "+ - × + - × ÷ ⌊ ⌈ * | ∧ ∨ < ≤ = ≥ > ≠";
const CONSTANTS: &str = "5 ¯3 0 1 2 0.5 128 32768 2147483647 9007199254740991 9007199254740993";

/// In these forms `M` is a monadic function, `D` a dyadic one, and `K` a constant.
const MONADIC_FORMS: &str = "M,D,M K,D,M M,M M∘M M⍤M M⍥M M⍛D K∘D D∘K D⍨ K⍨ K⍨∘M M∘(K⍨) D∘M⍨";
const DYADIC_FORMS: &str = "D,D,D K,D,D M,D D∘M M⍤D D⍥M M⍛D D⍨ K⍨ K⍨∘M K⍨⍤D";
const MONADIC_OPERANDS: &str = r"- - × | ⌊ ⌈ ÷ ⊢ ⊢ ⊣ ⌽ ≢ ⊂ ⊃ , (⌈/) (⌊⌿) (⌈\) {⍵×⍵-1} {⍵÷2}";
const DYADIC_OPERANDS: &str = "+ + - - × × ÷ ⌊ ⌈ | < = ⊣ ⊢ , ≡ {⍺+⍵×⍵} {⍵}";

/// `APL_SEED` changes its numbers.
pub fn seeded(stream: u64) -> Rng {
    let seed: u64 = std::env::var("APL_SEED").map_or(0, |seed| seed.parse().unwrap());
    Rng::with_seed(seed << 8 | stream)
}

/// Every list of choices is separated by blanks.
pub struct Generator<'a> {
    rng: Rng,
    leaves: &'a str,
    monadic: &'a str,
}

impl<'a> Generator<'a> {
    /// Its formulas apply the `monadic` and the dyadic scalar functions to `leaves`.
    pub fn new(stream: u64, leaves: &'a str, monadic: &'a str) -> Self {
        Self { rng: seeded(stream), leaves, monadic }
    }

    /// `frame` with a formula for each `F`, and a tacit function for each `M` (monadic) and `D` (dyadic).
    pub fn fill(&mut self, frame: &str) -> String {
        let depth = self.rng.u32(1..=2);
        self.expand(frame, depth)
    }

    fn expand(&mut self, frame: &str, depth: u32) -> String {
        let part = |letter: char| match letter {
            'F' => self.formula(2),
            'M' => self.function(depth, MONADIC_FORMS, MONADIC_OPERANDS),
            'D' => self.function(depth, DYADIC_FORMS, DYADIC_OPERANDS),
            'K' => format!("({})", self.pick(CONSTANTS)),
            _ => letter.into(),
        };
        frame.chars().map(part).collect()
    }

    fn pick<'c>(&mut self, choices: &'c str) -> &'c str {
        self.rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
    }

    fn formula(&mut self, depth: u32) -> String {
        match self.rng.u8(..4) {
            _ if depth == 0 => self.pick(self.leaves).into(),
            0 => format!("({}{})", self.pick(self.monadic), self.formula(depth - 1)),
            _ => format!("({}{}{})", self.formula(depth - 1), self.pick(DYADIC), self.formula(depth - 1)),
        }
    }

    fn function(&mut self, depth: u32, forms: &str, operands: &str) -> String {
        if depth == 0 {
            return self.pick(operands).into();
        }
        // Commas separate the parts of a train.
        let form = self.pick(forms).replace(',', " ");
        format!("({})", self.expand(&form, depth - 1))
    }
}
