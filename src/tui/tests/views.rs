//! Choosing views and reading them.

use crossterm::event::{MouseButton, MouseEventKind};

use super::harness::Harness;
use super::{NO_LINES, SHOP, long_program};
use crate::tui::model::ListId;
use crate::tui::settings::Role;
use crate::tui::update::SideEffect;

#[test]
fn a_click_on_a_variable_slices_it_and_escape_clears() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").marks(&[5, 6, 8, 9, 12], &[7, 10, 11]).agrees_with("slice main.c:12:gross");
    insta::assert_snapshot!(shop.screen());
    assert_eq!(shop.press("esc").marked(), NO_LINES);
}

#[test]
fn a_click_elsewhere_only_moves_the_cursor_and_one_on_a_number_slices_the_line() {
    let mut shop = Harness::open(SHOP);
    assert_eq!(shop.click("return").is_at("main.c", "return").marked(), NO_LINES);
    shop.click("12 ").shows("SLICE  line 12").agrees_with("slice main.c:12");
}

#[test]
fn a_click_on_an_arrow_or_a_dot_slices_the_member_after_it() {
    const SOURCE: &str = "\
struct box { int wide, high; } box;
int main(int argc, char **argv) {
    struct box *at = &box;
    box.wide = argc;
    box.high = 2;
    return at->wide
        + box.high;
}
";
    let mut boxes = Harness::open(&[("main.c", SOURCE)]);
    boxes.click("->wide").marks(&[4], &[5]).agrees_with("slice main.c:6:at->wide");
    boxes.click(".high;").marks(&[5], &[4]).agrees_with("slice main.c:7:box.high");
}

#[test]
fn tokens_in_the_view_keep_their_colours_and_the_rest_recedes() {
    let mut shop = Harness::open(SHOP);
    shop.styles("7;", Role::Constant).click("gross + spare").styles("gross + spare", Role::Criterion);
    shop.styles("spare;", Role::Outside).styles("7;", Role::Outside).styles("30;", Role::Constant);
    shop.styles("gross = ", Role::Near);
    assert_ne!(shop.cell(shop.find("30;")).bg, shop.cell(shop.find("gross = ")).bg);
}

#[test]
fn each_view_is_one_key_away_and_switching_keeps_the_criterion() {
    let mut shop = Harness::open(SHOP);
    shop.resize(80, 40).run("price.c:11:amount").press("s n n");
    for (key, command) in [
        ("r", "ripple"),
        ("a", "slice --ascend-only"),
        ("d", "slice --descend-only"),
        ("L", "slice --local"),
        ("R", "reach"),
        ("D", "defs"),
        ("V", "deps"),
        ("s", "slice"),
        ("v", "slice --data-only"),
        ("v S", "slice --ascend-only"),
    ] {
        shop.press(key);
        assert!(shop.status().contains("amount"), "{key}: {}", shop.status());
        for file in ["main.c", "lib/price.c"] {
            shop.run(&format!("open {file}")).agrees_with(&format!("{command} price.c:11:amount"));
        }
    }
}

#[test]
fn a_view_is_about_the_variable_that_the_cursor_was_moved_to() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").run("7").press("w r").shows("RIPPLE  spare").marks(&[7, 10, 11, 12], &[5, 6, 8, 9]);
}

#[test]
fn a_line_without_code_leaves_the_view_as_it_was() {
    let mut shop = Harness::open(SHOP);
    let before = shop.click("gross + spare").marked();
    assert_eq!(shop.run("2").press("s").marked(), before);
    assert!(shop.scene().notice.is_some() && shop.status().contains("gross"));
}

#[test]
fn a_chop_runs_from_the_cursor_to_a_slice_and_from_a_ripple_to_the_cursor() {
    let mut shop = Harness::open(SHOP);
    shop.press("c").shows("A chop has two ends");
    shop.click("gross + spare")
        .run("main.c:6:unit")
        .press("c")
        .shows("CHOP  unit → gross")
        .marks(&[6, 8, 9, 12], &[5, 7]);
    shop.run("main.c:5:count")
        .press("r")
        .run("main.c:9:net")
        .press("c")
        .agrees_with("chop main.c:5:count main.c:9:net");
}

#[test]
fn minus_and_plus_narrow_and_widen_the_depth() {
    let mut shop = Harness::open(SHOP);
    let whole = shop.click("gross + spare").marked();
    while !shop.status().contains("depth 1 ") && !shop.status().ends_with("depth 1") {
        shop.press("-");
    }
    shop.agrees_with("slice main.c:12:gross --depth 1").marks(&[9, 12], &[6]);
    shop.press("+").agrees_with("slice main.c:12:gross --depth 2");
    assert_eq!(shop.press(&"+ ".repeat(20)).lacks("depth").shows("as far as it can").marked(), whole);
}

#[test]
fn minus_takes_at_least_half_of_a_large_view_away() {
    let (chain, near) = ("    far += 1;\n".repeat(20), "    if (argc) near = 1;\n".repeat(120));
    let source = format!(
        "int main(int argc, char **argv) {{\n    int far = 0, near = 0;\n{chain}{near}    return far + near;\n}}\n"
    );
    let mut program = Harness::open(&[("main.c", &source)]);
    program.run("slice main.c:143").press("-").shows("depth 0");
}

#[test]
fn next_and_previous_go_through_every_file_and_round() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").press("n").is_at("lib/price.c", "").shows("The first line of the view");
    shop.press("N").is_at("main.c", "gross + spare").press("N").is_at("main.c", "gross = ");
    shop.press("N N .").is_at("main.c", "gross + spare");
}

