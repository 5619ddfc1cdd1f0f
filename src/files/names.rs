//! Decodes file names that are not UTF-8. Windows writes the names in a zip in the code page of
//! its language, and does not say which.
//!
//! Idea: decode all the names in each code page, and take the one in which they look most like
//! words: letters of one script, capitals only at the start, and common characters.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS};
use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

// The upper halves of the DOS code pages that `encoding_rs` lacks.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP737: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρσςτυφχψ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀ωάέήϊίόύϋώΆΈΉΊΌΎΏ±≥≤ΪΫ÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
     └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const CP852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
     └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";
const CP857: &str = "ÇüéâäàåçêëèïîıÄÅÉæÆôöòûùİÖÜø£ØŞşáíóúñÑĞğ¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
     └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ºªÊËÈ\u{fffd}ÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµ\u{fffd}×ÚÛÙìÿ¯´\u{ad}±\u{fffd}¾¶§÷¸°¨·¹³²■\u{a0}";

/// Letters that are common in the names of their script, and the commonest characters of family
/// names and of the names that students give to files.
const COMMON: &str = "áäãçéèíñóôöüøåßłęśšžčřěýőışğ\
    аеиновлрсткαεηιονςρτλκά\
    王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许韩学生作业实验题\
    張劉陳楊黃趙吳孫馬羅鄭謝許蔡學業題\
    田藤山野川木井村本中佐鈴橋伊渡辺小松太郎子課\
    김이박최정강조윤장임한오서신권황안송민수지영현준학생과제";
/// How many different names are looked at.
const SAMPLE: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum NameEncoding {
    /// With its number and its upper half.
    Dos(u16, &'static str),
    Other(&'static Encoding),
}

/// Of two that fit equally well, the earlier is taken.
fn candidates() -> impl Iterator<Item = NameEncoding> {
    let dos = [(850, CP850), (437, CP437), (852, CP852), (857, CP857)];
    let others = [IBM866, GBK, SHIFT_JIS, EUC_KR, BIG5];
    let ansi = [WINDOWS_1252, WINDOWS_1251, WINDOWS_1250];
    let dos = dos.map(|(number, half)| NameEncoding::Dos(number, half));
    let others = others.into_iter().chain(ansi).map(NameEncoding::Other);
    (dos.into_iter().chain(others)).chain([NameEncoding::Dos(737, CP737)])
}

impl NameEncoding {
    /// The likeliest encoding of those `names` that are not UTF-8; `None` if all are.
    pub fn guess(names: &[&[u8]]) -> Option<Self> {
        let foreign = names.iter().filter(|it| str::from_utf8(it).is_err());
        // No code page has a `/` within a character.
        let parts = foreign.flat_map(|name| name.split(|&byte| byte == b'/'));
        let parts: BTreeSet<_> = parts.filter(|it| !it.is_ascii()).collect();
        let merit = |encoding: Self| {
            let sample = parts.iter().take(SAMPLE);
            sample.map(|it| encoding.merit(it)).sum::<i64>()
        };
        let best = candidates().min_by_key(|&it| -merit(it));
        best.filter(|_| !parts.is_empty())
    }

    /// A name that is UTF-8 stays as it is, unless it seems to be so by chance.
    pub fn decode(encoding: Option<Self>, name: &[u8]) -> Cow<'_, str> {
        match (str::from_utf8(name), encoding) {
            (Err(_), Some(encoding)) => encoding.text_of(name).into(),
            (Ok(text), Some(encoding)) if encoding.reads_better(text) => {
                encoding.text_of(name).into()
            }
            _ => String::from_utf8_lossy(name),
        }
    }

    /// The two bytes of a Chinese character are often those of some letter in UTF-8, but then the
    /// letters are of different scripts.
    fn reads_better(self, text: &str) -> bool {
        let letters = || text.chars().filter(|it| !it.is_ascii());
        let blocks = || letters().map(|it| u32::from(it) >> 7);
        matches!(self, Self::Other(it) if !it.is_single_byte())
            && text.chars().all(|it| it.len_utf8() < 3)
            && blocks().min() != blocks().max()
            && self.merit(text.as_bytes()) > 7 * letters().count() as i64
    }

    fn text_of(self, bytes: &[u8]) -> String {
        match self {
            Self::Dos(_, half) => {
                let high = |byte: u8| half.chars().nth(byte.checked_sub(0x80)?.into());
                (bytes.iter().map(|&it| high(it).unwrap_or(it.into()))).collect()
            }
            Self::Other(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        }
    }

    /// About 10 for each byte beyond ASCII that reads as a part of a word.
    fn merit(self, name: &[u8]) -> i64 {
        let text: Vec<char> = self.text_of(name).chars().collect();
        let of = |index: usize| {
            let (own, before) = (text[index], index.checked_sub(1).map(|it| text[it]));
            let beside = [before, text.get(index + 1).copied()];
            let beside = || beside.iter().flatten().filter(|it| it.is_alphabetic());
            let ascii_letters = beside().filter(|it| it.is_ascii()).count() as i64;
            let in_ascii_word = ascii_letters > 0;
            let bonus = i64::from(own.to_lowercase().all(|it| COMMON.contains(it)));
            match self {
                Self::Other(it) if !it.is_single_byte() => {
                    let is_before_id = text.get(index + 1).is_some_and(char::is_ascii_digit);
                    wide_merit(it, own, is_before_id) + 12 * bonus - 16 * ascii_letters
                }
                _ if !own.is_alphabetic() || "ªºµƒˆˇ".contains(own) => -40,
                _ if own.is_uppercase() && before.is_some_and(char::is_alphabetic) => {
                    if before.is_some_and(char::is_lowercase) {
                        -20
                    } else {
                        3
                    }
                }
                _ if own < '\u{370}' => (if in_ascii_word { 10 } else { 0 }) + 3 * bonus,
                _ if in_ascii_word => -20,
                _ => 10 + 3 * bonus,
            }
        };
        (0..text.len())
            .filter(|&it| !text[it].is_ascii())
            .map(of)
            .sum()
    }
}

/// Each of these encodings keeps its common characters together.
fn wide_merit(encoding: &'static Encoding, character: char, is_before_id: bool) -> i64 {
    let mut buffer = [0; 4];
    let (bytes, _, is_unmapped) = encoding.encode(character.encode_utf8(&mut buffer));
    match (encoding.name(), &*bytes) {
        _ if is_unmapped || character == char::REPLACEMENT_CHARACTER => -60,
        // It has taken the `_` between a name and an id for its second byte.
        (_, [_, b'_']) if is_before_id => -40,
        ("EUC-KR", [0xb0..=0xc8, 0xa1..=0xfe]) => 23,
        ("Shift_JIS", [0x81, _]) if !character.is_alphabetic() => 4,
        ("Shift_JIS", [0x81..=0x83 | 0x88..=0x98, _]) => 23,
        ("GBK", [0xb0..=0xd7, 0xa1..=0xfe]) => 21,
        ("Big5", [0xa4..=0xc6, _]) => 20,
        ("GBK", [0xa1 | 0xa3 | 0xd8..=0xf7, 0xa1..=0xfe]) => 8,
        ("Big5", [0xa1 | 0xc9..=0xf9, _]) | ("Shift_JIS", [0x99..=0xea, _]) => 4,
        _ => -15,
    }
}

impl FromStr for NameEncoding {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_ascii_lowercase();
        let number = lower.strip_prefix("cp").unwrap_or(&lower);
        let label = match number {
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            _ if number == "874" || number.starts_with("125") => format!("windows-{number}"),
            _ => lower.clone(),
        };
        let is_dos = |it: &Self| matches!(it, Self::Dos(own, _) if number.parse() == Ok(*own));
        let other = Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible());
        (candidates().find(is_dos).or(other.map(Self::Other)))
            .ok_or_else(|| "name a code page such as cp850, cp866, cp1255, gbk or shift_jis".into())
    }
}

