//! Panes, dividers, hints and help, at every size.

use ratatui::layout::Position;

use super::SHOP;
use super::harness::Harness;
use crate::tui::action::TABLE;
use crate::tui::model::ListId;

#[test]
fn each_pane_has_its_own_file_and_position() {
    let mut shop = Harness::open(SHOP);
    shop.press("ctrl-w v").run("price.c:11:tax").press("s");
    insta::assert_snapshot!(shop.screen());
    shop.press("tab").is_at("main.c", "main(").click("product;").is_at("price.c", "product;");
    shop.press("ctrl-w s");
    assert!(shop.scene().layout.panes.iter().all(|pane| pane.whole.x == shop.scene().layout.panes[0].whole.x));
    shop.press("ctrl-w q ctrl-w q").is_at("main.c", "main(").press("ctrl-w q").shows("the only pane");
}

#[test]
fn every_divider_can_be_dragged() {
    let mut shop = Harness::open(SHOP);
    shop.resize(160, 40).press("ctrl-w v o");
    let layout = shop.scene().layout;
    shop.drag(Position::new(layout.files.right(), 3), Position::new(20, 3));
    shop.drag(layout.outline.as_position(), Position::new(0, 12));
    shop.drag(Position::new(100, layout.panel.y), Position::new(100, 30));
    shop.drag(Position::new(shop.scene().layout.panes[0].whole.right(), 3), Position::new(60, 3));
    let layout = shop.scene().layout;
    assert_eq!(
        [layout.files.right(), layout.outline.y, layout.panel.y, layout.panes[0].whole.right()],
        [20, 12, 30, 60]
    );

    let beside = shop.resize(250, 70).scene().layout.panel;
    assert_eq!(shop.drag(Position::new(beside.x - 1, 9), Position::new(199, 9)).scene().layout.panel.x, 200);
}

#[test]
fn the_sidebar_and_the_panel_can_be_hidden() {
    let mut shop = Harness::open(SHOP);
    shop.click("×").lacks("Functions").shows("B brings the sidebar back");
    shop.press("P").shows("Results").click("×").lacks("Results").press("B").shows("Functions");
}

#[test]
fn a_wide_screen_has_the_panel_beside_the_source() {
    let mut shop = Harness::open(SHOP);
    shop.resize(250, 70).shows("To hunt a bug").click("History").shows("are listed here");
    assert_eq!((shop.scene().layout.panel.y, shop.scene().focus), (0, Some(ListId::Panel)));
}

#[test]
fn hints_name_the_keys_that_apply_now_and_can_be_clicked() {
    let mut shop = Harness::open(SHOP);
    shop.shows("s slice").lacks("z fold").run("main.c:9:net").click("s slice").shows("z fold");
    shop.press("g").shows("d definition").press("esc").shows("SLICE").click("? help").shows("Reading a view");
}

#[test]
fn the_help_has_every_action_in_full() {
    let mut shop = Harness::open(SHOP);
    let mut seen = shop.press("?").screen();
    (0..12).for_each(|_| seen += &shop.press("pagedown").screen());
    let wide = shop.resize(250, 70).screen();
    for entry in TABLE {
        assert!(seen.contains(entry.description) && wide.contains(entry.description), "{}", entry.name);
    }
    assert!(shop.press("q").lacks("Reading a view").effects.is_empty());
}

#[test]
fn everything_can_be_drawn_on_the_smallest_screens() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").run("main.c:8:net").press("x");
    for keys in ["|", "?", "esc F", "esc space", "esc : tab", "esc t", "!", "ctrl-w s B"] {
        shop.press(keys);
        for (width, height) in [(0, 0), (1, 1), (2, 3), (5, 2), (1, 40), (200, 1), (9, 6)] {
            assert!(shop.resize(width, height).screen().lines().count() <= height.into());
        }
    }
    shop.resize(80, 24).shows("DICE");
}

#[test]
fn a_list_that_loses_its_room_gives_the_keys_back_to_the_source() {
    let mut shop = Harness::open(SHOP);
    assert_eq!(shop.run("main.c:5:count").press("tab").scene().focus, Some(ListId::Files));
    shop.resize(50, 24).press("j").is_at("main.c", "unit");
}
