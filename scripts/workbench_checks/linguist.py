"""A corpus linguist treebanks a corpus, changes the grammar, and studies a forest."""

import subprocess
from xml.etree import ElementTree

from playwright.sync_api import Page, expect

from workbench import Server, ask, pick, server, settle, turn_to, visit

from .steps import (
    STORED,
    TWO_PHRASES,
    Setting,
    append,
    download,
    editor,
    expect_count,
    expect_in_window,
    expect_no_flag,
    press,
)

CORPUS = [
    "I saw the man with the telescope",
    TWO_PHRASES,
    "she saw",
    "she followed a dog",
    "she followed a dog in the park on the hill with a man",
]


def expect_place(page: Page, number: int) -> None:
    expect(page.locator("#corpus-place")).to_have_text(f"{number} of {len(CORPUS)}")
    settle(page)


def expect_signs(page: Page, signs: str) -> None:
    expect(page.locator("#corpus-saved")).to_have_text("Saved")
    expect(page.locator("#corpus-list .sign")).to_have_text(list(signs))


def arguments(setting: Setting) -> list[str]:
    corpus, decisions = setting.write("corpus.txt", "\n".join(CORPUS)), setting.folder / "work"
    return ["-g", "pp-attachment", "--no-guess", "-i", str(corpus), "--decisions", str(decisions)]


def treebanks_through_a_kill_and_a_change_of_grammar(setting: Setting) -> None:
    page, keys = setting.page, setting.page.keyboard
    with Server(setting.binary, *arguments(setting)) as workbench:
        visit(page, workbench.address)
        expect_place(page, 1)
        keys.press("1")
        expect(page.locator("#corpus-status")).to_have_text("Tree chosen")
        keys.press("n")
        keys.press("Shift+Digit1")
        expect(page.locator(".pick.rejected")).to_have_count(1)
        expect_signs(page, "✓○○○○")
        settle(page)
        setting.shoot("linguist-choosing")

        workbench.kill()
        keys.press("a")
        expect(page.locator("#corpus-notices")).to_contain_text("1 step not saved")
        expect(page.locator("#trees")).to_be_hidden()
        setting.shoot("linguist-killed")
        workbench.start()
        expect_signs(page, "✓✓○○○")
        expect(page.locator("#summary")).to_have_text("No parse")
        keys.type("xxua")
        expect_place(page, 5)
        expect_signs(page, "✓✓✗✓○")

        workbench.kill()
        workbench.start()
        page.evaluate("sessionStorage.clear()")
        page.reload()
        expect_place(page, 5)
        expect_signs(page, "✓✓✗✓○")

        append(page, "VP -> V")
        expect_signs(page, "✓✓!✓○")
        editor(page).fill(editor(page).input_value().replace("'dog'", "'cat'"))
        expect_signs(page, "✓✓!!○")
        page.click("#corpus-list >> text=she followed a dog")
        expect(page.locator("#corpus-notices")).to_contain_text("no longer gives the chosen tree")
        settle(page)
        setting.shoot("linguist-another-look")
        append(page, "\nN -> 'dog'")
        press(page, "1 needs another look")
        expect_place(page, 3)
        keys.press("a")
        page.select_option("#corpus-filter", "all")
        expect_signs(page, "✓✓✓✓○")
        trees = setting.write("trees.mrg", download(page, "Export").decode())
        page.goto("about:blank")

    assert trees.read_text().splitlines()[2] == "(S (NP she) (VP (V saw)))"
    commands = [
        ["search", "--count", "S", trees],
        ["eval", trees, trees, "--format", "json"],
        ["induce", trees, "-o", setting.folder / "learnt.grammar"],
    ]
    found, scores, _ = (
        subprocess.check_output([setting.binary, *map(str, command)], stderr=subprocess.DEVNULL)
        for command in commands
    )
    assert found == b"4\n" and b'"f1":100' in scores


def loses_nothing_to_a_second_tab(setting: Setting) -> None:
    page, other = setting.page, setting.page.context.new_page()
    with server(setting.binary, *arguments(setting)) as address:
        for tab in [page, other]:
            visit(tab, address)
            expect_place(tab, 1)
            # So it stays behind, as when the step is made in the moment that the tab is turned to.
            tab.route("**/api/corpus", lambda route: route.abort())
        page.keyboard.press("a")
        expect_signs(page, "✓○○○○")
        other.keyboard.press("x")
        expect(other.locator("#announcement")).to_contain_text("another tab changed")
        expect_signs(other, "✓○○○○")
        for tab, side in [(page, 0), (other, 1)]:
            tab.locator("#corpus-list button").last.click()
            expect_count(tab, "14")
            tab.locator(".side .reject").nth(side).click()
            expect_signs(tab, "✓○○○○")
        expect(other.locator(".pick")).to_have_count(2)
        page.unroute("**/api/corpus")
        page.evaluate("dispatchEvent(new Event('focus'))")
        expect(page.locator(".pick")).to_have_count(2)
        other.close()
        page.goto("about:blank")


def lights_one_reading_through_the_forest(setting: Setting) -> None:
    page = setting.page
    ask(page, TWO_PHRASES)
    turn_to(page, "Forest")
    expect_in_window(page.locator("#forest-picture svg"), 1)
    setting.shoot("linguist-forest")
    lit = page.locator("#forest-picture g.node:not([style*=opacity])")
    readings = set()
    for row in page.locator("#forest-picture g.analysis").all():
        row.locator("rect").first.hover(force=True)
        # Every reading of this sentence has 19 constituents.
        expect(lit).to_have_count(19)
        readings.add(row.get_attribute("data-reading"))
    assert len(readings) >= 4
    page.mouse.down()
    page.mouse.up()
    page.mouse.move(0, 0)
    expect(lit).to_have_count(19)
    setting.shoot("linguist-forest-lit")
    groups = ElementTree.fromstring(download(page, "Download forest as SVG")).iterfind(".//{*}g")
    nodes = [group for group in groups if group.get("class") == "node"]
    assert sum("opacity" not in node.get("style", "") for node in nodes) == 19 < len(nodes)


def sees_a_crowded_chart_pruned(setting: Setting) -> None:
    page = setting.page
    pick(page, "weighted")
    expect(page.locator("#count")).to_be_visible()
    expect(page.locator("#pruned")).to_have_count(0)
    pick(page, "english-wide")
    expect(page.locator("#learnt-notice")).to_be_visible()
    expect(page.locator("#pruned")).to_be_visible()
    setting.shoot("linguist-wide")
    trees = (STORED / "induced-v1.mrg").read_text().splitlines()
    words = [part.rstrip(")") for part in trees[0].split() if part.endswith(")")]
    with server(setting.binary, "-g", str(STORED / "induced-v1.grammar")) as address:
        visit(page, address)
        ask(page, " ".join(words))
        expect_no_flag(page)
        setting.shoot("linguist-pruned")
        page.click("#pruned")
        page.uncheck("#prune")
        expect(page.locator("#pruned")).to_have_count(0)
        page.goto("about:blank")


CHECKS = [
    treebanks_through_a_kill_and_a_change_of_grammar,
    loses_nothing_to_a_second_tab,
    lights_one_reading_through_the_forest,
    sees_a_crowded_chart_pruned,
]
