"""What a run may do, and how much of that this system enforces."""

import subprocess
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

CHOICE = "FAULTCAST_CONFINEMENT"
MECHANISMS = ("auto", "landlock", "bubblewrap", "off")


class Policy(NamedTuple):
    """Paths are whole, and lead through no link. The first that is writable holds the copy."""

    writable: Sequence[str]
    hidden: Sequence[str]
    network: bool


class Confinement(NamedTuple):
    """What is really enforced here. Writes are held in every run, the rest in those without the network."""

    mechanism: Literal["Landlock", "bubblewrap", "Seatbelt"] | None = None
    """What keeps writes in the copy, and credential files unread."""
    network: Literal["own loopback", "shared loopback", "none", "open"] = "open"
    hides_sockets: bool = False
    """The machine's Unix sockets cannot be reached."""
    hides_processes: bool = False
    """Other processes' variables and memory cannot be read."""
    guards_times: bool = True
    """Files outside the copy keep their times and modes too."""

    def gaps(self, *, network: bool) -> list[str]:
        """What a run can do that it should not. Each ends the sentence "It could ..."."""
        found = [] if self.mechanism else ["write outside the copy"]
        found += [] if self.guards_times else ["change the times and modes of files outside the copy"]
        checks = {
            "read credential files": bool(self.mechanism),
            "use the network": self.network != "open",
            "reach this machine's loopback services": self.network != "shared loopback",
            "reach this machine's Unix sockets": self.hides_sockets,
            "read other processes' variables": self.hides_processes,
        }
        return found if network else found + [gap for gap, is_closed in checks.items() if not is_closed]

    def describe(self, *, network: bool) -> str:
        """A sentence or two for a report."""
        reach = {"none": ", with no network, not even loopback", "open": ""}.get(
            "open" if network else self.network, ", with no network but loopback"
        )
        head = f"Commands were confined by {self.mechanism}" if self.mechanism else "Commands ran unconfined"
        gaps = self.gaps(network=network)
        return f"{head}{reach}." + (f" They could {'; '.join(gaps)}." if gaps else "")


class Enforcer:
    """This one enforces nothing. The others try their mechanism when they are made."""

    confinement = Confinement()

    def wrapper(self, policy: Policy) -> list[str]:
        """The words to put before a command."""
        return []

    def preparation(self, policy: Policy) -> Callable[[], None] | None:
        """What the new process calls before it becomes the command."""
        return None

    def can_run(self, policy: Policy) -> bool:
        words, prepare = [*self.wrapper(policy), "/bin/sh", "-c", ":"], self.preparation(policy)
        try:
            return subprocess.run(words, preexec_fn=prepare, capture_output=True, check=False).returncode == 0
        except (OSError, subprocess.SubprocessError):
            return False
