//! Likely and whole views, the order of reading, and the choice of a program.

use super::harness::Harness;
use crate::tui::model::ListId;
use crate::tui::settings::Role;

const GUARDED: &str = "\
#include <stdlib.h>
static void require(int holds) { if (!holds) exit(1); }
int main(int argc, char **argv)
{
    int base = argc;
    int limit = 9;
    require(argc < limit);
    int total = base + 1;
    return total;
}
";

#[test]
fn a_view_opens_likely_and_one_key_shows_what_is_only_assumed() {
    let mut program = Harness::open(&[("main.c", GUARDED)]);
    program.run("main.c:9:total").press("s").shows("likely 4 of 7 lines").shows("A whole").marks(&[5, 8], &[6, 7]);
    program.press("A").shows("whole 7 lines, 4 likely").shows("A likely").styles("limit = ", Role::Assumed);
    assert_eq!((program.signed(0, '┆'), program.signed(0, '▌')), (vec![2, 6, 7], vec![3, 5, 8, 9]));
    program.run("main.c:6:limit").press("W");
    assert!(program.resize(160, 30).list(ListId::Panel).contains("assum"), "{}", program.screen());
    program.press("esc A").marks(&[5], &[6]);
}

#[test]
fn a_setting_makes_views_open_whole() {
    let mut program = Harness::open(&[("main.c", GUARDED), ("config.toml", "answers = \"whole\"\n")]);
    program.run("main.c:9:total").press("s").shows("whole 7 lines").marks(&[6], &[]);
}

#[test]
fn a_click_opens_the_same_answer_as_the_key() {
    Harness::open(&[("main.c", GUARDED)]).click("total;").shows("likely 4 of 7 lines").marks(&[5, 8], &[6, 7]);
    let mut program = Harness::open(&[("main.c", GUARDED), ("config.toml", "answers = \"whole\"\n")]);
    program.click("total;").shows("whole 7 lines").marks(&[6], &[]);
}

/// With a slice of `total` asked for, and only its preview found.
fn previewed() -> Harness {
    let mut program = Harness::open(&[("main.c", GUARDED), ("long.h", &"\n".repeat(40_000))]);
    program.run("main.c:9:total").is_slow = true;
    assert!(program.press("s").finish_job());
    program
}

#[test]
fn in_a_large_tree_the_nearest_lines_come_before_the_sizes() {
    let mut program = previewed();
    program.shows("nearest likely lines").marks(&[5, 8], &[6, 7]).press("J").is_at("main.c", "total;");
    while program.finish_job() {}
    program.shows("likely 4 of 7 lines").is_at("main.c", "total = ");
    assert!(program.press("A").finish_job());
    program.shows("whole 7 lines");
}

#[test]
fn a_preview_is_completed_though_a_question_without_an_answer_came_between() {
    let mut program = previewed();
    program.press("esc").lacks("nearest likely lines");
    while program.finish_job() {}
    program.lacks("SLICE");

    let mut program = previewed();
    program.press("g g s");
    while program.finish_job() {}
    program.shows("likely 4 of 7 lines");
}

#[test]
fn after_a_save_the_nearest_lines_do_not_wait_for_the_other_programs() {
    let sum = format!("int total;\nint add(int step) {{\n{}return total;\n}}\n", "total += step;\n".repeat(120));
    let main = |argument| format!("int add(int);\nint main(int argc, char **argv) {{\nreturn add({argument});\n}}\n");
    let (first, second, long) = (main("argc"), main("2"), "\n".repeat(40_000));
    let mut tree = Harness::open(&[("a.c", &first), ("b.c", &second), ("sum.c", &sum), ("long.h", &long)]);
    tree.run("sum.c:123:total").press("s").shows("Results").press("o o").lacks("Results").is_slow = true;

    tree.save("sum.c", &format!("/* adds */ {sum}")).finish_build();
    while tree.lacks("nearest likely lines").finish_job() {}

    tree.save("sum.c", &sum.replace("return", "total *= 3;\nreturn")).finish_build();
    while !tree.screen().contains("total *= 3;") {
        assert!(tree.finish_job());
    }
    tree.shows("nearest likely lines").marks(&[123], &[]);
    while tree.finish_job() {}
    tree.shows("likely 128 of 128 lines").lacks("Results");
}

