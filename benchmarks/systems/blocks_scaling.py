"""The formula and availability of 1,000 independent blocks, as a ratio to those of 100.

python benchmarks/systems/blocks_scaling.py

Every block has rates of its own and one repair. Times are medians of nine alternating runs in this process,
so start-up does not flatter the ratio. They also cover cut sets, state counts, downtime and importance.
"""

import random
import time
from typing import Any

from faultcast.systems.blocks import solve_blocks

# The blocks of one stage, between its entry "<" and its exit ">".
STAGES = {
    "series": ["<>"],
    "redundant pairs": ["<>", "<>"],
    "nested": ["<a", "a>", "<b", "<b", "b>"],
    "bridges": ["<a", "<b", "ab", "a>", "b>"],
}


def model(shape: str, count: int) -> dict[str, Any]:
    draw = random.Random(0)
    stage = ["<>"] * count if shape == "parallel" else STAGES[shape]
    blocks = []
    for number in range(count):
        step, ends = number // len(stage), stage[number % len(stage)]
        start, end = ({"<": f"{step}", ">": f"{step + 1}"}.get(node, f"{node}{step}") for node in ends)
        rates = {"failure_rate": draw.uniform(1e-5, 1e-4), "repair_rate": draw.uniform(0.01, 0.1)}
        blocks.append({"name": f"b{number}", "from": start, "to": end, "both_ways": ends == "ab", **rates})
    return {"source": "0", "sink": str(count // len(stage)), "blocks": blocks, "times": [10, 100, 1000]}


def measure(document: dict[str, Any]) -> tuple[float, float, int]:
    cpu, wall = time.process_time(), time.perf_counter()
    built = solve_blocks(document, reliability=False).solved_states
    return time.process_time() - cpu, time.perf_counter() - wall, built


def main() -> None:
    print(f"{'Shape':<16}{'100: CPU':>10}{'wall':>8}{'1,000: CPU':>12}{'wall':>8}{'Ratio':>7}  States built")
    for shape in (*STAGES, "parallel"):
        runs = [(measure(model(shape, 100)), measure(model(shape, 1000))) for _ in range(9)]
        small, large = (sorted(side)[len(runs) // 2] for side in zip(*runs, strict=True))
        print(
            f"{shape:<16}{small[0]:10.3f}{small[1]:8.3f}{large[0]:12.3f}{large[1]:8.3f}"
            f"{large[0] / small[0]:7.1f}  {large[2]}"
        )


if __name__ == "__main__":
    main()
