"""Expand and solve a higher-order chain, beside Storm. Needs the `bench` extra and a Unix system.

python benchmarks/systems/markov_storm.py --orders 5 6

Ten modules all call each other, so order N has about 10^N virtual states. Each side runs in a
process of its own, and its time includes starting up.
"""

import argparse
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

MODULES = range(1, 11)
YEAR = 31_557_600


def model(order: int, named: int, stiff: bool = False) -> dict[str, Any]:
    """Failure rates depend on the last `named` modules."""
    draw = random.Random(0)
    pace, scale = (1e5, 1e-9) if stiff else (1, 1e-3)
    pairs = itertools.product(MODULES, repeat=2)
    moves = [{"from": f"m{a}", "to": f"m{b}", "rate": pace * draw.uniform(0.1, 1)} for a, b in pairs]
    histories = [(1,), *itertools.product(MODULES, repeat=named)]
    failing = {"<-".join(f"m{m}" for m in history): scale * draw.uniform(1, 10) for history in histories}
    start = "<-".join(["m1"] * order)
    return {"order": order, "start": start, "transitions": moves, "failure_rates": failing}


def prism(document: dict[str, Any]) -> str:
    """The same chain in Storm's input language: h0 has control, and 0 in all of them means failed."""
    ages = range(document["order"])
    shift = "".join(f" & (h{age}'=h{age - 1})" for age in ages[1:])
    fail = " & ".join(f"(h{age}'=0)" for age in ages)
    lines = ["ctmc", "module chain", *(f"h{age} : [0..10] init 1;" for age in ages)]
    for source, moves in itertools.groupby(document["transitions"], lambda move: move["from"]):
        choices = " + ".join(f"{move['rate']:.17f} : (h0'={move['to'][1:]}){shift}" for move in moves)
        lines.append(f"<> h0={source[1:]} -> {choices};")
    for name, rate in document["failure_rates"].items():
        if "<-" in name:
            guard = " & ".join(f"h{age}={module[1:]}" for age, module in enumerate(name.split("<-")))
            lines.append(f"<> {guard} -> {rate:.20f} : {fail};")
    return "\n".join([*lines, "endmodule", 'label "failed" = h0=0;', ""])


def storm(path: str, time: float) -> tuple[int, float]:
    import stormpy

    program = stormpy.parse_prism_program(path)
    (question,) = stormpy.parse_properties(f'P=? [F<={time} "failed"]', program)
    chain = stormpy.build_model(program, [question])
    answer = stormpy.model_checking(chain, question, only_initial_states=True)
    return chain.nr_states - 1, 1 - float(answer[chain.initial_states[0]])


def unmerged(path: str, time: float) -> tuple[int, float]:
    """What Faultcast would do if it could not merge states: solve over all of them."""
    from faultcast.systems.markov import read_markov
    from faultcast.systems.markov.maths.expansion import expand
    from faultcast.systems.markov.maths.model import merge_states
    from faultcast.systems.markov.reading.model import read_model

    whole = read_model(read_markov(path)).model
    chain = expand(whole, merge_states(whole)).chain()
    return len(chain.start), float(chain.survival([time])[0][0])


def measure(label: str, side: str, path: Path, time: float) -> float:
    command = [__file__, "--side", side, str(path), str(time)]
    if side == "faultcast":
        command = ["-m", "faultcast", "solve", "markov", str(path), "--at", str(time), "--format", "json"]
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([sys.executable, *command], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{label} failed")
        output.seek(0)
        text = output.read()
    result = json.loads(text[text.index('{\n "') :])
    seconds = usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    answer = result["reliability"][0]
    print(
        f"{label:<32}{result['states']:>10,} states {seconds:7.2f} s CPU {megabytes:6.0f} MB R={answer:.9f}"
    )
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[5, 6])
    parser.add_argument("--time", type=float, default=10)
    parser.add_argument("--side", nargs=3, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.side:
        side, file, time = arguments.side
        states, reliability = {"storm": storm, "unmerged": unmerged}[side](file, float(time))
        print(json.dumps({"states": states, "reliability": [reliability]}, indent=1))
        return
    with tempfile.TemporaryDirectory() as folder:
        path, theirs = Path(folder, "model.json"), Path(folder, "model.sm")
        for order in arguments.orders:
            print(f"Order {order}")
            path.write_text(json.dumps(model(order, 2)))
            theirs.write_text(prism(model(order, 2)))
            ours = measure("faultcast solve markov", "faultcast", path, arguments.time)
            whole = measure("  without merging states", "unmerged", path, arguments.time)
            peer = measure("Storm", "storm", theirs, arguments.time)
            print(f"Ratio to Storm: {ours / peer:.3f}, and {whole / peer:.3f} without merging")
            path.write_text(json.dumps(model(order, 2, stiff=True)))
            measure("stiff, a year", "faultcast", path, YEAR)
            measure("  without merging states", "unmerged", path, YEAR)
            path.write_text(json.dumps(model(order, order)))
            measure("a failure rate for every state", "faultcast", path, arguments.time)


if __name__ == "__main__":
    main()
