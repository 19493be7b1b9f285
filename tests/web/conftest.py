import pytest

from tests.browser import open_page
from tests.support import Repo
from tests.web.serving import Server

CART = """from shop import prices


def total(items, member):
    amount = 0
    for item in items:
        if item.on_sale and member:
            amount += prices.discounted(item)
        elif item.count > 10:
            amount += prices.discounted(item) * 2
    return amount
"""


@pytest.fixture(scope="session")
def shop(tmp_path_factory, isolated_environment):
    repository = Repo(tmp_path_factory.mktemp("web") / "shop")
    files = {
        "shop/__init__.py": "",
        "shop/cart.py": CART,
        "shop/prices.py": "def discounted(item):\n    return item.price * 0.9 if item.price else 0\n",
        "main.py": "from shop import cart\n\n\ndef main():\n    cart.total([], True)\n",
    }
    repository.commit("Open the shop", files)
    return repository.path


@pytest.fixture(scope="session")
def server(shop):
    with Server(shop.parent / "store.sqlite", shop) as running:
        yield running


@pytest.fixture(scope="module")
def shared_workbench(browser, server):
    """Needs `browser` from tests.browser. A module's tests share a page, since loading one is costly."""
    from tests.web.workbench import Workbench

    page, problems = open_page(browser)
    yield Workbench(page, server, problems)
    page.context.close()


@pytest.fixture
def bench(shared_workbench):
    """A script error, a breach of the page's policy, or a request to any other address fails the test."""
    yield shared_workbench
    assert not shared_workbench.reset()
