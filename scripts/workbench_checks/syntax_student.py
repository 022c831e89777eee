"""A syntax student writes a grammar, judges sentences, draws trees, and hands the work in."""

import json

from playwright.sync_api import expect

from workbench import Server, ask, pick, settle, turn_to, visit

from .steps import (
    Setting,
    append,
    download,
    editor,
    expect_count,
    expect_in_window,
    expect_no_flag,
    expect_open,
    new_grammar,
    open_files,
    press,
    texts_in,
)

RULES = """S -> NP VP
NP -> Det N | 'Kim' | NP PP
VP -> V | V NP | VP PP
PP -> P NP
Det -> 'the'
N -> 'dog' | 'park'
V -> 'left' | 'saw'
P -> 'in'
"""
AMBIGUOUS = "Kim saw the dog in the park"
AGREEMENT = """S[SEM=<?v(?s)>] -> NP[NUM=?n, SEM=?s] VP[NUM=?n, SEM=?v]
NP[NUM=sg, SEM=<kim>] -> 'Kim'
VP[NUM=sg, SEM=<\\x.bark(x)>] -> 'barks'
VP[NUM=pl, SEM=<\\x.bark(x)>] -> 'bark'
"""


def does_homework_from_new_to_save(setting: Setting) -> None:
    page, tally = setting.page, setting.page.locator("#judged-tally")
    with Server(setting.binary) as server:
        visit(page, server.address)
        expect_open(page, "pp-attachment")
        expect_in_window(page.locator("#trees svg"), 2)
        setting.shoot("syntax-first-screen")
        new_grammar(page, "Homework 1", "")
        expect(page.locator("#notices")).to_contain_text("Write rules")
        setting.shoot("syntax-new")
        editor(page).fill(RULES)
        ask(page, "the of quickly")
        expect(page.locator("#summary")).to_have_text("No parse")
        for sentence, mark in [
            ("Kim left", "Good"),
            ("Kim left the", "Bad"),
            ("dogs left", "Good"),
        ]:
            ask(page, sentence)
            press(page, f"+ {mark}")
        expect(tally).to_have_text("2 of 3")
        setting.shoot("syntax-judged")
        append(page, "NP -> 'dogs'")
        expect(tally).to_have_text("3 of 3")

        ask(page, AMBIGUOUS)
        page.locator(".keep").first.click()
        expect_count(page, "1")
        ask(page, "Kim left")
        pick(page, "anbn")
        pick(page, "Homework 1")
        ask(page, AMBIGUOUS)
        expect(page.locator("#summary")).to_have_text("1 of 2 readings")
        append(page, "\nNP -> Det")
        expect(page.locator("#judged .error bdi")).to_have_text("* Kim left the")
        pick(page, "anbn")
        pick(page, "Homework 1")
        editor(page).press("Control+z")
        expect(tally).to_have_text("3 of 3")

        server.kill()
        append(page, "\n# written with no server")
        expect(page.locator("#notices")).to_contain_text("does not answer")
        saved = setting.write("homework.chartwood", download(page, "Save").decode())
        server.start()
        expect(page.locator("#notices")).to_be_empty()
        text = editor(page).input_value()
        page.reload()
        expect(editor(page)).to_have_value(text)

        press(page, "Rename")
        page.keyboard.type("Old\n")
        expect_open(page, "Old")
        page.once("dialog", lambda dialog: dialog.accept())
        press(page, "Delete")
        expect(page.locator("optgroup[label='Your grammars']")).to_have_count(0)
        open_files(page, saved)
        expect(editor(page)).to_have_value(text)
        expect(tally).to_have_text("3 of 3")
        expect(page.locator("#summary")).to_have_text("1 of 2 readings")
        page.goto("about:blank")


