"""Sweeps."""

import numpy as np

from tests.analysis.readers.mapper.made.making import Made, kind, noise, shuffled, sweep
from tests.analysis.readers.samples import csv


@kind
def nested_loops_with_no_run_column(rng):
    cells = sweep(rng, (2, 3, 4), (300, 500), (0.25, 0.2), count=10)
    rows = [(*c, v, rng.poisson(70)) for c, own in cells.items() for v in own]
    header = "kassat,kesto,tahti,odotus,asiakkaat"
    return Made(csv(header, rows), "odotus", cells[3, 500, 0.2], 12)


@kind
def mesa_batch_run(rng):
    cells = sweep(rng, (10, 20), (0.1, 0.5, 0.9))
    rows = [(i, 100, 50, *c, own[i]) for i in range(6) for c, own in cells.items()]
    content = csv(
        "RunId,iteration,Step,width,agents,rate,Gini", [(n, *r) for n, r in enumerate(rows)]
    )
    return Made(content, "Gini", cells[20, 0.5], 6, unread=["iteration", "Step", "width"])


@kind
def mesa_batch_run_from_several_processes(rng):
    cells = sweep(rng, (10, 20), (0.1, 0.5, 0.9))
    rows = [(i, 100, *c, own[i]) for i in range(6) for c, own in cells.items()]
    rows = shuffled(rng, [(n, *row) for n, row in enumerate(rows)])
    return Made(csv("RunId,iteration,Step,agents,rate,Gini", rows), "Gini", cells[20, 0.5], 6)


@kind
def mesa_batch_run_at_every_step(rng):
    runs = [(i, n, noise(rng, n, 30)) for i in range(4) for n in (10, 20, 50)]
    rows = [(r, i, t, n, v) for r, (i, n, own) in enumerate(runs) for t, v in enumerate(own)]
    means = [own.mean() for _, n, own in runs if n == 20]
    return Made(csv("RunId,iteration,Step,N,Gini", rows), "Gini", means, 3)


@kind
def mesa_batch_run_with_agents(rng):
    runs = [(i, n, rng.poisson(n / 10, n)) for i in range(4) for n in (20, 40)]
    rows = [(r, i, 50, n, a, v) for r, (i, n, own) in enumerate(runs) for a, v in enumerate(own)]
    means = [own.mean() for _, n, own in runs if n == 40]
    return Made(csv("RunId,iteration,Step,size,AgentID,Wealth", rows), "Wealth", means, 2)


@kind
def many_logs_with_the_same_run_numbers(rng):
    cells = {c: [noise(rng, 7 + 3 * c, 12) for _ in range(3)] for c in range(1, 82)}
    rows = [(c, r, t, v) for c in cells for r in range(3) for t, v in enumerate(cells[c][r])]
    return Made(csv("koe,run,day,kustannus", rows), "kust", np.mean(cells[40], axis=1), 81)


@kind
def many_scenarios_numbered_within_each_run(rng):
    cells = {c: noise(rng, rng.uniform(7, 240), 5) for c in range(1, 82)}
    rows = [(r, c, cells[c][r]) for r in range(5) for c in cells]
    return Made(csv("run,koe,kustannus", rows), "kust", cells[40], 81, asks='"koe" has a row')


@kind
def parameter_added_as_the_last_column(rng):
    cells = sweep(rng, (0.5, 0.7, 0.9), count=8)
    rows = [(r, v, *c) for c, own in cells.items() for r, v in enumerate(own)]
    return Made(csv("rep,odotus,kuorma", rows), "odotus", cells[0.7,], 3)


@kind
def unequal_numbers_of_replications(rng):
    cells = {2: noise(rng, 9, 30), 3: noise(rng, 5, 10), 5: noise(rng, 2, 5)}
    rows = [(c, r, v) for c, own in cells.items() for r, v in enumerate(own)]
    return Made(csv("kassat,rep,odotus", rows), "odotus", cells[3], 3)


