"""Product code that a change takes out of the check's sight, by marking it or by moving it."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from faultcast.code.project.selection import Selection
from faultcast.code.project.subprojects import Subprojects
from faultcast.code.source.generated import is_generated
from faultcast.code.source.languages import language_of
from faultcast.code.source.units import LeftOut, Skipped
from faultcast.errors import FaultcastError
from faultcast.settings import load_settings

if TYPE_CHECKING:
    from faultcast.code.check.listing import Listing

_TELLING_LENGTH, _LEAST_LINES = 8, 2


def now_left_out(why: LeftOut) -> Skipped:
    advice = (
        "Exclude it in a change that does not edit it"
        if why.kind == "excluded"
        else "If people write it, list it under `include` in the settings; if not, under `exclude`"
    )
    return Skipped(why.path, f"this change makes it count as {why.kind} ({why.reason}). {advice}")


class Sight:
    """Which files count before and after a change."""

    def __init__(self, listing: "Listing") -> None:
        self._listing, self._now = listing, listing.project.selection
        self._before = self._by_old_settings = self._now
        self._has_new_rules = ".gitattributes" in listing.touched or bool(listing.edited_settings)
        if self._has_new_rules:
            try:
                old = Subprojects(load_settings(listing.read_base), listing.read_base)
                self._before = Selection(old, listing.read_base)
                self._by_old_settings = Selection(old, listing.project.read_if_there)
                self._counted = list(filter(self._before.is_product, listing.base_listing))
            except FaultcastError:  # The change mends the settings.
                self._before, self._by_old_settings, self._has_new_rules = self._now, self._now, False
        if not self._has_new_rules:
            self._counted = [path for path in listing.old if path not in listing.new]

    def origins(self) -> dict[str, str]:
        """By its new path, each product file that moved. Git gives up on one that also grew much."""
        listing = self._listing
        gone = {p for p in self._counted if p in listing.touched and listing.read_changed(p) is None}
        gone |= listing.old.keys() - listing.new.keys()
        found = {new: old for new, old in listing.renames.items() if old in gone}
        lost = {path: _lines(listing.read_base(path)) for path in sorted(gone - set(found.values()))}
        owners = {line: path for path, lines in lost.items() for line in lines}
        stems = {_stem(path) for path in lost}
        homes = [p for p in listing.touched - gone - found.keys() if language_of(p) or _stem(p) in stems]
        for home in sorted(homes, key=lambda path: (path not in listing.new, path)) if owners else ():
            gained = _lines(listing.read_changed(home)) - _lines(listing.read_base(home))
            for path, count in Counter(owners[line] for line in sorted(gained & owners.keys())).most_common():
                if path in lost and count >= max(len(lost[path]) / 2, _LEAST_LINES):
                    found.setdefault(home, path)
                    del lost[path]
        return found

    def lost(self, origins: dict[str, str]) -> Iterator[Skipped]:
        """Settings may leave out a file on purpose, but not along with an edit to it."""
        listing = self._listing
        stayed = {path: path for path in self._counted if self._has_new_rules}
        for path, origin in (stayed | origins).items():
            if self._now.is_product(path):
                continue
            old = listing.read_base(origin)
            new = listing.read_changed(path) if path in listing.touched else old
            if new is None or not (old or b"").strip() or is_generated(old or b""):
                continue
            why, anyway = self._now.left_out(path), self._by_old_settings.left_out(path)
            if why is None:
                yield Skipped(path, f"this change moves {origin} to a name that no language has")
            elif why == anyway or (old or b"").splitlines() != new.splitlines():
                yield now_left_out(why)


def _lines(content: bytes | None) -> set[bytes]:
    return {line for line in map(bytes.strip, (content or b"").splitlines()) if len(line) >= _TELLING_LENGTH}


def _stem(path: str) -> str:
    return path.rpartition("/")[2].partition(".")[0]
