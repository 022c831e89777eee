"""What every user relies on: the editor, the readings, the keyboard and the screen."""

import struct
import sys
from urllib.parse import urlsplit
from xml.etree import ElementTree

from playwright.sync_api import Route, expect

from workbench import ask, pick, server, settle, turn_to, visit

from .steps import (
    TWO_PHRASES,
    Setting,
    append,
    download,
    editor,
    expect_count,
    expect_no_flag,
    press,
    texts_in,
)


def editing_changes_the_readings_and_errors_show_at_their_line(setting: Setting) -> None:
    page = setting.page
    expect_count(page, "2")
    line = editor(page).input_value().count("\n") + 1
    append(page, "VP V NP PP")
    expect(page.locator(".numbers .error:visible")).to_have_text(str(line))
    expect(page.locator(".line.error .message:visible")).to_contain_text("no arrow")
    page.locator("#diagnostics .place").click()
    for key in ["ArrowRight", "ArrowRight", " ", "-", ">"]:
        page.keyboard.press(key)
    expect_count(page, "3")
    expect(page.locator(".line.error:visible")).to_have_count(0)
    # With rules of the user's own, an example stops guessing.
    ask(page, "I saw the heron")
    expect(page.locator("#summary")).to_have_text("No parse")
    turn_to(page, "Lexicon")
    append(page, "word,category\nheron,N")
    expect_count(page, "1")


def choices_narrow_the_count(setting: Setting) -> None:
    page = setting.page
    ask(page, TWO_PHRASES)
    expect_count(page, "5")
    expect(page.locator(".side").nth(4)).to_be_visible()
    for number in range(page.locator(".side").count()):
        side = page.locator(".side").nth(number)
        size = int(side.locator(".hint").inner_text().split()[0])
        for verb, left in [("Keep", size), ("Reject", 5 - size)]:
            side.get_by_role("button", name=verb).click()
            expect(page.locator("#summary")).to_have_text(f"{left} of 5 readings")
            expect(page.locator("#trees svg")).to_have_count(left)
            page.locator(".pick").click()
            expect_count(page, "5")
    ask(page, "I saw the man with the telescope")
    page.get_by_label("Keep: “with the telescope” attaches to the NP “the man”").click()
    expect_count(page, "1")
    expect(page.locator('#trees [data-label=NP][data-start="2"][data-end="7"]')).to_be_visible()
    ask(page, TWO_PHRASES)
    expect(page.locator("#summary")).to_have_text("5 readings")


def trees_download_in_every_format(setting: Setting) -> None:
    page = setting.page
    svg = download(page, "Download reading 2 as SVG")
    assert texts_in(svg).count("telescope") == 1
    assert svg != download(page, "Download reading 1 as SVG")
    png = download(page, "Download reading 2 as PNG")
    size = ElementTree.fromstring(svg).attrib
    assert png.startswith(b"\x89PNG") and len(png) > 10_000
    assert struct.unpack(">II", png[16:24]) == (3 * int(size["width"]), 3 * int(size["height"]))
    assert b"digraph" in download(page, "Download reading 2 as DOT")
    assert download(page, "Download readings as LaTeX").count(b"\\begin{forest}") == 2
    turn_to(page, "Forest")
    expect(page.locator("#forest-picture .label.ambiguous")).to_have_count(1)
    assert b"digraph" in download(page, "Download forest as DOT")
    turn_to(page, "CYK table")
    assert "telescope" in texts_in(download(page, "Download table as SVG"))


def paging_reaches_the_last_of_very_many(setting: Setting) -> None:
    page = setting.page
    editor(page).fill("S -> S S [0.5] | 'a' [0.5]")
    ask(page, "a " * 40)
    expect(page.locator("#count")).to_have_attribute("title", "680,425,371,729,975,800,390")
    page.click("#next-page")
    expect(page.locator("figcaption b").first).to_have_text("7")
    expect(page.locator("figcaption").first).to_contain_text("p = ")
    page.click("#last-page")
    expect(page.locator("figcaption b").last).to_have_text("…975,800,390")
    expect(page.locator("#order")).to_have_value("numbered")


def the_table_fills_in_steps_and_lights_children(setting: Setting) -> None:
    page = setting.page
    turn_to(page, "CYK table")
    page.get_by_label("PP from 4 to 7").hover()
    expect(page.locator("#reason code")).to_have_text("PP → P NP")
    expect(page.locator(".entry.left")).to_have_accessible_name("P from 4 to 5, in a parse")
    expect(page.locator(".entry.right")).to_have_accessible_name("NP from 5 to 7, in a parse")
    page.click("#step-first")
    expect(page.locator(".entry:visible")).to_have_count(0)
    page.click("#step-on")
    page.click("#step-on")
    expect(page.locator(".entry:visible")).to_have_text(["NP", "V"])
    page.click("#play")
    expect(page.get_by_label("N from 3 to 4")).to_be_visible()


