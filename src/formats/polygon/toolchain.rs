//! How Polygon builds a source: in the standard that its `type` names, and with the package's jars.

use super::reader::PolygonReader;
use crate::formats::parts;
use crate::language::source_text;
use crate::problem::{Content, Extra, Fault, JudgeToolchain, LanguageFilter, Source};

/// The class that starts a testlib4j checker.
const RUNNER: &str = "Testlib4jRunner";

/// From a type such as `cpp.g++17`, `cpp.gcc14-64-msys2-g++23` or `rust.2021`.
pub(super) fn of_type(kind: &str) -> JudgeToolchain {
    let (family, variant) = kind.split_once('.').unwrap_or((kind, ""));
    match (family, year_in(variant)) {
        ("cpp", Some(year)) => JudgeToolchain::offering("cpp", &[year]),
        // An early compiler, or a type that another tool wrote without a version in mind.
        ("cpp", None) => JudgeToolchain::offering("cpp", &[2020, 2014, 1998]),
        ("rust", Some(year)) => JudgeToolchain::offering("rust", &[year]),
        _ => JudgeToolchain::default(),
    }
}

/// The two digits after `++`, or else a whole year, as in `ms2017`.
fn year_in(variant: &str) -> Option<u16> {
    let short = variant
        .rsplit_once("++")
        .and_then(|(_, rest)| match rest.get(..2)? {
            "0x" => Some(2011),
            "98" | "03" => Some(1998),
            digits => digits.parse::<u16>().ok().map(|year| 2000 + year),
        });
    let numbers = variant.split(|c: char| !c.is_ascii_digit());
    let mut numbers = numbers.filter_map(|digits| digits.parse().ok());
    short.or_else(|| numbers.find(|year| (2011..2100).contains(year)))
}

/// Gives a Java program of the jury's the jars among the resources. A testlib4j checker is started
/// through that library, as Polygon starts it even if it has a `main` of its own.
pub(super) fn add_java_libraries(reader: &PolygonReader, source: &mut Source) -> Result<(), Fault> {
    for resource in reader.root.all("files/resources/file") {
        let path = resource.get("path").unwrap_or_default().replace('\\', "/");
        if path.to_ascii_lowercase().ends_with(".jar") {
            // Without it, the compiler says which of its classes is missed, if any is.
            let jar = reader.package.find(path)?;
            let jar = jar.map(|it| parts::library(it, LanguageFilter::All));
            source.build.extras.extend(jar);
        }
    }
    let text = source_text(&source.path);
    let is_checker = |after: &str| {
        let interfaces = after.split('{').next().unwrap_or_default();
        let mut words = interfaces.split(|it: char| !it.is_alphanumeric());
        words.any(|it| it == "Checker")
    };
    if !text.contains("ru.ifmo.testlib") || !text.split("implements").skip(1).any(is_checker) {
        return Ok(());
    }
    let mut lines = text.lines().map(str::trim);
    let package = lines.find_map(|it| it.strip_prefix("package ")?.split(';').next());
    let package = package.map_or(String::new(), |it| format!("{}.", it.trim()));
    let name = source.path.file_stem().unwrap_or_default().display();
    source.build.extras.push(Extra {
        name: format!("{RUNNER}.java").into(),
        content: Content::Text(runner(&format!("{package}{name}"))),
        languages: LanguageFilter::All,
        compile: true,
    });
    source.entry = Some(RUNNER.to_owned());
    Ok(())
}

/// The library takes the checker's class first, and prints on stdout what testlib does on stderr.
fn runner(class: &str) -> String {
    format!(
        "public class {RUNNER} {{
    public static void main(String[] files) throws Exception {{
        java.util.List<String> all = new java.util.ArrayList<>(java.util.Arrays.asList(files));
        all.add(0, {class:?});
        System.setOut(System.err);
        ru.ifmo.testlib.CheckerFramework.main(all.toArray(new String[0]));
    }}
}}
"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_type_names_its_standard() {
        for (kind, year) in [
            ("cpp.g++11", 2011),
            ("cpp.msys2-mingw64-9-g++17", 2017),
            ("cpp.gcc11-64-winlibs-g++20", 2020),
            ("cpp.gcc14-64-msys2-g++23", 2023),
            ("cpp.clang++17-diagnose", 2017),
            ("cpp.ms2017", 2017),
            ("rust.2024", 2024),
        ] {
            assert_eq!(super::of_type(kind).standards[0].1, year, "{kind}");
        }
    }
}