impl fmt::Display for NameEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dos(number, _) => write!(f, "cp{number}"),
            Self::Other(encoding) => f.write_str(encoding.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encode(encoding: NameEncoding, text: &str) -> Vec<u8> {
        match encoding {
            NameEncoding::Other(it) => it.encode(text).0.into_owned(),
            NameEncoding::Dos(_, half) => {
                assert_eq!(half.chars().count(), 128);
                let byte = |c| half.chars().position(|it| it == c).map(|at| at as u8 + 128);
                text.chars().map(|c| byte(c).unwrap_or(c as u8)).collect()
            }
        }
    }

    #[test]
    fn even_one_name_is_read_in_its_own_code_page() {
        for (label, names) in [
            ("cp437", "Müller,José,Élève Ä,Größe"),
            ("cp850", "Søren,João,Ångström,Étudiant Á"),
            ("cp852", "Łukasz Żółć,Dvořák,Győző"),
            ("cp857", "Öğrenci Yılmaz,Işık"),
            ("cp866", "Иван,Студент А,Петров,Юлия Щукина"),
            ("cp737", "Γιώργος,Μαθητής Α"),
            ("cp1251", "Иван,Студент А,Петров"),
            ("cp1252", "Müller,José García"),
            ("cp936", "张三,李四,王伟,学生甲"),
            ("cp932", "山田太郎,さくら,学生 ソ,鈴木"),
            ("cp949", "김민수,학생 가,홍길동"),
            ("cp950", "陳大文,學生甲,許功蓋"),
        ] {
            for name in names.split(',') {
                let name = format!("{name}_1001_assignsubmission_file/main.py");
                let bytes = encode(label.parse().unwrap(), &name);
                let guess = NameEncoding::guess(&[&bytes]);
                assert_eq!(
                    NameEncoding::decode(guess, &bytes),
                    name,
                    "{label}: {guess:?}"
                );
            }
        }
        assert_eq!(NameEncoding::guess(&["Müller".as_bytes()]), None);
        let gbk = NameEncoding::Other(GBK);
        assert_eq!(
            NameEncoding::decode(Some(gbk), &encode(gbk, "叶倩")),
            "叶倩"
        );
        for name in ["José", "Иван", "叶倩"] {
            assert_eq!(NameEncoding::decode(Some(gbk), name.as_bytes()), name);
        }
    }
}
