//! `⍎` reads any computed text as data, or gives an APL error.

#![no_main]

use apl_runtime::rt::{Context, Execute, Function};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let text = text.replace('-', "¯").replace(';', "⋄").replace('z', "⍬");
    // Each level of blocks multiplies the size of what valid text describes.
    let rows = 1.0 + text.matches(['⋄', '\n', '\r']).count() as f64;
    if rows.powf(text.matches(']').count() as f64) > 1e5 {
        return;
    }
    if let Ok(value) = Execute.monadic(&Context::new(), text.as_str().into()) {
        assert_eq!(value, value.clone());
    }
});
