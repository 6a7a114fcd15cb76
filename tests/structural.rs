//! Mixed functions: axes, fills, prototypes and errors.

pub mod table;

#[test]
fn reshape_and_join() {
    holds! {
        "'   '≡3⍴''",
        "(2⍴⊂0 0)≡2⍴0⍴⊂1 2",
        "2 12≡⍴,[2 3]2 3 4⍴0",
        "2 1 3≡⍴,[1.5]2 3⍴0",
        "2 3 1≡⍴,[⍬]2 3⍴0",
        "(2 3⍴1 2 'a' 3 4 'a')≡(2 2⍴⍳4),'a'",
        "(2 2⍴1 9 2 9)≡1 2,[1.5]9",
        "⎕IO←0 ⋄ (2 2⍴1 2 9 9)≡1 2,[¯0.5]9",
        "1 300 0.5≡1,300,0.5",
        "(3 2⍴1 2 3 4 0 0)≡∾(1 2⍴1 2)(3 4)0",
    }
    fails! {
        "¯1⍴0" => Domain,
        "(16⍴1)⍴0" => Limit,
        "1E9 1E9⍴0" => WsFull,
        "(2 2⍴0),1 2 3" => Length,
        "(2 2 2⍴0),1 2" => Rank,
        "1 2,[0.5]1 2 3" => Length,
        "1 2≍1 2 3" => Length,
    }
}

#[test]
fn take_and_drop_fill_from_the_prototype() {
    holds! {
        "('ab' 1 '  ')≡3↑'ab' 1",
        "(1 3⍴2 'a' 0)≡¯1 3↑2 2⍴1 1 2 'a'",
        "(2 2⍴0 5 0 0)≡2 ¯2↑5",
        "(2 1⍴2 4)≡1↓[2]2 2⍴⍳4",
        "''≡9↓'abc'",
        "(2 2⍴1 2,'a ')≡↑(1 2)'a'",
        "0 3≡⍴↑0⍴⊂'abc'",
        "(2 2⍴1 3 2 4)≡↑[0.5](1 2)(3 4)",
    }
    fails! {
        "1 1↑1 2" => Rank,
        "0.5↓1 2" => Domain,
    }
}

#[test]
fn partitions() {
    holds! {
        "('' 'ab'(,'c')'')≡2 0 1 1⊂'abc'",
        "''≡⊃0 0⊂'ab'",
        "('ab' 'cd')≡2 1 3 3⊆'abcd'",
        "(2 1⍴(2 3)(5 6))≡0 1 1⊆2 3⍴⍳6",
        "(1 3)(2 4)≡⊂[1]2 2⍴⍳4",
        "⎕ML←3 ⋄ (,⊂'ab')≡1 1 0⊂'abc'",
    }
    fails! {
        "1 0⊆'abc'" => Length,
        "¯1⊂'abc'" => Domain,
    }
}

#[test]
fn replicate_and_expand() {
    holds! {
        "'a  c'≡1 ¯2 1/'abc'",
        "'a b'≡1 ¯1 1/'ab'",
        "7 7 7≡1 2/7",
        "'aa  b'≡2 ¯2 1\\'ab'",
        "0 0≡0 0\\⍬",
    }
    fails! {
        "1 0/'abc'" => Length,
        "1 0\\'abc'" => Length,
    }
}

#[test]
fn indexing() {
    holds! {
        "(⊂'cd')≡('ab' 'cd')[2]",
        "2 2 3≡⍴(4 3⍴0)[2 2⍴1;]",
        "2 5≡2⌷[2]2 3⍴⍳6",
        "5≡⍬⊃5",
        "7 7≡7[⍬ ⍬]",
    }
    fails! {
        "{⍵:(⍳3)[4]}1" => Index,
        "{⍵:(⍳3)[1;1]}1" => Rank,
        "1 1⌷⍳3" => Length,
        "1 1⊃⍳3" => Rank,
        "(⍳3)[1.5]" => Domain,
    }
}

#[test]
fn searches_are_tolerant_at_any_size() {
    holds! {
        "x←0.1×⍳50000 ⋄ (⍳50000)≡x⍳x×1+9E¯15",
        "x←0.1×⍳5000 ⋄ ⎕CT←0 ⋄ ~∨/x∊x×1+9E¯15",
        "x←5000 3⍴*0J1×⍳15000 ⋄ (⍳5000)≡x⍳x×1-5E¯15",
        "x←↓5000 2⍴⍳10000 ⋄ x≡∪x,x×1+1E¯15",
        "~∨/(⎕UCS ⎕A)∊⎕A",
        "(2 2⍴0 1 0 0)≡(2 1⍴'bd')⍷2 2⍴'abcd'",
    }
    fails! {
        "1⍳1" => Rank,
        "(2 2⍴0)⍳1 2 3" => Length,
        "2 1⍸0" => Domain,
    }
}

#[test]
fn any_arrays_have_an_order() {
    holds! {
        "4 3 2 1≡⍋'a' 1J1 1 ⎕NULL",
        "3 2 1≡⍋'b' 'abc' 'ab'",
        "3 2 1≡⍋(,1)1 ⍬",
        "2 1 3≡(2 2⍴'abAB')⍋3 2⍴'Aaaaab'",
    }
    fails! {
        "⍋1" => Rank,
    }
}

#[test]
fn radices_and_matrices() {
    holds! {
        "(2*70)=2⊥71↑1",
        "2 0.5≡0 1⊤2.5",
        "1 1 1≡2 2 2⊤¯1",
        "1 0 0 0≡10⊥⍣¯1⊢1000",
        "1 2≡⌊0.5+3 5 7⌹1,⍪⍳3",
        "0J¯1≡⌹0J1",
    }
    fails! {
        "⌹3 3⍴⍳9" => Domain,
        "1 2⊥1 2 3" => Length,
        "2⊥'a'" => Domain,
        "3?2" => Domain,
    }
}
