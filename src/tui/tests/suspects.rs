//! Ranking the suspects of recorded runs.

use super::harness::Harness;
use crate::tui::explorer::UiEvent;

const TICKETS: &str = "\
int main(int argc, char **argv)
{
    int price = 10;
    int fee = 1;
    if (argc > 2)
        fee = fee + 2;
    if (argc > 3)
        price = price - 90;
    return price + fee;
}
";

fn tracefile(missed: &[u32]) -> String {
    let counts = [1, 3, 4, 5, 6, 7, 8, 9].map(|line| format!("DA:{line},{}\n", u8::from(!missed.contains(&line))));
    format!("SF:main.c\n{}end_of_record\n", counts.concat())
}

fn with_runs() -> Harness {
    let (failing, passing) = (tracefile(&[]), tracefile(&[6, 8]));
    let mut program =
        Harness::open(&[("main.c", TICKETS), ("runs/failing/a.info", &failing), ("runs/passing/b.info", &passing)]);
    program.resize(160, 30).run("runs runs");
    program
}

#[test]
fn suspects_are_listed_with_reasons_and_a_new_run_is_taken_up() {
    let mut program = with_runs();
    program.shows("1. main.c:6").shows("ran in 1 of 1 failing run and 0 of 1 passing").is_at("main.c", "fee = fee");
    assert!(program.signed(0, '█').contains(&8) && program.signed(0, '▄').contains(&1), "{}", program.screen());
    program
        .save("runs/passing/c.info", &tracefile(&[8]))
        .send(UiEvent::Tick)
        .shows("1. main.c:8")
        .shows("0 of 2 passing");
}

#[test]
fn one_can_slice_from_a_suspect_and_come_back() {
    let mut program = with_runs();
    program.press("J").is_at("main.c", "price = price").press("s").shows("SLICE").marks(&[8], &[6]);
    program.press("u").shows("SUSPECTS").marks(&[6, 8], &[]);
    program.run("main.c:9:price").press("U").marks(&[8], &[6]).run("main.c:3:price").press("W").shows("Why");
}

#[test]
fn runs_follow_their_lines_through_an_edit() {
    let mut program = with_runs();
    program.save("main.c", &format!("\n\n{TICKETS}")).finish_build().shows("1. main.c:8").shows("2. main.c:10");
}