def opens_and_drops_files(setting: Setting) -> None:
    page = setting.page
    rules = setting.write("mine.cfg", "S -> N V\n")
    words = setting.write("words.csv", "word,category\nBären,N\nschlafen,V\n", "utf-16")
    open_files(page, rules, words, setting.write("suite.txt", "Bären schlafen\n* schlafen\n"))
    expect_open(page, "mine")
    expect(page.locator("#judged-tally")).to_have_text("2 of 2")
    page.locator("#judged-list button").first.click()
    expect_count(page, "1")
    dropped = page.evaluate_handle("""() => {
      const data = new DataTransfer();
      data.items.add(new File(["S -> 'dropped'"], "dropped.cfg"));
      return data;
    }""")
    page.dispatch_event("#work", "drop", {"dataTransfer": dropped})
    expect(editor(page)).to_have_value("S -> 'dropped'")
    newer = {"format": "chartwood-workbench", "version": 2}
    for content, cause in [(newer, "version 2"), (newer | {"version": 1}, "files is missing")]:
        open_files(page, setting.write("bad.chartwood", json.dumps(content)))
        expect(page.locator("#announcement")).to_contain_text(cause)
    expect_open(page, "dropped")


def draws_a_tree_and_is_told_its_fault(setting: Setting) -> None:
    page = setting.page
    new_grammar(page, "Trees", "")
    ask(page, "[CP [DP_i who] [TP [DP t_i] [^VP left early]]]")
    expect_in_window(page.locator("#trees svg"), 1)
    expect(page.locator("#trees .arrow").first).to_be_attached()
    setting.shoot("syntax-movement")
    editor(page).fill(RULES)
    ask(page, "[S [NP Kim] [VP [V left]]]")
    expect(page.locator("#summary")).to_have_text("Allowed")
    ask(page, "[S [NP Kim] [VP [NP [Det the] [N dog]] [V saw]]]")
    expect(page.locator("#readings-note")).to_contain_text("No rule gives VP → NP V")
    setting.shoot("syntax-fault")
    assert "Kim" in texts_in(download(page, "Download tree as SVG"))
    assert b"\\begin{forest}" in download(page, "Download tree as LaTeX")
    ask(page, "[S [NP Kim")
    expect(page.locator("#notices")).to_contain_text("never closed")


def follows_advice_to_a_control(setting: Setting) -> None:
    page = setting.page
    new_grammar(page, "Brackets", "S -> {Adv} V\nAdv -> 'now'\nV -> 'go'")
    ask(page, "go")
    expect_no_flag(page)
    expect(page.locator("#diagnostics")).to_contain_text("Set Notation to bnf")
    setting.shoot("syntax-advice")
    page.locator("#diagnostics").get_by_role("button", name="Notation").first.click()
    expect(page.locator("#dialect")).to_be_focused()
    page.select_option("#dialect", "bnf")
    setting.shoot("syntax-settings")
    press(page, "Done")
    expect_count(page, "1")
    expect(page.locator("#diagnostics li")).to_have_count(0)


def sees_features_meanings_and_clashes(setting: Setting) -> None:
    page = setting.page
    new_grammar(page, "Agreement", AGREEMENT)
    ask(page, "Kim barks")
    expect(page.locator("#trees")).to_contain_text("bark(kim)")
    expect(page.locator("#trees .matrix").first).to_be_attached()
    setting.shoot("syntax-features")
    page.uncheck("#features")
    expect(page.locator("#trees .matrix")).to_have_count(0)
    ask(page, "Kim bark")
    expect(page.locator(".clash").first).to_contain_text("NUM=pl")
    setting.shoot("syntax-clash")
    for tab in ["CYK table", "Forest", "CNF steps", "Derivation", "Check", "Generate"]:
        turn_to(page, tab)
        expect_no_flag(page)
    settle(page)
    expect(page.locator("#generated li")).to_have_text(["Kim barks"])


CHECKS = [
    does_homework_from_new_to_save,
    opens_and_drops_files,
    draws_a_tree_and_is_told_its_fault,
    follows_advice_to_a_control,
    sees_features_meanings_and_clashes,
]
