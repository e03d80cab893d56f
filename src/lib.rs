#![allow(dead_code, unused_imports)]
mod count;
mod curve;
mod field;
mod integer;
mod ntt;
mod parallel;
mod poly;
mod simd;
#[cfg(test)]
mod testing;
mod watch;
