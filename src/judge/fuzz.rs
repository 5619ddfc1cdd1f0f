//! The fuzz target for what a program prints when it crashes.

use super::crash::Crash;
use super::printed::Printed;
use crate::exec::Excerpt;

pub(crate) fn crashes(mut data: &[u8]) {
    let printed = Printed::new(&Excerpt::of(&mut data, Excerpt::BRIEF));
    let crash = Crash::find(&printed.lines);
    let shown = printed.show(12, crash.as_ref().map(|it| it.start), Some("/mnt".as_ref()));
    assert!(!shown.contains('\x1b'));
    if let Some(crash) = crash {
        assert!(!crash.describe(&["sol.py".to_owned()]).contains('\n'));
    }
}
