#!/usr/bin/env python3
"""Checks the pictures with the programs that users open them in.

Graphviz must draw children in order and words on one rank, LaTeX must compile, and in Chromium no
two labels of an SVG may overlap and the HTML report must work. Awkward words must come out as typed.
Needs dot, pdflatex with the forest package, pdftotext, Playwright and Chromium.
"""

import argparse
import itertools
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from playwright.sync_api import Page, expect, sync_playwright

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = [
    "<script>alert(1)</script>",
    "R&D",
    "&amp;",
    "]]>",
    'a"b',
    "\\N",
    "\\",
    "PRP$",
    "5%",
    "[x=y,]",
    "#_{}",
]
SCRIPTS = ["望远镜", "שלום", "עולם!", "مرحبا", "किताबें", "தமிழ்", "ЖЮЩШ", "WWWWWW", "🙂🙂", "café"]
AWKWARD_GRAMMAR = """
S -> AVeryLongCategoryNameIndeed Rest | Rest
AVeryLongCategoryNameIndeed -> Word
Rest -> Word Rest | Word Nothing
Nothing ->
"""
ATTACHMENT = ["-g", "pp-attachment", "I saw the man with the telescope on the hill"]
MOVEMENT = "[CP [DP_i which owl] [C' [C^0 did_j] [TP [DP Kim] [T t_j] [VP [V see] [DP t_i]]]]]"
SIGNS_GRAMMAR = "S₀ -> X̄ S₀ Aᵢ | 'α'\nX̄ -> 'λ' | '→'\nAᵢ -> 'x²' |\n"
FEATURE_GRAMMAR = r"""
S[SEM=<?n(?v)>] -> NP[AGR=?a, SEM=?n] VP[AGR=?a, -AUX, SEM=?v]
NP[AGR=[NUM=pl, PER=3], SEM=<\P.all x.(owl(x) -> P(x))>] -> 'owls'
VP[AGR=[NUM=pl], FORM='a&b_#', SEM=<\x.(hunt(x) & -sleep(x))>] -> 'hunt'
"""
CYCLIC_GRAMMAR = "S -> A | S S | O 'a' O\nA -> S\nO ->\n"

# Every pair of labels whose boxes overlap, and every label outside the picture.
COLLISIONS = """() => {
  const frame = document.querySelector("svg").getBoundingClientRect();
  const boxes = [...document.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const middle = (box) => (box.top + box.bottom) / 2;
  return boxes.flatMap(([text, a], index) => [
    ...(a.left < frame.left || a.right > frame.right || a.bottom > frame.bottom ? [[text]] : []),
    ...boxes.slice(0, index)
      .filter(([, b]) => a.left < b.right && b.left < a.right && Math.abs(middle(a) - middle(b)) < 12)
      .map(([other]) => [other, text]),
  ]);
}"""


def require(condition: object, problem: str) -> None:
    if not condition:
        sys.exit(f"check_pictures: {problem}")