def the_cnf_steps_and_a_failure_are_explained(setting: Setting) -> None:
    page = setting.page
    page.uncheck("#guess")
    ask(page, "I saw the mna")
    expect(page.locator(".progress .stuck")).to_have_text("mna")
    page.get_by_role("button", name="man", exact=True).click()
    expect(page.locator("#sentence")).to_have_value("I saw the man")
    expect_count(page, "1")
    editor(page).fill("S -> 'a' S 'b' |")
    turn_to(page, "CNF steps")
    page.select_option("#cnf-order", "sipser")
    step = page.locator(".stage", has_text="2. DEL")
    expect(step.locator("del")).to_have_text("S → ε")
    expect(step.locator("ins").last).to_have_text("S → 'a' 'b'")


def a_stale_answer_never_shows_and_work_does_not_pile_up(setting: Setting) -> None:
    page = setting.page
    expect(page.locator("#judged-tally")).to_have_text("2 of 2")
    held: list[Route] = []
    page.route("**/api/answer", lambda route: held.append(route), times=1)
    with page.expect_request("**/api/answer"):
        page.fill("#sentence", "I saw the man")
    ask(page, TWO_PHRASES)
    held[0].continue_()
    page.wait_for_timeout(300)
    expect_count(page, "5")
    requests = []
    page.on("request", lambda request: requests.append(request))
    page.locator("#sentence").evaluate("""(box) => {
      for (const letter of " in the park") {
        box.value += letter;
        box.dispatchEvent(new Event("input"));
      }
    }""")
    expect_count(page, "14")
    assert len(requests) == 2, requests


def edits_outlive_a_reload_an_example_and_another_tab(setting: Setting) -> None:
    page = setting.page
    ask(page, TWO_PHRASES)
    append(page, "VP -> V NP PP")
    text, count = editor(page).input_value(), page.inner_text("#count")
    page.reload()
    expect(editor(page)).to_have_value(text)
    expect_count(page, count)
    pick(page, "anbn")
    append(page, "# here too")
    pick(page, "pp-attachment")
    expect(editor(page)).to_have_value(text)
    other = page.context.new_page()
    visit(other, page.url)
    append(other, " # twice")
    expect(editor(page)).to_have_value(f"{text} # twice")
    pick(page, "anbn")
    assert editor(page).input_value().endswith("# here too")


def edits_do_not_hide_a_changed_file(setting: Setting) -> None:
    page, rules = setting.page, setting.folder / "rules.cfg"
    rules.write_text("S -> 'old'\n")
    with server(setting.binary, "-g", str(rules)) as address:
        visit(page, address)
        append(page, "S -> 'edited'")
        page.goto("about:blank")
    assert rules.read_text() == "S -> 'old'\n"
    rules.write_text("S -> 'new'\n")
    with server(setting.binary, "-g", str(rules), port=urlsplit(address).port or 0):
        visit(page, address)
        expect(editor(page)).to_have_value("S -> 'new'\n")
        earlier = page.locator("optgroup[label='Earlier edits'] option")
        page.select_option("#picker", earlier.get_attribute("value"))
        expect(editor(page)).to_have_value("S -> 'old'\nS -> 'edited'")
        page.once("dialog", lambda dialog: dialog.accept())
        press(page, "Delete")
        expect(editor(page)).to_have_value("S -> 'new'\n")
        page.goto("about:blank")


