//! What the words of a `g++` command mean for a precompiled header.

use std::path::PathBuf;

use crate::language::{Imports, Language};
use crate::program::toolchain::Toolchain;

/// How the flags begin that a header is compiled with too. A build with a flag that is in no list
/// here may read other files or languages, and so gets no header.
const COMPILING: &str = "-O -std= -D -U -W -w -g -m -pthread -pedantic -pipe -ansi -fno- -fsanitize \
    -fwrapv -ftrapv -fstack-protector -fconstexpr- -ftemplate- -fmax-errors -fdiagnostics-color \
    -funroll-loops -ffast-math -fsigned-char -funsigned-char -fexceptions -fpermissive -fopenmp \
    -fconcepts -fcoroutines -fomit-frame-pointer -fPIC -fpic -fPIE -fpie -fwhole-program";
/// Likewise those that only the linker heeds.
const LINKING: &str = "-l -L -Wl, -static -no-pie -pie -rdynamic -fuse-ld=";

/// The command of a build by GCC's C++ compiler, in which every word is understood.
#[derive(Default)]
pub(super) struct GccCommand {
    pub compiling: Vec<String>,
    pub linking: Vec<String>,
    /// The absolute folders that `-I` names. Any other is among the program's own files.
    pub folders: Vec<PathBuf>,
}

impl GccCommand {
    pub fn of(language: &Language, toolchain: &Toolchain, flags: &[String]) -> Option<Self> {
        let name = toolchain.tool.path.file_name()?.to_string_lossy();
        let is_gcc = language.imports == Imports::C
            && name.contains("++")
            && toolchain.version().contains("Free Software Foundation");
        is_gcc.then(|| Self::parse(&language.compile, flags))?
    }

    fn parse<'a>(template: &'a [String], flags: &'a [String]) -> Option<Self> {
        let expand = |word: &'a String| match word == "{flags}" {
            true => flags,
            false => std::slice::from_ref(word),
        };
        let mut words = template.iter().flat_map(expand).map(String::as_str);
        words.next().filter(|&it| it == "{tool}")?;
        let mut command = Self::default();
        while let Some(word) = words.next() {
            let word = match word {
                "{includes}" | "{sources}" | "-MD" | "-s" => continue,
                "-o" | "-MF" => {
                    words.next()?;
                    continue;
                }
                "-I" | "-D" | "-U" | "-l" | "-L" => format!("{word}{}", words.next()?),
                _ => word.to_owned(),
            };
            let is_in = |list: &str| list.split_whitespace().any(|it| word.starts_with(it));
            match word.strip_prefix("-I") {
                _ if word.contains('{') || is_in("-Wp, -Wa, -I- -I= -I$ -wrapper") => return None,
                Some(folder) if folder.starts_with('/') => command.folders.push(folder.into()),
                Some(folder) if !folder.contains("..") => {}
                None if is_in(LINKING) => command.linking.push(word),
                None if is_in(COMPILING) => command.compiling.push(word),
                _ => return None,
            }
        }
        // Only the compiler can tell which files a header is made of.
        (template.iter().any(|it| it == "{dep_info}")).then_some(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(flags: &str) -> Option<GccCommand> {
        let words = |text: &str| Vec::from_iter(text.split(' ').map(str::to_owned));
        let template = "{tool} -O2 {includes} -MD -MF {dep_info} -o {out}/main {sources} {flags}";
        GccCommand::parse(&words(template), &words(flags))
    }

    #[test]
    fn flags_are_sorted_and_unknown_ones_are_refused() {
        let command = parse("-D A=1 -I /lib -Iinc -lm -Wl,-s -Wall -std=c++17").unwrap();
        assert_eq!(command.compiling, ["-O2", "-DA=1", "-Wall", "-std=c++17"]);
        assert_eq!(command.linking, ["-lm", "-Wl,-s"]);
        assert_eq!(command.folders, [PathBuf::from("/lib")]);
        for flags in "-include a.h,-isystem /a,-x c,-nostdinc,-flto,@file,-I../a,-D".split(',') {
            assert!(parse(flags).is_none(), "{flags}");
        }
    }
}
