//! Runs the `prompts` comparer, and describes a wrong output by what is left without its prompts.

use std::io::Read;

use assize_fast::compare::{Buffers, ComparerRules, ReadError, prompts};

use super::difference::Difference;
use super::walk;

pub(super) fn compare(
    rules: ComparerRules,
    expected: &mut dyn Read,
    actual: &mut dyn Read,
    buffers: &mut Buffers,
) -> Result<Option<Difference>, ReadError> {
    let (mut wanted, mut output) = (Vec::new(), Vec::new());
    (expected.read_to_end(&mut wanted)).map_err(ReadError::Expected)?;
    actual.read_to_end(&mut output).map_err(ReadError::Actual)?;
    if prompts::accepts(rules.case, &wanted, &output) {
        return Ok(None);
    }
    let rest = prompts::without_prompts(rules.case, &wanted, &output);
    let mut found = walk::compare(&mut buffers.walk(rules, &mut &*wanted, &mut &*rest))?;
    if let Some(found) = found.as_mut().filter(|_| rest != output) {
        found.message.push_str("; prompts are left out");
    }
    Ok(found)
}
