//! What a module keeps between calls.

use crate::child;
use apl::{Array, Error, apl};

mod depot {
    apl::include_apl!("tests/suite/state.apl");
}

#[test]
fn the_state_starts_as_the_top_level_leaves_it() -> Result<(), Error> {
    let mut state = depot::State::new()?;
    assert_eq!((state.known(0)?, depot::known(0)?), (apl!("10 20 30 0")?, apl!("10 20 30 0")?));
    assert_eq!([state.tick(1)?, state.tick(1)?], [3, 4].map(Array::from));
    assert_eq!(Array::from(vec![state.roll(3)?, state.roll(3)?]), apl!("⎕RL←7 ⋄ _←?1000 ⋄ a←?3⍴1000 ⋄ a(?3⍴1000)")?);
    Ok(())
}

#[test]
fn setting_up_prints_nothing() {
    if child::role().is_some() {
        print!("<");
        let mut state = depot::State::new().unwrap();
        print!("{}>", depot::known(0).unwrap().len());
        return drop(state.add(1));
    }
    let output = child::command(&[], "host").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("<4>adding\n") && output.stderr == b"to", "{output:?}");
}
