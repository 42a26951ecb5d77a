import numpy as np
import pytest

import analysis


@pytest.mark.parametrize("paired", [True, False])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stated", [True, False])
def test_a_beaten_scenario_does_not_set_the_plan(paired, sign, stated):
    noise = np.random.default_rng(3).normal(size=(3, 10))

    def plan(spread):
        samples = {"A": noise[0], "B": noise[1], "C": spread * noise[2] - sign * 500}
        direction = sign > 0 if stated else None
        return analysis.replications_to_select(samples, 0.25, 0.95, paired, direction)

    assert plan(1) == plan(40)
    assert plan(40)["A"] > plan(40)["C"] == 10


@pytest.mark.parametrize("paired", [True, False])
def test_planning_among_the_contenders_keeps_the_guarantee(paired):
    rng, right = np.random.default_rng(4), 0
    means, spreads = np.array([[1, 0, 0, -9]]).T, np.array([[2, 1, 2, 4]]).T
    for _ in range(300):
        runs = dict(zip("ABCD", means + spreads * rng.normal(size=(4, 2000)), strict=True))
        pilot = {name: values[:10] for name, values in runs.items()}
        totals = analysis.replications_to_select(pilot, 1, 0.95, paired, larger_is_better=True)
        kept = [name for name in runs if totals[name] > 10] or list(runs)
        right += max(kept, key=lambda name: runs[name][: totals[name]].mean()) == "A"
    assert right >= 0.95 * 300
