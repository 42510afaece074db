//! What the machine's C compiler answers to `__has_attribute`, `__has_builtin` and their kin. No table could say: the
//! answers change with every release.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Mutex, OnceLock, mpsc};
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::base::locked;

const PATIENCE: Duration = Duration::from_secs(10);

/// The operators that GCC has had longest come first.
const OPERATORS: [&str; 16] = [
    "__has_attribute",
    "__has_builtin",
    "__has_c_attribute",
    "__has_cpp_attribute",
    "__has_feature",
    "__has_extension",
    "__has_declspec_attribute",
    "__has_constexpr_builtin",
    "__has_warning",
    "__has_embed",
    "__is_identifier",
    "__building_module",
    "__is_target_arch",
    "__is_target_vendor",
    "__is_target_os",
    "__is_target_environment",
];
/// How many of them are answered where there is no compiler.
const BUILT_IN_OPERATORS: usize = 4;

/// What the C library's headers ask in every unit. These go with the first question, which spares starting a compiler.
const USUAL_ATTRIBUTES: &str = "alloc_align always_inline artificial const deprecated format format_arg indirect_return \
    malloc nonnull nothrow pure returns_nonnull unused used warn_unused_result";
const USUAL_BUILTINS: &str = "expect fclose";

/// Asked on first use, and remembered. Shared by threads.
#[derive(Default)]
pub(crate) struct Features {
    compiler: Option<PathBuf>,
    operators: OnceLock<Vec<&'static str>>,
    /// By the question's whole text.
    answers: Mutex<FxHashMap<String, u64>>,
}

impl Features {
    pub(super) fn of_compiler(program: PathBuf) -> Self {
        Self { compiler: Some(program), ..Self::default() }
    }

    /// Those that the compiler defines.
    pub(crate) fn operators(&self) -> &[&'static str] {
        self.operators.get_or_init(|| {
            let mut tests =
                Vec::from(OPERATORS.map(|operator| format!("#ifdef {operator}\n@ 1\n#else\n@ 0\n#endif\n")));
            let usual = || USUAL_ATTRIBUTES.split(' ').map(|name| format!("__has_attribute(__{name}__)"));
            let usual =
                || usual().chain(USUAL_BUILTINS.split(' ').map(|name| format!("__has_builtin(__builtin_{name})")));
            tests.extend(usual().map(|question| format!("@ {question}\n")));
            let Some(answers) = self.run(&tests) else { return OPERATORS[..BUILT_IN_OPERATORS].to_vec() };
            let known =
                usual().zip(&answers[OPERATORS.len()..]).filter_map(|(question, &answer)| Some((question, answer?)));
            locked(&self.answers).extend(known);
            OPERATORS.into_iter().zip(answers).filter(|&(_, answer)| answer == Some(1)).map(|(name, _)| name).collect()
        })
    }