def a_long_file_is_edited_as_a_whole(setting: Setting) -> None:
    """The textarea holds only a part of it, and it is too large for the browser to keep whole."""
    page, rules, keys = setting.page, setting.folder / "long.cfg", setting.page.keyboard
    lines = ["S -> 'a'", *(f"# {number} {'.' * 100}" for number in range(2, 50_001))]
    rules.write_text("\n".join(lines))

    def expect_lines() -> None:
        assert download(page, "Download").decode().split("\n") == lines

    with server(setting.binary, "-g", str(rules)) as address:
        visit(page, address)
        append(page, "!")
        lines[-1] += "!"
        page.fill("#find", "# 25000 ")
        keys.press("Escape")
        keys.type("# middle")
        lines[24_999] = f"# middle{'.' * 100}"
        # The caret stays where it is while other lines are in sight.
        page.locator(".scroller:visible").evaluate("(scroller) => scroller.scrollTo(0, 0)")
        expect(page.locator(".editor:visible .numbers div").first).to_have_text("1")
        keys.type("?")
        lines[24_999] = f"# middle?{'.' * 100}"
        page.locator(".scroller:visible").evaluate("(scroller) => scroller.scrollTo(0, 0)")
        expect(page.locator(".editor:visible .numbers div").first).to_have_text("1")
        box = page.locator(".line:visible").first.bounding_box() or sys.exit("no line shows")
        page.mouse.click(box["x"] + 300, box["y"] + 8)
        keys.type(" | 'b'")
        lines[0] += " | 'b'"
        expect_lines()
        editor(page).press("Control+a")
        keys.press("Delete")
        expect(editor(page)).to_have_value("")
        keys.press("Control+z")
        expect_lines()
        page.once("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="Revert").click()
        lines = rules.read_text().split("\n")
        append(page, "kept")
        lines[-1] += "kept"
        page.reload()
        settle(page)
        expect_lines()
        page.goto("about:blank")


def an_input_method_composes_in_the_editor(setting: Setting) -> None:
    page = setting.page
    editor(page).fill("S -> '")
    method = page.context.new_cdp_session(page)
    for draft in ["x", "xu", "xue"]:
        method.send(
            "Input.imeSetComposition", {"text": draft, "selectionStart": 1, "selectionEnd": 1}
        )
    page.keyboard.insert_text("雪")
    page.keyboard.type("'")
    ask(page, "雪")
    expect_count(page, "1")
    expect(page.locator(".line:visible")).to_have_text(["S -> '雪'"])


def markup_in_a_word_stays_text(setting: Setting) -> None:
    page, word = setting.page, "<script>window.ran=1</script><img/src=x>"
    editor(page).fill(f"S -> S S | '{word}'")
    ask(page, f"{word} {word} {word}")
    expect_count(page, "2")
    for tab, part in [("Readings", "#trees"), ("CYK", "#chart"), ("Forest", "#forest-picture")]:
        turn_to(page, tab)
        expect(page.locator(part)).to_contain_text("<script>")
    turn_to(page, "CNF steps")
    expect(page.locator("#stages")).to_contain_text(word)
    editor(page).fill(word)
    settle(page)
    expect(page.locator("main script, main img")).to_have_count(0)
    assert page.evaluate("window.ran") is None


def a_limit_is_named_and_the_page_goes_on(setting: Setting) -> None:
    page = setting.page
    ask(page, "the " * 400)
    expect_no_flag(page)
    press(page, "Limits")
    expect(page.locator("#limit-rows")).to_contain_text("300--max-tokens")
    press(page, "Done")
    ask(page, TWO_PHRASES)
    expect_count(page, "5")
    expect(page.locator("#notices")).to_be_empty()


def the_keyboard_is_enough(setting: Setting) -> None:
    page, keys = setting.page, setting.page.keyboard

    def tab_to(target: str, key: str = "Tab") -> None:
        for _ in range(40):
            keys.press(key)
            if page.evaluate("(target) => document.activeElement.matches(target)", target):
                return
        raise AssertionError(f"{key} does not reach {target}")

    tab_to("textarea")
    tab_to("#sentence")
    keys.type(TWO_PHRASES)
    expect_count(page, "5")
    tab_to(".keep")
    keys.press("Enter")
    expect(page.locator("#summary")).to_contain_text("of 5")
    tab_to("#readings-tab", "Shift+Tab")
    keys.press("ArrowRight")
    settle(page)
    tab_to(".entry")
    expect(page.locator("#reason code")).to_have_text("NP → 'I'")
    keys.press("ArrowRight")
    expect(page.locator("#reason code")).to_have_text("V → 'saw'")


def every_panel_fits_every_screen(setting: Setting) -> None:
    """Also takes the screenshots."""
    page = setting.page
    screens = {"light": 1366, "dark": 1366, "narrow": 360, "projector": 1024}
    for screen, width in screens.items():
        page.set_viewport_size({"width": width, "height": 768})
        page.emulate_media(color_scheme="dark" if screen == "dark" else "light")
        if screen == "projector":
            page.click("#projector")
        for tab in page.locator("#view-tabs button").all_inner_texts():
            turn_to(page, tab)
            setting.shoot(f"{screen}-{tab.split()[0]}")
            for part in [page.locator("html"), page.locator("#results")]:
                overflow = part.evaluate("(part) => part.scrollWidth - part.clientWidth")
                assert overflow <= 0, f"{tab} is too wide on the {screen} screen"


CHECKS = [
    editing_changes_the_readings_and_errors_show_at_their_line,
    choices_narrow_the_count,
    trees_download_in_every_format,
    paging_reaches_the_last_of_very_many,
    the_table_fills_in_steps_and_lights_children,
    the_cnf_steps_and_a_failure_are_explained,
    a_stale_answer_never_shows_and_work_does_not_pile_up,
    edits_outlive_a_reload_an_example_and_another_tab,
    edits_do_not_hide_a_changed_file,
    a_long_file_is_edited_as_a_whole,
    an_input_method_composes_in_the_editor,
    markup_in_a_word_stays_text,
    a_limit_is_named_and_the_page_goes_on,
    the_keyboard_is_enough,
    every_panel_fits_every_screen,
]
