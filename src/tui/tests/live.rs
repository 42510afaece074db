//! Builds, saves and slow answers.

use super::harness::Harness;
use super::{NO_LINES, SHOP};
use crate::tui::explorer::UiEvent;
use crate::tui::model::{ListId, SlowTask};
use crate::tui::update::{Sequel, SideEffect};
use crate::workspace::Update;

const MAIN: &str = SHOP[0].1;

#[test]
fn a_click_during_the_first_build_is_answered_after_it() {
    let mut shop = Harness::unopened(SHOP);
    shop.start_build().click("gross + spare").shows("WAITING  gross").press("k g c").shows("not ready yet");
    shop.finish_build().agrees_with("slice main.c:12:gross");
}

#[test]
fn keys_typed_before_the_files_are_found_are_kept() {
    let mut shop = Harness::unopened(SHOP);
    shop.run("main.c:9:net").press("r").finish_build().agrees_with("ripple main.c:9:net");
}

#[test]
fn the_cursor_moves_while_an_answer_is_awaited_and_only_the_last_click_counts() {
    let mut shop = Harness::open(SHOP);
    shop.is_slow = true;
    shop.click("gross + spare").click("unit = ").click("spare = 7").press("k").is_at("main.c", "unit");
    shop.finish_job();
    assert_eq!(shop.marked(), NO_LINES);
    shop.finish_job();
    assert!(!shop.agrees_with("slice main.c:7:spare").finish_job());
}

#[test]
fn keys_mean_the_same_however_slow_the_answers_are() {
    let screens = [false, true].map(|is_slow| {
        let mut shop = Harness::open(SHOP);
        shop.is_slow = is_slow;
        shop.press("/").type_text("gross +").press("enter s N z").run("main.c:8:net").press("x n");
        while shop.finish_job() {}
        shop.shows("DICE").screen()
    });
    assert_eq!(screens[0], screens[1]);
}

#[test]
fn the_old_view_stays_marked_stale_and_then_follows_its_variable() {
    let mut shop = Harness::open(SHOP);
    let before = shop.click("gross + spare").marked();
    let edited = MAIN.replace("    if (", "    gross -= spare;\n    if (").replace("return gross", "return 1 + gross");
    assert_eq!(shop.save("main.c", &edited).start_build().shows("stale").lacks("-=").marked(), before);
    shop.finish_build().lacks("stale").is_at("main.c", "gross + spare").marks(&[7, 10, 13], &[12]);
    shop.agrees_with("slice main.c:13:gross");
}

#[test]
fn a_dice_a_search_and_the_history_follow_an_edit() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:7:spare")
        .press("r")
        .click("gross + spare")
        .run("main.c:8:net")
        .press("x /")
        .type_text("unit")
        .press("enter");
    shop.save("main.c", &format!("/* unit */\n{MAIN}"))
        .finish_build()
        .agrees_with("dice main.c:13:gross --minus main.c:9:net");
    shop.press("n").shows("of 3").press("H G enter P").agrees_with("ripple main.c:8:spare");
}

#[test]
fn a_view_that_a_half_written_file_takes_away_comes_back() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").save("main.c", &MAIN[..80]).finish_build().shows("No view until the next save");
    assert_eq!(shop.marked(), NO_LINES);
    shop.save("main.c", &format!("\n{MAIN}")).finish_build().lacks("No view").agrees_with("slice main.c:13:gross");
}

#[test]
fn a_renamed_file_keeps_its_pane_and_its_view() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare");
    std::fs::rename(shop.path("main.c"), shop.path("shop.c")).unwrap();
    shop.finish_build().is_at("shop.c", "gross + spare").agrees_with("slice shop.c:12:gross");
}

#[test]
fn a_pane_whose_file_is_deleted_goes_to_main() {
    let mut shop = Harness::open(SHOP);
    shop.run("price.c:5");
    std::fs::remove_file(shop.path("lib/price.c")).unwrap();
    shop.finish_build().is_at("main.c", "main(").lacks("price.c");
}

#[test]
fn a_click_while_a_new_version_is_taken_over_is_not_lost() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").is_slow = true;
    shop.save("main.c", &format!("\n\n{MAIN}")).finish_build().click("spare = count");
    while shop.finish_job() {}
    shop.agrees_with("slice main.c:13:spare");
}

#[test]
fn a_failed_build_is_shown_and_a_folder_without_c_ends_the_explorer() {
    let mut shop = Harness::open(SHOP);
    shop.send(UiEvent::Workspace(Update::Failed("santoku.toml:2: wrong".into())));
    shop.press("j").shows("build failed").shows("santoku.toml:2: wrong");

    let mut nothing = Harness::open(&[("notes.txt", "")]);
    assert!(matches!(nothing.effects.pop(), Some(SideEffect::Quit(Err(_)))));
}

#[test]
fn a_key_that_reads_the_view_waits_for_its_answer() {
    let mut shop = Harness::open(SHOP);
    shop.is_slow = true;
    shop.click("gross + spare").press("n").lacks("no view yet").is_at("main.c", "gross + spare").finish_job();
    shop.shows("The first line of the view").is_at("lib/price.c", "times");
}

#[test]
fn ctrl_c_quits_while_other_keys_wait_for_an_errand() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:8:times").is_slow = true;
    assert!(shop.press("g d q").effects.is_empty());
    assert!(matches!(shop.press("ctrl-c").effects[..], [SideEffect::Quit(Ok(()))]));
}

