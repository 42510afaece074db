//! The config file and themes.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use ratatui::style::{Color, Modifier};

use super::SHOP;
use super::harness::{Harness, environment, folder_with};
use crate::tui::settings::{ColourDepth, Environment, Role, Settings};

const TEXT_MATE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict><key>settings</key><array>
<dict><key>settings</key><dict>
  <key>background</key><string>#FFF8E8</string><key>foreground</key><string>#102030</string>
</dict></dict>
<dict><key>scope</key><string>keyword</string><key>settings</key><dict>
  <key>foreground</key><string>#AA0011</string><key>fontStyle</key><string>bold</string>
</dict></dict>
</array></dict></plist>"#;

const SAMPLES: &[&str] = &[
    "theme = \"dark\"\nmouse = true\ntab-width = 8\n",
    "[keys]\n\"ctrl-w alt-f12\" = \"slice\"\nshift-tab = \"none\"\n",
    "base = \"light\"\n",
    "[styles]\nnear = \"bold #a0b0c0 on bright-red\"\n",
    TEXT_MATE,
];

fn shop_with(files: &[(&str, &str)]) -> Harness {
    Harness::open(&[SHOP, files].concat())
}

#[test]
fn keys_can_be_added_and_removed_and_the_hints_follow() {
    let mut shop = shop_with(&[("config.toml", "[keys]\n\"ctrl-k s\" = \"slice\"\nr = \"none\"\n")]);
    shop.shows("ctrl-k s slice").shows(":ripple ripple").run("main.c:9:net").press("r").lacks("RIPPLE");
    shop.press("ctrl-k s").shows("SLICE  net");
}

#[test]
fn the_mouse_and_the_width_of_tabs_can_be_set() {
    let mut program = Harness::open(&[("main.c", "int\tx;\n"), ("config.toml", "mouse = false\ntab-width = 8\n")]);
    assert!(!program.shows("int     x;").scene().settings.mouse);
}

#[test]
fn a_theme_of_the_users_changes_only_what_it_names() {
    let theme = "base = \"light\"\n[styles]\nkeyword = \"underline #010203\"\n";
    let shop = shop_with(&[("config.toml", "theme = \"mine\""), ("themes/mine.toml", theme)]);
    let cell = shop.cell(shop.find("return"));
    assert_eq!(
        (cell.fg, cell.bg, cell.modifier),
        (Color::Rgb(1, 2, 3), Color::Rgb(0xfc, 0xfc, 0xfa), Modifier::UNDERLINED)
    );
}

#[test]
fn a_text_mate_theme_colours_the_code_and_views_suit_its_background() {
    let mut shop = shop_with(&[("themes/Paper.tmTheme", TEXT_MATE)]);
    let light_tint = shop.run("theme light").scene().settings.theme[Role::Near];
    assert_eq!(shop.run("theme Paper").scene().settings.theme[Role::Near], light_tint);
    let cell = shop.cell(shop.find("return"));
    assert_eq!(
        (cell.fg, cell.bg, cell.modifier),
        (Color::Rgb(0xaa, 0, 0x11), Color::Rgb(0xff, 0xf8, 0xe8), Modifier::BOLD)
    );
}

#[test]
fn one_key_goes_through_the_themes_and_past_a_broken_one() {
    let mut shop = shop_with(&[("themes/broken.tmTheme", "no")]);
    shop.press("T").shows("Theme light").press("T T T T T").shows("not a .tmTheme file").press("T").shows("Theme dark");
}

#[test]
fn the_theme_suits_the_terminal_unless_one_is_named() {
    let (unset, named) = (folder_with(&[]), folder_with(&[("config.toml", "theme = \"dark\"")]));
    let theme = |environment| Settings::load(&environment).unwrap().theme_name;
    assert_eq!(theme(environment(unset.path())), "dark");
    assert_eq!(theme(Environment { has_light_background: || true, ..environment(unset.path()) }), "light");
    assert_eq!(theme(Environment { depth: ColourDepth::Sixteen, ..environment(unset.path()) }), "16-colour");
    assert_eq!(theme(Environment { shuns_colour: true, ..environment(unset.path()) }), "no-colour");
    assert_eq!(theme(Environment { shuns_colour: true, ..environment(named.path()) }), "dark");
}

