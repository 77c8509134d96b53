"""Headless Chromium on the console, driven as an operator would drive it."""

import json
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException, TimeoutException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

from tests.process import TOKEN

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
CHROMEDRIVER = shutil.which("chromedriver")
_FLAGS = (
    "--headless=new",
    "--window-size=1440,1100",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-breakpad",
    "--disable-sync",
    "--no-first-run",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def start_chromium():
    """With both programs named, Selenium never runs its manager, which downloads and sends statistics."""
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in _FLAGS:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root otherwise
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(CHROMEDRIVER))


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.origin = None
        self.provoked = []
        self._requests = []

    def open(self, gateway, token=TOKEN):
        self.origin = f"http://127.0.0.1:{gateway.http_port}"
        self.driver.get(self.origin)
        if token is not None:
            self.sign_in(token)
            self.sees("#clock", ":")

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def sign_in(self, token):
        self.sees("#sign-in", "token")
        self.type("#token", token + Keys.ENTER)

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return " ".join(self.find(selector).text.split())

    def until(self, condition):
        wait = WebDriverWait(self.driver, 20, 0.05, [StaleElementReferenceException])
        try:
            return wait.until(lambda _: condition())
        except TimeoutException:
            raise AssertionError(f"the page reads: {self.text('body')}") from None

    def sees(self, selector, text):
        self.until(lambda: text in self.text(selector))

    def type(self, selector, text):
        self.find(selector).clear()
        self.find(selector).send_keys(text)

    def keys(self, *keys):
        """To whatever has the focus."""
        webdriver.ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def press(self, panel, label, row=None):
        within = "" if row is None else f"//tr[td[1][normalize-space()='{row}']]"
        path = f"//*[@id='{panel}']{within}//button[normalize-space()='{label}' and not(@disabled)]"
        self.until(lambda: self.driver.find_element(By.XPATH, path)).click()

    def accept(self, outcome):
        self.find("#accept").click()
        self.sees("#outcome", outcome)

    def is_refused(self, cause):
        self.find("#accept").click()
        self.sees("dialog .error", cause)

    def decline(self):
        self.find("#decline").click()

    def errors(self):
        """What the browser has logged since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def requests(self):
        """The method and URL of each request that this tab has made."""
        entries = [json.loads(entry["message"]) for entry in self.driver.get_log("performance")]
        tab = self.driver.current_window_handle
        events = [entry["message"] for entry in entries if entry["webview"] == tab]
        sent = [each["params"]["request"] for each in events if each["method"] == "Network.requestWillBeSent"]
        self._requests += [(request["method"], request["url"]) for request in sent]
        return self._requests
