apl::apl_fn! { fn when(x: f64) -> std::time::Duration = "x"; }

fn main() {}