@kind
def one_factor_at_a_time(rng):
    cells = {c: noise(rng, sum(c), 8) for c in [(2, 10), (3, 10), (4, 10), (2, 20), (2, 30)]}
    rows = [(*c, v) for c, own in cells.items() for v in own]
    return Made(csv("kassat,tila,odotus", rows), "odotus", cells[2, 20], 5)


@kind
def sweep_that_was_stopped(rng):
    cells = sweep(rng, (2, 4), (0.1, 0.5), count=10)
    rows = [(*c, v) for c, own in cells.items() for v in own][:-4]
    content = csv("run,kassat,tahti,odotus", [(n, *row) for n, row in enumerate(rows)])
    return Made(content, "odotus", cells[4, 0.5][:6], 4)


@kind
def replications_numbered_in_an_unknown_language(rng):
    cells = {name: noise(rng, mean, 12) for name, mean in (("vanha", 9), ("uusi", 7))}
    rows = [(name, r, v) for name, own in cells.items() for r, v in enumerate(own, 1)]
    return Made(csv("malli,ajo,odotus", rows), "odotus", cells["uusi"], 2, unread=["ajo"])


@kind
def replications_outermost_in_an_unknown_language(rng):
    cells = sweep(rng, (2, 5, 8), count=10)
    rows = [(r + 1, *c, own[r]) for r in range(10) for c, own in cells.items()]
    return Made(csv("ajo,kassat,odotus", rows), "odotus", cells[5,], 3, unread=["ajo"])


@kind
def servers_counted_from_one(rng):
    cells = {n: noise(rng, 20 / n, 10) for n in (1, 2, 3, 4)}
    rows = [(n, v) for n, own in cells.items() for v in own]
    return Made(csv("kassat,odotus", rows), "odotus", cells[2], 4)


@kind
def the_same_seeds_in_each_scenario(rng):
    cells = sweep(rng, (2, 5), count=4)
    rows = [
        (s, *c, v) for c, own in cells.items() for s, v in zip((42, 7, 123, 999), own, strict=True)
    ]
    return Made(csv("base_seed,kassat,odotus", rows), "odotus", cells[5,], 2)


@kind
def a_grid_with_one_run_each(rng):
    cells = sweep(rng, (2, 4, 8), (0.1, 0.3, 0.5), count=1)
    return Made(
        csv("kassat,tahti,odotus", [(*c, *v) for c, v in cells.items()]), "odotus", cells[4, 0.3], 9
    )


@kind
def one_run_for_each_level(rng):
    values = noise(rng, 3, 5)
    rows = zip((25, 50, 100, 150, 200), values, strict=True)
    return Made(csv("prosessit,kesto", rows), "kesto", values[2:3], 5, asks="steps from 25 to 200")


@kind
def handpicked_settings(rng):
    values = noise(rng, 7, 5)
    rows = zip((7, 6, 3.5, 7, 3), (8, 5, 4.5, 3, 8), values, strict=True)
    return Made(csv("t1,t2,kesto", rows), "kesto", values, asks="looks chosen")


@kind
def policies_drawn_at_random(rng):
    names = rng.permutation(["fifo"] * 19 + ["spt"] * 23)
    values = noise(rng, 1, 42) * np.where(names == "spt", 3, 9)
    rows = zip(range(42), names, values, strict=True)
    return Made(csv("run,sääntö,odotus", rows), "odotus", values, asks='2 values of "sääntö"')


@kind
def run_lengths_under_the_name_of_time(rng):
    cells = {t: noise(rng, 80, 10) for t in (10_000, 50_000, 100_000)}
    rows = [(t, r, v) for t, own in cells.items() for r, v in enumerate(own)]
    return Made(
        csv("time,replication,w", rows), "w", np.mean(list(cells.values()), axis=0), asks="only 3"
    )


@kind
def long_table_of_name_and_value(rng):
    cells = {
        (s, m): noise(rng, s * len(m) ** 3, 5) for s in (1, 3) for m in ("viive", "palveltuja")
    }
    rows = [(s, r, m, own[r]) for r in range(5) for (s, m), own in cells.items()]
    return Made(csv("kassat,rep,suure,valor", rows), "viive", cells[3, "viive"], 2)