#[test]
fn a_job_that_panics_is_reported_and_ends_its_task() {
    let mut shop = Harness::open(SHOP);
    shop.send(UiEvent::Finished(Sequel::Start(SlowTask::Errand, Box::new(|| panic!("on purpose")))));
    shop.shows("a bug in santoku: on purpose").click("gross + spare").shows("SLICE");
}

#[test]
fn the_view_is_stale_until_a_finished_build_is_taken_over() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").is_slow = true;
    shop.save("main.c", &format!("\n{MAIN}")).finish_build().shows("stale").shows("main.c:12");
    while shop.finish_job() {}
    shop.lacks("stale").shows("main.c:13");
}

#[test]
fn going_back_follows_an_edit() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:6:unit").run("price.c:5").save("main.c", &format!("\n\n{MAIN}")).finish_build();
    shop.press("ctrl-o").is_at("main.c", "unit = 30");
}

const WITH_DEAD_CODE: &str =
    "int unused(int n) {\n    int twice = n + n;\n    return twice;\n}\nint main(void) { return 0; }\n";

#[test]
fn a_save_cancels_the_analysis_of_dead_code_and_the_question_waits_for_the_new_text() {
    let mut explorer = Harness::open(&[("main.c", WITH_DEAD_CODE)]);
    explorer.run("main.c:3:twice").is_slow = true;
    explorer.press("s").save("main.c", &format!("int spare;\n{WITH_DEAD_CODE}")).start_build();
    assert!(explorer.finish_job() && !explorer.finish_job());
    assert_eq!(explorer.marked(), super::NO_LINES);
    explorer.is_slow = false;
    explorer.finish_build().agrees_with("slice main.c:4:twice");
}

#[test]
fn a_question_that_a_failed_build_cancelled_is_answered_after_all() {
    let mut explorer = Harness::open(&[("main.c", WITH_DEAD_CODE)]);
    explorer.run("main.c:3:twice").is_slow = true;
    explorer.press("s").save("santoku.toml", "[models]\nf = [\"nonsense\"]\n").start_build().finish_job();
    assert_eq!(explorer.marked(), super::NO_LINES);
    explorer.is_slow = false;
    assert_ne!(explorer.finish_build().marked(), super::NO_LINES);
}

#[test]
fn the_progress_of_an_analysis_that_a_question_needs_is_shown() {
    let mut explorer = Harness::open(&[("main.c", WITH_DEAD_CODE)]);
    explorer.run("main.c:3:twice").is_slow = true;
    let result = explorer.press("s").lacks("summaries").jobs.pop_front().expect("the question")();
    explorer.send(crate::tui::explorer::UiEvent::Tick).shows("summaries");
    explorer.send(crate::tui::explorer::UiEvent::Finished(result)).lacks("summaries");
}

const LEVEL: &str =
    "int level, rate;\nint main(int argc, char **argv) {\n  rate = argc;\n  level = 1;\n  return level;\n}\n";

/// With a slice on screen, and a new statement saved.
fn edited_tree(lines: usize) -> Harness {
    let mut tree = Harness::open(&[("main.c", LEVEL), ("long.h", &"\n".repeat(lines))]);
    tree.run("main.c:5:level").press("s").marks(&[4], &[3]);
    tree.save("main.c", &LEVEL.replace("  return", "  level += rate;\n  return"));
    tree
}

#[test]
fn in_a_large_tree_an_estimate_stands_in_while_pointers_are_followed() {
    let mut tree = edited_tree(40_000);
    tree.foresee_build().shows("level += rate").shows("likely lines, estimated").marks(&[3, 4, 5], &[]);
    tree.finish_build().lacks("estimated").shows("likely 6 of 6").agrees_with("slice main.c:6:level");
    edited_tree(100).foresee_build().shows("stale").lacks("+=");
}

#[test]
fn a_view_that_cannot_be_estimated_keeps_its_text() {
    let mut tree = edited_tree(40_000);
    tree.press("A").foresee_build().shows("stale").lacks("+=").finish_build().shows("whole 6").shows("+=");
}

#[test]
fn the_analysis_cancels_an_estimate_and_answers_what_was_asked_meanwhile() {
    let mut tree = edited_tree(40_000);
    tree.is_slow = true;
    tree.foresee_build().finish_build();
    while tree.lacks("estimated").finish_job() {}
    tree.agrees_with("slice main.c:6:level");

    edited_tree(40_000).foresee_build().click("rate = argc").finish_build().shows("SLICE  rate");
}

#[test]
fn keys_mean_the_same_during_an_estimate_as_after_it() {
    for keys in ["- -", "- +", "A - J", "k W", "t", "g g s", "g g j j j j j j s", "r n"] {
        let [mut during, mut after] = [(); 2].map(|()| edited_tree(40_000));
        during.foresee_build().press(keys).finish_build();
        after.finish_build().press(keys);
        assert_eq!(during.screen(), after.screen(), "{keys}");
    }
    edited_tree(40_000).foresee_build().press("A").shows("WAITING");
}

#[test]
fn the_selected_result_stays_selected_after_a_save() {
    let row = |shop: &Harness| shop.scene().lists.cursor(ListId::Panel).selected;
    for keys in ["o j", "o j j", "o j j j"] {
        let mut shop = Harness::open(SHOP);
        let before = row(shop.click("gross + spare").press(keys));
        assert!(before > 0);
        assert_eq!(row(shop.save("main.c", &format!("\n\n{MAIN}")).finish_build()), before, "{keys}");
    }
}
