apl::apl_fn! { fn shift(point: [f64; 3]) -> Vec<f64> = "point+1 2"; }

fn main() {}
