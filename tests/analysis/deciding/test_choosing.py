from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import analysis
from analysis import InputError, ReplicationMeasure, Scenario, Study, SummaryMeasure, choose

NOISE = stats.norm.ppf((np.arange(10) + 0.5) / 10)


def study_of(**tables):
    def measure(row):
        if isinstance(row, SummaryMeasure):
            return row
        return ReplicationMeasure(tuple(map(str, range(len(row)))), np.array(row, float))

    rows = zip(*tables.values(), strict=True)
    return Study(
        tuple(
            Scenario(
                f"S{k}", {n: measure(x) for n, x in zip(tables, own, strict=True) if x is not None}
            )
            for k, own in enumerate(rows)
        )
    )


def staffed(*service, spread=0.02):
    costs = [[100.0 + 10 * k] * 10 for k in range(len(service))]
    return study_of(cost=costs, service=[mean + spread * NOISE for mean in service])


@pytest.mark.parametrize(("count", "floor"), [(3, 0.88), (20, 0.62)])
def test_a_clear_leader_is_named_and_a_tie_seldom_is(count, floor):
    rng = np.random.default_rng(count)

    def outcomes(gap):
        tables = rng.normal(size=(150, count, 10)) + gap * (np.arange(count) > 0)[:, None]
        return [choose(study_of(cost=table), "cost", False) for table in tables]

    assert np.mean([each.best == "S0" for each in outcomes(2)]) >= floor
    tied = outcomes(0)
    assert np.mean([each.best is not None for each in tied]) <= 0.07
    assert np.mean(["S0" in each.contenders for each in tied]) >= 0.92


def test_with_two_scenarios_it_is_the_comparisons_own_verdict():
    rng, seen = np.random.default_rng(0), set()
    for _ in range(60):
        a, b = rng.gamma(4, 0.5, (2, 10)) + rng.choice([0, 3]) * rng.normal(size=10) + [[0], [1]]
        found = choose(study_of(cost=[a, b]), "cost", False)
        seen.add(differ := analysis.compare(a, b).differ)
        assert (found.best is not None, len(found.contenders) == 1) == (differ, differ)
        assert bool(found.runs_needed) != differ
    assert seen == {True, False}


@pytest.mark.parametrize("scale", [1e-200, -1, 1e200])
def test_the_unit_the_sign_and_the_order_change_nothing(scale):
    table = np.random.default_rng(1).normal(size=(6, 10)) + np.linspace(0, 2, 6)[:, None]
    plain = choose(study_of(cost=table), "cost", False)
    turned = Study(study_of(cost=table * scale).scenarios[::-1])
    other = choose(turned, "cost", scale < 0)
    assert (other.contenders, other.runs_needed) == (plain.contenders, plain.runs_needed)
    assert 1 < len(plain.contenders) < 6


def test_the_cheapest_that_keeps_the_limit_is_best():
    found = choose(staffed(0.6, 0.86, 0.94, 0.97), "cost", False, at_least={"service": 0.9})
    assert (found.best, found.contenders, found.runs_needed) == ("S2", ("S2",), {})
    assert list(found.table["meets"]) == ["no", "no", "yes", "yes"]
    assert found.reason.startswith("Choose S2: it has the lowest cost among those that meet")
    assert found.constraints == ("service at least 0.9",)
    assert "Constraints: service at least 0.9. Every replication of S2 met it." in found.reason


def test_only_the_scenario_in_doubt_gets_more_runs():
    found = choose(staffed(0.6, 0.905, 0.96, 0.901), "cost", False, at_least={"service": 0.9})
    assert (found.best, found.safe, found.contenders) == (None, "S2", ("S1", "S2"))
    assert found.runs_needed == {"S1": 40}
    assert "S1 could still beat it" in found.reason
    assert "to 40 replications in all. This round is capped" in found.reason


def test_many_that_just_miss_are_seldom_called_safe():
    rng = np.random.default_rng(2)
    costs = [[k] * 10 for k in range(2, 22)]
    studies = (study_of(cost=costs, wait=rng.lognormal(0, 0.5, (20, 10))) for _ in range(200))
    safe = [
        choose(each, "cost", False, at_most={"wait": np.exp(0.125) - 1e-3}).safe for each in studies
    ]
    assert np.mean([each is not None for each in safe]) <= 0.08


