//! Dices that rank their suspects, by runs and without.

use crate::programs::{ask, notes, tree};
use crate::santoku::Reply;

const FARES: &str = "\
int zone_fare(int zone);
int main(int argc, char **argv)
{
    int fare = zone_fare(argc);
    int seat = 1;
    if (argc > 3) {
        seat = 2;
        fare = fare -
               zone_fare(9) * 2;
    }
    return fare + seat;
}
";
const ZONES: &str = "int zone_fare(int zone)\n{\n    return zone * 10;\n}\n";
const ZONES_RAN: &str = "SF:zones.c\nDA:1,1\nDA:3,1\nend_of_record\n";

fn run(is_long: bool, zones: &str) -> String {
    let long = u8::from(is_long);
    format!("SF:main.c\nDA:2,1\nDA:4,1\nDA:5,1\nDA:6,1\nDA:7,{long}\nDA:8,{long}\nDA:11,1\nend_of_record\n{zones}")
}

fn dice(zones: &str, command: &str) -> Result<Reply, String> {
    let (failing, passing) = (run(true, zones), run(false, ZONES_RAN));
    let files =
        [("main.c", FARES), ("zones.c", ZONES), ("runs/failing/a.info", &failing), ("runs/passing/b.info", &passing)];
    ask(&tree(&files), command)
}

fn suspects(reply: &Reply) -> Vec<String> {
    reply.list("suspects").iter().map(|it| format!("{}:{}", it["path"].as_str().unwrap(), it["line"])).collect()
}

#[test]
fn what_only_a_failing_run_computed_comes_first_with_the_lines_that_continue_it() {
    let reply = dice(ZONES_RAN, "dice --runs runs").unwrap();
    let all = suspects(&reply);
    assert_eq!(all[..2], ["main.c:8", "main.c:7"]);
    assert!(all.contains(&"main.c:9".into()) && all.contains(&"zones.c:3".into()), "{all:?}");
    let scores: Vec<f64> = reply.list("suspects").iter().map(|it| it["score"].as_f64().unwrap()).collect();
    assert!(scores[0] == 1.0 && scores.is_sorted_by(|left, right| left >= right), "{scores:?}");
    assert!(reply.list("suspects")[0]["reason"].as_str().unwrap().starts_with("ran in 1 of 1 failing run and 0 of 1"));
    let lines: usize = reply.list("files").iter().map(|file| file["lines"].as_array().unwrap().len()).sum();
    assert_eq!(lines, all.len());
}

#[test]
fn a_wrong_value_drops_lines_and_a_right_one_only_lowers_them() {
    let of_fare = suspects(&dice(ZONES_RAN, "dice main.c:11:fare --runs runs").unwrap());
    assert!(of_fare[0] == "main.c:8" && !of_fare.contains(&"main.c:7".into()), "{of_fare:?}");
    let lowered = suspects(&dice(ZONES_RAN, "dice --minus main.c:11:seat --runs runs").unwrap());
    assert!(lowered[0] == "main.c:8" && lowered.contains(&"main.c:7".into()), "{lowered:?}");
    let first = dice(ZONES_RAN, "dice --runs runs --nearest 2").unwrap();
    assert!(suspects(&first).len() == 2 && notes(&first).contains("narrowed"));
}

#[test]
fn a_file_with_a_stale_record_counts_as_run_and_one_without_any_is_named() {
    let stale = dice("SF:zones.c\nDA:40,0\nend_of_record\n", "dice --runs runs").unwrap();
    assert!(suspects(&stale).contains(&"zones.c:3".into()) && notes(&stale).contains("zones.c counts as run"));
    assert!(notes(&dice("", "dice --runs runs").unwrap()).contains("no failing run has a record of zones.c"));
}

#[test]
fn runs_that_cannot_be_compared_are_refused_with_the_cause() {
    let error = |command| dice(ZONES_RAN, command).err().unwrap();
    assert!(error("dice --passing runs/passing/b.info").contains("all runs are passing"));
    assert!(error("dice --runs runs/failing").contains("has no runs in failing/ or passing/"));
    assert!(error("dice --runs nowhere").contains("cannot read the folder nowhere"));
    assert!(error("dice main.c:11:fare").contains("--minus"));
}

#[test]
fn a_line_that_only_a_possible_exit_clears_stays_a_suspect() {
    let text = "void exit(int);\nstatic void need(int holds) { if (!holds) exit(1); }\nint main(int argc, char **argv) {\n\
                int wrong = argc * 2;\nneed(wrong);\nint right = argc;\nreturn wrong + right;\n}\n";
    let reply = ask(&tree(&[("main.c", text)]), "dice main.c:7:wrong --minus main.c:7:right").unwrap();
    assert!(suspects(&reply).contains(&"main.c:4".into()));
    assert_eq!(reply.list("files")[0]["lines"], serde_json::json!([7]));
}

/// The example that opens `query/ask/dice/mod.rs`.
#[test]
fn a_line_on_which_nothing_rests_comes_after_its_test() {
    let source = "\
void log(const char *);
int main(int count, char **argv) {
    int price = 100;
    if (count > 100) {
        price = price - 90;
        log(\"discount\");
    }
    return price;
}
";
    let run = |count| format!("SF:main.c\nDA:2,1\nDA:3,1\nDA:4,1\nDA:5,{count}\nDA:6,{count}\nDA:8,1\nend_of_record\n");
    let (failing, passing) = (run(1), run(0));
    let files = [
        ("main.c", source),
        ("runs/failing/a.info", &failing),
        ("runs/passing/b.info", &passing),
        ("runs/passing/c.info", &passing),
    ];
    let all = suspects(&ask(&tree(&files), "dice --runs runs").unwrap());
    assert!(all[..2] == ["main.c:5", "main.c:4"] && all.contains(&"main.c:6".into()), "{all:?}");
}
