//! Makes C of a template such as `api.h.in`, which stands in for the header that a build would write.

/// `text` with each placeholder made a name that nothing defines, and without the lines on which a build would
/// define a macro. A part that a build switches on or off is on. Every byte keeps its offset.
pub(super) fn filled(text: &str) -> String {
    text.split_inclusive('\n').map(|line| with_names(&switched_on(&without_setting(line)))).collect()
}

/// Autoconf's `#undef NAME` would take away what `-D` has given. A comment stays, since it may go on.
fn without_setting(line: &str) -> String {
    let is_setting = ["undef", "cmakedefine", "mesondefine"].iter().any(|name| directive(line).starts_with(name));
    let length = if is_setting { line.find("/*").unwrap_or(line.trim_end().len()) } else { 0 };
    " ".repeat(length) + &line[length..]
}

/// `#if @NAME@` becomes `#if 1`, so that the code of optional features is read.
fn switched_on(line: &str) -> String {
    let is_placeholder = |word: &&str| {
        let name = word.strip_prefix('@').and_then(|rest| rest.strip_suffix('@'));
        name.is_some_and(|name| !name.is_empty() && name.bytes().all(is_in_name))
    };
    let condition = directive(line).strip_prefix("if").and_then(|rest| rest.split("/*").next()).map(str::trim);
    match condition.filter(is_placeholder) {
        Some(switch) => line.replacen(switch, &format!("{:<1$}", 1, switch.len()), 1),
        None => line.to_owned(),
    }
}

/// What follows the `#`, or nothing.
fn directive(line: &str) -> &str {
    line.trim_start().strip_prefix('#').map_or("", str::trim_start)
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// `@NAME@` becomes `_NAME_`, and `${NAME}` becomes `__NAME_`.
fn with_names(line: &str) -> String {
    let mut line = line.to_owned();
    for (open, close) in [("@", '@'), ("${", '}')] {
        let mut from = 0;
        while let Some(start) = line[from..].find(open).map(|offset| from + offset) {
            from = start + open.len();
            let end = from + line[from..].bytes().take_while(|&byte| is_in_name(byte)).count();
            if end > from && line[end..].starts_with(close) {
                line.replace_range(start..from, &"_".repeat(open.len()));
                line.replace_range(end..=end, "_");
            }
        }
    }
    line
}
