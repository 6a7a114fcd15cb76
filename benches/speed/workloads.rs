//! Each workload in APL, as a plain loop, and with `ndarray` where that has a natural form.

use crate::common::{Table, floats, ints};
use crate::row;
use apl::{Array, Complex, apl};
use ndarray::{ArrayView1, ArrayView2, Axis};
use std::collections::HashMap;

fn matrix(items: &[f64], columns: usize) -> (Array, ArrayView2<'_, f64>) {
    let rows = items.len() / columns;
    (apl!("rows columns⍴items").unwrap(), ArrayView2::from_shape((rows, columns), items).unwrap())
}

fn ravel(array: ndarray::Array2<f64>) -> Vec<f64> {
    array.into_raw_vec_and_offset().0
}

/// An inner product of a square matrix with itself.
fn product(items: &[f64], start: f64, step: impl Fn(f64, f64, f64) -> f64) -> Vec<f64> {
    let (order, mut result) = (items.len().isqrt(), vec![start; items.len()]);
    for (totals, row) in result.chunks_mut(order).zip(items.chunks(order)) {
        for (&x, ys) in row.iter().zip(items.chunks(order)) {
            totals.iter_mut().zip(ys).for_each(|(total, &y)| *total = step(*total, x, y));
        }
    }
    result
}

pub fn run(table: &mut Table) {
    arithmetic(table);
    selection(table);
    matrices(table);
    operands(table);
    loops(table);
}

fn arithmetic(table: &mut Table) {
    let (x, y) = (floats(1, 4_000_000), floats(2, 4_000_000));
    let (xs, ys) = (ArrayView1::from(&x), ArrayView1::from(&y));
    row!(table "distance": apl!("0.5*⍨+/(x-y)*2"),
        x.iter().zip(&y).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt(), (&xs - &ys).pow2().sum().sqrt());
    row!(table "softmax": apl!("e÷+/e←*x-⌈/x"), {
        let top = x.iter().copied().fold(f64::MIN, f64::max);
        let powers: Vec<f64> = x.iter().map(|x| (x - top).exp()).collect();
        let total: f64 = powers.iter().sum();
        powers.into_iter().map(|power| power / total).collect::<Vec<_>>()
    });
    row!(table "wave": apl!("(1○9×x)×*-y"), x.iter().zip(&y).map(|(x, y)| (9.0 * x).sin() * (-y).exp()).collect::<Vec<_>>(),
        ((9.0 * &xs).sin() * (-&ys).exp()).to_vec());
    row!(table "series": apl!("+/÷(⍳n)*2", n = x.len()), (1..=x.len()).map(|n| 1.0 / (n * n) as f64).sum::<f64>());
    row!(table "variation": apl!("+/|2-/x"), x.windows(2).map(|pair| (pair[0] - pair[1]).abs()).sum::<f64>());
    row!(table "moving mean": apl!("(50+/x)÷50"), {
        let first: f64 = x[..49].iter().sum();
        x.windows(50).scan(first, |sum, window| Some((std::mem::replace(sum, *sum + window[49] - window[0]) + window[49]) / 50.0)).collect::<Vec<_>>()
    });
    row!(table "running sum": apl!(r"+\x×y"),
        x.iter().zip(&y).scan(0.0, |sum, (x, y)| { *sum += x * y; Some(*sum) }).collect::<Vec<_>>());
    let point = [0.5, 1.5, 2.5];
    row!(table "small arrays": apl!("{⌽1↓0,0.5×⍵+1⌽⍵}⍣100000⊢point"), (0..100_000).fold(point.to_vec(), |old, _| {
        (0..3).rev().map(|at| 0.5 * (old[at] + old[(at + 1) % 3])).collect()
    }));
}

