"""Generated programs of any size, to see how time and memory grow."""

import random
from pathlib import Path

FUNCTIONS_PER_FILE = 50
HEADER = """\
#include <stdlib.h>
struct item { struct item *next; int key, weight; };
"""


def write_program(root: Path, size: int) -> str:
    """Modules with state of their own, which call each other in a tree and share one list. Returns a criterion."""
    chance = random.Random(1)
    modules = max(1, size // (FUNCTIONS_PER_FILE * len(_function(0, 1, chance).splitlines())))
    (root / "common.h").write_text(HEADER)
    for module in range(modules):
        children = [child for child in range(4 * module + 1, 4 * module + 5) if child < modules]
        text = '#include "common.h"\nstatic int total, table[16];\nstatic struct item *items;\n'
        text += "".join(f"int module{child}(struct item *shared, int n);\n" for child in children)
        text += "".join(_function(module, number, chance) for number in range(FUNCTIONS_PER_FILE))
        calls = "".join(f"    n += module{child}(shared, n);\n" for child in children)
        last = f"step{module}_{FUNCTIONS_PER_FILE - 1}"
        text += f"int module{module}(struct item *shared, int n) {{\n{calls}    return {last}(shared, n);\n}}\n"
        (root / f"module{module}.c").write_text(text)
    (root / "main.c").write_text(
        '#include "common.h"\nint module0(struct item *shared, int n);\nint main(int argc, char **argv) {\n'
        "    struct item shared = {0, argc, 1};\n    int result = module0(&shared, argc);\n    return result;\n}\n"
    )
    return "main.c:6:result"


def write_long_function(root: Path, size: int) -> str:
    """One function with branches, loops, jumps and writes through a pointer. Returns a criterion."""
    chance, variables = random.Random(1), [f"v{number}" for number in range(50)]
    lines = [
        "int main(int argc, char **argv) {",
        *(f"    int {name} = argc;" for name in variables),
        "    int *p = &v0;",
    ]
    for _ in range(size):
        a, b, c = chance.sample(variables, 3)
        forms = {
            f"{a} = {b} + {c};": 60,
            f"if ({a} > {b}) {c}++;": 20,
            f"while ({a} > {b}) {a} /= 2;": 8,
            f"*p += {a};": 6,
            f"p = &{chance.choice(variables[:5])};": 4,
            f"if ({a} == {b}) goto done;": 2,
        }
        lines.append("    " + chance.choices(list(forms), list(forms.values()))[0])
    lines += ["done:", "    return v0;"]
    (root / "main.c").write_text("\n".join([*lines, "}\n"]))
    return f"main.c:{len(lines)}:v0"


def _function(module: int, number: int, chance: random.Random) -> str:
    previous = f"step{module}_{number - 1}(shared, sum)" if number else "0"
    other = f"step{module}_{chance.randrange(number)}(item, n - 1)" if number else "1"
    return f"""\
static int step{module}_{number}(struct item *shared, int n) {{
    struct item *item = malloc(sizeof *item);
    int sum = {chance.randrange(100)};
    if (item == NULL)
        return -1;
    item->key = n;
    item->weight = table[n & 15];
    item->next = items;
    items = item;
    for (struct item *each = items; each != NULL; each = each->next) {{
        if (each->key == shared->key)
            break;
        sum += each->weight;
    }}
    if (n > {chance.randrange(100)})
        table[sum & 15] = {other};
    shared->weight += sum;
    total += sum;
    return total + {previous};
}}
"""
