"""Tables that lie the other way, or are spread out."""

import numpy as np
import pandas as pd

from tests.analysis.readers.mapper.made.making import Made, kind, noise, waits
from tests.analysis.readers.samples import csv, workbook


def _kpis(rng, count=10):
    return {
        name: noise(rng, mean, count) for name, mean in (("ulos", 900), ("aika", 40), ("aste", 0.7))
    }


@kind
def measures_down_with_their_statistics(rng):
    kpis = _kpis(rng)
    header = ",".join(["Suure", *(f"Ajo {i}" for i in range(1, 11)), "KA", "Hajonta"])
    return Made(
        csv(header, [(n, *v, v.mean(), v.std()) for n, v in kpis.items()]), "aika", kpis["aika"]
    )


@kind
def measures_down_without_a_header(rng):
    kpis = _kpis(rng)
    text = "".join(",".join(map(str, (n, *v, v.mean()))) + "\n" for n, v in kpis.items())
    return Made(text, "aika", kpis["aika"])


@kind
def replication_as_the_corner_cell(rng):
    kpis = _kpis(rng, 5)
    return Made(
        csv("Replication,1,2,3,4,5", [(n, *v) for n, v in kpis.items()]), "aika", kpis["aika"]
    )


@kind
def scenarios_and_measures_down(rng):
    cells = {(s, n): v for s in ("vanha", "uusi") for n, v in _kpis(rng, 4).items()}
    content = csv("malli,suure,Rep1,Rep2,Rep3,Rep4", [(*c, *v) for c, v in cells.items()])
    return Made(content, "aika", cells["uusi", "aika"], 2)


@kind
def measures_down_and_two_designs_across(rng):
    kpis = _kpis(rng, 2)
    return Made(
        csv("Suure,Vanha,Uusi", [(n, *v) for n, v in kpis.items()]), "aika: Uusi", kpis["aika"][1:]
    )


@kind
def a_named_design_in_each_row(rng):
    rows = [(name, *noise(rng, 5, 1), *noise(rng, 900, 1)) for name in ("fifo", "spt", "edd")]
    return Made(csv("sääntö,odotus,ulos", rows), "odotus", rows[1][1:2], 3, asks="What is a row")


@kind
def bare_columns_of_replications(rng):
    runs = [noise(rng, 5, 40) for _ in range(5)]
    content = csv("V1,V2,V3,V4,V5", zip(*runs, strict=True))
    return Made(content, "Value", np.mean(runs, axis=1), asks="Is each a replication")


@kind
def a_sheet_for_each_scenario(rng):
    runs = {"Now": noise(rng, 9, 6), "Later": noise(rng, 7, 8)}
    sheets = {name: [["Rep", "Wait"], *enumerate(v.tolist(), 1)] for name, v in runs.items()}
    return Made(workbook(**sheets, Notes=[["Cost", 5]]), "Wait", runs["Later"], 2)


@kind
def a_sheet_for_each_replication(rng):
    runs = [waits(rng, 30) for _ in range(3)]
    sheets = {
        f"Run {n}": [["Customer", "Wait"], *enumerate(v.tolist(), 1)] for n, v in enumerate(runs, 1)
    }
    return Made(workbook(**sheets), "Wait", np.mean(runs, axis=1))


@kind
def sheets_of_different_results(rng):
    first, second = (list(enumerate(noise(rng, 9, 6).tolist(), 1)) for _ in range(2))
    content = workbook(A=[["Rep", "Wait"], *first], B=[["Rep", "Cost"], *second])
    return Made(content, "Wait", [v for _, v in first], asks="Which has the results")


@kind
def tables_side_by_side(rng):
    left, right = noise(rng, 9, 8), noise(rng, 7, 8)
    rows = [(r + 1, left[r], "", r + 1, right[r]) for r in range(8)]
    return Made(csv("Rep,Wait,,Rep,Wait", rows), "Wait", right, 2, asks="side by side")


# Replications with no run column


@kind
def hundreds_of_bare_results(rng):
    values = noise(rng, 120, 400)
    return Made(csv("voitto", zip(values)), "voitto", values, asks="400 rows")


@kind
def hundreds_of_averages(rng):
    values = noise(rng, 12, 400)
    return Made(
        csv("mean_wait,served", zip(values, rng.poisson(90, 400), strict=True)), "wait", values
    )


@kind
def hundreds_of_seeds(rng):
    values = noise(rng, 120, 300)
    return Made(
        csv("Semente,Custo", zip(rng.permutation(10**6)[:300], values, strict=True)),
        "Custo",
        values,
    )


@kind
def seeds_under_an_unknown_name(rng):
    values = noise(rng, 120, 40)
    rows = zip(rng.integers(2**31, size=40), values, strict=True)
    return Made(csv("siemen,voitto", rows), "voitto", values, unread=["siemen"])


