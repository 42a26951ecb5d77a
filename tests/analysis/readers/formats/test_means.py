"""Tables of means, whose intervals go by many names."""

import pytest

from tests.analysis.readers.samples import csv, notes, reading

ROWS = [(10, 5.25, 0.5, 91.5), (20, 7.5, 0.25, 97.25), (40, 12.75, 1.5, 99.5)]


def figures(result):
    last = result.study.scenarios[-1]
    return {name: (m.mean, getattr(m, "half_width", None)) for name, m in last.measures.items()}


@pytest.mark.parametrize(
    ("mean", "spread", "asks"),
    [
        ("wait", "wait_hw", False),
        ("Avg_RT", "CI_Half", False),
        ("espera_media", "espera_media_ic95", False),
        ("Output (parts/h)", "Output ±95% CI", False),
        ("wait", "wait_h", True),
        ("stat", "width", True),
        ("odotus", "puolileveys 95 %", True),
        ("Avg arrivals", "CI of those who came", True),
    ],
)
def test_a_half_width_is_known_by_its_name_or_else_asked_about(mean, spread, asks):
    result = reading(csv(f"users,{mean},{spread}", [row[:3] for row in ROWS]))
    assert (list(figures(result).values()), len(result.study.doubts)) == ([(12.75, 1.5)], asks)
    for doubt in result.study.doubts:
        answer = doubt.answers["No, another result"]
        other = reading(csv(f"users,{mean},{spread}", [row[:3] for row in ROWS]), **answer.stated())
        assert other.study.measure_names == [mean, spread]


def test_means_without_an_interval_are_kept_beside_those_with_one():
    result = reading(csv("users,wait,wait_hw,busy", ROWS))
    assert figures(result) == {"wait": (12.75, 1.5), "busy": (99.5, None)}


def test_a_half_width_finds_its_mean_past_other_columns():
    rows = [(n, mean, other, spread) for n, mean, spread, other in ROWS]
    assert figures(reading(csv("users,wait,busy,wait_ci95", rows)))["wait"] == (12.75, 1.5)


@pytest.mark.parametrize(
    "text",
    [
        "users,wait_min,wait_h\n10,60,1\n20,90,1.5\n40,150,2.5\n",
        "users,mean,se\n10,60,1\n20,90,1.25\n40,150,2\n",
        "users,model,theory,error\n10,5.5,5,0.5\n20,7.25,7,0.25\n40,13,12,1\n",
        "users,ward_wait,ic_wait\n10,5.5,9\n20,7.25,6\n40,13,17\n",
    ],
)
def test_other_small_numbers_are_no_half_widths(text):
    assert reading(text).mapping.kind == "per-replication"


def test_lopsided_bounds_belong_to_the_estimate_that_they_hold():
    rows = [(n, mean, mean + 0.1, mean - 0.5, mean + 1) for n, mean, *_ in ROWS]
    found = figures(reading(csv("users,estimate,exact,lo,hi", rows)))
    assert found["estimate"] == (12.75, 1)


def test_cells_that_begin_with_plus_or_minus_hold_numbers():
    result = reading("policy,wait,CI wait\nA,5.5,+/-0.25\nB,7.25,± 0.5\n")
    assert figures(result) == {"wait": (7.25, 0.5)}


def test_n_is_a_parameter_where_it_tells_the_rows_apart_and_else_a_count():
    swept = reading(csv("N,wait,wait_hw", [row[:3] for row in ROWS])).study
    assert [scenario.name for scenario in swept.scenarios] == ["N=10", "N=20", "N=40"]
    counted = reading(csv("users,wait,wait_hw,replicas", [(*row[:3], 30) for row in ROWS])).study
    assert counted.scenarios[0]["wait"].n == 30


def test_a_long_table_of_means_may_have_many_rows():
    cells = [(d, k, f"m{m}") for d in range(10) for k in range(5) for m in range(6)]
    rows = [(*cell, 5.5 + i, 0.25) for i, cell in enumerate(cells)]
    study = reading(csv("demand,kits,metric,mean,half width", rows)).study
    assert study.shape == "50 scenarios × 6 measures"


def test_columns_that_were_not_read_are_named():
    result = reading("policy,mean,half width,max,remark\nA,5,1,9,x\nB,6,1,8,x\n")
    assert 'Did not read "max"' in notes(result)


def test_a_mean_and_its_bounds_in_rows_without_names_are_no_replications():
    means, halves = (10755.5, 0.48, 9.97, 2.11), (34.25, 0.02, 0.04, 0.75)
    bounds = [[round(m + s * h, 2) for m, h in zip(means, halves, strict=True)] for s in (-1, 1)]
    result = reading(csv("came,wait,care,queue", [means, (92.8, 0.06, 0.1, 1.2), *bounds]))
    assert figures(result)["queue"] == (2.11, pytest.approx(0.75))


