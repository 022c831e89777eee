#!/usr/bin/env python3
"""Drive the workbench's real page in Chromium, as its users would."""

import argparse
import sys
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Browser, ConsoleMessage, Error, Page, expect

from workbench import chromium, server, visit
from workbench_checks import anyone, automata_student, linguist, syntax_student, teacher
from workbench_checks.steps import Setting

USERS = [anyone, syntax_student, automata_student, teacher, linguist]


def run(check: Callable[[Setting], None], browser: Browser, address: str, *paths: Path) -> bool:
    """Runs a check in a fresh profile. A script error or a breach of the content policy fails it."""
    errors: list[str] = []

    def hear(line: ConsoleMessage) -> None:
        # Some checks kill the server, or have it refuse a file, and then look at what the page says.
        # The browser fetches the icon again when it likes, and so also from a killed server.
        address = line.location["url"]
        if line.type == "error" and "/api/" not in address and not address.endswith("icon.svg"):
            errors.append(f"{address}: {line.text}")

    def watch(page: Page) -> None:
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.on("console", hear)

    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(30_000)
        context.on("page", watch)
        setting = Setting(context.new_page(), *paths)
        try:
            visit(setting.page, address)
            check(setting)
            assert not errors
        except (AssertionError, Error):
            traceback.print_exc()
            print(*errors, sep="\n")
            setting.shoot(f"failed-{check.__name__}")
            return False
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the screenshots here")
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="WORD", help="run the users or checks so named"
    )
    args = parser.parse_args()
    expect.set_options(timeout=20_000)
    checks = {
        f"{user.__name__.split('.')[1]}: {check.__name__}": check
        for user in USERS
        for check in user.CHECKS
    }
    failures = 0
    with server(args.binary) as address, chromium() as browser:
        for name, check in checks.items():
            if not any(word in name for word in args.only):
                continue
            with tempfile.TemporaryDirectory() as scratch:
                pictures = args.keep or Path(scratch)
                pictures.mkdir(parents=True, exist_ok=True)
                passed = run(check, browser, address, args.binary, Path(scratch), pictures)
            failures += not passed
            print("ok  " if passed else "FAIL", name.replace("_", " "), flush=True)
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
