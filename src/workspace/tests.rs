//! Rebuilds, on real folders and with the system's real notifications.

use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::build::{Builder, Failure};
use super::watch::Signal;
use super::*;
use crate::base::{Cancelled, Unwatched};
use crate::query::{Criterion, Mark, Options, Question, Selector};

/// Only a test that is about to fail waits this long.
const HANG: Duration = Duration::from_secs(60);

struct Tree(tempfile::TempDir);

impl Tree {
    fn new() -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        tree.write("p/a.c", "#include \"h.h\"\nint main(void) { return H; }\n");
        tree.write("p/b.c", "#include \"late.inc\"\nint b;\n");
        tree.write("p/c.c", "#include \"../outside/o.h\"\nint c;\n");
        tree.write("p/h.h", "#define H 1\n");
        tree.write("outside/o.h", "int o;\n");
        tree
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    }

    fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    fn request(&self) -> Request {
        Request { working_directory: self.path(""), paths: vec!["p".into()], ..Request::default() }
    }

    fn live(&self) -> (Live, Receiver<Update>) {
        let (sender, updates) = channel();
        (Live::start(self.request(), move |update| drop(sender.send(update))), updates)
    }
}

fn build(builder: &mut Builder) -> Snapshot {
    let plan = builder.plan(&Unwatched).unwrap();
    builder.build(plan, &Unwatched).unwrap()
}

/// For each unit, whether it was kept.
fn kept(old: &Snapshot, new: &Snapshot) -> Vec<bool> {
    new.analysis.units.iter().map(|unit| old.analysis.units.iter().any(|earlier| Arc::ptr_eq(earlier, unit))).collect()
}

fn wait_for(updates: &Receiver<Update>, is_awaited: impl Fn(&Update) -> bool) {
    while !is_awaited(&updates.recv_timeout(HANG).expect("the awaited update never came")) {}
}

/// Waits for a snapshot in which the file has that text, or does not exist.
fn wait_for_text(updates: &Receiver<Update>, name: &str, text: Option<&str>) {
    wait_for(updates, |update| {
        let Update::Ready(snapshot) = update else { return false };
        snapshot.analysis.sources.user_files().iter().find(|file| file.name == name).map(|file| file.text()) == text
    });
}

#[test]
fn only_units_that_read_a_changed_file_are_made_again() {
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    let mut old = build(&mut builder);
    for (name, text, expected) in [
        ("p/b.c", "#include \"late.inc\"\nint b = 2;\n", [true, false, true]),
        ("p/h.h", "#define H 2\n", [false, true, true]),
        ("outside/o.h", "long o;\n", [true, true, false]),
        ("p/late.inc", "int late;\n", [true, false, true]),
        ("p/unused.h", "int unused;\n", [true, true, true]),
    ] {
        builder.note_changes(&[tree.write(name, text)]);
        let new = build(&mut builder);
        assert_eq!(kept(&old, &new), expected, "after writing {name}");
        old = new;
    }
}

#[test]
fn a_save_that_changes_no_code_of_the_program_keeps_its_graphs() {
    const MAIN: &str = "#include <assert.h>\n#include <string.h>\nint main(int argc, char **argv) {\n\
                        char word[8] = {1};\nassert(argc);\nmemset(word, 0, 4);\nreturn word[6] + 1;\n}\n";
    let tree = Tree(tempfile::tempdir().unwrap());
    tree.write("p/main.c", MAIN);
    let mut builder = Builder::new(tree.request(), Readiness::Explorable);
    let mut before = build(&mut builder);
    for (name, text, is_kept) in [
        ("p/main.c", format!("/* why */\n\n{MAIN}"), true),
        ("p/main.c", MAIN.replace("\nreturn", "\n\treturn  "), true),
        ("p/main.c", MAIN.replace("+ 1", "+ 2"), true),
        ("p/tests/other.c", "int main(void) { return 0; }\n".into(), true),
        ("p/main.c", MAIN.replace("0, 4", "0, 8"), false),
        ("p/main.c", MAIN.replace("+ 1", "+ argc"), false),
        ("p/main.c", MAIN.replace("+ 1", "+ argc").replace("[6]", "[2]"), false),
        ("p/main.c", MAIN.replace("+ 1", "+ strlen(word)"), false),
    ] {
        builder.note_changes(&[tree.write(name, &text)]);
        let snapshot = build(&mut builder);
        assert_eq!(snapshot.report.times.iter().all(|&(phase, _)| phase <= Phase::Link), is_kept, "{text}");
        assert_eq!(answers(&snapshot), answers(&build(&mut Builder::new(tree.request(), Readiness::Principal))));
        // Linking looks only at the names that a unit has and needs.
        let is_linked_again = name != "p/main.c" || text.contains("strlen");
        assert_eq!(!snapshot.analysis.shares_programs_with(&before.analysis), is_linked_again, "{text}");
        before = snapshot;
    }
}

