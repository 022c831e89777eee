#!/usr/bin/env python3
"""Makes the README's two images: a PP attachment, and the workbench."""

import argparse
import subprocess
from pathlib import Path

from workbench import ask, chromium, server, visit

SENTENCE = "I saw the man with the telescope"
IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--output", type=Path, default=IMAGES, help="default: docs/images")
    args = parser.parse_args()
    args.output.mkdir(parents=True, exist_ok=True)

    picture = args.output / "pp-attachment.svg"
    subprocess.run([args.binary, "parse", "-f", "svg", "-o", picture, SENTENCE], check=True)
    with server(args.binary) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800}, color_scheme="light")
        visit(page, address)
        ask(page, SENTENCE)
        page.locator("#sentence").blur()
        page.screenshot(path=args.output / "workbench.png")


if __name__ == "__main__":
    main()
