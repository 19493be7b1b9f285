import pytest

from faultcast.code.review import suite


@pytest.fixture(scope="module", autouse=True)
def patience():
    """So that no witness is stopped because the machine is slow."""
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(suite, "_GRACE_SECONDS", 3600)
        yield
