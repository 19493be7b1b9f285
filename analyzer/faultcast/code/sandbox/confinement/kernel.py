"""Linux's namespaces, capabilities and filters of system calls. Each function changes the calling process."""

import contextlib
import ctypes
import errno
import functools
import os
import socket
import struct
from collections.abc import Collection

_NEW_MOUNTS, _NEW_IPC, _NEW_USER, _NEW_NETWORK = 0x20000, 0x8000000, 0x10000000, 0x40000000
_BIND, _RECURSIVE, _PRIVATE = 0x1000, 0x4000, 0x40000
_MOUNT_SETATTR, _AT_FDCWD, _AT_RECURSIVE = 442, -100, 0x8000
_SIOCSIFFLAGS, _IFF_UP = 0x8914, 1
_PR_SET_SECCOMP, _PR_SET_NO_NEW_PRIVS = 22, 38
KEPT_CAPABILITIES = {"CHOWN": 0, "DAC_OVERRIDE": 1, "FOWNER": 3, "SETGID": 6, "SETUID": 7,
                     "NET_BIND_SERVICE": 10, "SETFCAP": 31}  # fmt: skip
"""What tests that run as root count on. None of them undoes a restriction or reads another process."""
_CALLS = {"x86_64": (0xC000003E, 41, 53, 250), "aarch64": (0xC00000B7, 198, 199, 219)}
"""The architecture's mark, and the numbers of socket, socketpair and keyctl."""
_IO_URING_SETUP, _X32 = 425, 0x40000000


@functools.cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None, use_errno=True)


def call(function: str, *arguments: object) -> int:
    wide = (ctypes.c_long(each) if isinstance(each, int) else each for each in arguments)
    if (result := int(getattr(_libc(), function)(*wide))) < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def own_network() -> None:
    """With nothing in it but a loopback of its own."""
    _unshare(_NEW_NETWORK | _NEW_IPC)
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
        call("ioctl", control.fileno(), _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _IFF_UP))


def read_only_but(writable: Collection[str]) -> None:
    """Landlock leaves a file's times and mode open, and a newer time is enough to mislead make."""
    _unshare(_NEW_MOUNTS)
    call("mount", None, b"/", None, _RECURSIVE | _PRIVATE, None)
    places = [os.fsencode(path) for path in sorted(writable) if os.path.isdir(path) or os.path.isfile(path)]
    for place in places:
        if not os.path.ismount(place):
            call("mount", place, place, None, _BIND | _RECURSIVE, None)
    call("syscall", _MOUNT_SETATTR, _AT_FDCWD, b"/", _AT_RECURSIVE, struct.pack("=4Q", 1, 0, 0, 0), 32)
    for place in places:
        for depth in (0, _AT_RECURSIVE):
            with contextlib.suppress(OSError):  # It was read-only before.
                call("syscall", _MOUNT_SETATTR, _AT_FDCWD, place, depth, struct.pack("=4Q", 0, 1, 0, 0), 32)
    os.chdir(os.getcwd())  # Onto the new mount.


def _unshare(flags: int) -> None:
    try:
        call("unshare", flags)
    except PermissionError:
        user, group = os.geteuid(), os.getegid()
        call("unshare", flags | _NEW_USER)
        maps = {"setgroups": "deny", "uid_map": f"{user} {user} 1", "gid_map": f"{group} {group} 1"}
        for name, text in maps.items():
            with open(f"/proc/self/{name}", "wb") as stream:
                stream.write(text.encode())


def drop_privileges() -> None:
    """For good: not even sudo brings them back."""
    header, sets = ctypes.create_string_buffer(struct.pack("=Ii", 0x20080522, 0)), (ctypes.c_uint32 * 6)()
    call("capget", header, sets)
    kept = sum(1 << bit for bit in KEPT_CAPABILITIES.values())
    call("capset", header, struct.pack("=3I12x", *(held & kept for held in sets[:3])))
    call("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)


def only_sockets_of(families: Collection[int]) -> None:
    """Also closes the ways around that: io_uring, and a pair of datagram sockets, which can send anywhere."""
    if (machine := os.uname().machine) not in _CALLS or ctypes.sizeof(ctypes.c_void_p) != 8:
        raise OSError(errno.ENOSYS, machine)
    architecture, make_socket, make_pair, keyctl = _CALLS[machine]
    load, mask, equals, at_least, answer = 0x20, 0x54, 0x15, 0x35, 0x06
    allow, deny = (answer, 0, 0, 0x7FFF0000), (answer, 0, 0, 0x50000 | errno.EPERM)

    def one_of(values: Collection[int]) -> list[tuple[int, int, int, int]]:
        return [*(step for value in values for step in ((equals, 0, 1, value), allow)), deny]

    by_family = [(load, 0, 0, 16), *one_of(families)]
    connected = one_of((socket.SOCK_STREAM, socket.SOCK_SEQPACKET))
    by_type = [allow] if socket.AF_UNIX in families else [(load, 0, 0, 24), (mask, 0, 0, 0xF), *connected]
    steps = [
        (load, 0, 0, 4), (equals, 1, 0, architecture), deny,
        (load, 0, 0, 0), (at_least, 0, 1, _X32), deny,
        (equals, 0, 1, _IO_URING_SETUP), deny,
        (equals, 0, 1, keyctl), deny,
        (equals, 0, len(by_family), make_socket), *by_family,
        (equals, 0, len(by_type), make_pair), *by_type,
        allow,
    ]  # fmt: skip
    program = ctypes.create_string_buffer(b"".join(struct.pack("=HBBI", *step) for step in steps))
    call("prctl", _PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    call("prctl", _PR_SET_SECCOMP, 2, struct.pack("HP", len(steps), ctypes.addressof(program)), 0, 0)
