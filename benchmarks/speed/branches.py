"""`check` and `plan` against `scan`, on one new function of many branches.

python benchmarks/speed/branches.py [--branches N...] [--shapes NAME...]

Every run starts with an empty cache.
"""

import tempfile
from pathlib import Path

from checking import git
from measuring import FAULTCAST, best, measure, parser

PYTHON = "def route(order, limit):\n    total = 0\n{}    return total\n"
BRACES = "function route(order, limit) {{\n  let total = 0;\n{}\n  return total;\n}}\n"
SHAPES = {
    "ifs.py": (PYTHON, "    if order.kind == #:\n        part# = rate(order, #)\n        total += part#\n"),
    "loops.py": (
        PYTHON,
        "    for item in order.items_#:\n"
        "        if item.price - # > total or item.is_free(#):\n"
        "            total += item.price * rate(#, item) - order.discount[#]\n",
    ),
    "elifs.py": (
        PYTHON.replace("{}", "    if not order:\n        pass\n{}"),
        "    elif order.kind == #:\n        total += rate(order, #)\n",
    ),
    "ifs.js": (
        BRACES,
        "  if (order.kind === #) {\n    const part = rate(order, #);\n    total += part;\n  }\n",
    ),
    "elifs.js": (
        BRACES.replace("{}", "  if (!order) {{\n    total = 1;\n  }}{}"),
        " else if (order.kind === #) {\n    total += rate(order, #);\n  }",
    ),
}
COMMANDS = {"scan": (), "check": ("--staged",), "plan": ()}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--branches", type=int, nargs="+", default=[300, 1000])
    arguments.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    options = arguments.parse_args()
    print("| Shape | Branches | `scan` | `check` | ÷ `scan` | `plan` | ÷ `scan` |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in options.shapes:
        frame, branch = SHAPES[name]
        for count in options.branches:
            with tempfile.TemporaryDirectory() as folder:
                git(folder, "init", "-q")
                body = "".join(branch.replace("#", str(number)) for number in range(count))
                Path(folder, name).write_text(frame.format(body))
                git(folder, "add", name)
                scan, *others = (cpu_seconds(command, folder, options.runs) for command in COMMANDS)
            cells = " | ".join(f"{seconds:.2f} s | {seconds / scan:.1f}" for seconds in others)
            print(f"| `{name}` | {count:,} | {scan:.2f} s | {cells} |", flush=True)


def cpu_seconds(command: str, folder: str, runs: int) -> float:
    costs = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as cache:
            costs.append(measure((*FAULTCAST, command, *COMMANDS[command]), folder, cache, ok=1))
    return best(costs).cpu


if __name__ == "__main__":
    main()
