"""Time and memory of `faultcast reliability --crashes` on large logs, beside a bare loop over their lines.

    python benchmarks/reliability/crash_log.py [--megabytes 10 1000] [--kinds text json traces]

The logs are made from the tests' recorded crashes, with 2,000 other lines to each except in `traces`.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SAMPLES = Path(__file__).parents[2] / "tests/code/crashes"
REQUEST = 'INFO 10.0.{0}.7 "GET /cart/{0}?page=2 HTTP/1.1" 200 5123 in {0} ms, served at the edge from cache'
STAMP = "2025-03-31T12:00:00.000Z"
LOOP = "import sys; print(sum('Traceback' in line for line in open(sys.argv[1])))"


def block(kind: str) -> bytes:
    traces = [text for path in sorted(SAMPLES.glob("recorded/*.log")) if (text := path.read_text())[0] != "{"]
    others = [REQUEST.format(number) for number in range(1 if kind == "traces" else 2000)]
    entries = [entry for trace in traces for entry in (*others, f"ERROR failed\n{trace}")]
    if kind == "json":
        return "".join(json.dumps({"time": STAMP, "message": entry}) + "\n" for entry in entries).encode()
    return "".join(f"2025-03-31 12:00:00,000 {entry}\n" for entry in entries).encode()


def measured(*arguments: str | Path) -> tuple[float, float, bytes]:
    """CPU seconds, peak megabytes and output."""
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 1000])
    parser.add_argument("--kinds", nargs="+", default=["text", "json", "traces"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        shop, log = shutil.copytree(SAMPLES / "shop", Path(folder, "shop")), Path(folder, "app.log")
        shutil.copy(SAMPLES / "recorded/bundle.js.map", folder)
        command = "-m", "faultcast", "reliability", shop, "--format", "json"
        measured(*command)
        print("without a log: {:.1f} s, {:.0f} MB".format(*measured(*command)[:2]))
        for kind in options.kinds:
            text = block(kind)
            for size in options.megabytes:
                copies = max(size * 10**6 // len(text), 1)
                with log.open("wb") as stream:
                    stream.writelines([text] * copies)
                seconds, peak, output = measured(*command, "--crashes", log)
                loop = measured("-c", LOOP, log)[0]
                count = sum(function["count"] for function in json.loads(output)["crashes"])
                print(
                    f"{kind}, {log.stat().st_size / 1e6:,.0f} MB: {count:,} crashes, "
                    f"{seconds:.1f} s, {seconds / loop:.1f} × the loop, {peak:.0f} MB",
                    flush=True,
                )


if __name__ == "__main__":
    main()
