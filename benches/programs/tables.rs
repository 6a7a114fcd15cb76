//! Dynamic programming: by loops, by rows and by memoised recursion.

use crate::common::{Table, ints};
use crate::row;
use apl::apl;

pub fn run(table: &mut Table) {
    common_subsequence(table);
    edit_distances(table);
    matrix_chain(table);
}

fn letters(seed: u64, count: usize) -> String {
    ints(seed, count, 4).iter().map(|&draw| char::from(b"ACGT"[draw as usize])).collect()
}

fn common_subsequence(table: &mut Table) {
    let (first, second) = (letters(1, 700), letters(2, 900));
    row!(table "common subsequence": apl!("
        ∇length←a Common b;best;i;j
        best←(1+(≢a),≢b)⍴0
        :For i :In ⍳≢a
          :For j :In ⍳≢b
            :If a[i]=b[j]
              best[i+1;j+1]←1+best[i;j]
            :Else
              best[i+1;j+1]←best[i;j+1]⌈best[i+1;j]
            :EndIf
          :EndFor
        :EndFor
        length←⊃⌽,best
        ∇
        first Common second"), {
        let width = second.len() + 1;
        let mut best = vec![0_u32; (first.len() + 1) * width];
        for (i, a) in first.bytes().enumerate() {
            for (j, b) in second.bytes().enumerate() {
                let at = i * width + j;
                best[at + width + 1] = if a == b { 1 + best[at] } else { best[at + 1].max(best[at + width]) };
            }
        }
        best[best.len() - 1]
    });
}

/// The distance from one word to each of many, a row at a time.
fn edit_distances(table: &mut Table) {
    let (target, words) = (letters(3, 14), Vec::from_iter((0..3000).map(|seed| letters(seed, 6 + seed as usize % 12))));
    row!(table "edit distances": apl!("
        distance←{
          b←⍵ ⋄ places←0,⍳≢b
          next←{
            row←(1+⊃⍵),(1+1↓⍵)⌊(¯1↓⍵)+⍺≠b
            places+⌊\\row-places
          }
          ⊃⌽⊃next/(⌽⍺),⊂places
        }
        distance∘target¨words"), {
        let distance = |word: &String| {
            let mut row = Vec::from_iter(0..=target.len());
            for a in word.bytes() {
                let mut diagonal = row[0];
                row[0] += 1;
                for (j, b) in target.bytes().enumerate() {
                    let cost = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
                    diagonal = std::mem::replace(&mut row[j + 1], cost);
                }
            }
            row[target.len()]
        };
        words.iter().map(distance).collect::<Vec<_>>()
    });
}

/// The fewest multiplications for a product of matrices.
fn matrix_chain(table: &mut Table) {
    let sizes: Vec<_> = ints(4, 101, 60).iter().map(|size| size + 5).collect();
    row!(table "matrix chain": apl!("
        n←¯1+≢sizes
        memo←n n⍴¯1
        cost←{
          ⍺=⍵:0
          0≤known←memo[⍺;⍵]:known
          (i j)←⍺ ⍵
          memo[i;j]←least←⌊/{(i cost ⍵)+((⍵+1)cost j)+×/sizes[i,1+⍵,j]}¨(i-1)+⍳j-i
          least
        }
        1 cost n"), {
        fn cost(sizes: &[i64], memo: &mut [Vec<i64>], i: usize, j: usize) -> i64 {
            if i != j && memo[i][j] < 0 {
                let split = |k| cost(sizes, memo, i, k) + cost(sizes, memo, k + 1, j) + sizes[i] * sizes[k + 1] * sizes[j + 1];
                memo[i][j] = (i..j).map(split).fold(i64::MAX, i64::min);
            }
            memo[i][j].max(0)
        }
        let n = sizes.len() - 1;
        cost(&sizes, &mut vec![vec![-1; n]; n], 0, n - 1)
    });
}