#[test]
fn an_edit_in_one_function_redoes_only_what_depends_on_it() {
    const COUNTER: &str = "int count, total;\nvoid reset(void) { count = 0; }\nvoid bump(int by) { count += by; }\n";
    const MAIN: &str = "extern int count, total;\nvoid reset(void), bump(int);\n\
                        static int twice(int n) { return 2 * n; }\nstatic void start(void) { reset(); }\n\
                        int main(int argc, char **argv) { start(); bump(twice(argc)); return count + total; }\n";
    for (old, new, drafts) in [
        ("count += by;", "by *= by; count += by;", &["bump"][..]),
        // Its callers pass one more variable on.
        ("count = 0;", "count = 0; total = 1; bump(total);", &["main", "reset", "start"]),
        ("void bump", "int unused(void) { return total; }\nvoid bump", &[]),
    ] {
        let tree = Tree(tempfile::tempdir().unwrap());
        tree.write("p/counter.c", COUNTER);
        tree.write("p/main.c", MAIN);
        let mut builder = Builder::new(tree.request(), Readiness::Explorable);
        let before = build(&mut builder);
        builder.note_changes(&[tree.write("p/counter.c", &COUNTER.replace(old, new))]);
        let after = build(&mut builder);
        let redone = after.analysis.redone_since(&before.analysis).unwrap();
        assert_eq!([redone.whole_drafts, redone.likely_drafts], [drafts; 2], "{new}");
        assert_eq!(redone.facts[..2], ["bump", "reset"], "{new}");
        assert!(redone.facts[2..].iter().all(|name| name == "unused"), "{new}");
        assert_eq!(answers(&after), answers(&build(&mut Builder::new(tree.request(), Readiness::Principal))));
    }
}

#[test]
fn pointers_are_followed_again_only_after_an_edit_that_bears_on_them() {
    const TILL: &str = "struct till { int cash; char *name; };\nint rate;\n\
                        int pay(struct till *till, char *name) { till->cash = rate; return till->cash + *till->name; }\n";
    // Each variable is taken as each struct, which is too tangled to follow by offset.
    let each = |text: &dyn Fn(usize) -> String| (1..50).map(text).collect::<String>();
    let main = format!(
        "void *any; int pay();\n{}int tangle(void) {{ int sum = 0;\n{}return sum; }}\n\
         int main(void) {{ return tangle() + pay(any, any); }}\n",
        each(&|n| format!("int v{n}; struct s{n} {{ char pad[{n}], end; }};\n")),
        each(&|n| format!("any = &v{n}; sum += ((struct s{n} *)any)->end;\n")),
    );
    let tree = Tree(tempfile::tempdir().unwrap());
    tree.write("p/main.c", &main);
    tree.write("p/till.c", TILL);
    let mut builder = Builder::new(tree.request(), Readiness::Explorable);
    build(&mut builder);
    for (name, text, is_followed) in [
        ("p/till.c", TILL.replace("return", "if (till->cash) rate++; return"), false),
        ("p/till.c", TILL.to_owned(), false),
        ("p/till.c", TILL.replace("return", "till->name = name; return"), true),
        // It may no longer be too tangled.
        ("p/main.c", main.replace("return sum", "sum++; return sum"), true),
    ] {
        builder.note_changes(&[tree.write(name, &text)]);
        let snapshot = build(&mut builder);
        assert_eq!(snapshot.report.times.iter().any(|&(phase, _)| phase == Phase::PointsTo), is_followed, "{text}");
        assert_eq!(answers(&snapshot), answers(&build(&mut Builder::new(tree.request(), Readiness::Principal))));
    }
}

