//! What can be typed after `:`.

use std::process::Command;

use crossterm::event::Event as TerminalEvent;

use super::harness::Harness;
use super::{NO_LINES, SHOP};
use crate::tui::explorer::UiEvent;
use crate::tui::update::SideEffect;

#[test]
fn a_line_a_criterion_a_function_or_a_file_moves_the_cursor() {
    let mut shop = Harness::open(SHOP);
    shop.run("10").is_at("main.c", "if (").run("99999999999").is_at("main.c", "}");
    shop.run("price.c:5:right").is_at("price.c", "right;").run("main.c:8:21").is_at("main.c", "count, unit");
    assert_eq!(
        shop.run("with_tax").is_at("price.c", "with_tax").run("price.h").is_at("price.h", "#").marked(),
        NO_LINES
    );
}

#[test]
fn a_typed_criterion_is_what_the_next_view_is_about() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:11").press("s").shows("SLICE  line 11").agrees_with("slice main.c:11");
}

#[test]
fn every_question_can_be_typed_with_its_flags() {
    let mut shop = Harness::open(SHOP);
    shop.resize(80, 40);
    for command in [
        "slice main.c:9:net main.c:10:spare --local",
        "ripple main.c:5:count --depth 2",
        "dice main.c:12:gross --minus main.c:8:net",
        "chop main.c:6:unit main.c:12:gross",
        "why main.c:12:spare main.c:5",
        "reach main.c:12:spare",
        "defs main.c:12:spare",
        "deps main.c:12:spare",
        "slice main.c:12:gross --algorithm insensitive",
    ] {
        assert_ne!(shop.run(command).agrees_with(command).marked(), NO_LINES, "{command}");
    }
}

#[test]
fn other_commands_print_to_the_panel() {
    let mut shop = Harness::open(SHOP);
    shop.run("graph times").shows("Output").shows("digraph").run("check").lacks("digraph");
    shop.run("extract main.c:9:net -o small");
    assert!(shop.path("small/main.c").exists(), "{}", shop.screen());
}

#[test]
fn an_impact_grows_with_each_save() {
    let mut shop = Harness::open(SHOP);
    for line in [
        "init -q",
        "add .",
        "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false commit -qm first",
    ] {
        assert!(Command::new("git").args(line.split(' ')).current_dir(shop.path("")).status().unwrap().success());
    }
    let edited = SHOP[0].1.replace("spare = 7", "spare = 8");
    shop.resize(80, 40).save("main.c", &edited).finish_build().run("impact").marks(&[7, 10, 11], &[6, 8]);
    shop.save("main.c", &edited.replace("30", "31")).finish_build().marks(&[6, 7, 8], &[5]);
}

#[test]
fn mistakes_get_a_message_that_helps() {
    let mut shop = Harness::open(SHOP);
    shop.run("mian.c:3").shows("did you mean main.c?").run("main.c:8:nett").shows("it has count, net, times, unit");
    shop.run("slice main.c:8 --deep").shows("--deep").run("frobnicate").shows("`frobnicate` is not a command");
    shop.run("theme").shows("`theme` needs a NAME").run("theme pink").shows("there is no theme `pink`");
}

#[test]
fn actions_can_be_typed_by_name() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:9:net").run("ripple").run("fold").shows("RIPPLE  net").shows("folded").run("q");
    assert!(matches!(shop.effects[..], [SideEffect::Quit(Ok(()))]));
}

#[test]
fn tab_completes_commands_files_variables_and_flags() {
    let mut shop = Harness::open(SHOP);
    shop.press(":").type_text("rip").shows("What it can affect").press("tab").type_text(" price.c").press("tab");
    shop.type_text("5:pr").press("tab").type_text(" --lo").press("tab").shows(":ripple lib/price.c:5:product --local");
    shop.press("enter").shows("RIPPLE  product");
    shop.press(":").type_text("theme colour").press("tab tab").shows(":theme colour-blind-light");
    shop.press("ctrl-u").type_text("coverage l").press("tab tab").shows(":coverage lib/price.c");
}

#[test]
fn a_line_can_be_edited_recalled_and_pasted() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:7").run("5").press(": up up backspace 9 home delete m end enter").is_at("main.c", "int gross");
    let paste = || UiEvent::Input(TerminalEvent::Paste("price.c:5\nq".into()));
    shop.send(paste())
        .is_at("main.c", "int gross")
        .press(":")
        .send(paste())
        .press("enter")
        .is_at("price.c", "int product");
    assert!(shop.effects.is_empty());
}

#[test]
fn it_can_start_at_a_criterion() {
    let mut shop = Harness::unopened(SHOP);
    shop.explorer.begin_with(Some("price.c:11:tax".into()), None, Default::default());
    shop.finish_build().is_at("price.c", "tax = ").agrees_with("slice price.c:11:tax");
}
