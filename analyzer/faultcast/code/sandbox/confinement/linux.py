"""Confinement on Linux: Landlock and namespaces, or bubblewrap where the kernel has no Landlock."""

import functools
import os
import shutil
import socket
from collections.abc import Callable

from faultcast.code.sandbox.confinement import kernel, landlock
from faultcast.code.sandbox.confinement.policy import Confinement, Enforcer, Policy

_TRIAL = Policy(["/proc"], [], network=False)


class Landlock(Enforcer):
    """It works in containers and inside another sandbox. Namespaces are added where they can be had."""

    def __init__(self) -> None:
        self._abi = landlock.version()
        if self._abi < landlock.OLDEST_VERSION or not _works(functools.partial(self._restrict, _TRIAL)):
            return
        self._has_mounts = _works(lambda: kernel.read_only_but(_TRIAL.writable))
        has_network, self._has_filter = _works(kernel.own_network), _has_filter()
        # Without a namespace, the machine's loopback cannot be told from the world: both are closed.
        self.confinement = Confinement(
            "Landlock",
            "own loopback" if has_network else "none" if self._has_filter else "open",
            hides_sockets=self._has_filter or self._abi >= landlock.GUARDS_SOCKETS,
            hides_processes=True,
            guards_times=self._has_mounts,
        )

    def preparation(self, policy: Policy) -> Callable[[], None]:
        def prepare() -> None:
            has_network = self.confinement.network == "own loopback"
            if has_network and not policy.network:
                kernel.own_network()
            if self._has_mounts:
                kernel.read_only_but(policy.writable)
            self._restrict(policy)
            if self._has_filter and not policy.network:
                local = [socket.AF_UNIX] * (self._abi >= landlock.GUARDS_SOCKETS)
                kernel.only_sockets_of(local + _internet() * has_network)

        return prepare

    def _restrict(self, policy: Policy) -> None:
        kernel.drop_privileges()
        landlock.restrict(policy, self._abi)


class Bubblewrap(Enforcer):
    def __init__(self) -> None:
        self._program = shutil.which("bwrap") or ""
        self._has_filter = bool(self._program) and _has_filter()
        if self._program and self.can_run(_TRIAL._replace(writable=[])):
            self.confinement = Confinement("bubblewrap", "own loopback", self._has_filter, True)

    def wrapper(self, policy: Policy) -> list[str]:
        words = [self._program, "--unshare-user-try", "--ro-bind", "/", "/"]
        if policy.network:
            words += ["--dev-bind", "/dev", "/dev"]
        else:
            words += ["--unshare-net", "--unshare-pid", "--unshare-ipc", "--dev", "/dev", "--proc", "/proc"]
        if os.geteuid() == 0:
            words += ["--cap-drop", "ALL"]
            words += (word for name in kernel.KEPT_CAPABILITIES for word in ("--cap-add", f"CAP_{name}"))
        for path in policy.writable:
            words += [] if path.startswith("/dev") and _is_device(path) else ["--bind-try", path, path]
        for path in (path for path in policy.hidden if path != "/dev"):
            words += ["--tmpfs", path] if os.path.isdir(path) else ["--dev-bind", os.devnull, path]
        return [*words, "--"]

    def preparation(self, policy: Policy) -> Callable[[], None] | None:
        is_filtered = self._has_filter and not policy.network
        return functools.partial(kernel.only_sockets_of, _internet()) if is_filtered else None


def _is_device(path: str) -> bool:
    return "/dev" in (path, os.path.dirname(path))


def _internet() -> list[int]:
    return [socket.AF_INET, socket.AF_INET6, socket.AF_NETLINK]


def _has_filter() -> bool:
    return _works(lambda: kernel.only_sockets_of([]))


def _works(step: Callable[[], None]) -> bool:
    """Tried in a child, since none of these steps can be undone."""
    if not (child := os.fork()):
        try:
            step()
            os._exit(0)
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0
