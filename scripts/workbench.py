"""Starts the workbench and a browser, for the scripts that check, time and photograph it."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from playwright.sync_api import Browser, Page, sync_playwright


class Server:
    """`chartwood serve`, which can be killed, and started again at the same address."""

    def __init__(self, binary: Path, *arguments: str, port: int = 0) -> None:
        self.command = [str(binary), "serve", "--quiet", *arguments, "--port"]
        self.port = port
        self.start()

    def start(self) -> None:
        command = [*self.command, str(self.port)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        line = self.process.stdout.readline() if self.process.stdout else ""
        address = re.search(r"http://\S+:(\d+)/", line)
        if not address:
            sys.exit(f"{' '.join(command)} printed no address")
        self.address, self.port = address[0], int(address[1])

    def kill(self) -> None:
        with self.process:
            self.process.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()


@contextmanager
def server(binary: Path, *arguments: str, port: int = 0) -> Iterator[str]:
    """Runs `chartwood serve`, and gives its address."""
    with Server(binary, *arguments, port=port) as running:
        yield running.address


@contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on PATH or, failing that, the one that `playwright install` fetched."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as one:
        yield one


def settle(page: Page) -> None:
    """Waits until the page shows the answer to its latest question."""
    page.wait_for_selector("#work[aria-busy=false]")


def visit(page: Page, address: str) -> None:
    page.goto(address)
    settle(page)


def pick(page: Page, example: str) -> None:
    """Opens an example, edited or not."""
    option = page.locator("#picker option", has_text=re.compile(rf"^{example}( \(edited\))?$"))
    page.select_option("#picker", option.get_attribute("value"))
    settle(page)


def ask(page: Page, sentence: str) -> None:
    page.fill("#sentence", sentence)
    settle(page)


def turn_to(page: Page, tab: str) -> None:
    page.get_by_role("tab", name=tab).click()
    settle(page)
