//! Keys in, screen out.

mod browsing;
mod command_line;
mod dicing;
mod explaining;
mod harness;
mod live;
mod manual;
mod narrowing;
mod outline;
mod random_walk;
mod settings;
mod suspects;
mod terminal_text;
mod views;
mod windows;

const NO_LINES: [u32; 0] = [];

/// Small enough that its answers are beyond doubt.
const SHOP: &[(&str, &str)] = &[
    (
        "main.c",
        "\
#include \"lib/price.h\"

int main(int argc, char **argv)
{
    int count = argc;
    int unit = 30;
    int spare = 7;
    int net = times(count, unit);
    int gross = with_tax(net);
    if (spare > 3)
        spare = count;
    return gross + spare;
}
",
    ),
    (
        "lib/price.c",
        "\
#include \"price.h\"

int times(int left, int right)
{
    int product = left * right;
    return product;
}

int with_tax(int amount)
{
    int tax = amount / DIVISOR;
    return amount + tax;
}
",
    ),
    (
        "lib/price.h",
        "\
#define DIVISOR 5
int times(int left, int right);
int with_tax(int amount);
",
    ),
];

/// A `main` of 300 lines, in which every hundredth line adds to `wanted` and the others to `other`.
fn long_program() -> String {
    let statement = |line| format!("    {} += {line};\n", if line % 100 == 50 { "wanted" } else { "other" });
    let body: String = (5..299).map(statement).collect();
    format!("int main(void)\n{{\n    int wanted = 0;\n    int other = 0;\n{body}    return wanted;\n}}\n")
}
