//! Times short phrases on every type of storage, to find the slow ones. An argument picks a family, or phrases by text.

mod phrases;

use apl::{Array, Error};
use std::hint::black_box;
use std::time::{Duration, Instant};

pub struct Sweep {
    filter: String,
    /// Each family's phrases, with their nanoseconds.
    families: Vec<(&'static str, Vec<(f64, &'static str)>)>,
}

impl Sweep {
    /// The best of at least five rounds and a tenth of a second, divided by `items`. A round makes `calls` calls.
    pub fn time(
        &mut self,
        family: &'static str,
        phrase: &'static str,
        [items, calls]: [u32; 2],
        run: &dyn Fn() -> Result<Array, Error>,
    ) {
        if family != self.filter && !phrase.contains(&self.filter) {
            return;
        }
        let (began, mut best, mut rounds) = (Instant::now(), Duration::MAX, 0);
        while rounds < 5 || began.elapsed() < Duration::from_millis(100) {
            let start = Instant::now();
            (0..calls).for_each(|_| drop(black_box(run().expect(phrase))));
            (best, rounds) = (best.min(start.elapsed()), rounds + 1);
        }
        let nanoseconds = best.as_secs_f64() * 1e9 / f64::from(items) / f64::from(calls);
        println!("{family:<12}{nanoseconds:>10.3}  {phrase}");
        match self.families.last_mut() {
            Some((last, times)) if *last == family => times.push((nanoseconds, phrase)),
            _ => self.families.push((family, vec![(nanoseconds, phrase)])),
        }
    }
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut sweep = Sweep { filter, families: Vec::new() };
    phrases::run(&mut sweep).expect("the inputs");
    println!("\n| Family | Phrases | Geometric mean, ns | Slowest, ns | Which is |\n|---|--:|--:|--:|---|");
    for (family, times) in sweep.families {
        let mean = (times.iter().map(|time| time.0.ln()).sum::<f64>() / times.len() as f64).exp();
        let (most, slowest) = times.iter().fold(times[0], |most, &time| if time.0 > most.0 { time } else { most });
        println!("| {family} | {} | {mean:.3} | {most:.2} | `{}` |", times.len(), slowest.replace('|', "\\|"));
    }
}
