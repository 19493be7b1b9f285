import pytest

from tests.code.probe.shop import CART, FILES


@pytest.fixture
def shop(repo):
    """The cart is the change."""
    repo.commit("Start", FILES)
    repo.write({"shop/cart.py": CART})
    return repo
