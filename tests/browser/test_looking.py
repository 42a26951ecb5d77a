"""Looking never changes a number."""

import random

from playwright.sync_api import expect

PAGES = ["Upload", "Warm-up", "Replications", "Batch Means", "Compare", "Validate"]
CHOICES = {
    "Scenario": ["Present server", "Faster server"],
    "Measure": ["Wait in queue", "Queue length"],
}


def test_a_random_walk_through_pages_and_sidebar_changes_no_number(app):
    rng, seen = random.Random(1), {}
    app.open("replications?example=mm1&customers=3000")
    first = {label: options[0] for label, options in CHOICES.items()}

    def look(page, chosen):
        said = app.go(page).verdict.inner_text()
        assert seen.setdefault((page, *chosen.values()), said) == said

    for page in ["Replications", "Upload", "Compare", "Batch Means"]:
        look(page, first)
    chosen = dict(first)
    for page in rng.sample(PAGES, len(PAGES)):
        label = rng.choice(list(CHOICES))
        chosen[label] = next(each for each in CHOICES[label] if each != chosen[label])
        app.choose(label, chosen[label])
        look(page, chosen)
    for label, option in first.items():
        app.choose(label, option)
    for page in rng.sample(PAGES, len(PAGES)):
        look(page, first)


def test_one_click_under_the_start_up_warning_cuts_it_on_every_page(app):
    app.open("replications?example=mm1")
    expect(app.verdict).to_contain_text("No warm-up is deleted")
    cut = app.verdict.inner_text().partition("Delete the first ")[2].split()[0]
    app.click("Use the recommended warm-up")
    expect(app.page.get_by_label("Warm-up (minutes)", exact=True)).to_have_value(
        cut.replace(",", "")
    )
    for page in ("Replications", "Compare", "Upload"):
        expect(app.go(page).verdict).to_contain_text(f"A warm-up of {cut} minutes is deleted")
        expect(app.verdict).not_to_contain_text("Doubtful")
