"""Fifty clients on one workbench: is any result lost, and do heavy models stall small ones?

    python benchmarks/systems/workbench_load.py [--clients 50] [--requests 10] [--rounds 3]

Each request is a bridge network with a probability of its own, so an answer can be checked against the
bridge's formula. Rounds with and without heavy models alternate, so that other load on the machine falls
on both. At the end the server is killed under load, started again, and asked for every result.
"""

import argparse
import http.client
import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psutil

SMALL = "/solve/network?advice=false"
HEAVY = "/solve/network?advice=false&method=sampling&samples=40000000&wait=0"
HEAVY_MODELS = 2
DENSE = {
    "edges": [{"source": a, "target": b} for a, b in itertools.combinations("abcdefgh", 2)],
    "link_probability": 0.9,
}


def bridge(p: float) -> dict[str, Any]:
    return {
        "edges": [{"source": a, "target": b} for a, b in ("12", "13", "23", "24", "34")],
        "link_probability": p,
    }


def is_right(record: dict[str, Any], p: float) -> bool:
    pairs = (record.get("result") or {}).get("pairs", [])
    found = [pair["probability"] for pair in pairs if (pair["source"], pair["target"]) == ("1", "4")]
    return bool(found) and math.isclose(found[0], 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


class Server:
    def __init__(self, database: Path) -> None:
        command = [sys.executable, "-m", "faultcast", "serve", "--port", "0", "--time-limit", "3600"]
        self.process = psutil.Popen(
            [*command, "--database", database], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        self.address = urlsplit(self.process.stdout.readline().split()[1]).netloc

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(self.address, timeout=600)

    def ask(
        self, method: str, path: str, model: object = None, through: http.client.HTTPConnection | None = None
    ) -> Any:
        connection = through or self.connect()
        connection.request(method, f"/api/v1{path}", json.dumps(model).encode() if model else None)
        return json.loads(connection.getresponse().read() or "{}")

    def cpu_seconds(self) -> float:
        """Of the server and its workers, living or ended."""
        family = [self.process, *self.process.children(recursive=True)]
        return float(sum(sum(member.cpu_times()[:4]) for member in family))


@dataclass
class Tally:
    waits: list[float] = field(default_factory=list)
    answered: dict[str, float] = field(default_factory=dict)
    wrong: list[object] = field(default_factory=list)
    wall: float = 0
    cpu: float = 0


def client(server: Server, tally: Tally, requests: int, seed: int) -> None:
    connection, chances = server.connect(), random.Random(seed)
    for _ in range(requests):
        p, start = chances.uniform(0.5, 0.99), time.perf_counter()
        record = server.ask("POST", SMALL, bridge(p), connection)
        tally.waits.append(time.perf_counter() - start)
        if is_right(record, p):
            tally.answered[record["id"]] = p
        else:
            tally.wrong.append(record)


def burst(server: Server, tally: Tally, clients: int, requests: int) -> None:
    start, cpu, first_seed = time.perf_counter(), server.cpu_seconds(), len(tally.waits)
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(lambda seed: client(server, tally, requests, first_seed + seed), range(clients)))
    tally.wall += time.perf_counter() - start
    tally.cpu += server.cpu_seconds() - cpu


def burst_beside_heavy(server: Server, tally: Tally, clients: int, requests: int) -> None:
    """The heavy models are sent just ahead, so the cost of finding out that they are heavy counts."""
    heavy = [server.ask("POST", HEAVY, DENSE)["id"] for _ in range(HEAVY_MODELS)]
    burst(server, tally, clients, requests)
    for result_id in heavy:
        if server.ask("GET", f"/results/{result_id}")["status"] != "running":
            sys.exit("A heavy model ended before the small ones did. Ask for fewer requests.")
        server.ask("DELETE", f"/results/{result_id}")


def kill_under_load(server: Server, tally: Tally, clients: int) -> None:
    with ThreadPoolExecutor(clients) as pool:
        for seed in range(clients):
            pool.submit(client, server, tally, 10**6, -seed)
        while len(tally.waits) < 2 * clients:
            time.sleep(0.01)
        server.process.kill()


def direct_seconds() -> float:
    from faultcast.systems.network import solve_network

    solve_network(bridge(0.5), advice=False)
    start = time.process_time()
    for step in range(200):
        solve_network(bridge(0.5 + step / 500), advice=False)
    return (time.process_time() - start) / 200


def report(name: str, tally: Tally) -> None:
    count, cuts = len(tally.waits), statistics.quantiles(tally.waits, n=20)
    print(
        f"{name:<18}{count:>9}{count / tally.wall:>10.0f}{1000 * cuts[9]:>11.0f}{1000 * cuts[18]:>9.0f}"
        f"{1000 * max(tally.waits):>12.0f}{1000 * tally.cpu / count:>13.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in (("--clients", 50), ("--requests", 10), ("--rounds", 3)):
        parser.add_argument(name, type=int, default=default)
    given = parser.parse_args()
    warm_up, alone, beside, killed = tallies = [Tally() for _ in range(4)]
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder, "store.sqlite"))
        try:
            burst(server, warm_up, given.clients, 1)
            for _ in range(given.rounds):
                burst(server, alone, given.clients, given.requests)
                burst_beside_heavy(server, beside, given.clients, given.requests)
            kill_under_load(server, killed, given.clients)
            server = Server(Path(folder, "store.sqlite"))
            answered, connection = (
                [item for tally in tallies for item in tally.answered.items()],
                server.connect(),
            )
            lost = sum(
                not is_right(server.ask("GET", f"/results/{key}", None, connection), p) for key, p in answered
            )
        finally:
            server.process.terminate()
            server.process.wait()

    print(f"{given.clients} clients, {os.cpu_count()} cores, load average {psutil.getloadavg()[0]:.1f}")
    print("CPU time is the server's and its workers', the heavy models included.")
    print(f"{'':<18} requests  a second  median ms  p95 ms  longest ms  CPU ms each")
    report("alone", alone)
    report(f"beside {HEAVY_MODELS} heavy", beside)
    slowdown = statistics.median(beside.waits) / statistics.median(alone.waits)
    print(f"Median wait beside heavy models: {slowdown:.2f} × alone")
    direct = direct_seconds()
    cost = alone.cpu / len(alone.waits) / direct
    print(f"solve_network called directly: {1000 * direct:.1f} ms CPU; a request costs {cost:.1f} × that")
    wrong = sum(len(tally.wrong) for tally in tallies)
    print(f"Answers: {len(answered):,}. Wrong or refused: {wrong}. Lost after a kill and a restart: {lost}.")
    sys.exit(bool(wrong or lost))


if __name__ == "__main__":
    main()