@kind
def objects_and_their_statistics_down_the_side(rng):
    titles = [
        ("Queue 1", "Wait"),
        ("", "Longest"),
        ("Queue 2", "Wait"),
        ("", "Longest"),
        ("Desk", "Busy"),
    ]
    rows = [(*title, *noise(rng, 3 * i, 5)) for i, title in enumerate(titles, 1)]
    content = csv("Object,Result,Run 1,Run 2,Run 3,Run 4,Run 5", rows)
    return Made(content, "Queue 2: Longest", rows[3][2:])


@kind
def methods_and_measures_down_the_side(rng):
    rows = [
        (how, what, *noise(rng, 9, 4)) for how in ("ahne", "tabu") for what in ("kulut", "kesto")
    ]
    return Made(csv("tapa,metric,Run 1,Run 2,Run 3,Run 4", rows), "kulut", rows[2][2:], 2)


@kind
def a_parameter_down_the_side(rng):
    rows = [(servers, *noise(rng, 9 / servers, 4)) for servers in range(1, 6)]
    return Made(csv("kassat,rep1,rep2,rep3,rep4", rows), "Value", rows[2][1:], 5, "kassat")


@kind
def wandering_runs_side_by_side(rng):
    runs = (40 + rng.normal(size=(200, 6)).cumsum(axis=0)).round(3)
    header = ",".join(["time", *(f"ajo {i}" for i in range(1, 7))])
    rows = [(time, *row) for time, row in enumerate(runs)]
    return Made(csv(header, rows), "Value", runs.mean(axis=0), asks="Is each a replication")


@kind
def a_long_table_with_the_value_first(rng):
    cells = {(s, m): noise(rng, 5, 6) for s in (5, 15) for m in ("odotus", "kesto")}
    rows = [(v, m, r, s) for (s, m), own in cells.items() for r, v in enumerate(own)]
    return Made(csv("value,mittari,rep,scenario", rows), "kesto", cells[15, "kesto"], 2)


@kind
def averages_below_each_block_in_another_language(rng):
    blocks = {name: noise(rng, 5, 8) for name in "AB"}
    rows = []
    for name, own in blocks.items():
        rows += [*((name, r, v) for r, v in enumerate(own, 1)), (name, "Keskiarvo", own.mean())]
    return Made(csv("scenario,ajo,odotus", rows), "odotus", blocks["B"], 2)


@kind
def a_footer_below_named_runs(rng):
    values = noise(rng, 5, 10)
    rows = [*((f"Ajo {r}", v) for r, v in enumerate(values, 1)), ("Keskiarvo", 5), ("Hajonta", 1)]
    return Made(csv("ajo,odotus", rows), "odotus", values)


@kind
def a_rounded_average_with_no_label(rng):
    runs = noise(rng, 5, (10, 2))
    return Made(csv("odotus,kesto", [*runs, runs.mean(axis=0).round(3)]), "kesto", runs[:, 1])


def _titled_blocks(rng, *titles):
    blocks = {title: noise(rng, 5, 8) for title in titles}
    parts = (f"{title}\n{csv('rep,wait', enumerate(own, 1))}\n" for title, own in blocks.items())
    return "".join(parts), blocks[titles[-1]]


@kind
def a_table_below_each_scenarios_title(rng):
    content, values = _titled_blocks(rng, "Scenario 1: two tellers", "Scenario 2: three tellers")
    return Made(content, "wait", values, 2)


@kind
def a_table_below_each_of_some_titles(rng):
    content, values = _titled_blocks(rng, "Aamu", "Ilta", "Yö")
    return Made(content, "wait", values, 3, "one below another")


@kind
def scenarios_named_above_their_columns(rng):
    runs = noise(rng, 5, (8, 4))
    rows = [(number, *row) for number, row in enumerate(runs, 1)]
    return Made(",Current,,Proposed,\n" + csv("rep,wait,use,wait,use", rows), "use", runs[:, 3], 2)


@kind
def pandas_statistics_under_their_measures(rng):
    runs = pd.DataFrame(
        {"policy": list("aabb"), "wait": noise(rng, 5, 4), "cost": noise(rng, 9, 4)}
    )
    content = runs.groupby("policy").agg(["mean", "max"]).to_csv()
    return Made(content, "cost mean", [runs.cost[2:].mean()], 2)


@kind
def names_and_values_of_which_one_is_blank(rng):
    rows = [("served", 9500), ("wait", 0.87), ("p95", ""), ("busy", 0.4), ("stay", 5.9)]
    return Made("".join(f"{name},{value}\n" for name, value in rows), "wait", [0.87])