fn selection(table: &mut Table) {
    let (x, keys, picks) = (floats(3, 1_000_000), ints(4, 1_000_000, 5000), ints(5, 1_000_000, 1_000_000));
    let text: String =
        ints(6, 8_000_000, 27).iter().map(|&at| b"abcdefghijklmnopqrstuvwxyz "[at as usize] as char).collect();
    row!(table "where": apl!("⍸x<0.3"), (1..).zip(&x).filter(|pair| *pair.1 < 0.3).map(|pair| pair.0).collect::<Vec<i64>>());
    row!(table "gather": apl!("x[1+picks]"), picks.iter().map(|&at| x[at as usize]).collect::<Vec<_>>());
    row!(table "grade": apl!("⍋x"), {
        let mut order: Vec<usize> = (1..=x.len()).collect();
        order.sort_by(|&a, &b| x[a - 1].total_cmp(&x[b - 1]));
        order
    });
    row!(table "sort": apl!("{⍵[⍋⍵]}x"), {
        let mut sorted = x.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted
    });
    row!(table "histogram": apl!("{⍺,≢⍵}⌸keys"), {
        let (mut places, mut rows) = (HashMap::new(), Vec::new());
        for &key in &keys {
            let at = *places.entry(key).or_insert_with(|| { rows.push([key, 0]); rows.len() - 1 });
            rows[at][1] += 1;
        }
        rows
    });
    row!(table "vowels": apl!("+/text∊'aeiou'"), text.bytes().filter(|byte| matches!(byte, b'a' | b'e' | b'i' | b'o' | b'u')).count());
    row!(table "squeeze": apl!("≢(b∨1⌽b←text≠' ')/text"), {
        let bytes = text.as_bytes();
        (0..bytes.len()).filter(|&at| bytes[at] != b' ' || bytes[(at + 1) % bytes.len()] != b' ').map(|at| bytes[at]).collect::<Vec<_>>().len()
    });
}

fn matrices(table: &mut Table) {
    let (large, small) = (floats(7, 1500 * 1500), floats(8, 300 * 300));
    let ((m, ms), (a, squares)) = (matrix(&large, 1500), matrix(&small, 300));
    row!(table "transpose": apl!("⍉m"), (0..1500).flat_map(|column| large[column..].iter().step_by(1500).copied()).collect::<Vec<_>>(),
        ravel(ms.t().as_standard_layout().into_owned()));
    row!(table "column sums": apl!("+⌿m×m"), large.chunks(1500).fold(vec![0.0; 1500], |mut sums, row| {
        sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += x * x);
        sums
    }), ms.pow2().sum_axis(Axis(0)).to_vec());
    row!(table "row shares": apl!("(⊢÷+/)⍤1⊢m"), large.chunks(1500).flat_map(|row| {
        let total: f64 = row.iter().sum();
        row.iter().map(move |x| x / total)
    }).collect::<Vec<_>>(), ravel(&ms / &ms.sum_axis(Axis(1)).insert_axis(Axis(1))));
    row!(table "matrix product": apl!("a+.×a"),
        product(&small, 0.0, |total, x, y| total + x * y), ravel(squares.dot(&squares)));
    row!(table "shortest paths": apl!("a⌊.+a"),
        product(&small, f64::MAX, |total, x, y| total.min(x + y)));
    row!(table "nearest": apl!("⌊/|x∘.-y", x = &large[..3000], y = &small[..3000]),
        large[..3000].iter().map(|x| small[..3000].iter().map(|y| (x - y).abs()).fold(f64::MAX, f64::min)).collect::<Vec<_>>());
    row!(table "edges": apl!("k←3 3⍴0 1 0 1 ¯4 1 0 1 0 ⋄ {|+/,k×⍵}⌺3 3⊢m"), {
        let at = |row: usize, column: usize| if row < 1500 && column < 1500 { large[row * 1500 + column] } else { 0.0 };
        let edge = |i: usize, j: usize| at(i.wrapping_sub(1), j) + at(i, j.wrapping_sub(1)) - 4.0 * at(i, j) + at(i, j + 1) + at(i + 1, j);
        (0..1500).flat_map(|i| (0..1500).map(move |j| edge(i, j).abs())).collect::<Vec<_>>()
    });
}

