"""A teacher sets an exercise, and lectures with a projector."""

from playwright.sync_api import Page, expect

from workbench import Server, ask, pick, server, turn_to, visit

from .steps import (
    STORED,
    TWO_PHRASES,
    Setting,
    download,
    expect_in_window,
    expect_open,
    open_files,
    press,
)

TASK = "Fill in the table for <abba>. Is it in the language?"


def expect_exercise(page: Page) -> None:
    expect_open(page, "Week 4")
    expect(page.locator("#task")).to_have_text(TASK)
    expect(page.locator(".practice input")).to_have_count(10)
    expect(page.locator(".entry")).to_have_count(0)
    expect(page.locator("#judged")).to_be_hidden()


def sets_an_exercise_as_a_link_and_as_a_file(setting: Setting) -> None:
    page, first_cell = setting.page, setting.page.get_by_label("Cell from 0 to 1")
    pick(page, "cyk-exercise")
    turn_to(page, "CYK table")
    page.check("#table-practice")
    first_cell.fill("secret")
    press(page, "Share")
    page.fill("#share-title", "Week 4")
    page.fill("#share-task", TASK)
    expect(page.locator("#share-link")).not_to_have_value("")
    setting.shoot("teacher-share")
    carried = page.input_value("#share-link").split("/")[-1]
    exercise = setting.write("week4.chartwood", download(page, "Download file").decode())
    assert "secret" not in exercise.read_text()

    # Each server has a port, and so a storage in the browser, of its own.
    with Server(setting.binary) as students:
        visit(page, students.address + carried)
        expect_exercise(page)
        first_cell.fill("A")
        page.keyboard.press("Enter")
        setting.shoot("teacher-exercise")
        students.kill()
        students.start()
        page.goto("about:blank")
        visit(page, students.address + carried)
        expect(first_cell).to_have_value("A")
        page.goto(students.address + carried[:-20])
        expect(page.locator("#announcement")).to_contain_text("cut short")
    with server(setting.binary, str(exercise)) as address:
        visit(page, address)
        expect_exercise(page)
        expect(first_cell).to_have_value("")
        page.goto("about:blank")


def shares_the_options_of_the_command_line(setting: Setting) -> None:
    page, rules = setting.page, setting.write("rules.cfg", "S -> NP 'left'\nNP -> 'Kim'")
    judged = setting.write("judged.txt", "Kim\n* Kim left\n")
    options = ["-g", str(rules), "--start", "NP", "--judged", str(judged)]
    with server(setting.binary, *options) as address:
        visit(page, address)
        expect(page.locator("#judged-tally")).to_have_text("2 of 2")
        open_files(page, setting.write("saved.chartwood", download(page, "Save").decode()))
        expect(page.locator("#rename")).to_be_visible()
        expect(page.locator("#file-status")).to_contain_text("start NP")
        assert str(setting.folder) not in (setting.folder / "saved.chartwood").read_text()
        page.goto("about:blank")


def opens_a_file_of_version_1(setting: Setting) -> None:
    page = setting.page
    open_files(page, STORED / "workbench-v1.chartwood")
    expect_open(page, "Owls")
    expect(page.locator("#task")).to_have_text("Find the reading in which the owls are on roofs.")
    expect(page.locator("#summary")).to_have_text("1 of 2 readings")
    expect(page.locator("#judged-tally")).to_have_text("2 of 2")
    expect(page.locator("#forest-picture svg")).to_be_visible()
    turn_to(page, "CYK table")
    expect(page.get_by_label("Cell from 0 to 1")).to_have_value("NP")
    turn_to(page, "CNF steps")
    expect(page.get_by_label("Your conversion")).to_have_value("S -> NP VP\n")


def lectures_at_1280_by_720(setting: Setting) -> None:
    page = setting.page
    press(page, "Projector")
    for example in ["english", "pp-attachment"]:
        pick(page, example)
        expect_in_window(page.locator("#trees svg"), 2)
        for word in page.locator("#trees text.word").all():
            assert (word.bounding_box() or {"height": 0})["height"] >= 18
        setting.shoot(f"teacher-projector-{example}")
    assert (page.locator("#results").bounding_box() or {"y": 720})["y"] <= 720 / 5
    press(page, "Editor")
    expect_in_window(page.locator("#trees svg"), 2)
    setting.shoot("teacher-projector-editor")
    press(page, "Editor")
    ask(page, TWO_PHRASES)
    expect(page.locator("#trees svg").first).to_be_in_viewport(ratio=0.999)
    setting.shoot("teacher-projector-five")
    turn_to(page, "Forest")
    expect_in_window(page.locator("#forest-picture svg"), 1)
    setting.shoot("teacher-projector-forest")


CHECKS = [
    sets_an_exercise_as_a_link_and_as_a_file,
    shares_the_options_of_the_command_line,
    opens_a_file_of_version_1,
    lectures_at_1280_by_720,
]
