"""Test runners: how each runs one test, and what its output says of a run."""

import re
from typing import NamedTuple

_FAILURES = tuple(
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"^(?:SUBFAILED(?:[(\[].*?[)\]])?|FAILED|ERROR) "  # pytest
        r"([^\s(]\S*?\.\w+(?:::[^\s\[]+(?:\[.*?\])?)?)(?: - .*)?$",
        r"^(?:FAIL|ERROR|UNEXPECTED SUCCESS): (\S+ \(.+)$",  # unittest
        r"^ *--- FAIL: (\S+)",  # go test
        r"^FAIL[ \t]+(\S+ \[(?:build|setup) failed\])",
        r"^test (.+?) \.\.\. FAILED$",  # cargo test
        r"^(\S.*) --- FAILED$",  # cargo test -q
        r"^ *not ok \d+ (?:- )?(?!.*# (?:TODO|SKIP))(.+)$",  # TAP, which node:test writes to a pipe
        r"^ *✖ (?!failing tests:)(.+?)(?: \([\d.]+ms\))?$",  # node:test's other reporter
        r"^ *● (?!Console$|(?:Validation|Deprecation) (?:Error|Warning))(.+)$",  # Jest
        r"^ *FAIL +(\S.* (?:>|\[) .+)$",  # Vitest
        r"^  \d+\) (.+(?:\n {7,}\S.*){0,20}):\n(?=\n? {5,6}\S)",  # Mocha
        r"^rspec \S+ # (.+)$",  # RSpec
        r"^ *(?:\d+\) )?(?:Failure|Error):\n(\S.*?#test_.*?)(?: \[.*\])?:$",  # Minitest
        r"^\d+\) (\S+::\S+(?: with data set (?:#\d+|\".*?\"))?)",  # PHPUnit
        r"^\[ERROR\] (\S+?)(?: --)? +Time elapsed: .*<<< (?:FAILURE|ERROR)!",  # Maven
        r"^(\S.* > .+) FAILED$",  # Gradle
        r"^  (JUnit \w+:.+)$",  # JUnit's console
        r"^\t *\d+ - (.+) \((?!Skipped|Disabled)[A-Za-z_ ]+\)",  # CTest
        r"^\[  FAILED  \] (\S+\.[^\s,]+)",  # GoogleTest
        r"^ +Failed (\S.*) \[.*\]$",  # dotnet test
    )
)
_PASSED = re.compile(
    r"\b(\d+) (?:passed|passing|tests successful)\b|^Ran (\d+) tests?|^[#ℹ] pass (\d+)$|\bPassed: +(\d+)"
    r"|^(\d+) (?:examples?|runs), |^OK \((\d+) tests?|^\[  PASSED  \] (\d+)",
    re.MULTILINE,
)
_CUT_SHORT = re.compile(
    r"stopping after \d+ failures?|Interrupted: \d+ errors? during collection"  # pytest
    r"|error: test failed, to rerun pass (?!(?s:.*)error: \d+ targets? failed)"  # cargo test
)
_LONGEST_LINE = 1000


class RunnerReport(NamedTuple):
    failed: frozenset[str]
    passed: int | None
    """None if the runner gives no count. Fit only to compare two runs: some runners count files too."""
    cut_short: bool
    """The runner stopped at a failure, and did not run the rest."""


def read_report(output: bytes) -> RunnerReport:
    text = "\n".join(line[:_LONGEST_LINE].rstrip() for line in output.decode(errors="replace").splitlines())
    failed = frozenset(" ".join(name.split()) for pattern in _FAILURES for name in pattern.findall(text))
    counts = [int("".join(groups)) for groups in _PASSED.findall(text)]
    return RunnerReport(failed, sum(counts) if counts else None, bool(_CUT_SHORT.search(text)))


_ONE_TEST = {
    r"\bpytest\b": '"command": ["python", "-m", "pytest", "-q", "tests/test_witness.py"]',
    r"\bunittest\b": '"command": ["python", "-m", "unittest", "tests/test_witness.py"]',
    r"\bvitest\b": '"command": ["npx", "vitest", "run", "src/witness.test.ts"]',
    r"\bjest\b": '"command": ["npx", "jest", "src/witness.test.js"]',
    r"\b_?mocha\b": '"command": ["npx", "mocha", "test/witness.js"]',
    r"\bnode\b.* --test\b": '"command": ["node", "--test", "test/witness.test.js"]',
    r"\bgo test\b|^go\.mod$": '"command": ["go", "test", "-count=1", "-run", "TestWitness", "./the/package"]',
    r"\bcargo\b|^Cargo\.toml$": '"command": ["cargo", "test", "--offline", "--test", "witness"]',
    r"\bmvnw?\b|^pom\.xml$": '"command": ["mvn", "-o", "-q", "test", "-Dtest=WitnessTest"]',
    r"\bgradlew?\b": '"command": ["./gradlew", "--offline", "test", "--tests", "WitnessTest"]',
    r"\bdotnet\b|\.(sln|csproj)$": '"command": ["dotnet", "test", "--no-restore", "--filter", "Witness"]',
    r"\brspec\b": '"command": ["bundle", "exec", "rspec", "spec/witness_spec.rb"]',
    r"\bminitest\b|\brake\b": '"command": ["ruby", "-Ilib", "-Itest", "test/witness_test.rb"]',
    r"\bphpunit\b": '"command": ["vendor/bin/phpunit", "tests/WitnessTest.php"]',
    r"\b(ctest|c?make)\b|^(CMakeLists\.txt|Makefile)$": (
        '"command": ["sh", "-c", "cc -I. {claim}/witness.c THE_SOURCES -o witness && ./witness"]'
    ),
}


def one_test_example(*clues: str) -> str | None:
    """By the first of the `clues` that names a runner: the test command, file names, a manifest's text."""
    found = (
        example for clue in clues for runner, example in _ONE_TEST.items() if re.search(runner, clue, re.M)
    )
    return next(found, None)