fn operands(table: &mut Table) {
    let (x, grid) = (floats(10, 1_000_000), floats(11, 300));
    let (points, _) = matrix(&x, 4);
    row!(table "guarded rows": apl!("{⍵[1]>⍵[2]:+/⍵ ⋄ ⍵[3]×⍵[4]}⍤1⊢points"),
        x.chunks(4).map(|row| if row[0] > row[1] { row.iter().sum() } else { row[2] * row[3] }).collect::<Vec<f64>>());
    row!(table "norm of each": apl!("{+/⍵×⍵}¨↓points"),
        x.chunks(4).map(|row| row.iter().map(|x| x * x).sum()).collect::<Vec<f64>>());
    row!(table "polynomial": apl!("x⊥¨⊂1 2 3 4"), x.iter().map(|x| ((x + 2.0) * x + 3.0) * x + 4.0).collect::<Vec<_>>());
    row!(table "complex orbits": apl!("{c←⍵ ⋄ 0{(⍺=50)∨2<|⍵:⍺ ⋄ (⍺+1)∇c+⍵×⍵}0}¨(grid-1)∘.+0J1×grid"), {
        let steps = |c: Complex| {
            let orbit = std::iter::successors(Some(Complex::default()), |z| Some(c + z * z));
            orbit.take(50).take_while(|z| z.norm_sqr() <= 4.0).count() as i64
        };
        grid.iter().flat_map(|&re| grid.iter().map(move |&im| steps(Complex::new(re - 1.0, im)))).collect::<Vec<_>>()
    });
}

fn loops(table: &mut Table) {
    fn ackermann(m: i64, n: i64) -> i64 {
        if m == 0 {
            n + 1
        } else if n == 0 {
            ackermann(m - 1, 1)
        } else {
            ackermann(m - 1, ackermann(m, n - 1))
        }
    }
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let (n, x) = (std::hint::black_box(8_i64), floats(9, 200_000));
    row!(table "ackermann": apl!("3{⍺=0:⍵+1 ⋄ ⍵=0:(⍺-1)∇1 ⋄ (⍺-1)∇⍺∇⍵-1}n"), ackermann(3, n));
    row!(table "gcd table": apl!("+/,∘.{⍵=0:⍺ ⋄ ⍵∇⍵|⍺}⍨⍳100×n"),
        (1..=100 * n).flat_map(|a| (1..=100 * n).map(move |b| gcd(a, b))).sum::<i64>());
    row!(table "newton": apl!("{a←⍵ ⋄ {0.5×⍵+a÷⍵}⍣20⊢1}¨x"),
        x.iter().map(|a| (0..20).fold(1.0, |root, _| 0.5 * (root + a / root))).collect::<Vec<f64>>());
    row!(table "generator": apl!("∇r←Run n;i\nr←1\n:For i :In ⍳n\nr←2147483647|i+48271×r\n:EndFor\n∇\nRun 250000×n"),
        (1..=250_000 * n).fold(1, |r, i| (i + 48271 * r) % 2_147_483_647));
    row!(table "table in a loop": apl!("∇t←Run n;i\nt←n⍴2\n:For i :In 1↓⍳n\nt[i]←1000|i+t[i-1]\n:EndFor\n∇\nRun 50000×n"), {
        let mut totals = vec![2_i64; 50_000 * n as usize];
        (1..totals.len()).for_each(|at| totals[at] = (at as i64 + 1 + totals[at - 1]) % 1000);
        totals
    });
    row!(table "sieve": apl!("∇r←Run n;i;j\nr←0,1↓n⍴1\n:For i :In ⍳⌊n*0.5\n:If r[i]\nj←i×i\n:While j≤n\nr[j]←0 ⋄ j+←i\n:End\n:End\n:End\n∇\n+/Run 250000×n"), {
        let limit = 250_000 * n as usize;
        let mut is_prime = vec![true; limit + 1];
        for i in 2..=limit.isqrt() {
            if is_prime[i] {
                (i * i..=limit).step_by(i).for_each(|multiple| is_prime[multiple] = false);
            }
        }
        is_prime[2..].iter().filter(|&&flag| flag).count()
    });
    row!(table "insertion sort": apl!("∇x←Sort x;i;j\n:For i :In ⍳≢x\nj←i\n:While j>1\n:AndIf x[j]<x[j-1]\nx[j(j-1)]←x[(j-1)j] ⋄ j-←1\n:End\n:End\n∇\nSort 2000↑x"), {
        let mut sorted = x[..2000].to_vec();
        for mut j in 0..sorted.len() {
            while j > 0 && sorted[j] < sorted[j - 1] {
                sorted.swap(j, j - 1);
                j -= 1;
            }
        }
        sorted
    });
}
