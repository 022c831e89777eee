"""An automata student examines a grammar, converts it, and fills in its CYK table."""

from playwright.sync_api import Locator, Page, expect

from workbench import Server, ask, settle, turn_to, visit

from .steps import (
    Setting,
    download,
    editor,
    expect_count,
    expect_no_flag,
    new_grammar,
    press,
    texts_in,
)

IN_CNF = "S -> A B | A T\nT -> S B\nA -> 'a'\nB -> 'b'"


def cell(page: Page, start: int, end: int) -> Locator:
    return page.get_by_label(f"Cell from {start} to {end}")


def checks_generates_and_derives(setting: Setting) -> None:
    page = setting.page
    new_grammar(page, "Sheet 3", "S -> 'a' S 'b' | S S | 'a' 'b'\nU -> U 'a'")
    turn_to(page, "Check")
    expect(page.locator("#properties")).to_contain_text("{U}: no derivation ends in words alone")
    expect_no_flag(page)
    setting.shoot("automata-check")
    press(page, "Show the ambiguous sentence")
    expect(page.locator("#sentence")).to_have_value("a b a b a b")
    expect_count(page, "2")
    turn_to(page, "Generate")
    setting.shoot("automata-generate")
    page.fill("#generate-max", "4")
    expect(page.locator("#generated li")).to_have_text(["a b", "a a b b", "a b a b"])
    press(page, "a b a b")
    turn_to(page, "Derivation")
    expect(page.locator(".form")).to_have_text(["S", "S S", "a b S", "a b a b"])
    page.select_option("#direction", "rightmost")
    expect(page.locator(".form").nth(2)).to_have_text("S a b")
    setting.shoot("automata-derivation")
    assert b"Rightarrow" in download(page, "Download derivation as LaTeX")


def practises_the_conversion_and_the_table(setting: Setting) -> None:
    page = setting.page
    with Server(setting.binary) as server:
        visit(page, server.address)
        new_grammar(page, "Sheet 4", "S -> 'a' S 'b' | 'a' 'b'")
        turn_to(page, "CNF steps")
        page.check("#cnf-practice")
        expect(page.locator("#stages")).to_be_hidden()
        own, verdict = page.get_by_label("Your conversion"), page.locator("#cnf-feedback")
        own.fill("S -> A S B | A B\nA -> 'a'\nB -> 'b'")
        expect(verdict).to_contain_text("S → A S B (line 1) is not in")
        setting.shoot("automata-own-cnf")
        own.fill("S -> A B\nA -> 'a'\nB -> 'b'")
        expect(verdict).to_contain_text('has lost "a a b b"')
        own.fill(IN_CNF)
        expect(verdict).to_contain_text("agrees with the original")

        editor(page).fill(IN_CNF)
        ask(page, "aabb")
        turn_to(page, "CYK table")
        page.check("#table-practice")
        expect(page.locator(".entry")).to_have_count(0)
        expect(page.locator("#summary")).to_be_empty()
        cell(page, 0, 1).focus()
        page.keyboard.type("A\nA\nB\nB\n-\n-\n")
        verdict = page.locator("#table-feedback")
        expect(verdict).to_contain_text("[1,3] lacks S")
        expect(cell(page, 1, 3)).to_have_attribute("aria-invalid", "true")
        setting.shoot("automata-own-table")

        server.kill()
        cell(page, 1, 3).fill("S")
        page.keyboard.type("\n-\n")
        server.start()
        page.reload()
        expect(verdict).to_contain_text("3 cells to go")
        cell(page, 0, 3).focus()
        page.keyboard.type("-\nT\nS\n")
        expect(verdict).to_contain_text("The table is right")
        page.uncheck("#table-practice")
        expect(page.get_by_label("T from 1 to 4")).to_be_visible()
        turn_to(page, "CNF steps")
        expect(own).to_have_value(IN_CNF)
        page.goto("about:blank")


def takes_the_lectures_order_into_the_table(setting: Setting) -> None:
    page, entries = setting.page, setting.page.locator(".entry")
    new_grammar(page, "Sheet 5", "S -> 'a' S 'b' | 'a' 'b'\nIdle -> 'a'")
    ask(page, "aabb")
    turn_to(page, "CYK table")
    page.check("#table-cnf")
    settle(page)
    usual = entries.all_inner_texts()
    press(page, "Usual order")
    page.select_option("#cnf-order", "sipser")
    page.check("#cnf-useless")
    settle(page)
    setting.shoot("automata-steps")
    assert b"\\begin{document}" in download(page, "Download cnf as LaTeX")
    turn_to(page, "CYK table")
    assert "Idle" not in usual and "Idle" in entries.all_inner_texts()
    setting.shoot("automata-table")
    assert any("Idle" in text for text in texts_in(download(page, "Download table as SVG")))
    page.check("#table-used")
    page.click("#step-back")
    svg = download(page, "Download table as SVG")
    assert svg.count(b'<tspan class="label') == page.locator(".entry:visible").count()
    assert b"Idle" not in svg

    turn_to(page, "CNF steps")
    page.uncheck("#cnf-useless")
    editor(page).fill("S -> 'a' S")
    page.select_option("#cnf-order", "linz")
    settle(page)
    expect_no_flag(page)
    page.locator("#stages").get_by_role("button", name="Keep useless").click()
    page.keyboard.press("Space")
    expect(page.locator(".stage h2", has_text="USELESS")).to_have_count(0)
    expect(page.locator(".stage").last).to_contain_text("S → ")


CHECKS = [
    checks_generates_and_derives,
    practises_the_conversion_and_the_table,
    takes_the_lectures_order_into_the_table,
]
