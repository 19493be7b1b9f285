import pytest


@pytest.fixture
def show(page, tmp_path):
    """Open a report. It may ask for nothing but itself."""
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    def open_report(html, address=""):
        (tmp_path / "report.html").write_text(html, encoding="ascii")
        page.goto("about:blank")
        page.goto((tmp_path / "report.html").as_uri() + address)

    yield open_report
    assert set(requests) == {(tmp_path / "report.html").as_uri()}
