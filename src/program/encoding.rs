//! Guesses the encoding of a source that is not UTF-8.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

/// The text and the name of its likeliest encoding; `None` if it is UTF-8.
pub(crate) fn decode_legacy(bytes: &[u8]) -> Option<(String, &'static str)> {
    if str::from_utf8(bytes).is_ok() {
        return None;
    }
    let encoding = guess(bytes);
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    Some((text.into_owned(), encoding.name()))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let runs: Vec<_> = bytes
        .split(u8::is_ascii)
        .filter(|run| !run.is_empty())
        .collect();
    let high = runs.concat();
    // The share of the characters beyond ASCII that lie in `range`, if the text is valid.
    let share = |encoding: &'static Encoding, range: std::ops::RangeInclusive<char>| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        let wide = || text.chars().filter(|c| !c.is_ascii());
        Some(wide().filter(|c| range.contains(c)).count() as f64 / wide().count() as f64)
    };
    let is_paired = runs.iter().all(|run| run.len().is_multiple_of(2));
    let is_in_word = |word: &[u8]| {
        let longest = word.split(u8::is_ascii).map(<[u8]>::len).max();
        word.is_ascii() || (longest <= Some(2) && word.iter().any(u8::is_ascii))
    };
    let mut words = bytes.split(|it| it.is_ascii() && !it.is_ascii_alphabetic());
    let small_cyrillic = high.iter().filter(|&&byte| byte >= 0xe0).count();
    if share(SHIFT_JIS, '\u{3041}'..='\u{30ff}').is_some_and(|kana| kana >= 0.2) {
        SHIFT_JIS
    } else if words.all(is_in_word) || (!is_paired && 2 * high.len() < 3 * runs.len() + 2) {
        // Accented letters stand alone among plain ones.
        WINDOWS_1252
    } else if 4 * small_cyrillic >= 3 * high.len() && high.len() > 3 {
        WINDOWS_1251
    } else if is_paired && high.len() >= 12 && share(EUC_KR, '가'..='힣') == Some(1.0) {
        EUC_KR
    } else if is_paired && share(GBK, '\u{2000}'..='\u{ffef}') == Some(1.0) {
        GBK
    } else {
        let is_chinese = |it| share(it, '\u{3000}'..='\u{9fff}').is_some_and(|han| han >= 0.8);
        [BIG5, GBK, SHIFT_JIS]
            .into_iter()
            .find(|&it| is_chinese(it))
            .unwrap_or(WINDOWS_1252)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_comments_are_read_in_their_own_encodings() {
        for (encoding, text) in [
            (WINDOWS_1252, "// Lösung für die Größe"),
            (WINDOWS_1252, "\"é\""),
            (WINDOWS_1252, "\"Größe\""),
            (WINDOWS_1251, "// Сумма двух чисел"),
            (GBK, "// 两数之和"),
            (SHIFT_JIS, "// 合計を表示する"),
            (EUC_KR, "// 두 수의 합을 출력"),
            (BIG5, "// 計算兩個數字的總和並輸出結果"),
        ] {
            let (bytes, _, _) = encoding.encode(text);
            let decoded = decode_legacy(&bytes);
            assert_eq!(decoded, Some((text.to_owned(), encoding.name())));
        }
        assert_eq!(decode_legacy("Größe".as_bytes()), None);
    }
}
