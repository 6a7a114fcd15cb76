//! Backtracking, game trees and recursive structures.

use crate::common::{Table, ints};
use crate::row;
use apl::apl;

pub fn run(table: &mut Table) {
    queens(table);
    noughts_and_crosses(table);
    search_tree(table);
}

fn queens(table: &mut Table) {
    let n = 9;
    row!(table "queens": apl!("
        place←{
          n=≢⍵:1
          apart←⍳≢⍵
          free←(⍳n)~⍵,(⍵+apart),⍵-apart
          0=≢free:0
          +/∇¨free,¨⊂⍵
        }
        place ⍬"), {
        fn place(n: i64, rows: &mut Vec<i64>) -> i64 {
            let mut count = i64::from(rows.len() as i64 == n);
            for column in 0..n {
                if rows.iter().rev().zip(1..).all(|(&other, apart)| other != column && (other - column).abs() != apart) {
                    rows.push(column);
                    count += place(n, rows);
                    rows.pop();
                }
            }
            count
        }
        place(n, &mut Vec::new())
    });
}

/// The value of each reply to a move in the corner, by negamax.
fn noughts_and_crosses(table: &mut Table) {
    const LINES: [[usize; 3]; 8] =
        [[0, 1, 2], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [2, 5, 8], [0, 4, 8], [2, 4, 6]];
    let start = [1, 0, 0, 0, 0, 0, 0, 0, 0];
    row!(table "negamax": apl!("
        lines←8 3⍴(⍳9),1 4 7 2 5 8 3 6 9 1 5 9 3 5 7
        replies←{board←⍵ ⋄ {-value-1@⍵⊢board}¨⍸⍵=0}
        value←{
          ∨/∧/¯1=⍵[lines]:¯1
          ~0∊⍵:0
          ⌈/replies ⍵
        }
        replies-start"), {
        fn replies(board: [i64; 9]) -> impl Iterator<Item = i64> {
            let after = move |cell| std::array::from_fn(|at| if at == cell { -1 } else { -board[at] });
            (0..9).filter(move |&cell| board[cell] == 0).map(move |cell| -value(after(cell)))
        }
        fn value(board: [i64; 9]) -> i64 {
            let is_lost = LINES.iter().any(|line| line.iter().all(|&cell| board[cell] == -1));
            if is_lost { -1 } else { replies(board).max().unwrap_or(0) }
        }
        replies(start.map(|cell| -cell)).collect::<Vec<_>>()
    });
}

/// The height of a binary search tree of nested vectors, and then its keys in order.
fn search_tree(table: &mut Table) {
    let keys = ints(1, 20_000, 1_000_000);
    row!(table "search tree": apl!("
        insert←{
          0=≢⍵:⍺ ⍬ ⍬
          (key less more)←⍵
          ⍺<key:key(⍺∇less)more
          ⍺>key:key less(⍺∇more)
          ⍵
        }
        height←{0=≢⍵:0 ⋄ 1+⌈/∇¨1↓⍵}
        flatten←{0=≢⍵:⍬ ⋄ (∇2⊃⍵),(⊃⍵),∇3⊃⍵}
        (height,flatten)⊃insert/(⌽keys),⊂⍬"), {
        type Tree = Option<Box<Node>>;
        struct Node(i64, [Tree; 2]);
        fn insert(tree: &mut Tree, key: i64) {
            match tree {
                None => *tree = Some(Box::new(Node(key, [None, None]))),
                Some(node) if key != node.0 => insert(&mut node.1[usize::from(key > node.0)], key),
                Some(_) => {}
            }
        }
        fn height(tree: &Tree) -> i64 {
            tree.as_ref().map_or(0, |node| 1 + height(&node.1[0]).max(height(&node.1[1])))
        }
        fn flatten(tree: &Tree, keys: &mut Vec<i64>) {
            if let Some(node) = tree {
                flatten(&node.1[0], keys);
                keys.push(node.0);
                flatten(&node.1[1], keys);
            }
        }
        let mut tree = None;
        keys.iter().for_each(|&key| insert(&mut tree, key));
        let mut result = vec![height(&tree)];
        flatten(&tree, &mut result);
        result
    });
}