#[test]
fn a_function_of_a_header_is_lowered_only_where_it_is_mentioned_or_else_once() {
    let tree = Tree(tempfile::tempdir().unwrap());
    let functions =
        ["used", "unused", "closes"].map(|name| format!("static inline int {name}(int *p) {{ return *p; }}\n"));
    tree.write("p/h.h", &functions.concat());
    tree.write("p/a.c", "#include \"h.h\"\nint a;\n");
    tree.write("p/b.c", "#include \"h.h\"\nint b(void) { int n __attribute__((cleanup(closes))); return used(&n); }\n");
    tree.write("p/c.c", "#include \"h.h\"\nint c;\n");
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    let counts = |snapshot: Snapshot| Vec::from_iter(snapshot.analysis.units.iter().map(|unit| unit.functions.len()));
    assert_eq!(counts(build(&mut builder)), [3, 3, 0]);
    builder.note_changes(&[tree.write("p/c.c", "#include \"h.h\"\nint c(void) { return unused(0); }\n")]);
    assert_eq!(counts(build(&mut builder)), [0, 3, 2]);
}

#[test]
fn after_any_edits_the_answers_are_those_of_a_fresh_start() {
    const EDITS: usize = 8;
    for seed in 0..3 {
        let (tree, mut random) = (Tree(tempfile::tempdir().unwrap()), fastrand::Rng::with_seed(seed));
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/ledger")).unwrap().flatten() {
            tree.write(&format!("p/{}", entry.file_name().display()), &fs::read_to_string(entry.path()).unwrap());
        }
        let mut builder = Builder::new(tree.request(), Readiness::Explorable);
        let mut snapshot = build(&mut builder);
        for edit in 0..EDITS {
            builder.note_changes(&edit_at_random(&tree, &snapshot, &mut random));
            snapshot = build(&mut builder);
            let (rebuilt, fresh) =
                (answers(&snapshot), answers(&open(&tree.request(), Readiness::Principal, &Unwatched).unwrap()));
            assert!(rebuilt.iter().any(|answer| answer.contains(" at distance ")));
            assert_eq!(rebuilt.len(), fresh.len(), "seed {seed}, edit {edit}");
            rebuilt
                .iter()
                .zip(fresh)
                .for_each(|(rebuilt, fresh)| assert_eq!(*rebuilt, fresh, "seed {seed}, edit {edit}"));
        }
    }
}

