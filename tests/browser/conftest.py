import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

NAMES = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")


# One module at a time: Playwright's event loop would keep other tests from using the database.
@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, NAMES)), None)
    if program is None:
        pytest.skip("the system package 'chromium' is not installed")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        # It can reach nothing but the library.
        arguments = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=program, args=arguments)


@pytest.fixture(scope="module")
def served(browser, templates, tmp_path_factory):
    with templates.sample(tmp_path_factory.mktemp("browser") / "data").serving() as library:
        yield library


@pytest.fixture
def open_page(browser, served):
    contexts, messages = [], []

    def open_page(**options):
        contexts.append(browser.new_context(base_url=served.url, **options))
        contexts[-1].on("console", lambda message: messages.append(message.text))
        return contexts[-1].new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert [each for each in messages if "Content Security Policy" in each] == []
