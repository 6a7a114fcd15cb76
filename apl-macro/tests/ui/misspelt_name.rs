fn main() {
    let prices = [1.0, 2.0];
    let _ = apl::apl!("+/price");
    let _ = prices;
}
