import math

import pytest

from analysis import InputError
from tests.analysis.readers import samples
from tests.analysis.readers.formats.simio_samples import (
    COSTS,
    EXPERIMENT,
    INTERACTIVE,
    OPAQUE,
    RECENT,
    RESULTS,
    WAIT,
    record,
    responses,
    spfx,
    stats,
)
from tests.analysis.readers.samples import means, notes, only, reading

STATISTICS = {("One", WAIT): (3, 5), ("Two", WAIT): (2, 2)}
RESPONSES = {("One", "Cost"): (3, 30), ("Two", "Cost"): (2, 2)}
RESPONSE_FILE = "Model/Experiment1 ResponseResults.xml"
STATISTICS_FILE = "Model/Experiment1 Results.stats"
INTERACTIVE_FILE = "Model/Interactive_Results.stats"


def test_experiment_has_its_responses_first_and_its_replications_in_order():
    result = reading(spfx(RESULTS | {INTERACTIVE_FILE: INTERACTIVE}), "Bank.spfx")
    assert means(result) == STATISTICS | RESPONSES
    one = result.study.scenarios[0]
    assert (one.name, list(one.measures), one.responses) == ("One", ["Cost", WAIT], ("Cost",))
    for name, values in (("Cost", [10, 20, 60]), (WAIT, [2, 4, 9])):
        measure = one[name]
        assert (measure.labels, list(measure.values)) == (("1", "2", "10"), values)
        assert (measure.pairable, measure.unit) == (True, "hours" if name == WAIT else "")
    assert "left out the interactive run" in notes(result)
    assert "Times are in hours" in notes(result)
    assert "on the Scenarios tab" in notes(result)


def unnumbered(records, **values):
    groups = {("One", name): list(enumerate(own)) for name, own in values.items()}
    results = {STATISTICS_FILE: stats(records), RESPONSE_FILE: responses(groups, numbered=False)}
    return reading(spfx(results))


def by_label(result, name):
    measure = result.study["One"][name]
    return measure.pairable and dict(zip(measure.labels, measure.values, strict=True))


SHUFFLED = [record("One", 3, 0.75), record("One", 1, 1 / 3), record("One", 2, 0.5)]


def test_responses_without_numbers_follow_the_statistics():
    result = unnumbered(SHUFFLED, Cost=[30, 10, 20], Stay=[0.75, f"{1 / 3:.15g}", 0.5])
    assert by_label(result, "Cost") == {"1": 10, "2": 20, "3": 30}
    assert [result.study["One"][name].unit for name in ("Cost", "Stay")] == ["", "hours"]
    assert "replication numbers" not in notes(result)


def test_numbering_that_nothing_checks_is_said():
    result = unnumbered(SHUFFLED, Cost=[30, 10, 20])
    assert by_label(result, "Cost") == {"1": 10, "2": 20, "3": 30}
    assert "could not be checked" in notes(result)


@pytest.mark.parametrize(
    "others", [{"Cost": [9, 10, 20], "Stay": [1 / 3, 0.5, 0.75]}, {"Cost": [9, 17]}]
)
def test_responses_out_of_step_with_the_statistics_stay_unpaired(others):
    result = unnumbered(SHUFFLED, **others)
    assert not any(result.study["One"][name].pairable for name in others)
    assert means(result)["One", "Cost"] == (len(others["Cost"]), 13)
    assert "cannot be paired" in notes(result)


