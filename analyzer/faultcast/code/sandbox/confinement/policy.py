"""What a run may do, and how much of that this system enforces."""

from typing import Literal, NamedTuple


class Confinement(NamedTuple):
    """What is really enforced here. The last three hold for runs without the network."""

    mechanism: Literal["Landlock", "bubblewrap", "Seatbelt"] | None = None
    """What keeps writes in the copy, and credential files unread."""
    network: Literal["own loopback", "shared loopback", "none", "open"] = "open"
    hides_sockets: bool = False
    """The machine's Unix sockets cannot be reached."""
    hides_processes: bool = False
    """Other processes' variables and memory cannot be read."""

    def gaps(self, *, network: bool) -> list[str]:
        """What a run can do that it should not. Each ends the sentence "It could ..."."""
        found = [] if self.mechanism else ["write outside the copy"]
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
