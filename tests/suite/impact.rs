//! `impact` holds all that a change can alter, whether the change adds, deletes or only redefines.

use std::collections::BTreeSet;
use std::fs;

use crate::commands::commit;
use crate::generator::{FILE, for_each_program, output_of, values_at};
use crate::santoku::Batch;

const HEADER: &str = "\
#define FAST 1
#if FAST
#define STEP 4
#else
#define STEP 1
#endif
#define TWICE (2 * STEP)
typedef int amount;
enum colour {
    RED,
    GREEN
};
struct box {
    amount weight;
    int label;
};
";
const MAIN: &str = "\
#include \"main.h\"
void exit(int), show(int);
int counter, first, second, mode;
int table[] = {
    1,
    2,
};
void count(void) { counter++; }
void stop(int code) { if (code) exit(1); }
int main(int argc, char **argv) {
    int *target = &first, *other = &second;
    struct box box = {0};
    int seen;
    typedef short level;
    level height = 1;
    count();
    target = other;
    *target = 7;
    {
        mode = 3;
    }
    seen = counter; // counter
    seen = second; // second
    seen = mode; // mode
    seen = TWICE; // step
    seen = GREEN; // colour
    seen = box.weight; // weight
    seen = table[argc]; // table
    seen = height; // height
    stop(argc);
    return 0; // end
}";

const LAYOUT: &str = "\
#define VERSION 4
#define QUOTED(x) #x
#define TEXT(x) QUOTED(x)
#include <stdlib.h>
#define show labs
struct pair {
    char low;
    int high;
};
struct pair start = {
    1,
    2,
};
const char *names[] = {
    \"one\",
};
const char title[] = TEXT(VERSION);
int ready;
void prepare(void) { ready = 1; }
int main(int argc, char **argv) {
    int taken = 0, other = 0, passed = 0, later = 0;
    int half;
    char room[4];
    half = argc / 2.0;
    if (argc == 1) {
        taken = 1;
        other = 2;
    }
    if (argc == 3)
        while (taken--) {}
    later = 4;
    if (argc == 2) goto done;
    argc++;
    argc--;
done:
    passed = 3;
    show(other); // other
    show(passed); // passed
    show(later); // later
    show(half); // half
    show(sizeof room); // room
    show(sizeof names); // names
    show(sizeof(struct pair)); // pair
    show(start.high); // high
    show(*TEXT(VERSION)); // version
    show(sizeof title); // title
    show(ready); // ready
}";

fn affected(old: &str, new: &str) -> String {
    affected_in(MAIN, old, new)
}

/// The names in the comments of the lines of `main` that replacing `old` by `new` affects.
fn affected_in(main: &str, old: &str, new: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let write = |old, new| {
        for (name, text) in [("main.h", HEADER), ("main.c", main)] {
            fs::write(folder.path().join(name), text.replacen(old, new, 1)).unwrap();
        }
    };
    assert!(HEADER.contains(old) || main.contains(old));
    write(old, old);
    commit(folder.path());
    write(old, new);
    let lines = Batch::open(folder.path()).try_ask("impact").unwrap().lines("main.c");
    let text = main.replacen(old, new, 1);
    let held = (1..).zip(text.lines()).filter(|(number, _)| lines.contains(number));
    held.filter_map(|(_, line)| Some(line.split_once("// ")?.1)).collect::<Vec<_>>().join(" ")
}

#[test]
fn deleted_code_affects_what_it_affected_before() {
    assert_eq!(affected("    count();\n", ""), "counter");
    assert_eq!(affected("    target = other;\n", ""), "second");
    assert_eq!(affected("    stop(argc);\n", ""), "end");
    assert_eq!(affected("    2,\n", ""), "table");
}

#[test]
fn added_lines_can_take_code_away() {
    assert_eq!(affected("    count();\n", "#if 0\n    count();\n#endif\n"), "counter");
    assert_eq!(affected("    count();\n", "/*\n    count();\n*/\n"), "counter");
    assert_eq!(affected("        mode = 3;\n", "        int mode;\n        mode = 3;\n"), "mode");
}

#[test]
fn macros_types_and_enumerators_affect_their_uses() {
    assert_eq!(affected("STEP 4", "STEP 5"), "step");
    assert_eq!(affected("FAST 1", "FAST 0"), "step");
    assert_eq!(affected("    RED,\n", "    RED,\n    AMBER,\n"), "colour");
    assert_eq!(affected("typedef int", "typedef char"), "weight");
    assert_eq!(affected("typedef short", "typedef long"), "height");
}

