//! Comparing slices.

use super::harness::Harness;
use crate::tui::settings::Role;

const STATISTICS: &[(&str, &str)] = &[(
    "main.c",
    "\
int main(int argc, char **argv)
{
    int base = argc;
    int sum = base + 1;
    int peak = base + 2;
    int lone = 4;
    int mean = sum / 2;
    if (argc > 5)
        mean = peak;
    int check = sum + lone;
    return mean;
}
",
)];

#[test]
fn a_dice_tells_its_three_parts_apart_by_sign_and_colour_and_counts_them() {
    let mut program = Harness::open(STATISTICS);
    program.run("main.c:11:mean").press("s").run("main.c:10:check").press("x");
    program.agrees_with("dice main.c:11:mean --minus main.c:10:check");
    assert_eq!(program.marked(), [5, 7, 8, 9, 11]);
    assert_eq!((program.signed(0, '='), program.signed(0, '○')), (vec![1, 3, 4], vec![6, 10]));
    program.styles("peak = ", Role::Suspect).styles("sum = ", Role::Shared).styles("lone = ", Role::Good);
    insta::assert_snapshot!(program.screen());
}

#[test]
fn suspects_shrink_as_good_variables_are_added_and_return_as_they_are_removed() {
    let mut program = Harness::open(STATISTICS);
    let slice = program.run("main.c:11:mean").press("s").marked();
    let once = program.run("main.c:10:check").press("x").shows("5 suspect lines").marked();
    program.run("main.c:5:peak").press("x").shows("mean − check − peak").shows("4 suspect lines").marks(&[7], &[5]);
    assert_eq!(program.press("x").marked(), once);
    assert_eq!(program.press("x X").marked(), once);
    assert_eq!(program.click("− check").shows("SLICE").marked(), slice);
}

#[test]
fn with_a_pinned_slice_clicks_pick_good_variables() {
    let mut program = Harness::open(STATISTICS);
    program.click("mean;").press("p").shows("pinned").click("check =").shows("DICE  mean − check");
    program.click("check =").shows("SLICE  mean").press("p").click("check =").shows("SLICE  check");
}

#[test]
fn two_slices_side_by_side_move_together() {
    let mut program = Harness::open(STATISTICS);
    program.click("mean;").run("main.c:10:check").press("x |");
    insta::assert_snapshot!(program.screen());
    assert_eq!((program.signed(0, '○'), program.signed(1, '▌')), (vec![], vec![]));
    program.resize(80, 8).press("g g");
    assert_eq!(program.signed(0, '='), program.signed(1, '='));
    assert_eq!(program.press("esc").scene().panes.all().len(), 1);
}

#[test]
fn an_empty_dice_says_what_to_try() {
    let text = "int main(int argc, char **argv)\n{\n    int bad = argc + 1;\n    if (bad)\n        argc = 0;\n    return argc;\n}\n";
    let mut program = Harness::open(&[("main.c", text)]);
    program.click("bad = ").run("main.c:6:argc").press("x").shows("0 suspect lines").shows("v compares data alone");
    program.press("v").shows("DICE").marks(&[3], &[]);
}

#[test]
fn dicing_without_two_variables_says_how_it_is_done() {
    let mut program = Harness::open(STATISTICS);
    program.press("x").shows("To dice, slice a variable").click("mean;").press("x").shows("To dice").shows("SLICE");
}

#[test]
fn coverage_keeps_every_view_to_the_lines_that_ran() {
    let mut program = Harness::open(STATISTICS);
    let counts: String =
        [1, 3, 4, 5, 6, 7, 8, 9, 10, 11].map(|line| format!("DA:{line},{}\n", u8::from(line != 9))).concat();
    program.save("run.info", &format!("SF:main.c\n{counts}end_of_record\n"));
    program.click("mean;").marks(&[5, 9], &[]).run("coverage run.info").shows("executed").marks(&[7], &[5, 9]);
    program
        .run("main.c:10:check")
        .press("x")
        .agrees_with("dice main.c:11:mean --minus main.c:10:check --executed run.info");
    program.run("coverage off").marks(&[5, 9], &[]).run("coverage absent.info").shows("absent.info");
}

#[test]
fn a_click_on_a_good_variables_name_puts_back_that_one() {
    let mut program = Harness::open(STATISTICS);
    program.run("main.c:11:mean").press("s").run("main.c:10:check").press("x").run("main.c:5:peak").press("x");
    program.click("− check").shows("DICE  mean − peak").agrees_with("dice main.c:11:mean --minus main.c:5:peak");
}

#[test]
fn coverage_follows_its_lines_through_an_edit() {
    let mut program = Harness::open(STATISTICS);
    program.save("run.info", "SF:main.c\nDA:7,1\nDA:9,0\nDA:11,1\nend_of_record\n");
    program.run("main.c:11:mean").press("s").run("coverage run.info").marks(&[7], &[9]);
    program.save("main.c", &format!("\n\n{}", STATISTICS[0].1)).finish_build().marks(&[9, 13], &[11]);
}
