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

/// The names in the comments of the lines that replacing `old` by `new` affects.
fn affected(old: &str, new: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let write = |old, new| {
        for (name, text) in [("main.h", HEADER), ("main.c", MAIN)] {
            fs::write(folder.path().join(name), text.replacen(old, new, 1)).unwrap();
        }
    };
    assert!(HEADER.contains(old) || MAIN.contains(old));
    write(old, old);
    commit(folder.path());
    write(old, new);
    let lines = Batch::open(folder.path()).try_ask("impact").unwrap().lines("main.c");
    let text = MAIN.replacen(old, new, 1);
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