#[test]
fn folding_hides_what_is_outside_and_the_scrollbar_shows_what_is_inside() {
    let mut long = Harness::open(&[("long.c", &long_program())]);
    long.run("long.c:299:wanted").press("s");
    let scrollbar = long.scene().layout.panes[0].scrollbar;
    assert_eq!(long.text_in(scrollbar).matches(['▪', '■']).count(), 5);
    insta::assert_snapshot!(long.press("z").screen());
    long.press("k k").is_at("long.c", "+= 250");
    long.click("99 lines").shows("other += 51").lacks("folded");
    long.press("z").run("200").shows("other += 200").lacks("folded");
}

#[test]
fn the_files_and_the_outline_count_the_lines_of_the_view() {
    let mut shop = Harness::open(SHOP);
    shop.run("price.c:6:product").press("L");
    let lines = shop.marked().len();
    let (files, outline) = (shop.list(ListId::Files), shop.list(ListId::Outline));
    let count = |list: &str, name| list.lines().find(|row| row.contains(name))?.rsplit(' ').next()?.parse().ok();
    assert_eq!(
        [count(&files, "lib/"), count(&files, "price.c"), count(&files, "main.c")],
        [Some(lines), Some(lines), None]
    );
    assert_eq!([count(&outline, "times"), count(&outline, "with_tax")], [Some(lines), None]);
}

#[test]
fn results_are_nearest_first_under_a_heading_for_each_tier() {
    let mut shop = Harness::open(SHOP);
    shop.resize(180, 30).click("gross + spare");
    let results = shop.list(ListId::Panel);
    let rows = ["asked about", "return gross", "one step away", "int gross", "steps away", "int tax"];
    assert!(rows.map(|row| results.find(row).expect(&results)).is_sorted(), "{results}");
    shop.press("o ]").is_at("main.c", "gross = ").press("enter");
    assert_eq!(shop.scene().focus, None);
}

#[test]
fn the_variables_are_listed_with_type_and_scope() {
    let mut shop = Harness::open(SHOP);
    shop.resize(100, 40).run("main.c:11:count").press("V");
    let list = shop.list(ListId::Panel);
    assert!(
        list.lines().any(|row| ["argc", "int", "parameter", "main.c:3"].iter().all(|word| row.contains(word))),
        "{list}"
    );
    assert!(!list.contains("unit"));
}

#[test]
fn the_history_brings_a_view_back() {
    let mut shop = Harness::open(SHOP);
    let first = shop.click("gross + spare").marked();
    shop.run("price.c:5:left").press("r H").shows("ripple of left").shows("slice of gross");
    assert_eq!(shop.press("j enter P").is_at("main.c", "gross + spare").marked(), first);
}

#[test]
fn notes_are_counted_in_the_status_and_one_key_away() {
    let text =
        "void adjust(int *);\nint main(void)\n{\n    int level = 1;\n    adjust(&level);\n    return level;\n}\n";
    let mut program = Harness::open(&[("main.c", text)]);
    program.shows("1 note").run("main.c:6:level").press("s").shows("1 note").press("!");
    program.shows("Behind this answer").shows("main.c:5: adjust() has no body");
    program.press("G").is_at("main.c", "adjust");
}

#[test]
fn a_note_that_holds_for_the_whole_program_is_given_once() {
    let mut library = Harness::open(&[("twice.c", "int twice(int n) { return 2 * n; }\n")]);
    library.shows("1 note").click("n; }").shows("1 note").press("!").shows("there is no main()").lacks("Guessed");
}

#[test]
fn a_member_is_a_criterion_where_it_is_declared_and_a_macro_where_it_is_used() {
    let text = "\
struct box {
    int width;
    int height;
} box;
#define WIDTH box.width
int main(void)
{
    box.width = 1;
    box.height = 2;
    return WIDTH;
}
";
    let mut program = Harness::open(&[("main.c", text)]);
    program.click("width;").press("D").shows("ALL WRITES  width").marks(&[8], &[9]).press("esc");
    program.click("WIDTH;").shows("SLICE  WIDTH").marks(&[8, 10], &[9]).press("g d").is_at("main.c", "WIDTH box");
}

#[test]
fn a_right_click_offers_the_views_of_that_variable() {
    let mut shop = Harness::open(SHOP);
    shop.mouse(MouseEventKind::Down(MouseButton::Right), shop.find("spare = 7"));
    insta::assert_snapshot!(shop.screen());
    shop.click("ripple  ").agrees_with("ripple main.c:7:spare");
    shop.run("main.c:9:net").press("space enter").agrees_with("slice main.c:9:net");
}

#[test]
fn the_place_and_the_view_can_be_copied() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:7:spare").press("y s Y");
    let [SideEffect::Copy(place), SideEffect::Copy(view)] = &shop.effects[..] else { panic!("nothing was copied") };
    assert_eq!(place, "main.c:7:9");
    assert!(view.ends_with("main.c:7:     int spare = 7;\n"), "{view}");
}

#[test]
fn a_question_without_an_answer_leaves_later_keys_to_the_view_on_screen() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:9:net").press("s").run("2").press("s");
    assert!(shop.scene().notice.is_some_and(|notice| notice.role == Role::Error), "{}", shop.screen());
    shop.press("S").agrees_with("slice main.c:9:net --ascend-only").shows("ascend-only");
}

#[test]
fn a_new_view_ends_the_search() {
    let mut shop = Harness::open(SHOP);
    shop.press("/").type_text("unit").press("enter").shows("Match 1 of 2").press("r").lacks("next match");
    shop.press("n").lacks("Match").shows("RIPPLE");
}
