//! One pass over a kernel's inputs, a block at a time. Any step gives `None` to leave the work to the primitives.

use super::View;
use super::expr::{Class, Limits, taint};
use super::loops::{Job, LANES, vectorised};
use crate::array::{Element, Slice};
use crate::prim::ScalarOp;
use crate::{Array, memory};
use smallvec::SmallVec;

/// Small enough for a block of each input to stay in the first-level cache.
const BLOCK: usize = 32 * LANES;

pub(super) struct Pass<'a> {
    pub inputs: &'a [View<'a>],
    pub shape: &'a [usize],
    pub class: Class,
    pub is_exact: bool,
    pub limits: Limits,
    pub run: &'a dyn Fn(&[&[f64]], Job<'_>),
}

impl Pass<'_> {
    fn count(&self) -> usize {
        self.shape.iter().product()
    }

    /// Calls `each` with the next block of every input as floats, and its length.
    fn blocks(&self, mut each: impl FnMut(&[&[f64]], usize) -> Option<()>) -> Option<()> {
        let count = self.count();
        let in_place = |input: &View<'_>| matches!(input.data, Slice::Float(items) if items.len() == count);
        let copies = self.inputs.iter().filter(|input| !in_place(input)).count();
        let size = BLOCK.min(count);
        let mut buffers = vec![0.0; copies * size];
        for start in (0..count).step_by(size) {
            let length = size.min(count - start);
            let mut spare = buffers.chunks_exact_mut(size);
            let mut blocks = SmallVec::<[&[f64]; 12]>::new();
            for input in self.inputs {
                blocks.push(match input.data {
                    Slice::Float(items) if in_place(input) => &items[start..start + length],
                    data => {
                        let buffer = &mut spare.next()?[..length];
                        if data.len() == count {
                            self.widen(data, start, buffer)?;
                        } else if start == 0 {
                            self.widen(data, 0, &mut buffer[..1])?;
                            let item = buffer[0];
                            buffer.fill(item);
                        }
                        buffer
                    }
                });
            }
            each(&blocks, length)?;
        }
        Some(())
    }

    fn widen(&self, data: Slice<'_>, start: usize, buffer: &mut [f64]) -> Option<()> {
        fn copy<T: Copy>(items: &[T], buffer: &mut [f64], widen: impl Fn(T) -> f64) {
            vectorised(|| buffer.iter_mut().zip(items).for_each(|(slot, &item)| *slot = widen(item)));
        }
        match data {
            Slice::Bool(items) => copy(&items[start..], buffer, |item| f64::from(u8::from(item))),
            Slice::Byte(items) => copy(&items[start..], buffer, f64::from),
            Slice::Float(items) => copy(&items[start..], buffer, |item| item),
            Slice::Int(items) => {
                copy(&items[start..], buffer, |item| item as f64);
                return buffer
                    .iter()
                    .fold(true, |all, item| all & (item.abs() < self.limits.exact_below))
                    .then_some(());
            }
            _ => return None,
        }
        Some(())
    }

    /// Calls `each` with every block of results, all of them finite.
    fn results(&self, mut each: impl FnMut(&[f64])) -> Option<()> {
        let mut buffer = [0.0; BLOCK];
        self.blocks(|blocks, length| {
            let out = &mut buffer[..length];
            (self.run)(blocks, if self.is_exact { Job::StoreExact(out) } else { Job::Store(out) });
            vectorised(|| out.iter().fold(true, |all, &item| all & (taint(item) == 0.0))).then(|| each(out))
        })
    }

    pub fn collect(&self) -> Option<Array> {
        match self.class {
            Class::Bool => self.collect_as(|item| item != 0.0),
            Class::Int => self.collect_as(|item| item as i64),
            Class::Float => self.collect_as(|item| item),
        }
    }

    fn collect_as<T: Element>(&self, narrow: impl Fn(f64) -> T) -> Option<Array> {
        let mut items = memory::reserve(self.count()).ok()?;
        self.results(|block| items.extend(block.iter().map(|&item| narrow(item))))?;
        Some(Array::new(self.shape, items))
    }

    /// Sums floats along the last axis, right to left within a block.
    pub fn row_sums(&self) -> Option<Array> {
        let (&length, frame) = self.shape.split_last().filter(|_| self.class == Class::Float)?;
        let mut sums: Vec<f64> = memory::reserve(self.count() / length).ok()?;
        let (mut total, mut missing) = (0.0, length);
        self.results(|mut block| {
            while let Some((end_of_row, rest)) = block.split_at_checked(missing) {
                sums.push(total + end_of_row.iter().rev().sum::<f64>());
                (block, total, missing) = (rest, 0.0, length);
            }
            total += block.iter().rev().sum::<f64>();
            missing -= block.len();
        })?;
        sums.iter().all(|sum| sum.is_finite()).then(|| Array::new(frame, sums))
    }

    /// Reduces a vector.
    pub fn reduce(&self, op: ScalarOp) -> Option<Array> {
        match op {
            ScalarOp::Plus if self.class == Class::Float => self.float_sum(),
            ScalarOp::Plus => {
                let mut total = Some(0_i64);
                // A block of items below 2*53 cannot overflow.
                self.results(|block| {
                    total = total.and_then(|total| total.checked_add(block.iter().map(|&item| item as i64).sum()))
                })?;
                total.map(Array::int)
            }
            ScalarOp::Min => self.extreme(f64::INFINITY, |a, w| if a < w { a } else { w }),
            ScalarOp::Max => self.extreme(f64::NEG_INFINITY, |a, w| if a > w { a } else { w }),
            _ => None,
        }
    }

    fn float_sum(&self) -> Option<Array> {
        let mut sums = [0.0; LANES];
        if self.is_exact {
            self.results(|block| fold_lanes(&mut sums, block, |a, w| a + w))?;
        } else {
            self.blocks(|blocks, length| {
                (self.run)(blocks, Job::Sum(&mut sums, length));
                Some(())
            })?;
        }
        // Right to left, so that a short sum has APL's order.
        let total: f64 = sums.iter().rev().sum();
        total.is_finite().then(|| Array::float(total))
    }

    fn extreme(&self, start: f64, better: impl Fn(f64, f64) -> f64 + Copy) -> Option<Array> {
        let mut lanes = [start; LANES];
        self.results(|block| fold_lanes(&mut lanes, block, better))?;
        Some(super::scalar(lanes.into_iter().fold(start, better), self.class))
    }
}

fn fold_lanes(lanes: &mut [f64; LANES], block: &[f64], combine: impl Fn(f64, f64) -> f64) {
    let mut fold = |row: &[f64]| lanes.iter_mut().zip(row).for_each(|(lane, &item)| *lane = combine(*lane, item));
    let (rows, rest) = block.as_chunks::<LANES>();
    rows.iter().for_each(|row| fold(row));
    fold(rest);
}
