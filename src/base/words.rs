//! Lists and numbers in messages, and patterns for names.

/// More names than this are only counted.
const MOST_NAMES: usize = 6;

/// The first few, and how many more there are.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let first: Vec<String> = names.by_ref().take(MOST_NAMES).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// "1 line" or "1,024 lines".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(count))
}

/// With commas between the thousands.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// Whether `name` is `pattern`, in which each `*` stands for any part.
pub(crate) fn matches_pattern(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(first).and_then(|inner| inner.strip_suffix(last));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |left, part| Some(left.split_once(part)?.1))).is_some()
}

#[test]
fn a_star_matches_any_part() {
    for (pattern, name) in [("a", "a"), ("*", ""), ("on_*", "on_tick"), ("*_isr", "rx_isr"), ("a*b*c", "abbc")] {
        assert!(matches_pattern(pattern, name), "{pattern}");
    }
    for (pattern, name) in [("a", "ab"), ("ab*ba", "aba"), ("*_isr", "rx_isr2"), ("a*b*c", "ac")] {
        assert!(!matches_pattern(pattern, name), "{pattern}");
    }
}