#[test]
fn a_view_is_legible_without_colour() {
    let mut shop = shop_with(&[("config.toml", "theme = \"no-colour\"")]);
    shop.click("gross + spare").marks(&[9], &[7]);
    assert!(
        shop.scene()
            .layout
            .screen
            .positions()
            .all(|at| (shop.cell(at).fg, shop.cell(at).bg) == (Color::Reset, Color::Reset))
    );
    assert!(shop.cell(shop.find("spare = 7")).modifier.contains(Modifier::DIM));
    assert!(shop.cell(shop.find("gross = ")).modifier.contains(Modifier::BOLD));
}

proptest! {
    /// Lines of real files, some with a piece replaced, come nearer to the readers' corners than random text does.
    #[test]
    fn any_config_file_or_theme_loads_or_names_its_mistake(
        pieces in vec((0..SAMPLES.len(), any::<Index>(), 0..4_usize, "[ -~é幅\\n\\x00]{0,3}"), 1..4),
        file in select(&["config.toml", "themes/mine.toml", "themes/mine.tmTheme"][..]),
    ) {
        let damaged = pieces.iter().map(|(sample, at, length, new)| {
            let mut text = SAMPLES[*sample].to_owned();
            let start = at.index(text.len());
            text.replace_range(start..text.len().min(start + length), new);
            text
        });
        let folder = folder_with(&[("config.toml", "theme = \"mine\""), (file, &damaged.collect::<String>())]);
        if let Err(error) = Settings::load(&environment(folder.path())) {
            prop_assert!(error.contains(file.rsplit('/').next().unwrap()), "{error}");
        }
    }
}

#[test]
fn a_mistake_is_named_with_its_file_and_line() {
    for (config, theme, expected) in [
        ("\nmuose = true", "", "config.toml:2: unknown field `muose`"),
        ("mouse = \"yes\"", "", "config.toml:1: invalid type"),
        ("\n\n[keys", "", "config.toml:3: "),
        ("\ntab-width = 0", "", "config.toml:2: `tab-width` must be"),
        ("\ntheme = \"pink\"", "", "config.toml:2: there is no theme `pink`"),
        ("[keys]\ns = \"slice\"\nt = \"slise\"", "", "config.toml:3: `slise` is not an action"),
        ("[keys]\nhyper-s = \"slice\"", "", "config.toml:2: `hyper-s` is not a key"),
        ("[keys]\nctrl-i = \"forward\"", "", "config.toml:2: terminals send `ctrl-i` as `tab`"),
        ("[keys]\nctrl-shift-s = \"slice\"", "", "config.toml:2: terminals send `ctrl-shift-s` as `ctrl-s`"),
        ("[keys]\nshift-1 = \"slice\"", "", "config.toml:2: terminals send `shift-1` as the character"),
        ("theme = \"mine\"", "base = \"mine\"", "mine.toml:1: `mine` is not a built-in theme"),
        ("theme = \"mine\"", "[styles]\ntxet = \"red\"", "mine.toml:2: `txet` is not a role"),
        ("theme = \"mine\"", "[styles]\n\ntext = \"#12é45\"", "mine.toml:3: `#12é45` is not a colour"),
        ("theme = \"mine\"", "[styles]\ntext = \"red on\"", "mine.toml:2: a colour must follow `on`"),
    ] {
        let folder = folder_with(&[("config.toml", config), ("themes/mine.toml", theme)]);
        let error = Settings::load(&environment(folder.path())).err().unwrap();
        assert!(error.contains(expected), "{error}");
    }
}
