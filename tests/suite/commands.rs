//! Pins what scripts and people rely on: flags, formats, JSON and exit statuses.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use insta::assert_snapshot;
use serde_json::Value;
use tempfile::TempDir;

use crate::generator::{FILE, Program};
use crate::santoku::{Batch, repository, santoku, without_times};

const MAIN: &str = "\
int scale(int value, int factor);
int limit = 10;
int main(int argc, char **argv) {
    int width = argc, height = 2;
    if (width > limit)
        width = limit;
    int area = scale(width, 3);
    return area + height;
}
";
const SCALE: &str = "int scale(int value, int factor) {\n\t/* é */ return value * factor;\n}\n";

fn project() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("my lib")).unwrap();
    fs::write(folder.path().join("main.c"), MAIN).unwrap();
    fs::write(folder.path().join("my lib/scale.c"), SCALE).unwrap();
    folder
}

pub fn commit(folder: &Path) {
    let commit = "-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm old";
    for words in ["init -q", "add .", commit] {
        assert!(Command::new("git").args(words.split(' ')).current_dir(folder).status().unwrap().success());
    }
}

/// Commits the project, and then changes `limit`.
fn change_since_commit(folder: &Path) {
    commit(folder);
    fs::write(folder.join("main.c"), MAIN.replace("10", "20")).unwrap();
}

