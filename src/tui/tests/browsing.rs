//! Finding one's way in a program.

use crossterm::event::MouseEventKind;
use ratatui::layout::Position;

use super::harness::Harness;
use super::{SHOP, long_program};
use crate::tui::model::ListId;
use crate::tui::settings::Role;
use crate::tui::update::SideEffect;

#[test]
fn it_opens_on_main_before_the_analysis_is_done_and_stays_there() {
    let mut shop = Harness::unopened(SHOP);
    shop.shows("Looking for C files").start_build().is_at("main.c", "main(").shows("finding files");
    insta::assert_snapshot!(shop.finish_build().is_at("main.c", "main(").screen());
}

#[test]
fn the_analysis_corrects_a_wrong_guess_at_main() {
    let files =
        [("main.c", "#if 0\nint main(void) { return 0; }\n#endif\n"), ("tool.c", "int main(void) { return 1; }\n")];
    Harness::open(&files).is_at("tool.c", "main(");
}

#[test]
fn vim_keys_and_arrows_move_the_cursor() {
    let mut shop = Harness::open(SHOP);
    shop.press("j j")
        .is_at("main.c", "int count")
        .press("4 l")
        .is_at("main.c", "count")
        .press("down")
        .is_at("main.c", "unit");
    shop.press("$").is_at("main.c", ";").press("h left").is_at("main.c", "30").press("0").is_at("main.c", "int unit");
    shop.press("G").is_at("main.c", "}").press("g g").shows(" 1:").press("1 0 G").is_at("main.c", "if (");
}

#[test]
fn w_and_b_go_from_variable_to_variable() {
    let mut shop = Harness::open(SHOP);
    shop.run("5")
        .press("w")
        .is_at("main.c", "count")
        .press("w")
        .is_at("main.c", "argc;")
        .press("w")
        .is_at("main.c", "unit");
    shop.press("2 b").is_at("main.c", "count");
}

#[test]
fn brackets_go_from_function_to_function() {
    let mut shop = Harness::open(SHOP);
    shop.run("price.c:1").press("] ]").is_at("price.c", "with_tax").press("[").is_at("price.c", "times");
}

#[test]
fn pages_the_wheel_and_the_scrollbar_scroll() {
    let mut long = Harness::open(&[("long.c", &long_program())]);
    long.press("pagedown").shows("+= 30;").lacks("main(").press("ctrl-u ctrl-u ctrl-u").shows("main(");
    long.mouse(MouseEventKind::ScrollDown, Position::new(40, 5)).lacks("wanted = 0").is_at("long.c", "int other");
    long.click_at(Position::new(79, 11)).shows("+= 150;").drag(Position::new(79, 11), Position::new(79, 23));
    long.shows("return wanted");
}

#[test]
fn long_lines_scroll_sideways() {
    let text = format!("int main(void)\n{{\n    int first = 1; {}int last = first;\n}}\n", "first++; ".repeat(20));
    let mut program = Harness::open(&[("main.c", &text)]);
    program.lacks("last").shows("…").run("3").press("$").shows("last = first;").lacks("int first").shows("3  …");
    program.click("last").shows("SLICE  last").press("0").shows("int first");
    program.press("shift-right shift-right").lacks("int first").mouse(MouseEventKind::ScrollLeft, Position::new(40, 3));
    program.press("shift-left").shows("int first");
}

#[test]
fn the_file_tree_opens_files_and_folds_folders() {
    let mut shop = Harness::open(SHOP);
    shop.click("  price.h").is_at("lib/price.h", "#define");
    shop.click("▾ lib/").lacks("  price.c").press("tab g g l j enter").is_at("lib/price.c", "#include");
    shop.click("with_tax").is_at("price.c", "with_tax").press("shift-tab k enter").is_at("price.c", "times");
}

#[test]
fn a_large_tree_starts_with_only_the_open_file_in_sight() {
    let names: Vec<_> = (0..50).map(|number| format!("src/part{}/file{number}.h", number % 5)).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), "\n")).collect();
    files.push(("src/tool/main.c", "int main(void) { return 0; }\n"));
    let tree = Harness::open(&files).list(ListId::Files);
    assert!(tree.contains("▸ part4/\n ▾ tool/\n   main.c") && !tree.contains("file"), "{tree}");
}

#[test]
fn pickers_find_files_and_functions_by_a_few_letters() {
    let mut shop = Harness::open(SHOP);
    shop.press("f").type_text("lph").shows("1/3").press("enter").is_at("lib/price.h", "#define");
    insta::assert_snapshot!(shop.resize(130, 16).press("F").type_text("ti").screen());
    shop.press("ctrl-u").type_text("wtax").press("enter").is_at("lib/price.c", "with_tax");
    shop.press("F").type_text("zzz").shows("0/3").press("enter F").click("main  ").is_at("main.c", "main(");
}

