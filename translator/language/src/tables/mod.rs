//! The tables of built-ins.

mod niladics;
mod operators;
mod primitives;
