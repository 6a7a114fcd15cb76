//! Signalling errors, trapping them, and asking about them.

use apl::runtime::rt::{self, Context, Function, Holder};
use apl::{Array, Error, ErrorKind, apl};

#[test]
fn a_signalled_text_takes_the_place_of_the_name() {
    holds! {
        "321≡{0::⎕EN ⋄ ⎕SIGNAL ⍵}321",
        "'oops'≡{0::⊃⎕DM ⋄ 'oops'⎕SIGNAL ⍵}321",
        "5 'uneven' '' ''≡{0::⎕DMX.(EN EM Message Vendor) ⋄ 'uneven'⎕SIGNAL ⍵}5",
        "'LENGTH ERROR' 'ERROR 404' 'HOLD ERROR'≡{0::⎕DMX.EM ⋄ ''⎕SIGNAL ⍵}¨5 404 12",
        "3≡{0::⎕EN ⋄ ⎕SIGNAL ⍵}3 'ignored' 0.5",
    }
    let error = apl!("'uneven'⎕SIGNAL 5").unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Length, "uneven"));
}

#[test]
fn familiar_messages_are_worded_as_programs_expect() {
    holds! {
        "'' '' ''≡{0::⎕DMX.Message ⋄ ~⌊1+⍵}¨'a' 2 ⎕NULL",
        "'Divide by zero'≡{0::⎕DMX.Message ⋄ ÷⍵}0",
        "'⎕FR=645'≡7↑{0::⎕DMX.Message ⋄ ⍵×⍵}1E200",
        "∨/'shape 2'⍷{0::⎕DMX.Message ⋄ 1 2+⍳⍵}3",
    }
    assert_eq!(apl!("1+x", x = 'a').unwrap_err().message(), "+ needs numbers");
}

#[test]
fn names_and_values_fill_the_description() {
    holds! {
        "names←'EN' 'ENX' 'EM' 'Message' 'Category' 'Vendor' 'HelpURL'
         values←600 7 'Refused' 'no stock' 'Orders' 'Shop' 'orders.html'
         read←{0::⎕DMX.(EN ENX EM Message Category Vendor HelpURL) ⋄ ⎕SIGNAL⊂⍵}
         values values≡read¨(names,⍪values)(↓names,⍪values)",
        "'RANK ERROR' 'flat'≡{0::⎕DMX.(EM Message) ⋄ ⎕SIGNAL⊂('Message' ⍵)('EN' 4)}'flat'",
        "77≡{0::⎕EN ⋄ ⎕SIGNAL⊂⊂'EN' ⍵}77",
    }
    let error = apl!("⎕SIGNAL⊂('Message' 'no stock')('EM' 'Refused')('EN' 3)").unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Index, "Refused: no stock"));
}

#[test]
fn a_bad_description_is_refused() {
    fails! {
        "⎕SIGNAL ¯1" => Domain,
        "⎕SIGNAL 1000" => Domain,
        "⎕SIGNAL 2.5" => Domain,
        "⎕SIGNAL 1 1⍴5" => Rank,
        "'why'⎕SIGNAL 0" => Domain,
        "1 2 ⎕SIGNAL 5" => Domain,
        "(2 2⍴'ab')⎕SIGNAL 5" => Domain,
        "'why'⎕SIGNAL⊂,⊂'EN' 5" => Domain,
        "⎕SIGNAL⊂,⊂'EN' 0" => Domain,
        "⎕SIGNAL⊂,⊂'EN'(5 4)" => Domain,
        "⎕SIGNAL⊂,⊂'EM' 'no number'" => Domain,
        "⎕SIGNAL⊂1 3⍴'EN' 5 5" => Domain,
        "⎕SIGNAL⊂('EN' 5)('DM' 'x')" => Domain,
        "⎕SIGNAL⊂('EN' 5)('Vendor' 1)" => Domain,
        "⎕SIGNAL⊂('EN' 5)('ENX' 'x')" => Domain,
    }
}

#[test]
fn signalling_nothing_gives_the_argument() {
    holds! {
        "⍬≡'negative'⎕SIGNAL 0/11",
        "''≡⎕SIGNAL ''",
        "0 0 0≡{0::⎕EN,⎕DMX.EN,≢⎕DM⊣⎕SIGNAL 0 ⋄ ÷⍵}0",
    }
}

#[test]
fn errors_and_interrupts_have_a_wild_card_each() {
    holds! {
        "'eei'≡{1000::'i' ⋄ 0::'e' ⋄ ⎕SIGNAL ⍵}¨1 999 1006",
        "'eei'≡{0::'e' ⋄ 1000::'i' ⋄ ⎕SIGNAL ⍵}¨1 999 1006",
        "1006≡{1006::⎕EN ⋄ ⎕SIGNAL ⍵}1006",
    }
}

#[test]
fn the_runtime_describes_its_own_errors() {
    holds! {
        "(0 0 '' '' '')(0 0 '')0≡⎕DMX.((EN ENX EM Message Vendor)OSError(≢DM))",
        "11 'DOMAIN ERROR' 'Dyalog'≡{0::⎕DMX.(EN EM Vendor) ⋄ ÷⍵}0",
        "{0::(⎕DM≡⎕DMX.DM)∧'÷'=(¯1+≢3⊃⎕DM)⊃⍤↓2⊃⎕DM ⋄ ÷⍵}0",
        "{22::(2=2⊃⎕DMX.OSError)∧0<≢3⊃⎕DMX.OSError ⋄ ⎕NGET ⍵}'no such file'",
        "'WS FULL' 'FILE TIED' 'TIMEOUT' 'ERROR 8' 'ERROR 70000'≡⎕EM 1 24 1006 8 70000",
    }
    fails! { "⎕EM ¯1" => Domain, }
}

#[test]
fn only_the_extended_description_is_localised() -> Result<(), Error> {
    let cx = &Context::new();
    let trap_event = |event| rt::trap(0).map(|trap| trap.attempt(cx, || rt::Signal.monadic(cx, event)));
    let numbers = || Ok::<_, Error>([rt::event_number(cx)?, rt::read(cx, Holder::Space(rt::last_error(cx)?), "EN")?]);
    trap_event(Array::int(3))?;
    let scope = cx.localise_last_error();
    assert_eq!(numbers()?, [3, 3].map(Array::int));
    trap_event(Array::int(4))?;
    assert_eq!(numbers()?, [4, 4].map(Array::int));
    drop(scope);
    assert_eq!(numbers()?, [4, 3].map(Array::int));
    Ok(())
}
