"""The repository that every release's fixtures are made from. Changing it would void them."""

from tests.support import Repo

MAIN = """\
from shop.billing import bill


def main():
    bill(1, 2, 3, [4, 5])


if __name__ == "__main__":
    main()
"""
_LOOP = """\
    for item in items:
        if item > {n} and a or b:
            try:
                if c == {n}:
                    total += item
                elif b:
                    continue
            except ValueError:
                total -= 1
"""


CHIP = (
    "const Chip = memo(forwardRef((a, b) => {\n"
    + "".join(
        f"  for (const c of a) {{ if (c > {n} && b) {{ if (c.x || c.y) {{ b += c; }} }} }}\n"
        for n in range(12)
    )
    + "  return b;\n}));\n"
)
"""Releases differ in what they call this function."""


FLAGGING = {"faultcast.toml": "threshold = 0.2\n"}
"""Settings under which `bill` is flagged. Its risk is near the threshold of the default model."""


def billing(rounds):
    loops = "".join(_LOOP.format(n=n) for n in range(rounds))
    return f"def bill(a, b, c, items):\n    total = 0\n{loops}    return total\n"


def shop(path):
    repo = Repo(path)
    repo.commit("Start", {"main.py": MAIN, "shop/billing.py": billing(6), "shop/broken.py": "\0"})
    repo.commit("Fix the total", {"shop/billing.py": billing(7)}, days=400)
    repo.commit("Add a discount", {"shop/billing.py": billing(12)}, days=400)
    return repo