#[test]
fn a_brace_or_a_label_alone_changes_what_a_test_decides() {
    let affected = |old, new| affected_in(LAYOUT, old, new);
    assert_eq!(affected("        other = 2;\n", "    } else {\n        other = 2;\n"), "other");
    assert_eq!(affected("    later = 4;\n", "    else\n    later = 4;\n"), "later");
    let (early, late) =
        ("    argc++;\n    argc--;\ndone:\n    passed = 3;\n", "    argc++;\n    argc--;\n    passed = 3;\ndone:\n");
    assert_eq!(affected(early, late), "passed");
    assert_eq!(affected("        taken = 1;\n", "        taken = 5;\n        taken++;\n"), "");
}

#[test]
fn a_declaration_affects_the_uses_and_the_sizes_of_what_it_declares() {
    let affected = |old, new| affected_in(LAYOUT, old, new);
    assert_eq!(affected("int half", "double half"), "half");
    assert_eq!(affected("room[4]", "room[9]"), "room");
    assert_eq!(affected("    \"one\",\n", "    \"one\",\n    \"two\",\n"), "names");
    assert_eq!(affected("struct pair {", "#pragma pack(1)\nstruct pair {"), "pair");
    assert_eq!(affected("void prepare", "__attribute__((constructor))\nvoid prepare"), "ready");
    assert_eq!(affected("VERSION 4", "VERSION 50"), "version title");
}

#[test]
fn an_item_that_fills_another_member_is_changed() {
    assert_eq!(affected_in(LAYOUT, "    1,\n", ""), "high");
    assert_eq!(affected_in(LAYOUT, "    int high;", "    int middle;\n    int high;"), "pair high");
}

#[test]
fn a_comment_affects_nothing() {
    assert_eq!(affected("int main(", "/* Starts here. */\n\nint main("), "");
}

#[test]
fn a_value_that_deleting_a_statement_changes_is_in_the_impact() {
    let effects = for_each_program(400..420, |program, folder, _| {
        let (file, source) = (folder.join(FILE), program.source());
        let original = output_of(&file, &[])?;
        commit(folder);
        // Loops need their counters, and recursion its guard.
        let is_optional = |text: &str| {
            text.ends_with(';') && !text.contains("printf") && !text.contains("d - 1") && !text.contains("make(9)")
        };
        let mut lines: Vec<_> = source.lines().collect();
        let optional = program.statements().into_iter().filter(|line| is_optional(lines[line - 1]));
        let Some(deleted) = fastrand::Rng::with_seed(program.seed).choice(optional.collect::<Vec<_>>()) else {
            return Ok(0);
        };
        lines[deleted - 1] = "";
        fs::write(&file, lines.join("\n")).unwrap();
        let (changed, impact) = (output_of(&file, &[])?, Batch::open(folder).try_ask("impact")?.lines(FILE));
        let probes = program.probes().into_iter().map(|(line, _)| line);
        let altered: BTreeSet<_> =
            probes.filter(|&line| values_at(line, &original) != values_at(line, &changed)).collect();
        match altered.difference(&impact).next() {
            Some(line) => Err(format!("deleting line {deleted} alters line {line}, which is not in `impact`")),
            None => Ok(altered.len()),
        }
    });
    assert!(effects.iter().sum::<usize>() > 0);
}

#[test]
fn a_define_that_changed_in_the_settings_is_a_change() {
    let text = "int main(void) {\nint wide = WIDTH;\nint high = HEIGHT;\nreturn wide;\n}\n";
    let folder = crate::programs::tree(&[("main.c", text), ("compile_flags.txt", "-DWIDTH=1\n-D\nHEIGHT=2\n")]);
    for words in ["init -q", "add .", "-c user.name=t -c user.email=t@t commit -qm first"] {
        assert!(
            std::process::Command::new("git").args(words.split(' ')).current_dir(&folder).status().unwrap().success()
        );
    }
    std::fs::write(folder.path().join("compile_flags.txt"), "-DWIDTH=3\n-DHEIGHT=2\n").unwrap();
    let reply = crate::programs::ask(&folder, "impact HEAD").unwrap();
    assert_eq!(reply.list("files")[0]["lines"], serde_json::json!([2, 4]));
    assert!(crate::programs::notes(&reply).contains("compile_flags.txt has changed for WIDTH"));
}