def test_none_meets_the_limits_names_the_nearest_miss():
    found = choose(staffed(0.5, 0.8, 0.7), "cost", False, at_least={"service": 0.9})
    assert (found.best, found.safe, found.contenders, found.runs_needed) == (None, None, (), {})
    assert "The nearest miss is S1, with service 0.8." in found.reason


def test_every_constraint_must_be_met():
    study = study_of(cost=[NOISE, NOISE + 9], service=[NOISE + 95] * 2, wait=[NOISE + 5, NOISE])
    found = choose(study, "cost", False, {"service": 90}, {"wait": 5})
    assert (found.best, found.safe, list(found.table["meets"])) == (None, "S1", ["unsure", "yes"])


def test_breaking_a_constraint_allows_for_their_number():
    """The wait is 2.45 standard errors too long: t is 2.26 at 95%, and 2.69 at 97.5%."""
    wait = NOISE + 5 + 2.45 * stats.sem(NOISE)
    study = study_of(cost=[NOISE, NOISE + 9], wait=[wait, NOISE], lost=[NOISE, NOISE])
    one, two = ({"wait": 5}, {"wait": 5, "lost": 50})
    assert choose(study, "cost", False, at_most=one).table["meets"][0] == "no"
    assert choose(study, "cost", False, at_most=two).table["meets"][0] == "unsure"


def test_a_limit_can_have_two_sides():
    found = choose(staffed(0.5, 0.7, 0.9), "cost", True, {"service": 0.6}, {"service": 0.8})
    assert (found.best, list(found.table["meets"])) == ("S1", ["no", "yes", "no"])


def test_no_event_in_a_few_runs_does_not_keep_a_tight_limit():
    study = study_of(cost=[[1.5] * 5, [2.5] * 5], lost=[[0, 2, 0, 1, 3], [0] * 5])
    assert choose(study, "cost", False, at_most={"lost": 0.1}).safe is None
    assert choose(study, "cost", True, at_most={"lost": 5}).best == "S1"


def test_a_tolerance_settles_a_near_tie_and_seldom_picks_a_worse_one():
    study = study_of(cost=[NOISE, NOISE[::-1][[3, 1, 4, 0, 5, 9, 2, 6, 8, 7]] + 0.1, NOISE + 9])
    assert choose(study, "cost", False, paired=False).best is None
    assert choose(study, "cost", False, tolerance=1.5, paired=False).best == "S0"
    tables = np.random.default_rng(3).normal(size=(200, 20, 10)) + (np.arange(20) > 0)[:, None]
    picks = [choose(study_of(cost=table), "cost", False, tolerance=0.999).best for table in tables]
    assert np.mean([pick not in ("S0", None) for pick in picks]) <= 0.05


def test_identical_scenarios_tie():
    found = choose(study_of(cost=[NOISE, NOISE, NOISE + 5]), "cost", False)
    assert (found.best, found.contenders, found.runs_needed) == (None, ("S0", "S1"), {})
    assert "S0 and S1 tie" in found.reason


def test_means_alone_are_ranked_and_filtered_without_a_claim():
    means = {"cost": (1, 3, 2), "service": (0.5, 0.95, 0.9)}
    study = study_of(**{name: list(map(SummaryMeasure, xs)) for name, xs in means.items()})
    found = choose(study, "cost", False, at_least={"service": 0.9})
    assert (found.best, found.safe, found.contenders, found.reliable) == (
        None,
        None,
        ("S2", "S1"),
        False,
    )
    assert found.reason.startswith("By the means alone, S2 has")
    assert "chance cannot be judged" in found.reason


def test_a_scenario_that_cannot_be_tested_is_never_ruled_out():
    found = choose(study_of(cost=[NOISE, NOISE + 9, [50]]), "cost", False)
    assert (found.best, found.contenders, found.runs_needed) == (None, ("S0", "S2"), {"S2": 10})
    lacking = study_of(cost=[NOISE, NOISE + 9], wait=[None, NOISE])
    assert list(choose(lacking, "cost", False, at_most={"wait": 5}).table["meets"]) == [
        "unsure",
        "yes",
    ]


