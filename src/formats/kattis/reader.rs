//! What every step of reading a Kattis package goes by.

use super::meta::Meta;
use crate::formats::package::Package;
use crate::language::Languages;

pub(super) struct KattisReader<'a> {
    pub package: &'a Package<'a>,
    pub languages: &'a Languages,
    pub meta: Meta,
}
