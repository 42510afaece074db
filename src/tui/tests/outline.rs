//! What works between the parsing of the files and their analysis.

use super::harness::Harness;
use super::{NO_LINES, SHOP};
use crate::tui::model::ListId;

const MAIN: &str = SHOP[0].1;

fn with_new_function() -> String {
    format!("int rebate(void) {{ return 2; }}\n{MAIN}")
}

#[test]
fn the_outline_and_definitions_come_before_the_first_analysis_and_answers_after_it() {
    let mut shop = Harness::unopened(SHOP);
    assert!(shop.start_build().list(ListId::Outline).contains("Reading…"));
    assert!(shop.finish_parsing().list(ListId::Outline).contains("main"));
    shop.run("main.c:9:net").press("g d").is_at("main.c", "net = times").press("g c").shows("not ready yet");
    assert_eq!(shop.press("s").shows("WAITING  net").marked(), NO_LINES);
    shop.finish_build().agrees_with("slice main.c:8:net");
}

#[test]
fn a_name_typed_for_the_function_picker_waits_only_for_the_parser() {
    let mut shop = Harness::unopened(SHOP);
    shop.start_build().press("F").type_text("times").press("enter").shows("as soon as the files are parsed");
    shop.finish_parsing().lacks("as soon as").press("enter").is_at("lib/price.c", "times(");
    assert!(shop.finish_build().is_at("lib/price.c", "times(").effects.is_empty());
}

#[test]
fn without_a_view_a_save_is_shown_when_it_is_parsed() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:8:net").save("main.c", &with_new_function()).start_build().lacks("rebate");
    assert!(shop.finish_parsing().is_at("main.c", "net = times").list(ListId::Outline).contains("rebate"));
    shop.press("s").finish_build().agrees_with("slice main.c:9:net");
}

#[test]
fn a_view_keeps_its_text_until_it_is_cleared() {
    let mut shop = Harness::open(SHOP);
    let before = shop.click("gross + spare").marked();
    assert_eq!(
        shop.save("main.c", &with_new_function()).finish_parsing().shows("stale").lacks("rebate").marked(),
        before
    );
    assert!(shop.press("esc").lacks("stale").list(ListId::Outline).contains("rebate"));
}

#[test]
fn the_function_picker_lists_a_new_function_while_the_view_waits_for_its_analysis() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").save("main.c", &with_new_function()).finish_parsing().is_slow = true;
    shop.press("F").type_text("rebate").press("enter").is_slow = false;
    shop.finish_job();
    assert_eq!(shop.is_at("main.c", "rebate(").shows("WAITING  gross").marked(), NO_LINES);
    shop.finish_build().is_at("main.c", "rebate(").agrees_with("slice main.c:13:gross");
}

#[test]
fn a_view_that_gave_way_to_a_half_written_file_comes_back() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").save("main.c", &MAIN[..80]).finish_parsing().press("F esc").lacks("gross");
    shop.finish_build().shows("No view until the next save");
    shop.save("main.c", &format!("\n{MAIN}")).finish_build().lacks("No view").agrees_with("slice main.c:13:gross");
}
