//! Reads and writes JSON, through one type of stream each: every other type would have all of
//! the serializers compiled again.

use std::io::{self, BufReader, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) fn read<T: DeserializeOwned>(input: &mut dyn Read) -> serde_json::Result<T> {
    serde_json::from_reader(BufReader::new(input))
}

pub(crate) fn write(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