def test_a_sweep_over_even_steps_is_not_turned_round():
    rows = [(n, 2 * n + 0.5, 3 * n + 0.25, n / 4) for n in (10, 20, 30)]
    assert len(reading(csv("users,cost,load,staff", rows)).study.scenarios) == 3


@pytest.mark.parametrize("stated", [{}, {"wait_hw": "half-width"}])
def test_an_ignored_mean_takes_its_interval_with_it(stated):
    rows = [(n, other, mean, spread) for n, mean, spread, other in ROWS]
    result = reading(csv("users,busy,wait,wait_hw", rows), roles={"wait": "ignore", **stated})
    assert figures(result) == {"busy": (99.5, None)}


def test_another_role_leaves_each_half_width_with_its_own_mean():
    rows = [(n, mean, other, spread, n + 1) for n, mean, spread, other in ROWS]
    result = reading(csv("users,wait,busy,wait_ci95,made", rows), roles={"made": "count"})
    assert figures(result) == {"wait": (12.75, 1.5), "busy": (99.5, None)}


def test_a_stated_count_makes_an_interval_of_a_deviation():
    text = "users,made,mean,sigma\n10,25,5.5,1\n20,25,7.25,2\n"
    assert figures(reading(text, roles={"made": "count"})) == {
        "Value": (7.25, pytest.approx(2.0639 * 2 / 5, rel=1e-4))
    }


def test_the_means_that_have_an_interval_lead():
    rows = [(n, other, mean, spread) for n, mean, spread, other in ROWS]
    assert reading(csv("users,busy,x,x_hw", rows)).study.scenarios[0].responses == ("x",)


def test_a_half_width_beside_bounds_is_not_given_to_another_column():
    rows = [(n, n + 3, mean, spread, mean - spread, mean + spread) for n, mean, spread, _ in ROWS]
    found = figures(reading(csv("users,seeds made,share,ci95_half_width,ci95_low,ci95_high", rows)))
    assert found == {"seeds made": (43, None), "share": (12.75, 1.5)}


def test_stated_bounds_with_no_mean_give_the_one_halfway():
    text = csv("users,wait_l,wait_r,busy_l,busy_r", [(10, 4, 5, 60, 64), (20, 7, 10, 90, 91)])
    roles = {"wait_l": "low", "wait_r": "high", "busy_l": "low", "busy_r": "high"}
    result = reading(text, roles=roles)
    assert figures(result) == {"wait": (8.5, 1.5), "busy": (90.5, 0.5)}
    assert "halfway between bounds" in notes(result)
    assert figures(reading(text, **result.mapping.stated())) == figures(result)


def test_a_mean_with_bounds_of_its_own_is_no_half_width():
    rows = [(name, n, m, m - h, m + h) for name, (n, m, h, _) in zip("ABC", ROWS, strict=True)]
    result = reading(csv("Scenario,served,IC wait,from,to", rows))
    assert (figures(result)["IC wait"], result.study.doubts) == ((12.75, 1.5), ())


def test_an_n_that_leads_each_row_still_counts_its_runs():
    rows = [(n, name, mean, 2) for name, (n, mean, *_) in zip("ABC", ROWS, strict=True)]
    table = reading(csv("n,scenario,mean,sd", rows)).study.summary()
    assert list(table.n) == [10, 20, 40]
    assert table.half_width[0] == pytest.approx(2.262157 * 2 / 10**0.5)


def test_a_parameter_or_another_bound_that_lies_between_bounds_is_not_their_mean():
    text = csv("rho,a_l,a_r,b_l,b_r", [(2, 1, 3, 2, 4), (3, 2, 6, 3, 9)])
    roles = {"rho": "parameter", "a_l": "low", "a_r": "high", "b_l": "low", "b_r": "high"}
    assert figures(reading(text, roles=roles)) == {"a": (4, 2), "b": (6, 3)}


def test_blocks_with_their_titles_in_the_corner_are_all_read():
    blocks = (f"Node {k};mean;half width\nwait;{k}.5;0.25\nbusy;0.{k};0.01\n" for k in (1, 2, 3))
    text = "\n".join(blocks) + "lost;7.5;0.5\n"
    study = reading(text).study
    assert [(s.name, s["wait"].mean) for s in study.scenarios] == [
        (f"Node {k}", k + 0.5) for k in (1, 2, 3)
    ]
    (as_one,) = reading(text, **study.doubts[0].answers["A measure"].stated()).study.scenarios
    assert len(as_one.measures) == 7