@kind
def experiments_appended(rng):
    blocks = [noise(rng, mean, 15) for mean in (4, 4.2)]
    rows = [row for block in blocks for row in enumerate(block, 1)]
    return Made(csv("Run,Wait", rows), "Wait", blocks[1], 2, asks="1 to 15 occur twice")


@kind
def logs_appended(rng):
    runs = [[noise(rng, mean, 20) for _ in range(3)] for mean in (4, 9)]
    rows = [(r, 10 * t, v) for own in runs for r in range(3) for t, v in enumerate(own[r])]
    return Made(csv("run,time,wait", rows), "wait", np.mean(runs[1], axis=1), 2, asks="occur twice")


@kind
def experiments_appended_and_numbered_through(rng):
    values = np.concatenate([noise(rng, mean, 20) for mean in (3, 7, 14)])
    return Made(csv("run,wait", enumerate(values)), "wait", values, asks="drifts or jumps")


@kind
def a_latin_hypercube(rng):
    rate, share, size = ((rng.permutation(40) + rng.random(40)) / 40 for _ in range(3))
    columns = (1 + rate, 0.2 + share / 4, 50 + 20 * size, noise(rng, 9, 40) * (1 + rate))
    rows = zip(range(40), *columns, strict=True)
    return Made(csv("run,tahti,osuus,koko,odotus", rows), "odotus", columns[-1], asks="drawn")


@kind
def drawn_settings_that_are_each_run_several_times(rng):
    points = [(*rng.uniform(1, 2, 2), noise(rng, 9, 4)) for _ in range(12)]
    rows = [(i, r, a, b, v) for i, (a, b, own) in enumerate(points) for r, v in enumerate(own)]
    content = csv("sample,rep,tahti,osuus,odotus", rows)
    return Made(content, "odotus", points[5][2], 12, unread=["tahti", "osuus"])


@kind
def a_parameter_behind_the_results_in_no_order(rng):
    rows = [(v, k) for k, count in ((2, 7), (3, 14), (4, 10)) for v in noise(rng, 99 / k**3, count)]
    values = [value for value, _ in rows]
    return Made(csv("odotus,kassat", shuffled(rng, rows)), "odotus", values, asks="kassat")


@kind
def a_parameter_that_is_named_like_a_customer(rng):
    cells = sweep(rng, range(5, 80, 5))
    rows = [(r, *cell, v) for cell, own in cells.items() for r, v in enumerate(own)]
    return Made(csv("rep,batch,odotus", rows), "odotus", cells[20,], 15)


@kind
def one_run_for_each_n(rng):
    rows = [(n, n, 10 * n + 10, value) for n, value in enumerate(noise(rng, 4, 10))]
    return Made(csv("RunId,iteration,n,Gini", rows), "Gini", rows[3][-1:], 10, "steps from")


@kind
def three_settings_with_a_row_each(rng):
    rows = [(n, *noise(rng, n**2, 1)) for n in (10, 20, 50)]
    return Made(csv("solmut,viive", rows), "viive", rows[1][-1:], 3, "steps from")


@kind
def a_probability_in_fifty_steps(rng):
    rows = list(zip(np.linspace(0.01, 0.99, 50), noise(rng, 4, 50), strict=True))
    return Made(csv("p,odotus", rows), "odotus", rows[7][-1:], 50)


@kind
def a_loop_of_runs_as_short_as_that_of_the_parameter(rng):
    cells = sweep(rng, (1, 2, 3), (0.1, 0.2), count=3)
    rows = [(r, *cell, v) for cell, own in cells.items() for r, v in enumerate(own)]
    return Made(csv("ajo,kassat,tahti,odotus", rows), "odotus", cells[2, 0.2], 6, unread=["ajo"])


@kind
def loops_of_runs_customers_and_stations(rng):
    runs = rng.exponential([1, 3, 9], (5, 60, 3)).round(4)
    rows = [(r + 1, i + 1, s + 1, v) for (r, i, s), v in np.ndenumerate(runs)]
    return Made(csv("ajo,asiakas,asema,odotus", rows), "odotus", runs[..., 2].mean(1), 3, "ajo")