#[test]
fn a_search_goes_through_all_files() {
    let mut shop = Harness::open(SHOP);
    shop.press("/").type_text("tax").styles("tax(net)", Role::Match).press("enter").is_at("main.c", "tax(net)");
    shop.shows("Match 5 of 5").press("n").is_at("lib/price.c", "tax(int").press("N N").is_at("lib/price.h", "tax(int");
    shop.press("/").type_text("Tax").press("enter").shows("No file has `Tax`");
    shop.run("price.c:11:tax")
        .press("*")
        .is_at("price.c", "tax;")
        .shows("Match 2 of 2")
        .press("esc n")
        .shows("no view yet");
}

#[test]
fn definitions_are_followed_and_retraced() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:9:with_tax").press("g d").is_at("lib/price.c", "with_tax(int amount)");
    shop.click("DIVISOR").click("DIVISOR").is_at("lib/price.h", "DIVISOR 5");
    shop.press("ctrl-o").is_at("price.c", "DIVISOR;").press("<").is_at("main.c", "with_tax(net)");
    shop.press(">").is_at("price.c", "DIVISOR;").run("main.c:12:spare").press("enter").is_at("main.c", "spare = 7");
}

#[test]
fn types_are_found_by_their_text() {
    let text = "typedef struct node {\n    int value;\n} node_t;\nenum {\n    FIRST,\n};\nnode_t one = {FIRST};\nstruct node two;\n";
    let mut program = Harness::open(&[("main.c", text)]);
    program
        .run("7")
        .press("g d")
        .is_at("main.c", "node_t;")
        .run("main.c:7:FIRST")
        .press("g d")
        .is_at("main.c", "FIRST,");
    program.run("main.c:8:node").press("g d").is_at("main.c", "node {");
}

#[test]
fn uses_are_listed() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:5:count").press("g r").shows("3 uses of count").press("G enter").is_at("main.c", "count;");
    shop.run("price.h:1:DIVISOR").press("g r").shows("2 uses of DIVISOR");
}

#[test]
fn callers_and_callees_are_found_through_pointers_too() {
    let text = "\
static int twice(int n) { return 2 * n; }
static int apply(int (*step)(int)) { return step(1); }
int main(void) { return apply(twice) + twice(3); }
";
    let mut program = Harness::open(&[("main.c", text)]);
    program.run("main.c:1:twice").press("g c").shows("2 callers of twice").shows("in apply, by pointer");
    program.run("main.c:3:apply").press("g e").shows("1 callee of apply").shows("by pointer");
    program.press("enter").is_at("main.c", "twice(int n)").press("g e").shows("No callee of twice is in");
    program.run("main.c:2:45").press("g e").shows("1 callee of this call");
    program.run("main.c:3:18").press("g e").shows("2 callees of main");
}

#[test]
fn the_callees_of_a_library_call_are_its_callbacks() {
    let text = "\
void qsort(void *, unsigned long, unsigned long, int (*)(const void *, const void *));
static int order(const void *left, const void *right) { return *(char *)left - *(char *)right; }
int main(int argc, char **argv) { qsort(argv[0], argc, 1, order); }
";
    let mut program = Harness::open(&[("main.c", text)]);
    program.run("main.c:3:qsort").press("g e").shows("1 callee of qsort").press("enter").is_at("main.c", "order(");
}

#[test]
fn a_function_without_a_body_has_callers_too() {
    let text = "void beep(void);\nvoid twice(void) { beep(); beep(); }\nint main(void) { twice(); beep(); }\n";
    let mut program = Harness::open(&[("main.c", text)]);
    program.run("main.c:2:beep").press("g c").shows("3 callers of beep");
    program.run("main.c:1:beep").press("g c").shows("3 callers of beep");
    program.run("1").press("g c").shows("Put the cursor in a function");
}

#[test]
fn code_that_a_conditional_leaves_out_looks_inactive() {
    let text = "#ifdef ABSENT\nstatic int left_out;\n#else\nlong kept;\n#endif\n";
    Harness::open(&[("main.c", text)])
        .styles("static", Role::Inactive)
        .styles("long", Role::Type)
        .styles("#ifdef", Role::Directive);
}

#[test]
fn the_editor_suspending_and_quitting_are_left_to_the_terminal() {
    let mut shop = Harness::open(SHOP);
    shop.run("price.c:5").press("e ctrl-z q");
    let [SideEffect::Edit { path, line: 5 }, SideEffect::Suspend, SideEffect::Quit(Ok(()))] = &shop.effects[..] else {
        panic!("other effects were asked for")
    };
    assert_eq!(*path, shop.path("lib/price.c"));
}

#[test]
fn escape_and_a_key_that_arrive_as_one_are_both_taken() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:5:count").press("F").shows("3/3").press("alt-j").lacks("3/3").is_at("main.c", "unit");
}
