"""Time the writing of the HTML report against a scan to JSON, and its use in Chromium against a plain table.

python benchmarks/html_report.py REPOSITORY [--functions 50000]

The repository's scan is repeated under new folders until it has that many functions.
"""

import argparse
import html
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from playwright.sync_api import Page, sync_playwright

from faultcast.code.reports.html import scan_to_html
from faultcast.code.results.scan import ModuleLink, ScanResult
from faultcast.code.scanning.scan import scan_repository

RUNS = 5
PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
ACTIONS = {
    "Search": """const box = byId('search');
        box.value = box.value ? '' : 'e'; box.dispatchEvent(new Event('input'))""",
    "Sort by name": "document.querySelectorAll('#functions th button')[1].click()",
    "Choose a function": "byId('functions').tBodies[0].rows[3].click()",
    "Zoom in or out": """const up = document.querySelector('#trail button');
        const down = document.querySelector('#trail select');
        if (up) up.click(); else { down.selectedIndex = 1; down.dispatchEvent(new Event('change')); }""",
}


def grown(result: ScanResult, size: int) -> ScanResult:
    folders = [f"copy{number}/" for number in range(-(-size // len(result.functions)))]
    functions = [replace(f, path=folder + f.path) for f in result.functions for folder in folders]
    modules = [replace(module, path=folder + module.path) for module in result.modules for folder in folders]
    links = [
        ModuleLink(folder + link.source, folder + link.target, link.weight)
        for link in result.reliability.links
        for folder in folders
    ]
    reliability = replace(result.reliability, links=links)
    return replace(result, functions=functions[:size], modules=modules, reliability=reliability)


def plain_table(result: ScanResult) -> str:
    rows = (
        f"<tr><td>{f.risk:.0%}<td>{html.escape(f.name)}<td>{html.escape(f.path)}" for f in result.functions
    )
    return f"<!doctype html><meta charset=utf-8><table>{''.join(rows)}</table>"


def timed(page: Page, action: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds until the next frame is painted: CPU time of the page's thread, and wall time."""
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def thread_time() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime"))

    cpu, wall = thread_time(), time.perf_counter()
    action()
    page.evaluate(PAINTED)
    return 1000 * (thread_time() - cpu), 1000 * (time.perf_counter() - wall)


def scan_seconds(repository: str, cache: str, *flags: str) -> float:
    """CPU time, workers and git included."""
    before = os.times()
    subprocess.run(
        [sys.executable, "-m", "faultcast", "scan", repository, *flags],
        env=os.environ | {"FAULTCAST_CACHE": cache},
        capture_output=True,
        check=True,
    )
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def time_writing(repository: str) -> None:
    print("| `scan --format` | Empty cache | Again |\n|---|---|---|")
    for flags in ("json", "html", "html --full"):
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (scan_seconds(repository, cache, "--format", *flags.split()) for _ in range(2))
        print(f"| `{flags}` | {cold:.1f} s | {warm:.1f} s |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repository")
    parser.add_argument("--functions", type=int, default=50_000)
    options = parser.parse_args()
    time_writing(options.repository)
    result = grown(scan_repository(options.repository), options.functions)
    began = time.process_time()
    report = scan_to_html(result)
    seconds, megabytes = time.process_time() - began, len(report) / 1e6
    print(f"{len(result.functions):,} functions: {megabytes:.1f} MB, written in {seconds:.2f} s of CPU\n")
    print("| Step | CPU | Wall |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for number, (name, text) in enumerate(
            {"a plain table": plain_table(result), "the report": report}.items()
        ):
            path = Path(folder, f"{number}.html")
            path.write_text(text, encoding="utf-8")
            page = browser.new_page(viewport={"width": 1360, "height": 900})
            page.goto(Path(folder).as_uri())  # So that the report opens in a process that is being timed.
            cpu, wall = timed(page, partial(page.goto, path.as_uri(), timeout=0))
            print(f"| Open {name} | {cpu:,.0f} ms | {wall:,.0f} ms |", flush=True)
        for name, script in ACTIONS.items():
            runs = [timed(page, partial(page.evaluate, f"() => {{ {script} }}")) for _ in range(RUNS)]
            cpu, wall = map(statistics.median, zip(*runs, strict=True))
            print(f"| {name} | {cpu:,.0f} ms | {wall:,.0f} ms |", flush=True)


if __name__ == "__main__":
    main()
