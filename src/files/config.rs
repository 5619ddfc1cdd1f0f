//! Reads configuration files: the one place that decodes and bounds them.

use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::data::{DataFile, Normalization};
use crate::problem::Fault;
use crate::problem::units::{MIB, show_size};

/// The largest configuration file that is read.
const MAX_BYTES: u64 = 16 * MIB;
/// How deep YAML and XML may nest.
const MAX_DEPTH: usize = 32;
/// The most values in a YAML file once its aliases are expanded, and nodes in an XML file.
const MAX_NODES: usize = 1_000_000;
/// The most aliases in a YAML file.
const MAX_ALIASES: usize = 10_000;

/// The text of a configuration file, as UTF-8 with LF line ends.
pub(crate) fn read_text(path: &Path) -> Result<String, Fault> {
    read_text_up_to(path, MAX_BYTES)
}

/// [`read_text`] with another cap on the file's size.
pub(crate) fn read_text_up_to(path: &Path, cap: u64) -> Result<String, Fault> {
    let mut file = DataFile::open_text(path, Normalization::EncodingAndLineEnds, RESAVE)?;
    if file.len > cap {
        let (size, cap) = (show_size(file.len), show_size(cap));
        let cause = format!("it is {size}, over the cap of {cap}");
        return Err(Fault::at(path, cause).help("check that this is the file that you meant"));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)
        .map_err(|error| Fault::io("read", path, &error))?;
    String::from_utf8(bytes).map_err(|error| {
        let lossy = String::from_utf8_lossy(error.as_bytes());
        let fault = Fault::at(path, "it is not UTF-8, and its encoding is not marked");
        fault
            .at_offset(&lossy, error.utf8_error().valid_up_to())
            .help(RESAVE)
    })
}

const RESAVE: &str = "save it as UTF-8";

/// Parses `source`, the text of the TOML file at `path`.
pub(crate) fn parse_toml<T: DeserializeOwned>(path: &Path, source: &str) -> Result<T, Fault> {
    super::toml::parse(source).map_err(|error| error.into_fault(path, source))
}

/// Parses `source`, the text of the YAML file at `path`. As in the tools that write such
/// files, the last of two equal keys wins.
pub(crate) fn parse_yaml<T: DeserializeOwned>(path: &Path, source: &str) -> Result<T, Fault> {
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_depth: MAX_DEPTH,
            max_nodes: MAX_NODES,
            max_aliases: MAX_ALIASES,
            enforce_alias_anchor_ratio: false,
        },
        alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: MAX_NODES },
        duplicate_keys: serde_saphyr::DuplicateKeyPolicy::LastWins,
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        with_snippet: false,
    };
    serde_saphyr::from_str_with_options(source, options).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or(&message);
        let mut fault = Fault::at(path, format!("cannot read it as YAML: {cause}"));
        if error.budget_breach().is_some() {
            fault = fault.help(format!(
                "the caps are {MAX_DEPTH} levels, {MAX_NODES} values and {MAX_ALIASES} aliases"
            ));
        }
        match error.location() {
            Some(location) => fault.at_line(source, location.line()),
            None => fault,
        }
    })
}

/// Parses `source`, the text of the XML file at `path`. A DTD is refused, and with it
/// every entity that could expand.
pub(crate) fn parse_xml<'a>(
    path: &Path,
    source: &'a str,
) -> Result<roxmltree::Document<'a>, Fault> {
    if let Some(offset) = too_deep(source) {
        let fault = Fault::at(path, format!("it nests more than {MAX_DEPTH} levels deep"));
        return Err(fault.at_offset(source, offset));
    }
    let options = roxmltree::ParsingOptions {
        nodes_limit: MAX_NODES as u32,
        ..Default::default()
    };
    roxmltree::Document::parse_with_options(source, options).map_err(|error| {
        Fault::at(path, format!("cannot read it as XML: {error}"))
            .at_line(source, error.pos().row.into())
    })
}

/// Where the elements of `source` first nest past the cap, which the parser lacks.
fn too_deep(source: &str) -> Option<usize> {
    const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (mut rest, mut depth) = (source, 0_usize);
    loop {
        rest = &rest[rest.find('<')?..];
        if let Some((open, close)) = OPAQUE.iter().find(|(open, _)| rest.starts_with(open)) {
            rest = rest[open.len()..].split_once(close)?.1;
            continue;
        }
        let mut quote = None;
        let end = rest.find(|c| {
            match quote {
                Some(open) if c == open => quote = None,
                None if c == '"' || c == '\'' => quote = Some(c),
                _ => {}
            }
            c == '>' && quote.is_none()
        })?;
        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Some(source.len() - rest.len());
        }
        rest = &rest[end..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn yaml(source: &str) -> Result<serde_json::Value, Fault> {
        parse_yaml(Path::new("a.yaml"), source)
    }

    #[test]
    fn nesting_past_the_cap_is_refused() {
        let path = Path::new("a");
        let nested = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
        assert!(yaml(&nested(30)).is_ok());
        assert!(yaml(&nested(100_000)).is_err());
        assert!(
            parse_toml::<serde_json::Value>(path, &format!("a = {}", nested(100_000))).is_err()
        );
        let xml = |open: &str, depth| open.repeat(depth) + &"</a>".repeat(depth);
        assert!(parse_xml(path, &xml("<a><b/><c></c>", 30)).is_ok());
        for open in [
            "<a>",
            "<a b='/>'>",
            "<a><!--></a>-->",
            "<a><![CDATA[</a>]]>",
        ] {
            let fault = parse_xml(path, &xml(open, 100_000)).unwrap_err();
            assert!(fault.cause.contains("32 levels"), "{open}");
        }
    }

    #[test]
    fn aliases_and_entities_cannot_multiply_a_file() {
        let mut source = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n".to_owned();
        assert!(yaml(&format!("{source}b: *a0")).is_ok());
        for level in 1..12 {
            let items = vec![format!("*a{}", level - 1); 10].join(", ");
            source += &format!("a{level}: &a{level} [{items}]\n");
        }
        assert!(yaml(&source).is_err());
        let entity = r#"<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>"#;
        assert!(parse_xml(Path::new("a"), entity).is_err());
    }

    #[test]
    fn a_syntax_error_gives_its_line() {
        assert_eq!(yaml("a: 1\nb: c: d\n").unwrap_err().line, Some(2));
        let fault = parse_xml(Path::new("a"), "<a>\n<b>\n</c>").unwrap_err();
        assert_eq!(fault.line, Some(3));
    }
}
