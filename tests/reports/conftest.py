import pytest


@pytest.fixture
def reviewer(browser, tmp_path):
    from tests.reports.reviewer import Reviewer

    browser.get_log("browser")
    yield Reviewer(browser, tmp_path)
    assert browser.get_log("browser") == []
