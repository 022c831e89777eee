"""What every user does on the page."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import Locator, Page, expect

from workbench import settle

TWO_PHRASES = "I saw the man with the telescope on the hill"
STORED = Path(__file__).resolve().parents[2] / "tests" / "stored"


@dataclass
class Setting:
    page: Page
    binary: Path
    folder: Path
    pictures: Path

    def shoot(self, name: str, page: Page | None = None) -> None:
        (page or self.page).screenshot(path=self.pictures / f"{name}.png", full_page=True)

    def write(self, name: str, text: str, encoding: str = "utf-8") -> Path:
        (self.folder / name).write_text(text, encoding)
        return self.folder / name


def editor(page: Page) -> Locator:
    return page.locator("#editors textarea:visible")


def append(page: Page, text: str) -> None:
    editor(page).press("Control+End")
    page.keyboard.type(text)
    settle(page)


def press(page: Page, control: str) -> None:
    page.get_by_role("button", name=control, exact=True).click()


def download(page: Page, control: str) -> bytes:
    with page.expect_download() as started:
        press(page, control)
    return started.value.path().read_bytes()


def open_files(page: Page, *paths: Path) -> None:
    with page.expect_file_chooser() as chooser:
        press(page, "Open")
    chooser.value.set_files(paths)


def new_grammar(page: Page, name: str, rules: str) -> None:
    press(page, "New")
    page.fill("#name", name)
    page.keyboard.press("Enter")
    expect_open(page, name)
    editor(page).fill(rules)
    settle(page)


def texts_in(svg: bytes) -> list[str]:
    nodes = ElementTree.fromstring(svg).iterfind(".//{*}text")
    return ["".join(node.itertext()) for node in nodes]


def expect_open(page: Page, title: str) -> None:
    expect(page).to_have_title(f"{title} · Chartwood")


def expect_count(page: Page, count: str) -> None:
    expect(page.locator("#count")).to_have_text(count)


def expect_no_flag(page: Page) -> None:
    for text in page.locator("#work, #diagnostics, #judged, .line .message").all_inner_texts():
        assert not re.search(r"--[a-z]", text), text


def expect_in_window(pictures: Locator, count: int) -> None:
    expect(pictures).to_have_count(count)
    for picture in pictures.all():
        expect(picture).to_be_in_viewport(ratio=0.999)