@dataclass
class Bench:
    """The binary, and a folder in which it and the other programs run."""

    binary: Path
    folder: Path

    def run(self, *command: str, text: str = "") -> str:
        done = subprocess.run(
            command,
            input=text,
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        require(
            done.returncode == 0, f"{command} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}"
        )
        return done.stdout

    def chartwood(self, *arguments: str, text: str = "") -> str:
        return self.run(str(self.binary), *arguments, text=text)

    def write(self, name: str, text: str) -> Path:
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def cases(self) -> Iterator[list[str]]:
        """Arguments that end in a sentence."""
        yield ATTACHMENT
        self.write("cyclic.cfg", CYCLIC_GRAMMAR)
        yield ["-g", "cyclic.cfg", "a a"]
        for words in (MARKUP, SCRIPTS):
            yield self.awkward(words)

    def awkward(self, words: list[str]) -> list[str]:
        self.write("awkward.cfg", AWKWARD_GRAMMAR)
        rows = "".join('"{}",Word\n'.format(word.replace('"', '""')) for word in words)
        self.write("awkward.csv", "word,category\n" + rows)
        return [
            "-g",
            "awkward.cfg",
            "-l",
            "awkward.csv",
            "--tokenizer",
            "whitespace",
            " ".join(words),
        ]


@dataclass
class Drawn:
    """A node as Graphviz drew it."""

    text: str
    x: float
    y: float
    children: list["Drawn"]

    def bracket(self) -> str:
        """The tree as seen, from left to right."""
        inner = [child.bracket() for child in sorted(self.children, key=lambda child: child.x)]
        word = self.text.replace("(", "-LRB-").replace(")", "-RRB-")
        return f"({' '.join([self.text, *inner])})".replace(" ε)", ")") if inner else word


def draw(bench: Bench, dot: str) -> dict[str, Drawn]:
    graph = json.loads(bench.run("dot", "-Tjson", text=dot))
    nodes: dict[int, Any] = {node["_gvid"]: node for node in graph["objects"] if "pos" in node}
    drawn = {}
    for node in nodes.values():
        x, y = map(float, node["pos"].split(","))
        text = "".join(step.get("text", "") for step in node.get("_ldraw_", []))
        drawn[node["name"]] = Drawn(text, x, y, [])
    for edge in graph["edges"]:
        if edge.get("style") != "invis":
            drawn[nodes[edge["tail"]]["name"]].children.append(drawn[nodes[edge["head"]]["name"]])
    return drawn


def require_one_rank(nodes: list[Drawn], sentence: str) -> None:
    words = sorted(
        (node for node in nodes if not node.children and node.text != "ε"), key=lambda node: node.x
    )
    require(len({word.y for word in words}) == 1, f"the words of {sentence!r} are on several ranks")
    seen = " ".join(word.text for word in words)
    require(seen == sentence, f"Graphviz drew {sentence!r} as {seen!r}")


def check_dot(bench: Bench) -> None:
    for case in bench.cases():
        drawn = draw(bench, bench.chartwood("parse", "-f", "dot", *case))
        trees = json.loads(bench.chartwood("parse", "-f", "jsonl", *case))["trees"]
        require(trees, f"{case[-1]!r} has no tree")
        for number, tree in enumerate(trees, 1):
            seen = drawn[f"t{number}_0"].bracket()
            # Brackets keep a final backslash apart from the `)` after it.
            wanted = tree["bracket"].replace("\\ )", "\\)")
            require(seen == wanted, f"Graphviz drew {wanted} as {seen}")
            require_one_rank(
                [node for name, node in drawn.items() if name.startswith(f"t{number}_")], case[-1]
            )
        forest = draw(bench, bench.chartwood("forest", "-f", "dot", *case))
        require_one_rank(list(forest.values()), case[-1])


def check_svg(bench: Bench, page: Page) -> None:
    commands = [["parse"], ["parse", "--triangles", "PP,Rest"], ["forest"]]
    commands += [["table", "--layout", layout] for layout in ("pyramid", "triangle", "sets")]
    commands += [["table", "--backpointers"]]
    for case in bench.cases():
        for command in commands:
            picture = bench.chartwood(*command, "-f", "svg", *case)
            texts = ElementTree.fromstring(picture).iter(SVG + "text")
            shown = " ".join(text.text or "" for text in texts)
            lost = [word for word in case[-1].split() if word not in shown]
            require(not lost, f"{command} does not show {lost}")
            page.goto(bench.write("picture.svg", picture).as_uri())
            collisions = page.evaluate(COLLISIONS)
            require(not collisions, f"in {command} of {case[-1]!r}, these collide: {collisions}")


def typeset(bench: Bench, document: str) -> str:
    bench.write("trees.tex", document)
    bench.run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "trees.tex")
    return bench.run("pdftotext", "trees.pdf", "-")


def check_latex(bench: Bench) -> None:
    for case in bench.cases():
        typeset(
            bench,
            bench.chartwood(
                "parse", "-f", "latex", "--standalone", "--triangles", "PP", "-n", "2", *case
            ),
        )
    fragment = bench.chartwood("parse", "-f", "latex", "-n", "1", *bench.awkward(MARKUP))
    preamble = r"\documentclass{standalone}\usepackage[linguistics]{forest}"
    shown = typeset(bench, preamble + r"\begin{document}" + fragment + r"\end{document}")
    # In the default font encoding an underscore is a rule, not a character.
    lost = [word for word in MARKUP if word not in shown and "_" not in word]
    require(not lost, f"LaTeX does not show {lost}")