/// A slice of `total` has over 100 lines, and is set far from where it is read.
fn long_sum() -> Harness {
    let sum = format!("int total;\nvoid add(int step) {{\n{}total *= 3;\n}}\n", "total += step;\n".repeat(120));
    let main = "extern int total;\nvoid add(int);\nint main(int argc, char **argv) {\nadd(argc);\nreturn total;\n}\n";
    Harness::open(&[("main.c", main), ("sum.c", &sum)])
}

#[test]
fn a_long_slice_lists_its_writers_on_a_narrow_screen() {
    let mut program = long_sum();
    program.run("main.c:4:argc").press("s").shows("SLICE").lacks("Results");
    program.run("main.c:5:total").press("s").is_at("main.c", "total;");
    assert!(program.list(ListId::Panel).contains("total *= 3"));
    assert_eq!(program.scene().focus, None);
    program.press("esc").lacks("Results");
}

#[test]
fn a_list_that_was_put_away_stays_away() {
    let mut program = long_sum();
    program.run("main.c:5:total").press("s o o").lacks("Results").press("A").shows("whole").lacks("Results");
    program.press("P P esc").run("main.c:5:total").press("s").shows("SLICE").lacks("Results");
}

#[test]
fn a_key_steps_through_the_lines_nearest_first() {
    let mut program = Harness::open(&[("main.c", GUARDED)]);
    program.run("main.c:9:total").press("s J").is_at("main.c", "total = ").press("J").is_at("main.c", "base = ");
    program.press("K K").is_at("main.c", "total;").press("K").shows("No line of the view comes first");
}

#[test]
fn the_status_names_the_program_and_a_picker_chooses_another() {
    let mut tree = Harness::open(&[
        ("shared.c", "int level;\nint read_level(void) { return level; }\n"),
        ("one.c", "extern int level;\nint read_level(void);\nint main(void) { level = 1; return read_level(); }\n"),
        ("stray.c", "int spare;\n"),
        ("two.c", "extern int level;\nint read_level(void);\nint main(void) { level = 2; return read_level(); }\n"),
    ]);
    tree.resize(160, 30).shows("program one.c").run("shared.c:2:level").press("s o").shows("in 2 programs");
    let writers = |tree: &Harness| ["level = 1", "level = 2"].map(|text| tree.list(ListId::Panel).contains(text));
    assert_eq!(writers(&tree), [true, true]);
    assert_eq!(writers(tree.press("M").type_text("two").press("enter").shows("program two.c")), [false, true]);
    assert_eq!(writers(tree.press("M").type_text("two").press("enter")), [true, true]);
    tree.run("stray.c:1").shows("in no program");
}

#[test]
fn a_narrow_status_line_gives_up_the_program_before_the_sizes() {
    let mut tree = Harness::open(&[
        ("a_program_with_a_long_name.c", "int level;\nint main(void) {\n  level = 1;\n  return level;\n}\n"),
        ("other.c", "int main(void) { return 0; }\n"),
    ]);
    tree.resize(160, 20).run("a_program_with_a_long_name.c:4:level").press("s").shows("program a_program");
    tree.resize(60, 20).shows("likely 4 of 4").lacks("program a_program");
}

#[test]
fn a_row_names_its_function_unless_that_would_cut_its_code() {
    let source = "int mode;\nvoid pause_game(void) {\n  mode = 1;\n}\nvoid resume_game(int a) {\n  \
                  mode = a + a + a + a + a + a + a + a + a + a + a + a + a + a + a;\n}\n\
                  int main(int n) {\n  if (n) pause_game(); else resume_game(n);\n  return mode;\n}\n";
    let mut program = Harness::open(&[("main.c", source)]);
    program.resize(84, 40).run("main.c:10:mode").press("s o");
    let list = program.list(ListId::Panel);
    let row_of = |code| list.lines().find(|row| row.contains(code)).unwrap().trim_end();
    assert!(row_of("mode = 1;").ends_with("  pause_game"), "{list}");
    assert!(row_of("mode = a").ends_with("a + a;"), "{list}");
}
