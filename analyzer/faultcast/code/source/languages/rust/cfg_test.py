"""Rust modules that are tests although their own file does not say so: `#[cfg(test)] mod support;`."""

import posixpath
import re
from collections.abc import Callable

_ROOTS = ("mod.rs", "lib.rs", "main.rs")
TEST_CONDITION = rb"cfg\(\s*(?:all\(\s*(?:(?:[^()]|\([^()]*\))*,\s*)?)?test\s*[,)]"
_DECLARATION = (
    rb"(?m)^((?:#\[[^\]]*+\]\s*+(?://[^\n]*+\s*+)*+)++)(?:pub(?:\([^)]*\))?\s+)?mod\s+(?:r#)?(\w+)\s*;"
)


class RustTestModules:
    def __init__(self, read: Callable[[str], bytes | None]) -> None:
        self._read = read
        self._declared: dict[str, set[str]] = {}

    def hold(self, path: str) -> bool:
        """Whether the file is such a module, or lies in one."""
        if not path.endswith(".rs"):
            return False
        module = path.removesuffix(".rs")
        while module:
            folder = posixpath.dirname(module)
            if folder not in self._declared:
                self._declared[folder] = self._declared_in(folder)
            if module in self._declared[folder]:
                return True
            module = folder
        return False

    def _declared_in(self, folder: str) -> set[str]:
        modules = set()
        for parent in (f"{folder}.rs", *(posixpath.join(folder, name) for name in _ROOTS)):
            source = (self._read(parent) or b"").removeprefix(b"\xef\xbb\xbf")
            for attributes, name in re.findall(_DECLARATION, source) if b"test" in source else ():
                if not re.search(rb"#\[\s*" + TEST_CONDITION, attributes):
                    continue
                if moved := re.search(rb'#\[path\s*=\s*"([^"]+)\.rs"', attributes):
                    place = posixpath.join(posixpath.dirname(parent), moved[1].decode("utf-8", "replace"))
                else:
                    place = posixpath.join(folder, name.decode())
                modules.add(posixpath.normpath(place).removesuffix("/mod"))
        return modules
