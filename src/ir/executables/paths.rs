//! What the paths of files tell of who belongs with whom.

pub(super) use crate::project::is_test;

const STAND_IN_WORDS: [&str; 6] = ["stub", "stubs", "mock", "mocks", "fake", "fakes"];

/// How many folders two files share, from the top.
pub(crate) fn shared_folders(left: &str, right: &str) -> usize {
    let alike = left.bytes().zip(right.bytes()).take_while(|(left, right)| left == right);
    alike.filter(|&(byte, _)| byte == b'/').count()
}

/// How many words the files' own names share, as `client_main.c` and `client_log.c` do one.
pub(super) fn shared_words(left: &str, right: &str) -> usize {
    words(stem(left)).filter(|word| words(stem(right)).any(|other| other.eq_ignore_ascii_case(word))).count()
}

/// Whether `test` is named after `file`, as `test_rate.c` is after `rate.c`.
pub(super) fn is_test_of(test: &str, file: &str) -> bool {
    words(stem(test)).filter(|word| !is_test(word)).eq(words(stem(file)))
}

/// Whether `file` lies in a folder of tests that `main` does not lie in.
pub(super) fn is_among_tests(file: &str, main: &str) -> bool {
    folders(file).skip(shared_folders(file, main)).any(is_test)
}

/// Whether, seen from `main`, the file is there for the sake of tests.
pub(super) fn is_stand_in(file: &str, main: &str) -> bool {
    let mut own = file.split('/').skip(shared_folders(file, main));
    is_among_tests(file, main) || own.any(|part| has_any(part, &STAND_IN_WORDS))
}

fn folders(path: &str) -> impl Iterator<Item = &str> {
    path.rsplit_once('/').into_iter().flat_map(|(folder, _)| folder.split('/'))
}

fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn has_any(text: &str, wanted: &[&str]) -> bool {
    words(text).any(|word| wanted.iter().any(|it| it.eq_ignore_ascii_case(word)))
}
