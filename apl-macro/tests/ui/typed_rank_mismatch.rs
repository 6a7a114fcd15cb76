apl::apl_fn! { fn corner(x: &[f64]) -> f64 = "x[1;1]"; }

fn main() {}