fn stdout(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each line as a terminal would show it, with stderr and a status other than 0 told apart.
fn transcript(folder: &Path, lines: &[&str]) -> String {
    let run = |line: &&str| {
        let output = santoku(folder).args(shlex::split(line).unwrap()).output().unwrap();
        let errors: String =
            String::from_utf8_lossy(&output.stderr).lines().map(|line| format!("! {line}\n")).collect();
        let status =
            output.status.code().filter(|&code| code != 0).map_or(String::new(), |code| format!("exit {code}\n"));
        format!("$ santoku {line}\n{}{errors}{status}\n", without_times(&String::from_utf8_lossy(&output.stdout)))
    };
    lines.iter().map(run).collect()
}

#[test]
fn help() {
    let folder = repository("");
    let help = stdout(santoku(&folder).arg("--help"));
    let commands =
        help.lines().skip_while(|&line| line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let lines: Vec<_> = commands.filter(|&name| name != "help").map(|name| format!("{name} --help")).collect();
    assert_snapshot!(help.clone() + "\n" + &transcript(&folder, &lines.iter().map(String::as_str).collect::<Vec<_>>()));
}

#[test]
fn formats() {
    let folder = project();
    change_since_commit(folder.path());
    let lines = [
        "slice main.c:8:area",
        "slice main.c:8:area --format lines",
        "slice main.c:8:area --format quickfix",
        "slice main.c:8:area --format json",
        "ripple scale.c:2:factor --format json --spans",
        "why main.c:8:area main.c:2",
        "why main.c:8:area main.c:2 --format quickfix",
        "deps main.c:8:area",
        "impact",
        "chop main.c:4:height main.c:7:area",
        "extract main.c:6 -o out",
    ];
    assert_snapshot!(transcript(folder.path(), &lines));
}

#[test]
fn failures() {
    let folder = project();
    fs::write(folder.path().join("stale.info"), "SF:main.c\nDA:90,1\nend_of_record\n").unwrap();
    let lines = [
        "slice mian.c:8",
        "slice main.c:80 --format json",
        "slice main.c:8:volume",
        "slice main.c",
        "slice main.c:8 --algorithm mixed",
        "slice main.c:8 --executed stale.info",
        "slice main.c:8 -p nowhere",
        "extract main.c:8 -o .",
        "graph nothing",
    ];
    assert_snapshot!(transcript(folder.path(), &lines));
}

#[test]
fn json_keys() {
    fn collect(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
        match value {
            Value::Object(fields) => {
                fields.iter().for_each(|(key, value)| collect(value, &format!("{path}.{key}"), keys))
            }
            Value::Array(items) if !path.ends_with("notes") => {
                items.iter().for_each(|item| collect(item, &format!("{path}[]"), keys))
            }
            _ => drop(keys.insert(path.into())),
        }
    }
    let folder = project();
    fs::write(folder.path().join("extra.c"), "#include \"absent.h\"\n").unwrap();
    change_since_commit(folder.path());
    let mut batch = Batch::open(folder.path());
    let questions = [
        "slice main.c:8 --spans",
        "why main.c:8 main.c:2",
        "deps main.c:8",
        "impact",
        "extract main.c:8 -o out",
        "graph scale",
        "compare --criteria 2",
        "check",
    ];
    let keys = questions.map(|question| {
        let mut keys = BTreeSet::new();
        collect(&batch.try_ask(question).unwrap().0, "", &mut keys);
        format!("{question}\n  {}\n", Vec::from_iter(keys).join("\n  "))
    });
    assert_snapshot!(keys.concat());
}

#[test]
fn batch_goes_on_after_a_failure() {
    let folder = project();
    let mut batch = Batch::open(folder.path());
    for wrong in
        ["", "slice", "batch", "slice 'main.c:8", "slice main.c:8 --help", "slice main.c:8 -p x", "slice x.c:1"]
    {
        assert!(!batch.try_ask(wrong).unwrap_err().contains("no reply"));
    }
    assert!(batch.try_ask("slice 'my lib/scale.c:2:value'\r").unwrap().lines("main.c").contains(&4));
}

#[test]
fn coverage_leaves_out_what_did_not_run() {
    let folder = project();
    fs::write(folder.path().join("run.info"), "SF:main.c\nFN:3,main\nDA:4,1\nDA:5,1\nDA:6,0\nDA:7,1\nDA:8,1\n")
        .unwrap();
    let mut batch = Batch::open(folder.path());
    let mut lines = |flags: &str| batch.try_ask(&format!("slice main.c:8:area {flags}")).unwrap().lines("main.c");
    assert_eq!(&lines("") - &lines("--executed run.info"), [2, 5, 6].into());
}

#[test]
fn colour_is_for_terminals_unless_forced_or_refused() {
    let folder = project();
    let has_colour = |settings: &[(&str, &str)]| {
        stdout(santoku(folder.path()).args(["slice", "main.c:8"]).envs(settings.iter().copied())).contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn plain_text_is_coloured_text_without_its_colour() {
    let folder = tempfile::tempdir().unwrap();
    let remark = "beside the point ".repeat(40);
    let source = format!("int main(int x) {{\n\tx++; /* {remark} */\n\tx--; /* é \x07 */\n\treturn x;\n}}\n");
    fs::write(folder.path().join("a.c"), source).unwrap();
    let printed = |force| stdout(santoku(folder.path()).args(["slice", "a.c:4:x"]).env("CLICOLOR_FORCE", force));
    let (plain, coloured) = (printed(""), printed("1"));
    assert!(plain != coloured && plain.contains('…'), "{plain}");
    assert_eq!(plain, anstream::adapter::strip_str(&coloured).to_string());
}

#[test]
#[cfg(unix)]
fn control_characters_never_reach_the_terminal() {
    let (folder, name) = (tempfile::tempdir().unwrap(), "a\x1b]0;\x07.c");
    let source =
        "#include \"\x1b]0;.h\"\nint main(void) {\n  char *s = \"\x1b]0;\x07\u{9b}\\\"&lt;\";\n  return *s;\n}\n";
    fs::write(folder.path().join(name), source).unwrap();
    let (criterion, place) = (format!("{name}:4:s"), format!("{name}:3"));
    let mut commands = vec![vec!["graph", "main"], vec!["slice", name], vec!["slice", "\x1b]0;\x07:1"]];
    for format in ["text", "lines", "json", "quickfix"] {
        let questions =
            [vec!["slice", &criterion], vec!["why", &criterion, &place], vec!["deps", &criterion], vec!["check"]];
        commands.extend(questions.map(|words| [words, vec!["--format", format]].concat()));
    }
    for words in commands {
        let output = santoku(folder.path()).args(&words).env("CLICOLOR_FORCE", "1").output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let has_control = printed.contains("\x1b]") || printed.contains(['\x07', '\u{9b}']);
        assert!(!printed.is_empty() && !has_control, "{words:?} prints {printed:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let folder = tempfile::tempdir().unwrap();
    let body = format!("x++; /* {} */\n", "more than a pipe holds ".repeat(10)).repeat(1000);
    fs::write(folder.path().join("a.c"), format!("int main(int x) {{\n{body}return x;\n}}\n")).unwrap();
    for format in ["text", "quickfix"] {
        let mut command = santoku(folder.path());
        command.args(["slice", "a.c:1002", "--format", format]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn answers_do_not_depend_on_the_number_of_threads() {
    let generated = tempfile::tempdir().unwrap();
    fs::write(generated.path().join(FILE), Program::new(7).source()).unwrap();
    for (folder, file) in [(&*repository("samples/ledger"), "post.c"), (generated.path(), FILE)] {
        let answers = |threads: &str| {
            let mut batch = Batch::start(santoku(folder).arg("batch").env("RAYON_NUM_THREADS", threads));
            let questions = (1..78)
                .flat_map(|line| ["slice", "ripple", "deps"].map(|name| format!("{name} {file}:{line} --spans")));
            let replies = questions.chain(["graph main".into()]).map(|question| batch.try_ask(&question));
            replies.map(|reply| reply.map(|reply| without_times(&reply.0.to_string()))).collect::<Vec<_>>()
        };
        let alone = answers("1");
        assert!(alone.iter().flatten().count() > 50);
        for threads in ["2", "7"] {
            alone.iter().zip(answers(threads)).for_each(|(alone, together)| assert_eq!(*alone, together));
        }
    }
}

#[test]
fn dicing_finds_the_samples_bug() {
    let mut batch = Batch::open(&repository("samples/ledger"));
    let mut size = |question: &str| {
        let reply = batch.try_ask(question).unwrap();
        assert!(reply.lines("interest.c").contains(&43), "`{question}` lacks the bug");
        reply.list("files").iter().map(|file| file["lines"].as_array().unwrap().len()).sum::<usize>()
    };
    assert!(size("slice statement.c:28:interest") > 100);
    assert!(size("dice statement.c:28:interest --minus statement.c:27:rate") < 20);
}

#[test]
fn completions_and_the_manual_know_every_command() {
    for words in [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]] {
        let text = stdout(santoku(&repository("")).args(words)).replace("\\-", "-");
        assert!(["ripple", "extract", "ascend-only", "minus"].iter().all(|word| text.contains(word)), "{words:?}");
    }
}

#[test]
fn the_library_answers_as_the_command_does() {
    let folder = project();
    let program = ::santoku::OpenOptions::new(&folder).path("main.c").path("my lib").define("height=h").open().unwrap();
    let answer = program.ask("slice main.c:8:area").unwrap();
    let marks = answer.marks.iter().map(|mark| &mark.span).filter(|span| span.path.ends_with("scale.c"));
    let characters: BTreeSet<_> =
        marks.flat_map(|span| span.columns.clone().map(|column| (span.line as usize, column as usize))).collect();
    let reply = Batch::open(folder.path()).try_ask("slice main.c:8:area --spans").unwrap();
    assert!(characters.contains(&(2, 17)) && characters == reply.characters("my lib/scale.c"));
    assert_eq!(program.ask("why main.c:8:area main.c:2").unwrap().steps[0].span.line, 2);
    assert!(program.ask("deps main.c:8:area").unwrap().variables.iter().any(|variable| variable.name == "limit"));
    assert_eq!(program.ask("check").unwrap_err().to_string(), "`check` is a command, but no question");
}

#[test]
fn a_graph_names_its_nodes_and_what_the_function_modifies() {
    let source = "\
#define GROW(buffer) buffer->len++
struct buffer { int len, cap; };
int base = 5, calls;
void count(void) { calls++; }
int add(int *out, struct buffer *buffer, int n) {
    *out = n + base;
    if (n > 2) GROW(buffer);
    count();
    return buffer->len + buffer->cap;
}
int main(void) { int a; struct buffer b = {0}; return add(&a, &b, 3) + a + calls; }
";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.c"), source).unwrap();
    let graph = Batch::open(folder.path()).try_ask("graph add").unwrap();
    let labels: Vec<_> = graph.list("nodes").iter().map(|node| node["label"].as_str().unwrap()).collect();
    assert!(!labels.contains(&"") && labels.contains(&"n + base") && labels.contains(&"if (n > 2)"), "{labels:?}");
    let effect = |name: &str| {
        let effect = graph.list("summary").iter().find(|effect| effect["name"] == name).expect(name);
        format!("{} {}", effect["modified"], effect["depends_on"]).replace('"', "")
    };
    assert_eq!(effect("*out"), "always [base,n,out]");
    assert_eq!(effect("calls"), "always [calls]");
    assert_eq!(effect("buffer->len"), "sometimes [buffer,buffer->len,n]");
    assert_eq!(effect("buffer->cap"), "never []");
    assert_eq!(effect("base"), "never []");
}

#[test]
fn a_narrowed_answer_says_so_and_what_cannot_be_narrowed_is_refused() {
    use crate::programs::{ask, notes, tree};
    let folder = tree(&[("a.c", "int main(int argc, char **argv) {\nint twice = argc * 2;\nreturn twice;\n}\n")]);
    for flags in ["--likely", "--nearest 1"] {
        assert!(notes(&ask(&folder, &format!("slice a.c:3 {flags}")).unwrap()).contains("narrowed"));
        assert!(ask(&folder, &format!("extract a.c:3 -o out {flags}")).err().unwrap().contains("whole"));
    }
    assert!(ask(&folder, "slice a.c:3 --nearest 0").err().unwrap().contains("--nearest"));
}
