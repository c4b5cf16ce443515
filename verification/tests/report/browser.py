"""Opens a page in headless Chromium, through the DevTools protocol on a pipe."""

import base64
import json
import os
import select
import shutil
import subprocess
from dataclasses import dataclass

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--remote-debugging-pipe"]
PATIENCE = 120
WIDE, NARROW = (1280, 800), (360, 740)

INSPECTION = """(async () => ({
    title: document.title, text: document.body.innerText, scripts: document.scripts.length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    bottoms: Object.fromEntries([...document.querySelectorAll("[id], .answer")].map(
        part => [part.id || part.className, part.getBoundingClientRect().bottom])),
    decoded: Object.fromEntries(await Promise.all([...document.images].map(async image => [
        image.parentElement.id, await image.decode().then(() => image.naturalWidth > 0, () => false)])))
}))()"""


@dataclass
class Visit:
    title: str
    text: str
    scripts: int
    overflow: int
    bottoms: dict
    screenshot: bytes
    decoded: dict
    requests: list
    troubles: list


class _Connection:
    def __init__(self, process):
        self.process = process
        self.unread = b""
        self.calls = 0
        self.session = {}
        self.messages = []

    def wait_for(self, key, value):
        while not (found := [message for message in self.messages if message.get(key) == value]):
            assert select.select([self.process.stdout], [], [], PATIENCE)[0], "Chromium does not answer"
            data = os.read(self.process.stdout.fileno(), 1 << 20)
            assert data, "Chromium has ended"
            *whole, self.unread = (self.unread + data).split(b"\0")
            self.messages += map(json.loads, whole)
        return found[0]

    def call(self, method, **parameters):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": parameters} | self.session
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        return self.wait_for("id", self.calls)["result"]

    def events(self, *methods):
        return [message["params"] for message in self.messages if message.get("method") in methods]


def _inspect(connection, page, window):
    target = connection.call("Target.createTarget", url="about:blank")
    connection.session = connection.call("Target.attachToTarget", flatten=True, **target)
    for domain in ("Network", "Log", "Page"):
        connection.call(f"{domain}.enable")
    connection.call("Emulation.setDeviceMetricsOverride", width=window[0], height=window[1],
                    deviceScaleFactor=1, mobile=False)
    connection.call("Runtime.evaluate", expression="0")
    connection.messages.clear()
    connection.call("Page.navigate", url=page.as_uri())
    connection.wait_for("method", "Page.loadEventFired")
    found = connection.call("Runtime.evaluate", expression=INSPECTION, awaitPromise=True, returnByValue=True)
    urls = [event["request"]["url"] for event in connection.events("Network.requestWillBeSent")]
    return Visit(**found["result"]["value"], requests=[url for url in urls if not url.startswith("data:")],
                 troubles=connection.events("Network.loadingFailed", "Log.entryAdded"),
                 screenshot=base64.b64decode(connection.call("Page.captureScreenshot")["data"]))


def visit(page, profile, window=WIDE):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need the package chromium"
    flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    # Chromium reads descriptor 3 and writes 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", chromium, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            return _inspect(_Connection(process), page, window)
        finally:
            process.terminate()
