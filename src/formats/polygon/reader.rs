//! What every step of reading a Polygon package goes by.

use super::xml::Element;
use crate::formats::package::Package;
use crate::language::Languages;

pub(super) struct PolygonReader<'a> {
    pub package: &'a Package<'a>,
    pub languages: &'a Languages,
    pub root: Element<'a>,
    /// The one that is graded.
    pub testset: Element<'a>,
}
