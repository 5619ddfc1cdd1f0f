//! What each problem's folder provides.

use super::SolveError;
use super::generator::Generator;
use super::scanner::Scanner;
use super::strict::StrictReader;
use crate::simd::Simd;

pub struct SolverSpec {
    pub name: &'static str,
    pub solve: fn(&mut Scanner, Simd) -> Result<Vec<u64>, SolveError>,
    pub validate: fn(&mut StrictReader) -> Result<(), SolveError>,
    pub generator: Generator,
}
