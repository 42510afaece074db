//! The manual's pictures, drawn from the real explorer. `UPDATE_DOCS=1 cargo test --test suite screenshot` draws
//! `docs/dice.svg`, and `benches/picture.py` the README's.

use std::fmt::Write;
use std::path::PathBuf;

use vt100::{Cell, Color, Screen};

use crate::pseudo_terminal::{PseudoTerminal, SANTOKU, command};
use crate::santoku::repository;

const COLUMNS: u16 = 112;
const ROWS: u16 = 34;
/// In pixels.
const CELL_WIDTH: u16 = 9;
const CELL_HEIGHT: u16 = 19;
const PADDING: i32 = 12;

#[test]
fn dicing_the_sample_shows_its_bug() {
    let mut terminal = PseudoTerminal::start(command(SANTOKU, &repository("samples/ledger")), COLUMNS, ROWS);
    terminal.wait_for("main.c").send(":statement.c:28:interest\rs").wait_for("SLICE");
    terminal.send(":statement.c:27:rate\rx").wait_for("DICE");
    terminal.send("\x17s:interest.c:43\r").wait_for("43 ▌     for (day = 1; day < days; day++)").wait_for(" 43:5 ");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(repository("docs/dice.svg"), svg(terminal.screen())).unwrap();
    }
}

#[test]
#[ignore = "needs a real program, which benches/picture.py fetches"]
fn a_slice_of_a_real_program_lists_its_nearest_lines() {
    let tree = PathBuf::from(std::env::var_os("TREE").expect("TREE names the program's folder"));
    let criterion = std::env::var("CRITERION").expect("CRITERION names what to slice");
    let mut terminal = PseudoTerminal::start(command(SANTOKU, &tree), COLUMNS, ROWS);
    terminal.wait_for("Click a variable").send(&format!(":{criterion}\rs")).wait_for("SLICE");
    terminal.send("o").wait_for("one step away").wait_for("next group");
    std::fs::write(repository("docs/slice.svg"), svg(terminal.screen())).unwrap();
}

fn svg(screen: &Screen) -> String {
    let (width, height) = (i32::from(COLUMNS * CELL_WIDTH) + 2 * PADDING, i32::from(ROWS * CELL_HEIGHT) + 2 * PADDING);
    let (mut shapes, mut texts) = (String::new(), String::new());
    let paper = screen.cell(0, 0).unwrap().bgcolor();
    for row in 0..ROWS {
        let cells: Vec<_> =
            (0..COLUMNS).map(|column| (column * CELL_WIDTH, screen.cell(row, column).unwrap())).collect();
        let y = row * CELL_HEIGHT;
        for run in cells.chunk_by(|(_, left), (_, right)| left.bgcolor() == right.bgcolor()) {
            if run[0].1.bgcolor() != paper {
                shapes += &rectangle([run[0].0, y, run.len() as u16 * CELL_WIDTH, CELL_HEIGHT], run[0].1.bgcolor());
            }
        }
        let look =
            |cell: &Cell| (cell.fgcolor(), cell.bold(), cell.italic(), block(cell), cell.contents().trim().is_empty());
        for run in cells.chunk_by(|(_, left), (_, right)| look(left) == look(right)) {
            let (x, first) = run[0];
            if let Some([left, top, width, height]) = block(first) {
                let width = width + (run.len() as u16 - 1) * CELL_WIDTH;
                shapes += &rectangle([x + left, y + top, width, height], first.fgcolor());
            } else if !first.contents().trim().is_empty() {
                texts += &text(run, y);
            }
        }
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"{}\"/>\n\
         <g transform=\"translate({PADDING} {PADDING})\">\n<g shape-rendering=\"crispEdges\">\n{shapes}</g>\n{texts}</g>\n</svg>\n",
        hex(paper)
    )
}

/// Rules and bars are drawn as shapes, since they would have gaps in most fonts. Left, top, width and height.
fn block(cell: &Cell) -> Option<[u16; 4]> {
    match cell.contents() {
        "─" => Some([0, CELL_HEIGHT / 2, CELL_WIDTH, 1]),
        "│" => Some([CELL_WIDTH / 2, 0, 1, CELL_HEIGHT]),
        "▌" => Some([0, 0, CELL_WIDTH / 2, CELL_HEIGHT]),
        _ => None,
    }
}

fn rectangle([x, y, width, height]: [u16; 4], colour: Color) -> String {
    format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n", hex(colour))
}

/// Each character has its own position, so that the columns hold in any font.
fn text(run: &[(u16, &Cell)], y: u16) -> String {
    let positions: Vec<_> = run.iter().map(|(x, _)| x.to_string()).collect();
    let characters: String = run.iter().map(|(_, cell)| cell.contents()).collect();
    let escaped = characters.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let first = run[0].1;
    let mut element = format!("<text x=\"{}\" y=\"{}\" fill=\"{}\"", positions.join(" "), y + 14, hex(first.fgcolor()));
    element += if first.bold() { " font-weight=\"bold\"" } else { "" };
    element += if first.italic() { " font-style=\"italic\"" } else { "" };
    writeln!(element, ">{escaped}</text>").unwrap();
    element
}

fn hex(colour: Color) -> String {
    let Color::Rgb(red, green, blue) = colour else { panic!("the dark theme gives every cell its colours") };
    format!("#{red:02x}{green:02x}{blue:02x}")
}
