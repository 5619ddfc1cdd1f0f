//! What every step of reading a Polygon package goes by.

use super::xml::Element;
use crate::formats::package::Package;
use crate::language::Languages;
use crate::problem::PointScale;

pub(super) struct PolygonReader<'a> {
    pub package: &'a Package<'a>,
    pub languages: &'a Languages,
    pub root: Element<'a>,
    /// The one that is graded.
    pub testset: Element<'a>,
}

impl PolygonReader<'_> {
    /// What the number in a checker's `quitp` measures.
    pub fn point_scale(&self) -> PointScale {
        let judging = self.root.first("judging");
        match judging.and_then(|it| it.get("treat-points-from-checker-as-percent")) {
            Some("true") => PointScale::Percent,
            _ => PointScale::Uncapped,
        }
    }
}
