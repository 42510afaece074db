//! Any series of keys, clicks, resizes, saves and slow answers leaves the explorer standing and its gutter true.

use crossterm::event::{MouseButton, MouseEventKind};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use ratatui::layout::Position;

use super::SHOP;
use super::harness::Harness;
use crate::tui::action::TABLE;
use crate::tui::model::DiceSide;

const WALKS: u8 = 6;
const STEPS: usize = 1200;

const ODD_FILE: (&str, &str) = (
    "odd/幅.c",
    "\t/* 幅広\x1b e\u{301}\n*/ int\twide = 1; /* 幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅幅 */\n\nint f(",
);

const LINES: &[&str] = &[
    "main.c:12:gross",
    "price.c:5",
    "幅.c:2:wide",
    "main.c:3:900",
    "0",
    "dice main.c:12:gross --minus main.c:8:net",
    "why main.c:12:gross main.c:6",
    "graph times",
    "open empty.h",
    "slice '",
];

const MOUSE: &[MouseEventKind] = &[
    MouseEventKind::Down(MouseButton::Left),
    MouseEventKind::Down(MouseButton::Left),
    MouseEventKind::Down(MouseButton::Right),
    MouseEventKind::Drag(MouseButton::Left),
    MouseEventKind::Up(MouseButton::Left),
    MouseEventKind::Moved,
    MouseEventKind::ScrollDown,
    MouseEventKind::ScrollUp,
    MouseEventKind::ScrollRight,
];

#[test]
fn a_seeded_random_walk_never_panics() {
    for seed in 0..WALKS {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let mut shop = Harness::unopened(&[SHOP, &[ODD_FILE, ("empty.h", "")]].concat());
        shop.start_build();
        for step in 0..STEPS {
            match step % 200 {
                25 => _ = shop.finish_parsing(),
                50 => _ = shop.finish_build(),
                199 => _ = shop.save("main.c", &edited(&mut random, step)),
                _ => take_step(&mut shop, &mut random),
            }
            check_gutters(&shop);
            let message = shop.scene().notice.map_or("", |notice| &notice.text);
            assert!(!message.contains("a bug in santoku"), "seed {seed}, step {step}: {message}");
        }
    }
}

fn take_step(shop: &mut Harness, random: &mut TestRng) {
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let size = shop.scene().layout.screen;
    let mut anywhere =
        || Position::new(below(usize::from(size.width) + 2) as u16, below(usize::from(size.height) + 2) as u16);
    let (here, there) = (anywhere(), anywhere());
    match below(100) {
        0..50 => {
            let keys = TABLE[below(TABLE.len())].keys;
            shop.press(keys[below(keys.len())]);
        }
        50..58 => _ = shop.press(["esc", "enter", "tab", "7", "幅", "alt-j"][below(6)]),
        58..64 => _ = shop.press("ctrl-c").run(LINES[below(LINES.len())]),
        64..82 => _ = shop.mouse(MOUSE[below(MOUSE.len())], here),
        82..85 => {
            let dividers = shop.scene().layout.dividers;
            shop.drag(dividers.get(below(5)).map_or(here, |(_, area)| area.as_position()), there);
        }
        85..89 => {
            let (width, height) =
                [(80, 24), (80, 24), (180, 30), (below(30), below(10)), (below(120), below(30))][below(5)];
            shop.resize(width as u16, height as u16);
        }
        89..91 => shop.is_slow ^= true,
        _ => _ = shop.finish_job(),
    }
}

/// `main.c` without one of its lines, and never the same twice.
fn edited(random: &mut TestRng, step: usize) -> String {
    let mut lines: Vec<_> = SHOP[0].1.lines().collect();
    lines.remove(random.next_u32() as usize % lines.len());
    format!("{}/* {step} */\n{}\n", "\n".repeat(step % 3), lines.join("\n"))
}

/// Each line whose number is on screen has the bar exactly if it is in the view.
fn check_gutters(shop: &Harness) {
    let scene = shop.scene();
    for (index, (pane, area)) in scene.panes.all().iter().zip(&scene.layout.panes).enumerate() {
        if area.text.is_empty() || scene.popup.is_some() || scene.notice.is_some() {
            continue;
        }
        let marks = scene.listing().marks_in(pane.cursor().file);
        let gutter = shop.text_in(area.gutter);
        let numbers = gutter.lines().filter_map(|row| row.split_whitespace().next()?.parse().ok());
        let is_in_view = |&line: &u32| {
            pane.side() != DiceSide::Good && marks.is_some_and(|marks| !marks.lines_in(&(line..=line)).is_empty())
        };
        assert_eq!(shop.marked_in(index), numbers.filter(is_in_view).collect::<Vec<_>>(), "{}", shop.screen());
    }
}
