//! Scanners, interpreters and layout.

use crate::common::{Table, ints};
use crate::row;
use apl::apl;

pub fn run(table: &mut Table) {
    lexer(table);
    tape_machine(table);
    wrap(table);
    settings(table);
}

fn words(seed: u64, count: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| (0..rng.usize(1..10)).map(|_| rng.char('a'..='p')).collect()).collect()
}

/// The kind of each token, with the value of a number or the length of a name.
fn lexer(table: &mut Table) {
    let token = |(word, pick): (String, i64)| match pick % 4 {
        0 => format!("{pick} "),
        1 => word + "(",
        2 => word + " + ",
        _ => format!("{pick});"),
    };
    let source: String = words(1, 30_000).into_iter().zip(ints(2, 30_000, 90_000)).map(token).collect();
    row!(table "lexer": apl!("
        ∇tokens←Scan text;at;c;start;value;letters
        tokens←⍬ ⋄ at←1 ⋄ letters←⎕C ⎕A
        :While at≤≢text
          c←text[at]
          :If c∊⎕D
            value←0
            :While text[at]∊⎕D
              value←(10×value)+¯1+⎕D⍳text[at] ⋄ at+←1
            :EndWhile
            tokens,←1 value
          :ElseIf c∊letters
            start←at
            :Repeat ⋄ at+←1 ⋄ :Until ~text[at]∊letters
            tokens,←2,at-start
          :Else
            :If c≠' ' ⋄ tokens,←3,⎕UCS c ⋄ :EndIf
            at+←1
          :EndIf
        :EndWhile
        ∇
        Scan source"), {
        let (text, mut tokens, mut at) = (source.as_bytes(), Vec::new(), 0);
        while let Some(&first) = text.get(at) {
            let start = at;
            if first.is_ascii_digit() {
                let mut value = 0;
                while text[at].is_ascii_digit() {
                    (value, at) = (10 * value + i64::from(text[at] - b'0'), at + 1);
                }
                tokens.extend([1, value]);
            } else if first.is_ascii_lowercase() {
                at += text[at..].iter().take_while(|letter| letter.is_ascii_lowercase()).count();
                tokens.extend([2, (at - start) as i64]);
            } else {
                if first != b' ' {
                    tokens.extend([3, first.into()]);
                }
                at += 1;
            }
        }
        tokens
    });
}

/// An eight-instruction machine, whose state goes from one tail call to the next.
fn tape_machine(table: &mut Table) {
    let code = "++++++++++++++++++++[>++++++++++++++++++++[>+++++++++++++++++++++++++[>+++>++<<-]<-]<-]";
    row!(table "tape machine": apl!("
        depth←+\\(code='[')-¯1⌽code=']'
        partner←⍳≢code
        opens←⍸code='['
        partner[opens]←{⍵+((⍵↓code=']')∧(⍵↓depth)=⍵⊃depth)⍳1}¨opens
        partner[partner[opens]]←opens
        step←{
          (pc head tape)←⍵
          pc>≢code:tape
          op←pc⊃code
          op='>':∇(pc+1)(head+1)tape
          op='<':∇(pc+1)(head-1)tape
          op∊'+-':∇(pc+1)head((256|tape[head]+1 ¯1['+-'⍳op])@head⊢tape)
          (op='[')=0=head⊃tape:∇(1+pc⊃partner)head tape
          ∇(pc+1)head tape
        }
        step 1 1(300⍴0)"), {
        let (code, mut opens) = (code.as_bytes(), Vec::new());
        let mut partner = vec![0; code.len()];
        for (at, &op) in code.iter().enumerate() {
            if op == b'[' {
                opens.push(at);
            } else if let Some(open) = opens.pop_if(|_| op == b']') {
                (partner[at], partner[open]) = (open, at);
            }
        }
        let (mut pc, mut head, mut tape) = (0, 0, vec![0_u8; 300]);
        while let Some(&op) = code.get(pc) {
            match op {
                b'>' => head += 1,
                b'<' => head -= 1,
                b'+' => tape[head] = tape[head].wrapping_add(1),
                b'-' => tape[head] = tape[head].wrapping_sub(1),
                _ if (op == b'[') == (tape[head] == 0) => pc = partner[pc],
                _ => {}
            }
            pc += 1;
        }
        tape
    });
}

/// The length of each line, when words are laid out greedily.
fn wrap(table: &mut Table) {
    let prose = words(3, 60_000).join(" ");
    row!(table "word wrap": apl!("
        lines←0⍴⊂''
        add←{
          60≥(≢⍵)+1+≢⍺:⍵,' ',⍺
          lines,←⊂⍵
          ⍺
        }
        last←⊃add/⌽' '(≠⊆⊢)prose
        ≢¨lines,⊂last"), {
        let mut lines: Vec<String> = Vec::new();
        for word in prose.split(' ') {
            match lines.last_mut() {
                Some(line) if line.len() + 1 + word.len() <= 60 => line.extend([" ", word]),
                _ => lines.push(word.into()),
            }
        }
        lines.iter().map(String::len).collect::<Vec<_>>()
    });
}

/// For each line of `key = value`, with comments, the lengths of the two trimmed parts.
fn settings(table: &mut Table) {
    let line = |parts: &[String]| format!("  {} = {} {}  # {}\n", parts[0], parts[1], parts[2], parts[3]);
    let file: String = words(4, 80_000).chunks(4).map(line).collect();
    row!(table "settings file": apl!("
        trim←{b←⍵≠' ' ⋄ ((∨\\b)∧⌽∨\\⌽b)/⍵}
        parse←{
          line←(∧\\⍵≠'#')/⍵
          at←line⍳'='
          trim¨((at-1)↑line)(at↓line)
        }
        ↑{≢¨parse ⍵}¨(file≠⎕UCS 10)⊆file"), {
        let pairs = file.lines().filter_map(|line| line.split('#').next()?.split_once('='));
        let pairs: Vec<_> = pairs.map(|(key, value)| [key.trim().to_owned(), value.trim().to_owned()]).collect();
        pairs.iter().flatten().map(String::len).collect::<Vec<_>>()
    });
}
