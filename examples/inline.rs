//! APL on Rust data: captured variables, named arguments, closures, function values and typed functions.

use apl::{apl, apl_fn};

apl_fn! {
    /// The largest fall from an earlier peak.
    fn drawdown(prices: &[f64]) -> f64 = r"⌈/(⌈\prices)-prices";
}

mod stats {
    apl::include_apl!("examples/stats.apl");
}

fn main() -> Result<(), apl::Error> {
    let prices = vec![10.0, 12.5, 9.0, 11.0, 8.5];
    println!("changes  {}", apl!("¯2-/prices")?);
    println!("value    {}", apl!("+/prices×held", held = [1, 0, 2, 0, 4])?);
    println!("rounded  {}", apl!("round¨prices", fn round = |price: f64| price.round())?);
    println!("words   {}", apl!("≠⊆⊢").dyadic(' ', "buy low sell high")?);
    println!("drawdown {}", drawdown(&prices)?);
    println!("median   {}", stats::median(&prices)?);
    Ok(())
}
