"""A real browser for the tests of pages."""

import pytest

from tests.browser import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def open_page(browser):
    """Open a local file at a width in pixels. It must fit, fetch nothing and log no error."""
    context = browser.new_context(offline=True)

    def open_file(path, width=1200):
        page, surprises = context.new_page(), []
        page.set_viewport_size({"width": width, "height": 900})
        page.on("request", lambda request: surprises.append(request.url))
        page.on("console", lambda message: surprises.append(message.text))
        page.on("pageerror", lambda error: surprises.append(str(error)))
        page.goto(path.as_uri())
        assert surprises == [path.as_uri()]
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_file
    context.close()