    /// The value of `operator(operand)`. Starting a compiler is slow, so it is also asked about the `neighbours`: the
    /// names that are likely to come next.
    pub(crate) fn ask<'a>(&self, operator: &str, operand: &str, neighbours: impl Iterator<Item = &'a str>) -> u64 {
        if !is_plain(operand) {
            return 0;
        }
        let question = |operator: &str, operand: &str| format!("{operator}({operand})");
        let (operators, mut known) = (self.operators(), locked(&self.answers));
        let asked = question(operator, operand);
        if !known.contains_key(&asked) && self.compiler.is_some() {
            let common = operators.iter().take(2);
            let likely =
                neighbours.filter(|name| is_name(name)).flat_map(|name| common.clone().map(move |it| (it, name)));
            let mut batch: BTreeSet<String> = likely.map(|(operator, name)| question(operator, name)).collect();
            batch.retain(|question| !known.contains_key(question));
            batch.insert(asked.clone());
            let tests: Vec<String> = batch.iter().map(|question| format!("@ {question}\n")).collect();
            let answers = batch.into_iter().zip(self.run(&tests).unwrap_or_default());
            known.extend(answers.filter_map(|(question, answer)| Some((question, answer?))));
        }
        *known.entry(asked).or_insert_with(|| from_table(operator, operand))
    }

    /// Preprocesses `tests`, each of which yields an `@` and a number. A faulty one costs no other its answer.
    fn run(&self, tests: &[String]) -> Option<Vec<Option<u64>>> {
        let program = self.compiler.as_ref()?;
        let numbered = tests.iter().enumerate().map(|(index, test)| test.replace('@', &format!("answer {index}")));
        let input: String = numbered.collect();
        let mut command = Command::new(program);
        command.args(["-E", "-P", "-w", "-undef", "-x", "c", "-"]).env("LC_ALL", "C").current_dir(program.parent()?);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
        let mut stdin = child.stdin.take()?;
        std::thread::Builder::new().spawn(move || stdin.write_all(input.as_bytes())).ok()?;
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || sender.send(child.wait_with_output())).ok()?;
        let output = receiver.recv_timeout(PATIENCE).ok()?.ok()?;

        let mut answers = vec![None; tests.len()];
        for line in String::from_utf8_lossy(&output.stdout).lines() {
            if let ["answer", index, value] = line.split_whitespace().collect::<Vec<_>>()[..]
                && let Some(answer) = index.parse().ok().and_then(|index: usize| answers.get_mut(index))
            {
                *answer = value.trim_end_matches('L').parse().ok();
            }
        }
        answers.iter().any(Option::is_some).then_some(answers)
    }
}

/// What the latest GCC would say.
fn from_table(operator: &str, operand: &str) -> u64 {
    let target = rucc_gnu::Target::new(std::env::consts::ARCH, std::env::consts::OS);
    let answer = match (operator, operand.split_once("::")) {
        ("__has_builtin", None) => rucc_gnu::has_builtin(operand, target, u32::MAX),
        ("__has_c_attribute", None) => rucc_gnu::has_c_attribute(operand, target, u32::MAX),
        ("__has_attribute" | "__has_cpp_attribute", None) => rucc_gnu::has_attribute(operand, target, u32::MAX),
        (_, Some(("gnu" | "__gnu__", name))) => rucc_gnu::has_gnu_attribute(name, target, u32::MAX),
        _ => 0,
    };
    answer.into()
}

/// A name, a name in a namespace, or a warning's flag in quotes. Nothing else of the user's text reaches the compiler.
fn is_plain(operand: &str) -> bool {
    match operand.strip_prefix("\"-W").and_then(|flag| flag.strip_suffix('"')) {
        Some(flag) => flag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-+#=".contains(&byte)),
        None => operand.splitn(2, "::").all(is_name),
    }
}

/// The compiler's own operators would read on into the next question.
fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_ascii_digit())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !["__has_", "__is_target", "_Pragma", "__pragma"].iter().any(|operator| word.starts_with(operator))
        && !OPERATORS.contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_a_compiler_a_table_answers() {
        let features = Features::default();
        let ask = |operator, operand| features.ask(operator, operand, std::iter::empty());
        assert_eq!(features.operators().len(), BUILT_IN_OPERATORS);
        assert_eq!([ask("__has_attribute", "packed"), ask("__has_c_attribute", "gnu::packed")], [1, 1]);
        assert_eq!([ask("__has_attribute", "vendor::packed"), ask("__has_builtin", "nothing")], [0, 0]);
    }

    #[test]
    fn only_names_and_flags_are_passed_on() {
        for operand in ["cold", "gnu::cold", "\"-Wshadow\""] {
            assert!(is_plain(operand), "{operand}");
        }
        for operand in ["", "a b", "a)", "a::", "_Pragma", "__has_include", "\"-W\n#include <x>\"", "\"a\""] {
            assert!(!is_plain(operand), "{operand}");
        }
    }
}
