"""Landlock, with which any process on Linux can give up rights to files. See landlock(7)."""

import contextlib
import os
import stat
import struct
from collections.abc import Collection, Iterator

from faultcast.code.sandbox.confinement.kernel import call
from faultcast.code.sandbox.confinement.policy import Policy

OLDEST_VERSION = 2
"""The first forbids every move of a file to another folder, which builds need."""
GUARDS_SOCKETS = 9

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_WRITE_FILE, _READ_FILE, _TRUNCATE, _RESOLVE_UNIX = 1 << 1, 1 << 2, 1 << 14, 1 << 16
_CHANGE_FOLDER = sum(1 << bit for bit in range(4, 14))
_ABSTRACT_SOCKETS, _SIGNALS = 1, 2


def version() -> int:
    """0 if the kernel has none."""
    try:
        return call("syscall", _CREATE_RULESET, None, 0, 1)
    except OSError:
        return 0


def restrict(policy: Policy, abi: int) -> None:
    """For this process and all that it starts."""
    rights = _WRITE_FILE | _CHANGE_FOLDER | _TRUNCATE * (abi >= 3) | _READ_FILE * bool(policy.hidden)
    sockets = 0 if policy.network or abi < GUARDS_SOCKETS else _RESOLVE_UNIX
    scopes = 0 if policy.network or abi < 6 else _ABSTRACT_SOCKETS | _SIGNALS
    attributes = struct.pack("=QQQ", rights | sockets, 0, scopes)
    ruleset = call("syscall", _CREATE_RULESET, attributes, len(attributes), 0)
    for path in policy.writable:
        _allow(ruleset, path, rights)
    for path in _all_but(policy.hidden, "/") if policy.hidden else ():
        _allow(ruleset, path, _READ_FILE)
    call("syscall", _RESTRICT_SELF, ruleset, 0)
    os.close(ruleset)


def _all_but(hidden: Collection[str], path: str) -> Iterator[str]:
    """Landlock can only allow, so a file is hidden by allowing all that lies around it."""
    if path in hidden:
        return
    if not (inside := [other for other in hidden if other.startswith(os.path.join(path, ""))]):
        yield path
        return
    with contextlib.suppress(OSError):
        for name in os.listdir(path):
            yield from _all_but(inside, os.path.join(path, name))


def _allow(ruleset: int, path: str, rights: int) -> None:
    with contextlib.suppress(OSError):  # What is gone needs no rule.
        handle = os.open(path, os.O_PATH | os.O_NOFOLLOW)
        try:
            if not stat.S_ISDIR(os.fstat(handle).st_mode):
                rights &= ~_CHANGE_FOLDER
            call("syscall", _ADD_RULE, ruleset, 1, struct.pack("=Qi", rights, handle), 0)
        finally:
            os.close(handle)
