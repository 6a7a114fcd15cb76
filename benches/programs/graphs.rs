//! Shortest paths, spanning trees and mazes.

use crate::common::{Table, floats, ints};
use crate::row;
use apl::apl;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

pub fn run(table: &mut Table) {
    dijkstra(table);
    kruskal(table);
    maze(table);
}

/// Distances from the first vertex, with a binary heap that tradfns share.
fn dijkstra(table: &mut Table) {
    let n = 20_000;
    let (heads, costs) = (ints(1, 4 * n, n as i64), ints(2, 4 * n, 100));
    row!(table "dijkstra": apl!("
        ∇Push entry;i;up
        size+←1 ⋄ i←size
        :While i>1
          up←⌊i÷2
          :If keys[up]≤entry[1] ⋄ :Leave ⋄ :EndIf
          keys[i]←keys[up] ⋄ items[i]←items[up] ⋄ i←up
        :EndWhile
        keys[i]←entry[1] ⋄ items[i]←entry[2]
        ∇
        ∇top←Pop;i;child
        top←keys[1],items[1]
        keys[1]←keys[size] ⋄ items[1]←items[size] ⋄ size-←1 ⋄ i←1
        :While size≥child←2×i
          :If child<size
          :AndIf keys[child+1]<keys[child]
            child+←1
          :EndIf
          :If keys[i]≤keys[child] ⋄ :Leave ⋄ :EndIf
          keys[i child]←keys[child i] ⋄ items[i child]←items[child i] ⋄ i←child
        :EndWhile
        ∇
        ∇dist←edges Distances weights;keys;items;size;d;u;v;k
        keys←items←(1+≢,edges)⍴0 ⋄ size←0
        dist←(≢edges)⍴1000000 ⋄ dist[1]←0
        Push 0 1
        :While size>0
          (d u)←Pop
          :If d>dist[u] ⋄ :Continue ⋄ :EndIf
          :For k :In ⍳2⊃⍴edges
            v←edges[u;k]
            :If dist[v]>d+weights[u;k]
              dist[v]←d+weights[u;k]
              Push dist[v] v
            :EndIf
          :EndFor
        :EndWhile
        ∇
        (n 4⍴1+heads)Distances n 4⍴costs"), {
        let (mut dist, mut heap) = (vec![1_000_000; n], BinaryHeap::from([Reverse((0, 0))]));
        dist[0] = 0;
        while let Some(Reverse((d, u))) = heap.pop() {
            for edge in (4 * u..4 * u + 4).filter(|_| d <= dist[u]).collect::<Vec<_>>() {
                let v = heads[edge] as usize;
                if dist[v] > d + costs[edge] {
                    dist[v] = d + costs[edge];
                    heap.push(Reverse((dist[v], v)));
                }
            }
        }
        dist
    });
}

/// The weight of a least spanning forest, by union and find on a captured vector.
fn kruskal(table: &mut Table) {
    let n = 20_000;
    let (tails, heads, weights) = (ints(3, 3 * n, n as i64), ints(4, 3 * n, n as i64), floats(5, 3 * n));
    row!(table "kruskal": apl!("
        ⎕IO←0
        parent←⍳n
        find←{
          ⍵=up←⍵⊃parent:⍵
          parent[⍵]←root←∇up
          root
        }
        join←{
          (a b)←find¨⍺ ⍵
          a=b:0
          parent[a⌈b]←a⌊b
          1
        }
        order←⍋weights
        weights[order]+.×tails[order]join¨heads[order]"), {
        fn find(parent: &mut [usize], node: usize) -> usize {
            if parent[node] != node {
                parent[node] = find(parent, parent[node]);
            }
            parent[node]
        }
        let (mut parent, mut order, mut total) = (Vec::from_iter(0..n), Vec::from_iter(0..3 * n), 0.0);
        order.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        for edge in order {
            let [a, b] = [tails[edge], heads[edge]].map(|end| find(&mut parent, end as usize));
            if a != b {
                parent[a.max(b)] = a.min(b);
                total += weights[edge];
            }
        }
        total
    });
}

/// Steps to each open cell, with a queue of coordinate pairs.
fn maze(table: &mut Table) {
    let side = 200;
    let open: Vec<_> = ints(6, side * side, 5).iter().enumerate().map(|(at, &draw)| at < side || draw > 0).collect();
    row!(table "maze": apl!("
        ∇steps←Explore grid;queue;next;here;there;move
        steps←(⍴grid)⍴¯1 ⋄ steps[1;1]←0
        queue←,⊂1 1 ⋄ next←1
        :While next≤≢queue
          here←next⊃queue ⋄ next+←1
          :For move :In (0 1)(1 0)(0 ¯1)(¯1 0)
            there←here+move
            :If ∧/(there≥1)∧there≤⍴grid
            :AndIf there⌷grid
            :AndIf 0>there⌷steps
              steps[⊂there]←1+here⌷steps
              queue,←⊂there
            :EndIf
          :EndFor
        :EndWhile
        ∇
        Explore side side⍴open"), {
        let (mut steps, mut queue) = (vec![-1; side * side], VecDeque::from([(0_usize, 0_usize)]));
        steps[0] = 0;
        while let Some((row, column)) = queue.pop_front() {
            for (down, across) in [(0, 1), (1, 0), (0, -1), (-1, 0)] {
                let (y, x) = (row.wrapping_add_signed(down), column.wrapping_add_signed(across));
                if y < side && x < side && open[y * side + x] && steps[y * side + x] < 0 {
                    steps[y * side + x] = 1 + steps[row * side + column];
                    queue.push_back((y, x));
                }
            }
        }
        steps
    });
}
