//! Arithmetic on short vectors and small matrices.

use crate::common::{Table, floats};
use crate::row;
use apl::apl;
use std::array::from_fn;

type Vector = [f64; 3];

pub fn run(table: &mut Table) {
    rays(table);
    pendulum(table);
    robot_arm(table);
    clusters(table);
}

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

/// The brightness of each pixel of a view of spheres.
fn rays(table: &mut Table) {
    let spheres: Vec<(Vector, f64)> = floats(1, 24)
        .chunks(4)
        .map(|draw| ([4.0 * draw[0] - 2.0, 4.0 * draw[1] - 2.0, 5.0 + draw[2]], 0.4 + draw[3]))
        .collect();
    let places = Vec::from_iter((0..80).map(|at| f64::from(at) / 80.0 - 0.5));
    row!(table "rays": apl!("
        unit←{⍵÷0.5*⍨+/⍵×⍵}
        light←unit 1 2 ¯2
        hit←{
          (centre radius)←⍵
          b←⍺+.×centre
          square←(b×b)+(radius×radius)-centre+.×centre
          square<0:1000
          b-square*0.5
        }
        shade←{
          ray←unit ⍺ ⍵ 1
          far←ray∘hit¨spheres
          1000=nearest←⌊/far:0
          0⌈light+.×unit(nearest×ray)-⊃(far⍳nearest)⊃spheres
        }
        ∘.shade⍨places"), {
        let unit = |vector: Vector| vector.map(|part| part / dot(vector, vector).sqrt());
        let light = unit([1.0, 2.0, -2.0]);
        let shade = |x: f64, y: f64| {
            let ray = unit([x, y, 1.0]);
            let hits = spheres.iter().filter_map(|&(centre, radius)| {
                let b = dot(ray, centre);
                let square = b * b + (radius * radius - dot(centre, centre));
                (square >= 0.0).then(|| (b - square.sqrt(), centre))
            });
            let nearest = hits.min_by(|a, b| a.0.total_cmp(&b.0));
            nearest.map_or(0.0, |(far, centre)| dot(light, unit(from_fn(|axis| far * ray[axis] - centre[axis]))).max(0.0))
        };
        places.iter().flat_map(|&x| places.iter().map(move |&y| shade(x, y))).collect::<Vec<_>>()
    });
}

/// A damped, driven pendulum, by an operator that takes a Runge–Kutta step.
fn pendulum(table: &mut Table) {
    let steps = 20_000;
    row!(table "pendulum": apl!("
        slope←{(angle speed time)←⍵ ⋄ speed,((0.3×2○time)-(0.5×speed)+1○angle),1}
        advance←{
          k1←⍺⍺ ⍵
          k2←⍺⍺ ⍵+k1×⍺÷2
          k3←⍺⍺ ⍵+k2×⍺÷2
          k4←⍺⍺ ⍵+k3×⍺
          ⍵+(⍺÷6)×k1+k4+2×k2+k3
        }
        0.01(slope advance⍣steps)1 0 0"), {
        let slope = |[angle, speed, time]: Vector| [speed, 0.3 * time.cos() - (0.5 * speed + angle.sin()), 1.0];
        (0..steps).fold([1.0, 0.0, 0.0], |state: Vector, _| {
            let after = |k: Vector, time: f64| slope(from_fn(|at| state[at] + k[at] * time));
            let k1 = slope(state);
            let k2 = after(k1, 0.005);
            let k3 = after(k2, 0.005);
            let k4 = after(k3, 0.01);
            from_fn(|at| state[at] + 0.01 / 6.0 * (k1[at] + k4[at] + 2.0 * (k2[at] + k3[at])))
        })
    });
}

/// Where the tip of a jointed arm is, for each row of angles.
fn robot_arm(table: &mut Table) {
    let angles = floats(2, 5000 * 6);
    row!(table "robot arm": apl!("
        joint←{(c s)←2 1○⍵ ⋄ 3 3⍴c(-s)1 s c 0 0 0 1}
        tip←{2↑(⊃+.×/joint¨⍵)+.×1 0 1}
        tip⍤1⊢5000 6⍴angles"), {
        let joint = |angle: &f64| [[angle.cos(), -angle.sin(), 1.0], [angle.sin(), angle.cos(), 0.0], [0.0, 0.0, 1.0]];
        let product = |a: [Vector; 3], b: [Vector; 3]| a.map(|row| from_fn(|column| dot(row, b.map(|other| other[column]))));
        let arms = angles.chunks(6).filter_map(|arm| arm.iter().map(joint).reduce(product));
        arms.flat_map(|arm| [0, 1].map(|axis| dot(arm[axis], [1.0, 0.0, 1.0]))).collect::<Vec<_>>()
    });
}

/// Ten rounds of k-means.
fn clusters(table: &mut Table) {
    let coordinates = floats(3, 20_000 * 3);
    row!(table "k-means": apl!("
        points←20000 3⍴coordinates
        improve←{
          centres←⍵
          nearest←{d←+/(centres-⍤1⊢⍵)*2 ⋄ d⍳⌊/d}⍤1⊢points
          (⊂⍋∪nearest)⌷nearest{(+⌿⍵)÷≢⍵}⌸points
        }
        improve⍣10⊢8↑points"), {
        let points = coordinates.as_chunks::<3>().0;
        let mut centres = points[..8].to_vec();
        for _ in 0..10 {
            let mut totals = [([0.0; 3], 0.0); 8];
            for point in points {
                let apart = centres.iter().map(|centre| from_fn(|axis| centre[axis] - point[axis]));
                let distances = apart.map(|apart| dot(apart, apart)).enumerate();
                let total = &mut totals[distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |nearest| nearest.0)];
                *total = (from_fn(|axis| total.0[axis] + point[axis]), total.1 + 1.0);
            }
            centres = totals.iter().map(|(sum, count)| sum.map(|part| part / count)).collect();
        }
        centres
    });
}
