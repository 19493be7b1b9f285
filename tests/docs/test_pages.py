import re

import pytest

import faultcast
from faultcast.hint_kinds import HINT_KINDS
from tests.docs import reference
from tests.docs.manual import CODE_BLOCK, PAGES, name_of
from tests.support import ROOT

MOST_WORDS = 20_000
OTHER_PAGES = [
    *ROOT.glob("models/*.md"),
    *ROOT.glob("benchmarks/**/README.md"),
    *ROOT.glob("editors/*/README.md"),
]


def prose(page):
    return CODE_BLOCK.sub("", page.read_text("utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path).resolve() if path else page, anchor


def test_the_manual_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in PAGES) <= MOST_WORDS


@pytest.mark.parametrize("name", reference.PAGES)
def test_the_reference_matches_the_code(name):
    path, text = reference.renewed(name)
    assert path.read_text("utf-8") == text, "Run: python -m tests.docs.reference"


def test_links_resolve():
    broken = [
        f"{name_of(page)}: {link}"
        for page in [*PAGES, *OTHER_PAGES]
        for link, target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert not broken


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {target for _, target, _ in links(PAGES[0])}


def test_pages_that_the_code_names_exist():
    sources = [*ROOT.glob("analyzer/**/*.py"), *ROOT.glob("analyzer/**/*.yml"), *ROOT.glob("ci/**/*.yml")]
    named = {
        path
        for each in sources
        for path in re.findall(r"\b(?:docs|models)/[\w/-]+\.md", each.read_text("utf-8"))
    }
    assert named
    assert not [path for path in named if not (ROOT / path).exists()]


@pytest.mark.parametrize(
    ("page", "names"), [("guides/check.md", HINT_KINDS), ("python-api.md", faultcast.__all__)]
)
def test_every_name_is_listed(page, names):
    text = prose(ROOT / "docs" / page)
    assert not [name for name in names if f"`{name}`" not in text]


def test_instructions_pin_this_release():
    pins = re.findall(
        r"(?:rev: |ref: |faultcast[\w/.-]*@)(\S+)", (ROOT / "docs/guides/ci.md").read_text("utf-8")
    )
    assert set(pins) == {f"v{faultcast.__version__}"}
