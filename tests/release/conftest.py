from pathlib import Path

import pytest

from tests.release.project import shop


@pytest.fixture(params=sorted((Path(__file__).parent / "fixtures").iterdir()), ids=lambda path: path.name)
def written(request):
    """The folder of what one release wrote."""
    return request.param


@pytest.fixture
def project(tmp_path):
    return shop(tmp_path / "shop")
