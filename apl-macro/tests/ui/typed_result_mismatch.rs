apl::apl_fn! { fn size(x: &[f64]) -> String = "≢x"; }

fn main() {}
