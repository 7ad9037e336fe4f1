"""Use the review page in Chromium, as a reviewer does."""

import csv
import io

from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

import jvs

ENTER, ESCAPE = "\ue007", "\ue00c"


class Reviewer:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def write(self, rows):
        """Make the page of a file, or of tuples of id, text and reading."""
        source = [jvs.Transcript(*row) for row in rows] if isinstance(rows, list) else rows
        jvs.normalize_file(source, self.folder / "words.tsv", html=self.folder / "page.html")

    def review(self, rows):
        self.write(rows)
        self.open(self.folder / "page.html")

    def open(self, page):
        """Every local file shares one storage, so the decisions of other tests are cleared."""
        self.browser.get(page.as_uri())
        self.wait_for(self._reloads_empty)

    def _reloads_empty(self):
        """Chromium writes its storage later, so a reload may still find what was cleared."""
        self.browser.execute_script("try { localStorage.clear() } catch {}")
        self.browser.refresh()
        return not self.browser.execute_script("try { return localStorage.length } catch { return 0 }")

    def press(self, *keys):
        ActionChains(self.browser, duration=0).send_keys(*keys).perform()

    def type(self, text):
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        return [element.text for element in self.find(selector)]

    def wait_for(self, condition):
        return WebDriverWait(self.browser, 30, poll_frequency=0.05).until(lambda _: condition())

    def download(self):
        """The path of the corrections sheet."""
        sheet = self.folder / "corrections.csv"
        sheet.unlink(missing_ok=True)
        behaviour = {"behavior": "allow", "downloadPath": str(self.folder)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.press("s")
        self.wait_for(lambda: sheet.exists() and sheet.stat().st_size)
        return sheet

    def sheet(self):
        """The downloaded cells, without the header."""
        return list(csv.reader(io.StringIO(self.download().read_bytes().decode("utf-8-sig"), newline="")))[1:]

    def decided(self):
        """Each downloaded row's reading and decision, by its id."""
        return {cells[0]: (cells[2], cells[3]) for cells in self.sheet()}