/// Returns the paths that it touched.
fn edit_at_random(tree: &Tree, snapshot: &Snapshot, random: &mut fastrand::Rng) -> Vec<PathBuf> {
    let file = random.choice(snapshot.analysis.sources.user_files()).unwrap();
    let mut lines: Vec<_> = file.text().split('\n').collect();
    let (line, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
    let statements = Vec::from_iter(lines.iter().copied().filter(|line| line.starts_with(' ') && line.ends_with(';')));
    let renamed = format!("p/{}.c", random.lowercase());
    match random.u8(..16) {
        0 => fs::remove_file(&file.path).unwrap(),
        1 => tree.rename(&file.name, &renamed),
        2 => drop(tree.write(&renamed, file.text())),
        3 => drop(tree.write("p/stdlib.h", "void *calloc();\n")),
        kind => {
            match kind {
                4 => lines.truncate(line),
                5 => lines.swap(line, other),
                6 => lines.insert(line, "#define fees balance"),
                7 => lines.insert(line, lines[other]),
                8 | 9 => drop(lines.remove(line)),
                10..13 => lines.insert(line, random.choice(statements).unwrap_or_default()),
                _ => lines.insert(line, "  /* a comment */"),
            }
            tree.write(&file.name, &lines.join("\n"));
        }
    }
    vec![file.path.clone(), tree.path(&renamed), tree.path("p/stdlib.h")]
}

/// The findings, and the slices and the ripple of every seventh line, in words that do not depend on ids.
fn answers(Snapshot { analysis, report }: &Snapshot) -> Vec<String> {
    let sources = &analysis.sources;
    let mut answers: Vec<_> = report.findings.iter().map(|finding| finding.message.clone()).collect();
    for file in sources.user_files() {
        for line in (1..=file.line_count()).step_by(7) {
            let criteria = vec![Criterion { file: file.id, line, selector: Selector::Line }];
            let slice = Question::Slice(criteria.clone());
            for (question, basis) in
                [(slice.clone(), Basis::Whole), (slice, Basis::Likely), (Question::Ripple(criteria), Basis::Whole)]
            {
                let answer = analysis.ask(&question, &Options { basis, ..Options::default() }).map(|answer| {
                    let mark = |Mark { span, distance }| {
                        format!("{} {:?} at distance {distance}", sources.place(span), span.range())
                    };
                    (answer.marks.into_iter().map(mark).collect::<Vec<_>>(), answer.notes)
                });
                answers.push(format!("{}:{line}: {answer:?}", file.name));
            }
        }
    }
    answers
}

#[test]
fn saving_the_same_text_needs_no_build() {
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    build(&mut builder);
    builder.note_changes(&[tree.write("p/h.h", "#define H 1\n")]);
    assert!(builder.plan(&Unwatched).unwrap().is_current);
    builder.note_changes(&[tree.write("p/h.h", "#define H 2\n")]);
    assert!(!builder.plan(&Unwatched).unwrap().is_current);
}

#[test]
fn a_cancelled_build_is_taken_up_again() {
    struct Impatient;
    impl Monitor for Impatient {
        fn report(&self, _: Phase, _: usize, _: usize) {}

        fn check(&self) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    let plan = builder.plan(&Unwatched).unwrap();
    assert!(matches!(builder.build(plan, &Impatient), Err(Failure::Cancelled)));
    assert!(!builder.plan(&Unwatched).unwrap().is_current);
    assert_eq!(build(&mut builder).report.units, 3);
}

#[test]
fn one_long_file_is_given_up_while_it_is_parsed_or_lowered() {
    const FUNCTIONS: usize = 4_000;
    struct Tiring(AtomicUsize);
    impl Monitor for Tiring {
        fn report(&self, phase: Phase, done: usize, _: usize) {
            assert!(phase < Phase::Parse || (phase, done) == (Phase::Parse, 0), "the file was finished");
        }

        fn check(&self) -> Result<(), Cancelled> {
            self.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).map(drop).map_err(|_| Cancelled)
        }
    }
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    build(&mut builder);
    let text: String = (0..FUNCTIONS).map(|number| format!("int f{number}(int n) {{ return n; }}\n")).collect();
    builder.note_changes(&[tree.write("p/long.c", &text)]);
    // It checks once for some hundred of these functions.
    for patience in [FUNCTIONS / 500, FUNCTIONS / 200] {
        let plan = builder.plan(&Unwatched).unwrap();
        assert!(matches!(builder.build(plan, &Tiring(patience.into())), Err(Failure::Cancelled)));
    }
    assert_eq!(build(&mut builder).report.units, 4);
}

#[test]
fn a_newer_save_cancels_the_running_build() {
    let (tree, (sender, updates), (resume, resumed)) = (Tree::new(), channel(), channel::<()>());
    let resumed = Mutex::new(resumed);
    let live = Live::start(tree.request(), move |update| {
        let has_begun = matches!(update, Update::Sources(_));
        sender.send(update).ok();
        // The build stands still until `resume` is dropped.
        has_begun.then(|| resumed.lock().unwrap().recv());
    });
    wait_for(&updates, |update| matches!(update, Update::Sources(_)));
    live.hear(Signal::Changed(vec![tree.write("p/h.h", "#define H 2\n")]));
    drop(resume);
    wait_for(&updates, |update| {
        let Update::Ready(snapshot) = update else { return false };
        let files = snapshot.analysis.sources.user_files();
        assert!(files.iter().any(|file| file.text() == "#define H 2\n"), "the older build was finished");
        true
    });
}

#[test]
fn a_save_of_sources_alone_takes_a_hasty_look_and_a_thorough_one_follows() {
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    build(&mut builder);
    tree.write("p/unheard.c", "int unheard;\n");
    builder.note_changes(&[tree.write("p/h.h", "#define H 2\n")]);
    assert_eq!(build(&mut builder).report.units, 3);
    assert_eq!(build(&mut builder).report.units, 4);
    builder.note_changes(&[tree.write("p/new.c", "int new;\n"), tree.write("p/h.h", "#define H 3\n")]);
    assert_eq!(build(&mut builder).report.units, 5);

    // No build reads a file of this name until the save that includes it.
    let (_live, updates) = tree.live();
    wait_for_text(&updates, "p/h.h", Some("#define H 3\n"));
    tree.write("p/far/table.def", "int row;\n");
    tree.write("p/new.c", "#include \"table.def\"\n");
    wait_for_text(&updates, "p/far/table.def", Some("int row;\n"));
}

#[test]
fn nothing_holds_on_to_a_unit_that_was_replaced() {
    let tree = Tree::new();
    let mut builder = Builder::new(tree.request(), Readiness::Principal);
    let first = Arc::downgrade(&build(&mut builder).analysis.units[0]);
    assert!(first.upgrade().is_some());
    builder.note_changes(&[tree.write("p/h.h", "#define H 2\n")]);
    let _second = build(&mut builder);
    assert!(first.upgrade().is_none());
}

#[test]
fn a_panic_in_a_build_is_an_error() {
    struct Faulty;
    impl Monitor for Faulty {
        fn report(&self, phase: Phase, _: usize, _: usize) {
            assert!(phase != Phase::Link, "a fault");
        }

        fn check(&self) -> Result<(), Cancelled> {
            Ok(())
        }
    }
    assert_eq!(open(&Tree::new().request(), Readiness::Principal, &Faulty).err().unwrap(), "a bug in santoku: a fault");
}

#[test]
fn the_report_names_each_fault_once_and_suggests_a_flag() {
    let tree = Tree::new();
    tree.write("p/c.c", "#include \"late.inc\"\nint c d;\n");
    let Snapshot { analysis, report } = open(&tree.request(), Readiness::Principal, &Unwatched).unwrap();
    let places =
        |kind| report.of_kind(kind).map(|found| analysis.sources.place(found.place.unwrap())).collect::<Vec<_>>();
    assert_eq!(places(FindingKind::MissingHeader), ["p/b.c:1"]);
    assert_eq!(places(FindingKind::Skipped), ["p/c.c:2"]);
    assert!(report.advice(&analysis.sources)[0].starts_with("-I DIR adds the folder of late.inc"));
}

#[test]
fn the_advice_takes_no_standard_name_for_a_missing_macro() {
    let tree = Tree::new();
    tree.write("p/c.c", "int ODD(1) __LINE__ c;\n");
    let Snapshot { analysis, report } = open(&tree.request(), Readiness::Principal, &Unwatched).unwrap();
    let definitions: Vec<_> = report.advice(&analysis.sources).into_iter().filter(|it| it.starts_with("-D")).collect();
    assert_eq!(definitions, ["-D 'ODD=...' says what ODD means, if it is a macro"]);
}

#[test]
fn every_way_of_changing_a_tree_is_followed() {
    let tree = Tree::new();
    let (_live, updates) = tree.live();
    wait_for_text(&updates, "p/h.h", Some("#define H 1\n"));

    for text in ["#define H 2\n", "#define H 3\n"] {
        tree.write("p/h.h.swap", text);
        tree.rename("p/h.h.swap", "p/h.h");
        wait_for_text(&updates, "p/h.h", Some(text));
    }
    for (name, text) in [("outside/o.h", "long o;\n"), ("p/late.inc", "int late;\n"), ("p/new/deep/d.c", "int d(vo")] {
        tree.write(name, text);
        wait_for_text(&updates, name, Some(text));
    }
    tree.rename("p/new", "p/moved");
    wait_for_text(&updates, "p/moved/deep/d.c", Some("int d(vo"));
    tree.write("p/moved/deep/d.c", "int d(void);\n");
    wait_for_text(&updates, "p/moved/deep/d.c", Some("int d(void);\n"));
    fs::remove_file(tree.path("p/b.c")).unwrap();
    wait_for_text(&updates, "p/b.c", None);

    (0..200).for_each(|number| drop(tree.write(&format!("p/branch/{number}.c"), "static int x;\n")));
    wait_for(&updates, |update| matches!(update, Update::Ready(snapshot) if snapshot.report.units == 203));
}

#[cfg(unix)]
#[test]
fn flags_are_followed_wherever_they_are_kept() {
    let tree = Tree::new();
    let (_live, updates) = tree.live();
    let wait_for_flag = |name: &str| {
        wait_for(
            &updates,
            |update| matches!(update, Update::Ready(it) if it.analysis.units[0].findings.flags().preamble().contains(name)),
        );
    };
    wait_for_text(&updates, "p/h.h", Some("#define H 1\n"));
    for name in ["NEW", "EDITED"] {
        tree.write("p/compile_flags.txt", &format!("-D{name}\n"));
        wait_for_flag(name);
    }
    let configure = |flag: &str| {
        let entry = serde_json::json!([{"directory": tree.path("p"), "file": "a.c", "command": format!("cc {flag}")}]);
        tree.write("elsewhere/build/commands.json", &entry.to_string())
    };
    std::os::unix::fs::symlink(configure("-DLINKED"), tree.path("p/compile_commands.json")).unwrap();
    wait_for_flag("LINKED");
    configure("-DCHANGED");
    wait_for_flag("CHANGED");
    fs::remove_dir_all(tree.path("elsewhere/build")).unwrap();
    wait_for_flag("EDITED");
    configure("-DREBUILT");
    wait_for_flag("REBUILT");
}

#[test]
fn a_mistake_in_a_model_is_named_with_its_line() {
    let tree = Tree::new();
    tree.write("p/santoku.toml", "[models]\nquiet = []\ndefines = ['A']\n");
    let error = open(&tree.request(), Readiness::Principal, &Unwatched).err().unwrap();
    assert!(error.starts_with("p/santoku.toml:3: `defines` is read as a function's model"), "{error}");
}

#[test]
fn a_tree_that_vanishes_is_opened_again_when_it_returns() {
    let tree = Tree::new();
    let (_live, updates) = tree.live();
    wait_for_text(&updates, "p/h.h", Some("#define H 1\n"));
    fs::remove_dir_all(tree.path("p")).unwrap();
    wait_for(&updates, |update| matches!(update, Update::Failed(_)));
    for text in ["int back;\n", "int again;\n"] {
        tree.write("p/a.c", text);
        wait_for_text(&updates, "p/a.c", Some(text));
    }
}

#[test]
fn files_are_polled_when_the_system_refuses_to_watch() {
    let tree = Tree::new();
    let (live, updates) = tree.live();
    wait_for_text(&updates, "p/h.h", Some("#define H 1\n"));
    live.hear(Signal::Refused("too many watches".into()));
    wait_for(&updates, |update| matches!(update, Update::Notice(notice) if notice.contains("polled")));
    for text in ["#define H 2\n", "#define H 3\n"] {
        tree.write("p/h.h", text);
        wait_for_text(&updates, "p/h.h", Some(text));
    }
}