def check_fragments(bench: Bench) -> None:
    """Subscripts, signs, arrows and matrices must compile with no more than a fragment asks for."""
    bench.write("signs.cfg", SIGNS_GRAMMAR)
    bench.write("features.fcfg", FEATURE_GRAMMAR)
    sentence = ["-g", "signs.cfg", "λ → α x²"]
    commands = [
        ["parse", *sentence],
        ["table", "--trace", *sentence],
        ["derive", *sentence],
        ["cnf", "--steps", "signs.cfg"],
        ["draw", MOVEMENT],
        ["parse", "-g", "features.fcfg", "--features", "AGR,FORM,AUX,SEM", "owls hunt"],
    ]
    fragments = "\n".join(bench.chartwood(*command, "-f", "latex") for command in commands)
    preamble = r"\documentclass{article}\usepackage[linguistics]{forest}"
    shown = typeset(bench, preamble + r"\begin{document}" + fragments + r"\end{document}")
    lost = [text for text in ("λ", "α", "∀", "Nullable", "which owl", "AGR") if text not in shown]
    require(not lost, f"the LaTeX fragments do not show {lost}")


def check_drawings(bench: Bench, page: Page) -> None:
    bench.write("features.fcfg", FEATURE_GRAMMAR)
    for command in (["draw", MOVEMENT], ["parse", "-g", "features.fcfg", "owls hunt"]):
        bench.run("dot", "-Tsvg", text=bench.chartwood(*command, "-f", "dot"))
        page.goto(bench.write("picture.svg", bench.chartwood(*command, "-f", "svg")).as_uri())
        collisions = page.evaluate(COLLISIONS)
        require(not collisions, f"in {command}, these collide: {collisions}")
    for grammar in ("pp-attachment", "english"):
        picture = bench.chartwood("forest", "-f", "svg", "-g", grammar, ATTACHMENT[-1])
        width, height = (
            int(ElementTree.fromstring(picture).attrib[x]) for x in ("width", "height")
        )
        require(width <= 1280 and height <= 720, f"the forest of {grammar} is {width} by {height}")


def check_report(bench: Bench, page: Page) -> None:
    kinds = ["I saw the man", "I saw the man with the telescope", "saw I", "I saw " + MARKUP[0]]
    corpus = "".join(line + "\n" for line in itertools.islice(itertools.cycle(kinds), 10_000))
    options = ["-g", "pp-attachment", "--no-guess", "--tokenizer", "whitespace", "-f", "html"]
    report = bench.write("report.html", bench.chartwood("parse", *options, "-i", "-", text=corpus))
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator(".tiles")).to_contain_text("5,000 of 10,000 parsed")
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#range")).to_have_text("51–100 of 10,000")
    page.select_option("#filter", "Ambiguous")
    page.locator("summary").first.press("Enter")
    expect(page.locator("figure")).to_have_count(2)
    expect(page.locator("figure .label.differs")).to_have_count(2)
    page.locator("[data-word]").click()
    expect(page.locator("#range")).to_have_text("1–50 of 2,500")
    expect(page.locator("mark").first).to_have_text(MARKUP[0])
    page.locator("#plot circle.no_parse").first.click()
    expect(page.locator(".text").first).to_have_text("saw I")
    page.click("#selection")
    page.fill("#search", "9999")
    expect(page.locator(".detail p").first).to_be_visible()
    require(requests == [report.as_uri()], f"the report loads {requests}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the chartwood command")
    binary = parser.parse_args().binary.resolve()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        bench = Bench(binary, Path(folder))
        check_dot(bench)
        check_latex(bench)
        check_fragments(bench)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        surprises: list[str] = []
        page.on("pageerror", lambda error: surprises.append(error.message))
        page.on(
            "dialog", lambda dialog: surprises.append(f"a word ran as a script: {dialog.message}")
        )
        check_report(bench, page)
        check_svg(bench, page)
        check_drawings(bench, page)
        require(not surprises, f"in Chromium: {surprises}")
    print("The DOT, LaTeX, HTML and SVG are in order.")


if __name__ == "__main__":
    main()
