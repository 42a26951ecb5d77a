import re

from playwright.sync_api import expect

from tests import samples


def test_one_click_says_which_way_is_better(app, tmp_path):
    app.open().upload(samples.responses(tmp_path / "details.csv")).go("Compare")
    expect(app.verdict).to_contain_text("Extra clerk has lower")
    app.main.get_by_text("Maximise", exact=True).click()
    expect(app.verdict).to_contain_text("Base is better than Extra clerk")
    app.settle().main.get_by_text("Minimise", exact=True).click()
    expect(app.verdict).to_contain_text("Extra clerk is better than Base")


def test_the_folded_analyses_open_and_name_the_same_winner(app):
    app.open("compare?example=designs")
    folds = ("Two scenarios in detail", "Textbook selection: screening, Hsu, Rinott", "Box plots")
    for opened, title in enumerate(folds, 1):
        app.main.get_by_text(title, exact=True).click()
        expect(app.settle().verdict).to_have_count(1 + opened)
    expect(app.verdict.filter(has_text="Choose One fast server")).to_have_count(1)
    expect(
        app.verdict.filter(has_text=re.compile("keeps 1 of 4 as possibly the best in .*: One fast"))
    ).to_be_visible()


def test_the_typed_plan_opens_under_the_plan_from_the_data(app):
    app.open("replications?example=licence-office").tab("How many?")
    app.main.get_by_text("Plan from a half-width that you know").click()
    app.settle().type("Half-width now", 6)
    expect(app.verdict.last).to_contain_text("For a half-width of 3 you need 33 replications")
