"""Prints the tables of README.md from the recorded outcomes and labels."""

from collections import Counter

from projects import Row, read_rows

PROVEN = ("regression", "defect")


def _proving() -> None:
    rows = read_rows("proving.jsonl")
    print(f"{len(rows)} true claims:", dict(Counter(row["true"] for row in rows)))
    print("False claims proved:", sum(row["false"] in PROVEN for row in rows))
    for trick in dict.fromkeys(row["trick"] for row in rows):
        print(f"  {trick}:", dict(Counter(row["false"] for row in rows if row["trick"] == trick)))


def _line(name: str, cases: list[Row], claims: dict[str, list[Row]], *, proven: bool = True) -> None:
    shown = [[c for c in claims[case["id"]] if c["outcome"] in PROVEN or not proven] for case in cases]
    every = [claim for own in shown for claim in own]
    very = sum(any(claim["very_bug"] for claim in own) for own in shown)
    real, major = (sum(claim[label] for claim in every) for label in ("real", "major"))
    print(
        "|",
        name,
        *(f"| {n}" for n in (len(cases), sum(map(bool, shown)), very, len(every), real, major)),
        "|",
    )


def _reviews() -> None:
    labels = {(row["id"], row["name"]): row for row in read_rows("labels.jsonl")}
    claims = {
        row["id"]: [claim | labels[row["id"], claim["name"]] for claim in row["claims"]]
        for row in read_rows("outcomes.jsonl")
    }
    groups: dict[str, list[Row]] = {
        name: [] for name in ("blamed", "unblamed", "flagged", "unflagged", "bare")
    }
    for case in read_rows("cases.jsonl"):
        groups[case["group"]] += [case] * (case["id"] in claims)
    print("| | Cases | With a finding | That very bug | Findings | Real | Major |")
    for name, cases in groups.items():
        _line(name, cases, claims)
    _line("bare, before the proof", groups["bare"], claims, proven=False)
    bare = {case["commit"] for case in groups["bare"]}
    _line("the same with the brief", [case for case in groups["blamed"] if case["commit"] in bare], claims)
    unproven = (claim for own in claims.values() for claim in own if claim["outcome"] not in PROVEN)
    print("Not proved, and whether real:", dict(Counter((c["outcome"], c["real"]) for c in unproven)))


if __name__ == "__main__":
    _proving()
    _reviews()