def test_counts_that_agree_by_chance_prove_nothing():
    result = unnumbered([record("One", n, n // 3) for n in (3, 1, 2)], Lost=[0, 0, 1])
    assert by_label(result, "Lost") == {"1": 0, "2": 1, "3": 0}


@pytest.mark.parametrize(
    ("order", "stored"),
    [((2, 1, 2, 3), (2, 1, 2, 3)), ((2, 2, 1, 3), (2, 2, 1, 3)), ((2, 1, 3, 2, 2), (2, 1, 3))],
)
@pytest.mark.parametrize("numbered", [True, False])
def test_a_replication_stored_twice_counts_once(order, stored, numbered):
    longest = WAIT.replace("Average", "Maximum")
    own = ((WAIT, 0.25), (longest, 2.0), (longest, math.nan))
    records = [record("One", n, n * scale, name) for n in order for name, scale in own]
    groups = {("One", "Stay"): [(n, n / 4) for n in stored]}
    result = reading(
        spfx({STATISTICS_FILE: stats(records), RESPONSE_FILE: responses(groups, numbered)})
    )
    assert means(result) == {
        ("One", "Stay"): (3, 0.5),
        ("One", WAIT): (3, 0.5),
        ("One", longest): (3, 4),
    }
    assert by_label(result, "Stay") == {"1": 0.25, "2": 0.5, "3": 0.75}
    assert 'Replication 2 of "One" is stored twice' in notes(result)
    assert "checked" not in notes(result)


def test_a_repeat_keeps_its_place_behind_a_hidden_statistic():
    order, hidden = (2, 2, 1, 3), "Sink1.[Object].Costs.TotalCost.Total"
    records = [record("One", n, 0.0, hidden, shown=0) for n in order]
    result = unnumbered(
        [*records, *(record("One", n, n / 4) for n in order)], Cost=[20, 20, 10, 30]
    )
    assert by_label(result, "Cost") == {"1": 10, "2": 20, "3": 30}


def test_names_of_recent_versions_lose_their_suffix():
    assert list(reading(RECENT).study.scenarios[0].measures) == [WAIT, f"{WAIT[:-7]}Maximum"]


@pytest.mark.parametrize(
    ("member", "content", "left", "words"),
    [
        (RESPONSE_FILE, OPAQUE, STATISTICS, "responses are stored in a closed form"),
        (RESPONSE_FILE, responses(COSTS)[:-30], STATISTICS, "damaged"),
        (STATISTICS_FILE, OPAQUE, RESPONSES, "statistics are stored in a closed form"),
        (STATISTICS_FILE, EXPERIMENT[:-3], RESPONSES, "cut off"),
    ],
    ids=range(4),
)
def test_unreadable_member_is_named_and_loses_nothing_else(member, content, left, words):
    result = reading(spfx(RESULTS | {member: content}))
    assert means(result) == left
    assert words in notes(result)
    assert "Export Details" in notes(result)


def test_interactive_run_is_read_when_no_experiment_was_run():
    results = {STATISTICS_FILE: stats([]), RESPONSE_FILE: OPAQUE, INTERACTIVE_FILE: INTERACTIVE}
    result = reading(spfx(results), "Bank.spfx")
    assert means(result) == {("Bank", WAIT): (1, 7)}
    assert "one replication" in notes(result)
    assert "closed form" not in notes(result)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (EXPERIMENT, STATISTICS),
        (INTERACTIVE, {("run", WAIT): (1, 7)}),
        (responses(COSTS), RESPONSES),
        (samples.zipped({"Bank.spfx": spfx(RESULTS)}), STATISTICS | RESPONSES),
    ],
    ids=["experiment", "interactive", "responses", "zipped project"],
)
def test_parts_are_known_by_their_content(content, expected):
    assert means(reading(content)) == expected


def test_zipped_project_folder_names_the_tables_that_it_passes_over():
    folder = {f"Bank\\Bank.Files\\Results\\{path}": content for path, content in RESULTS.items()}
    result = reading(
        samples.zipped(folder | {"Bank/Bank.simproj": "<x/>", "Bank/in.csv": "1\n2\n"})
    )
    assert means(result) == STATISTICS | RESPONSES
    assert "in.csv" in notes(result)


@pytest.mark.parametrize(
    ("paths", "first"),
    [
        (["M/A Results.stats", "M/B Results.stats"], "A: One"),
        (["M/A Results.stats", "N/A Results.stats"], "M, A: One"),
    ],
)
def test_scenarios_of_several_experiments_stay_apart(paths, first):
    other = stats([record("One", 1, 11.0), record("One", 2, 14.0)])
    study = reading(spfx(dict(zip(paths, [EXPERIMENT, other], strict=True)))).study
    assert study.scenarios[0].name == first
    assert list(means(study).values()) == [(3, 5), (2, 2), (2, 12.5)]


def test_undefined_values_are_missing_and_explained():
    values = [(1, 2.0), (2, math.nan), (3, 4.0)]
    for content in (
        stats([record("One", *each) for each in values]),
        responses({("One", "Wait"): [(n, str(v).replace("nan", "NaN")) for n, v in values]}),
    ):
        result = reading(content)
        assert (only(result).labels, list(only(result).values)) == (("1", "3"), [2, 4])
        assert "2 of the 3 replications" in notes(result)


def test_statistics_of_one_name_are_numbered():
    content = stats([record("One", n, value) for n in (1, 2) for value in (n, 10 * n)])
    assert means(reading(content)) == {("One", WAIT): (2, 1.5), ("One", f"{WAIT} (2)"): (2, 15)}


def test_long_names_and_percentages():
    name = f"{'Ñ' * 100}.[Resource].Capacity.ScheduledUtilization.Percent"
    assert reading(stats([record("One", 1, 50.0, name)])).study["One"][name].unit == "%"


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (spfx({}), "a.zip", "holds no results"),
        (spfx({}, **{"Data/in.csv": "1\n2\n"}), "a.spfx", "holds no results"),
        (spfx({STATISTICS_FILE: stats([]), RESPONSE_FILE: responses({})}), "a.spfx", "no results"),
        (spfx({RESPONSE_FILE: OPAQUE}), "a.spfx", "closed form"),
        (EXPERIMENT[:-3], "a.stats", "cut off"),
        (responses(COSTS).replace(b"<Observations", b"<!DOCTYPE a><Observations"), "a", "damaged"),
    ],
    ids=range(6),
)
def test_refusals_name_their_cause(content, name, cause):
    with pytest.raises(InputError, match=cause):
        reading(content, name)


def test_responses_with_entity_definitions_are_not_expanded():
    defined = responses(COSTS).replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>')
    assert means(reading(spfx(RESULTS | {RESPONSE_FILE: defined}))) == STATISTICS


def test_design_grid_marks_its_responses():
    assert reading(samples.DESIGN_GRID).study["Pull"].responses == ("Lost",)
