"""Confinement on macOS, through sandbox-exec(1). It refuses to start inside another sandbox."""

from collections.abc import Sequence

from faultcast.code.sandbox.confinement.policy import Confinement, Enforcer, Policy

_UNTRUSTED = """\
(deny network*)
(allow network-bind network-inbound (local ip "localhost:*"))
(allow network-outbound (remote ip "localhost:*"))
(allow network* (subpath (param "WRITABLE0")))
(deny signal)
(allow signal (target same-sandbox))
(deny appleevent-send lsopen job-creation)
(deny mach-lookup (global-name "com.apple.SecurityServer") (global-name "com.apple.securityd.xpc"))
"""


class Seatbelt(Enforcer):
    def __init__(self) -> None:
        if self.can_run(Policy(["/dev/null"], [], network=False)):
            self.confinement = Confinement("Seatbelt", "shared loopback", hides_sockets=True)

    def wrapper(self, policy: Policy) -> list[str]:
        return command_for(policy)


def command_for(policy: Policy) -> list[str]:
    """A later rule wins. Paths go in as parameters, so that no name can be read as a rule."""
    places = {"WRITABLE": policy.writable, "HIDDEN": [path for path in policy.hidden if path != "/dev"]}
    profile = "(version 1)\n(allow default)\n(deny file-write*)\n"
    profile += (
        f'(allow file-write* (regex #"^/dev/(fd/|ttys)[0-9]+$") {_under("WRITABLE", policy.writable)})\n'
    )
    if places["HIDDEN"]:
        profile += f"(deny file-read-data {_under('HIDDEN', places['HIDDEN'])})\n"
    given = [f"-D{kind}{number}={path}" for kind in places for number, path in enumerate(places[kind])]
    return ["/usr/bin/sandbox-exec", "-p", profile + _UNTRUSTED * (not policy.network), *given, "--"]


def _under(kind: str, paths: Sequence[str]) -> str:
    return " ".join(f'(subpath (param "{kind}{number}"))' for number in range(len(paths)))
