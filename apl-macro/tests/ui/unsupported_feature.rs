fn main() {
    let _ = apl::apl!("'f'⎕FTIE 1");
}
