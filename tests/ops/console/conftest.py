import pytest

from tests.ops.console.browser import CHROMEDRIVER, CHROMIUM, Page, start_chromium
from tests.process import TOKEN, Gateway


@pytest.fixture(scope="module")
def chromium():
    if not (CHROMIUM and CHROMEDRIVER):
        pytest.skip(
            "needs chromium and chromedriver on PATH (Debian: apt-get install chromium chromium-driver)"
        )
    with start_chromium() as driver:
        yield driver


@pytest.fixture
def serve(tmp_path):
    gateways = []

    def start(settings=None):
        gateways.append(Gateway(tmp_path / f"gateway{len(gateways)}", settings))
        gateways[-1].start()
        return gateways[-1]

    yield start
    for gateway in gateways:
        gateway.kill()


@pytest.fixture
def page(chromium, serve):
    """Every test also checks that the page kept to its origin, and logged no error of its own."""
    page = Page(chromium)
    chromium.switch_to.new_window("tab")
    page.resize(1440, 1000)
    page.errors()
    yield page
    errors, urls = page.errors(), [url for _, url in page.requests()]
    chromium.close()
    chromium.switch_to.window(chromium.window_handles[0])
    assert [url for url in urls if not url.startswith(f"{page.origin}/") or TOKEN in url] == []
    assert urls
    # The browser itself logs each request that fails, so a test lists those that it provokes.
    assert [error for error in errors if not any(each in error for each in page.provoked)] == []