def test_the_files_question_is_the_default_and_the_example_finds_its_true_best():
    study = analysis.example("staffing")
    cost, service = list(study.scenarios[0].measures)[:2]
    truly = min(
        (s for s in study.scenarios if s.true_means[service] >= 80),
        key=lambda s: s.true_means[cost],
    )
    assert choose(study, cost).best == truly.name != study.scenarios[0].name
    assert choose(study, cost, at_least={}).best == study.scenarios[0].name


def test_only_one_models_scenarios_compete():
    plain = study_of(cost=[NOISE + 20, NOISE + 10, NOISE, NOISE + 5])
    study = Study(tuple(replace(s, model=m) for s, m in zip(plain.scenarios, "AABB", strict=True)))
    assert [choose(study, "cost", False, model=m).best for m in (None, "B")] == ["S1", "S2"]


def test_long_runs_are_asked_to_be_longer():
    rng = np.random.default_rng(4)
    runs = (analysis.SeriesMeasure((analysis.Tally("1", rng.normal(size=5000)),)) for _ in "AB")
    study = Study(tuple(Scenario(name, {"x": run}) for name, run in zip("AB", runs, strict=True)))
    assert set(choose(study, "x", False).runs_needed.values()) <= {2, 3, 4}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"measure": "Cots"}, "Did you mean “cost”"),
        ({"larger_is_better": None}, "small or large"),
        ({"at_most": {"servis": 1}}, "Did you mean “service”"),
        ({"at_most": {"service": "high"}}, "must be a number"),
        ({"at_most": {"service": np.nan}}, "must be a number"),
        ({"at_most": {"service": 0.5}, "at_least": {"service": 0.6}}, "cannot be both"),
        ({"larger_is_better": "min"}, "True or False"),
        ({"tolerance": -1}, "0 or more"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        choose(staffed(0.5, 0.9), **{"measure": "cost", "larger_is_better": False} | arguments)


def test_a_perfect_score_is_safe_among_shares_and_unsure_among_events():
    met = [[1, 0, 1, 1, 1, 0], [1] * 6, [0.99, 1, 1, 1, 1, 1]]
    for count, meets in ((3, ["unsure", "yes", "yes"]), (2, ["unsure", "unsure"])):
        study = study_of(cost=[[2] * 6, [3] * 6, [4] * 6][:count], met=met[:count])
        assert list(choose(study, "cost", False, {"met": 0.8}).table["meets"]) == meets


@pytest.mark.parametrize("seed", range(4))
def test_improving_a_scenarios_results_never_worsens_its_standing(seed):
    """Its shortfall from a perfect score shrinks in every replication, step by step to nothing."""
    rng, ranks = np.random.default_rng(seed), ["no", "unsure", "yes"]
    for _ in range(15):
        count, limit = rng.integers(5, 12), rng.uniform(0.5, 0.97)
        others = [rng.beta(*rng.uniform(1, 20, 2), count), rng.integers(0, 2, count)]
        short, standings = 1 - rng.beta(*rng.uniform(1, 20, 2), count), []
        for share in (1, 0.6, 0.3, 0.1, 0.01, 0):
            study = study_of(cost=[NOISE, NOISE + 5, NOISE + 9], met=[1 - share * short, *others])
            found = choose(study, "cost", False, {"met": limit})
            standings.append((ranks.index(found.table["meets"][0]), found.best == "S0"))
        assert standings == sorted(standings)
        assert standings[-1] == (2, True)


def with_factors(study, **factors):
    levels = [dict(zip(factors, row, strict=True)) for row in zip(*factors.values(), strict=True)]
    return Study(tuple(replace(s, factors=f) for s, f in zip(study.scenarios, levels, strict=True)))


def test_a_factor_is_an_exact_objective_or_constraint():
    waits = [NOISE + 9, NOISE + 4.9, NOISE]
    study = with_factors(study_of(wait=waits), docks=[2, 3, 4], rule=["a", "b", "c"])
    assert choose(study, "docks", False, at_most={"wait": 7}).best == "S1"
    assert choose(study, "wait", False, at_most={"docks": 3}).best == "S1"
    unsure = choose(study, "docks", False, at_most={"wait": 5})
    assert (unsure.safe, unsure.runs_needed) == ("S2", {"S1": 40})
    assert list(unsure.table["low"]) == list(unsure.table["high"]) == [2, 3, 4]
    work = analysis.Analysis(study.derive("staff", "docks / 2").derive("pay", "9 * staff"))
    for name, value in (("staff", 1), ("pay", 9)):
        found = work.answer(name)
        assert (found.low, found.high, found.reliable) == (value, value, True)
        assert work.runs_needed(name, half_width=1e-9) == {}
    with pytest.raises(InputError, match="no numbers"):
        choose(study, "rule", False)


def test_a_factor_over_bare_means_claims_nothing():
    study = with_factors(study_of(wait=list(map(SummaryMeasure, (9, 4, 1)))), docks=[2, 3, 4])
    found = choose(study, "docks", False, at_most={"wait": 5})
    assert (found.best, found.reliable) == (None, False)
    assert found.reason.startswith("By the means alone, S1 has the lowest docks")


def test_a_tie_goes_to_the_one_with_more_room():
    study = with_factors(study_of(wait=[NOISE / 9 + w for w in (2.4, 1.8, 1)]), staff=[9, 9, 10])
    found = choose(study, "staff", False, at_most={"wait": 4})
    assert (found.best, found.runs_needed) == ("S1", {})
    assert "It ties with S0" in found.reason


def test_results_from_a_third_of_the_replications_come_with_a_warning():
    study = study_of(cost=[NOISE[:4], NOISE + 9], wait=[NOISE[:4], NOISE])
    for name in ("cost", "wait"):
        lean = study["S0"]
        lean = replace(lean, measures={**lean.measures, name: replace(lean[name], left_out=8)})
        work = analysis.Analysis(Study((lean, study["S1"])))
        for found in (work.choose("cost", False, at_most={"wait": 5}), work.answer(name)):
            assert not found.reliable
            assert "no value in 8 of its 12 replications" in found.reason


def test_scenarios_that_are_known_to_be_close_get_a_tolerance_and_no_more_runs():
    table = np.random.default_rng(0).normal(size=(2, 640))
    study = study_of(cost=table - table.mean(axis=1, keepdims=True) + [[0], [0.01]])
    found = choose(study, "cost", False)
    assert (found.best, found.runs_needed) == (None, {})
    assert "too close to separate" in found.reason
    assert found.shortfall == pytest.approx(1.96 * (2 / 640) ** 0.5 - 0.01, rel=0.1)
    assert choose(study, "cost", False, tolerance=found.shortfall).best == "S0"


def test_pooling_is_mentioned_just_when_a_pair_alone_would_not_give_the_verdict():
    rng, said = np.random.default_rng(3), []
    for _ in range(25):
        table = (
            rng.normal(size=(5, 10)) + 5 * rng.normal(size=10) + 1.3 * (np.arange(5) > 0)[:, None]
        )
        found = choose(study_of(cost=table), "cost", False, paired=True)
        if found.best == "S0":
            worst = max(stats.ttest_rel(table[0], row).pvalue for row in table[1:])
            said.append("pooled variance" in found.reason)
            assert said[-1] or worst < 0.05
    assert any(said)
    assert not all(said)


def with_failed_runs(kept):
    waits = np.random.default_rng(1).normal([[7], [4]], 0.3, size=(2, 12))
    waits[0, kept:] = np.inf
    rows = [(f"D{d}", d, k + 1, w) for d, row in enumerate(waits, 2) for k, w in enumerate(row)]
    table = pd.DataFrame(rows, columns=["scenario", "docks", "replication", "wait"])
    return analysis.read(table)


def test_replications_with_no_value_are_not_said_to_have_met_the_constraint():
    said = [choose(with_failed_runs(k), "docks", False, at_most={"wait": 12}) for k in (4, 12)]
    assert ["Every replication" in each.reason for each in said] == [False, True]


def test_a_new_total_exceeds_the_replications_made_though_most_gave_no_value():
    assert choose(with_failed_runs(1), "docks", False, at_most={"wait": 8}).runs_needed["D2"] > 12
