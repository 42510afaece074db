//! Chains, and the tree of direct dependences.

use super::SHOP;
use super::harness::Harness;
use crate::tui::model::ListId;

const CALLS: &[(&str, &str)] = &[(
    "main.c",
    "\
static int total;
static
int twice(int n)
{
    return 2 * n;
}
static int report(void)
{
    return total;
}
int main(int argc, char **argv)
{
    int idle = twice(7);
    int both = twice(argc);
    if (argc > 1)
        total = both;
    else
        total = 0;
    return report() + idle;
}
",
)];

/// Each node of the tree as its depth, line and reason.
fn tree(harness: &Harness) -> Vec<String> {
    let scene = harness.scene();
    let nodes = scene.lists.panel().tree().nodes().iter().map(|node| {
        format!("{}{} {}", "  ".repeat(node.depth), scene.edition.line_of(node.step.span).unwrap(), node.step.reason)
    });
    nodes.collect()
}

#[test]
fn the_tree_opens_and_closes_one_step_at_a_time() {
    let mut program = Harness::open(CALLS);
    program.resize(100, 40).run("main.c:9:total").press("t");
    let first = ["9 total depends on", "  16 writes `total`", "  18 writes `total`", "  7 enters report()"];
    assert_eq!(tree(&program), first);
    program.press("j l");
    assert_eq!(tree(&program)[2..4], ["    14 writes `both`", "    15 decides what runs next"]);
    insta::assert_snapshot!(program.press("j l").screen());
    assert_eq!(tree(program.press("h h h")), first);
    assert_eq!(tree(program.press("h h")), first[..1]);
}

#[test]
fn the_tree_leaves_a_function_by_the_call_that_entered_it_and_keeps_to_the_views_edges() {
    let mut program = Harness::open(CALLS);
    program.run("main.c:16:both").press("t");
    assert!(tree(&program).contains(&"  15 decides what runs next".into()));
    program.press("v j l");
    let returned = tree(&program).iter().position(|node| node.contains("is returned")).unwrap();
    program.press(&format!("g g {returned} j l j l"));
    let nodes = tree(&program);
    let way =
        ["    5 is returned by twice()", "      3 is received as `n`", "        14 passed as argument 1 of twice()"];
    assert_eq!(nodes[returned..], way, "{nodes:#?}");
    assert!(!nodes.iter().any(|node| node.contains("decides")));
}

#[test]
fn why_gives_a_chain_to_step_through() {
    let mut shop = Harness::open(SHOP);
    shop.click("gross + spare").run("7").press("W").shows("Nothing on this line is in the view");
    insta::assert_snapshot!(shop.run("main.c:6:unit").press("W").screen());
    shop.press("n n").is_at("lib/price.c", "right").press("G");
    shop.is_at("main.c", "gross + spare").shows("● return gross").press("esc").lacks("●").shows("SLICE");
}

#[test]
fn beside_the_source_a_step_has_two_rows_and_a_click_on_either_goes_there() {
    let mut shop = Harness::open(SHOP);
    shop.resize(180, 20).click("gross + spare").run("main.c:6:unit").press("W");
    insta::assert_snapshot!(shop.list(ListId::Panel));
    shop.click("writes `product`").is_at("lib/price.c", "product =").click("↓ int unit").is_at("main.c", "unit =");
    shop.press("G").shows("● return gross").click("reads `gross`").is_at("main.c", "gross + spare");
}

#[test]
fn why_follows_a_ripple_forwards() {
    let mut shop = Harness::open(SHOP);
    shop.run("main.c:7:spare").press("r").run("11").press("W").shows("main.c:7   ↓").shows("main.c:11  ●");
}

#[test]
fn a_token_that_only_makes_the_view_readable_says_so() {
    let mut program = Harness::open(CALLS);
    program
        .run("main.c:9:total")
        .press("s")
        .run("17")
        .marks(&[17], &[])
        .press("W")
        .shows("only to make the view readable");
}

#[test]
fn steps_name_what_a_macro_or_a_library_writes() {
    let text = "\
void *memcpy(void *, const void *, unsigned long);
struct pair { int left, right; };
#define SET(pair, value) ((pair)->right = (value))
int main(int argc, char **argv)
{
    struct pair first, second, *chosen = &first;
    SET(chosen, argc);
    memcpy(&second, &first, sizeof first);
    return second.right;
}
";
    let mut program = Harness::open(&[("main.c", text)]);
    program.resize(120, 40).run("why main.c:9:right main.c:7:argc");
    program.shows("writes member `right`").shows("memcpy() writes through argument 1");
}