@kind
def two_systems_one_below_the_other(rng):
    values = [*noise(rng, 4, 7), *noise(rng, 30, 7)]
    rows = zip(range(14), values, noise(rng, 1, 14), noise(rng, 70, 14), strict=True)
    return Made(csv("run,wait,use,served", rows), "wait", values, asks="jumps")


@kind
def three_systems_by_turns(rng):
    values = noise(rng, 1, 30) * np.tile([2, 3, 30], 10)
    return Made(csv("run,wait", enumerate(values)), "wait", values, asks="jumps")


@kind
def results_of_the_run_in_each_agents_row(rng):
    runs = [
        (n, *noise(rng, 1, 1), 3 + i % 2 * (i < 4), noise(rng, 3, n))
        for i in range(5)
        for n in (8, 16)
    ]
    rows = [(r, *run, a, v) for r, (*run, own) in enumerate(runs) for a, v in enumerate(own)]
    means = [own.mean() for n, *_, own in runs if n == 8]
    return Made(csv("RunId,size,Gini,Broke,AgentID,Wealth", rows), "Wealth", means, 2)


@kind
def a_parameter_that_follows_from_another(rng):
    cells = sweep(rng, range(5), count=8)
    rows = [(r, s, 0.25 + s / 4, v) for (s,), own in cells.items() for r, v in enumerate(own)]
    return Made(csv("rep,slot,rate,wait", rows), "wait", cells[3,], 5)


@kind
def a_sweep_with_rows_and_columns_in_any_order(rng):
    cells = sweep(rng, (2, 3, 4), (0.5, 1.5), count=7)
    rows = [(a, r, v, b) for (a, b), own in cells.items() for r, v in enumerate(own)]
    content = csv("kassat,toisto,odotus,tahti", shuffled(rng, rows))
    return Made(content, "odotus", cells[3, 1.5], 6, unread=["toisto", "tahti"])


@kind
def a_long_inner_loop_that_a_result_follows(rng):
    loads = np.round(np.append(np.arange(0.5, 1.55, 0.1), np.arange(2, 10, 0.4)), 1)
    rows = [
        (x, k, x / (x + k) + rng.normal(0, 1e-3), *noise(rng, k, 1))
        for k in (10, 25)
        for x in loads
    ]
    return Made(csv("kuorma,puskuri,hukka,jono", rows), "jono", rows[-1][-1:], 2 * len(loads))


@kind
def a_setting_that_counts_from_one_and_says_so(rng):
    values = noise(rng, 5, 8)
    return Made(csv("servers,cost", enumerate(values, 1)), "cost", values[3:4], 8)


@kind
def a_setting_in_rounded_even_steps(rng):
    rows = [(round(x, 4), *noise(rng, x, 1)) for x in np.linspace(1.5, 3.5, 20)]
    return Made(csv("temperature,energy", rows), "energy", rows[4][1:], 20)


@kind
def numbered_runs_that_each_name_their_scenario(rng):
    rows = [(i, name, *noise(rng, 9, 1)) for i, name in enumerate(("now", "one more", "two more"))]
    return Made(csv("runID,scenarioLabel,wait", rows), "wait", rows[1][2:], 3)


@kind
def a_result_that_repeats_with_common_run_numbers(rng):
    came, waits = rng.integers(5, size=30) / 8, {name: noise(rng, 5, 30) for name in "ABC"}
    rows = [(came[k], own[k], name, k) for name, own in waits.items() for k in range(30)]
    return Made(csv("busy,wait,scenario,replication", rows), "wait", waits["B"], 3)


@kind
def runs_in_an_unknown_language_before_their_parameter(rng):
    runs = {(k, n): noise(rng, n, 30) for n in (10, 20) for k in range(1, 7)}
    rows = [(t, v, *cell) for cell, own in runs.items() for t, v in enumerate(own)]
    means = [runs[k, 20].mean() for k in range(1, 7)]
    return Made(csv("Step,odotus,ajo,koko", rows), "odotus", means, 2)
