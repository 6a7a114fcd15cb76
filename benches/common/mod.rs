//! Timing, and the table that sets APL beside its Rust twin after checking that they agree.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A result as its numbers.
pub trait Numbers {
    fn numbers(&self) -> Vec<f64>;
}

impl<T: apl::IntoArray + Clone> Numbers for T {
    fn numbers(&self) -> Vec<f64> {
        apl::apl!("∊x", x = self.clone()).and_then(Vec::try_from).expect("a workload gives numbers")
    }
}

/// The best time in milliseconds, and the result.
pub type Timing = (f64, Vec<f64>);

/// Takes at least five rounds and a third of a second.
pub fn timed<R: Numbers>(work: impl Fn() -> R) -> Timing {
    let (began, mut best, mut rounds) = (Instant::now(), Duration::MAX, 0);
    while rounds < 5 || began.elapsed() < Duration::from_millis(333) {
        let start = Instant::now();
        let _result = black_box(work());
        (best, rounds) = (best.min(start.elapsed()), rounds + 1);
    }
    (best.as_secs_f64() * 1e3, work().numbers())
}

pub struct Table {
    filter: String,
    peers: usize,
    ratios: Vec<f64>,
}

impl Table {
    /// Prints the rows that `fill` adds. The program's argument picks rows by name.
    pub fn print(peers: &[&str], fill: impl FnOnce(&mut Self)) {
        let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
        let mut table = Self { filter, peers: peers.len(), ratios: Vec::new() };
        let headings: String = peers.iter().map(|peer| format!(" {peer}, ms |")).collect();
        println!("| Workload | APL, ms |{headings} Ratio |\n|---|--:|{}--:|", "--:|".repeat(peers.len()));
        fill(&mut table);
        let mean = table.ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / table.ratios.len() as f64;
        println!("| Geometric mean | |{} {:.2} |", " |".repeat(peers.len()), mean.exp());
    }

    /// `time` gives the timing of the APL, and then of its peers. The ratio is to the fastest of those.
    pub fn row(&mut self, name: &str, time: impl FnOnce() -> (Timing, Vec<Timing>)) {
        if !name.contains(&self.filter) {
            return;
        }
        let (apl, peers) = time();
        for (_, expected) in &peers {
            let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs().max(1.0);
            assert!(apl.1.len() == expected.len() && apl.1.iter().zip(expected).all(is_close), "{name} differs");
        }
        let ratio = apl.0 / peers.iter().map(|peer| peer.0).fold(f64::INFINITY, f64::min);
        let cell = |at| peers.get(at).map_or(" |".into(), |peer: &Timing| format!(" {:.2} |", peer.0));
        println!("| {name} | {:.2} |{} {ratio:.2} |", apl.0, (0..self.peers).map(cell).collect::<String>());
        self.ratios.push(ratio);
    }
}

/// Adds a row for an `apl!` call and the expressions that give the same in Rust.
#[macro_export]
macro_rules! row {
    ($table:ident $name:literal: $apl:expr, $($peer:expr),+) => {
        $table.row($name, || ($crate::common::timed(|| $apl.unwrap()), vec![$($crate::common::timed(|| $peer)),+]))
    };
}

pub fn floats(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| rng.f64()).collect()
}

pub fn ints(seed: u64, count: usize, below: i64) -> Vec<i64> {
    floats(seed, count).iter().map(|x| (x * below as f64) as i64).collect()
}
