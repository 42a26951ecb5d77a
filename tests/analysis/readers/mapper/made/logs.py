"""Logs."""

import numpy as np
import pandas as pd

from tests.analysis.readers.mapper.made.making import (
    Made,
    changes,
    kind,
    noise,
    queue,
    time_average,
    waits,
)
from tests.analysis.readers.samples import csv


@kind
def stations_within_each_run(rng):
    cells = {(r, s): noise(rng, 3 * s, 30) for r in range(3) for s in (1, 2, 3)}
    rows = [(r, i, s, cells[r, s][i]) for r in range(3) for i in range(30) for s in (1, 2, 3)]
    return Made(csv("run,job,asema,wait", rows), "3: wait", [cells[r, 3].mean() for r in range(3)])


@kind
def classes_of_customer_far_apart(rng):
    kinds = rng.choice(["kiire", "muu"], 300)
    values = noise(rng, 1, 300) * np.where(kinds == "kiire", 2, 30)
    rows = zip(range(300), kinds, values, strict=True)
    return Made(
        csv("patient,luokka,wait", rows), "wait", [values.mean()], asks='values of "luokka"'
    )


@kind
def runs_and_clock_in_an_unknown_language(rng):
    runs = [changes(rng, 100) for _ in range(6)]
    rows = [(r, *row) for r, run in enumerate(runs, 1) for row in zip(*run, strict=True)]
    return Made(csv("ajo,hetki,jono", rows), "jono", [time_average(*run) for run in runs])


@kind
def waits_beside_a_state(rng):
    times, counts = changes(rng)
    seen = [rng.exponential() if rise > 0 else "" for rise in np.diff(counts, prepend=0)]
    content = csv("time,jono,wait", zip(times, counts, seen, strict=True))
    return Made(content, "jono", [time_average(times, counts)])


@kind
def states_and_tallies_in_a_long_table(rng):
    times, counts = changes(rng)
    rows = [(t, "in system", n) for t, n in zip(times, counts, strict=True)]
    rows += [(t + 0.00001, "wait", rng.exponential()) for t in times[1:-1:2]]
    return Made(csv("time,metric,value", sorted(rows)), "in system", [time_average(times, counts)])


@kind
def step_beside_a_clock(rng):
    times, counts = changes(rng)
    events = np.where(np.diff(counts, prepend=0) > 0, "tulo", "lähtö")
    content = csv("Step,Clock,Event,Jono", zip(range(9999), times, events, counts, strict=False))
    return Made(content, "Jono", [time_average(times, counts)], unread=["Step"])


@kind
def events_that_name_their_customer(rng):
    came, _, left = queue(rng, 80)
    events = [(t, i, e) for e, own in (("in", came), ("out", left)) for i, t in enumerate(own)]
    times, customers, kinds = zip(*sorted(events), strict=True)
    counts = np.cumsum(np.where(np.array(kinds) == "in", 1, -1))
    rows = zip(range(160), times, customers, kinds, counts, 1 * (counts > 0), strict=True)
    content = csv("No,time,customer,event,jono,varattu", rows)
    return Made(content, "jono", [time_average(np.array(times), counts)], unread=["customer"])


@kind
def stock_that_moves_by_lots(rng):
    times = np.append(0, rng.exponential(1, 200).cumsum().round(3))
    stock = 60 - np.cumsum(rng.integers(1, 5, 201)) % 60
    times += np.cumsum(np.append(0, stock[:-1] / 20)).round(3)
    content = csv("time,varasto", zip(times, stock, strict=True))
    return Made(content, "varasto", [time_average(times, stock)], asks="hold until the next row")


@kind
def machines_logged_in_turn(rng):
    logs = {name: changes(rng, 100) for name in ("sorvi", "pora")}
    rows = [(t, name, n) for name, log in logs.items() for t, n in zip(*log, strict=True)]
    content = csv("time,kone,queue", sorted(rows, key=lambda row: row[0]))
    return Made(content, "pora", [time_average(*logs["pora"])])


@kind
def rare_failures(rng):
    rows = [(1, 0, 0), (1, 30, 1), (1, 50, 0), (2, 0, 0), (3, 0, 0), (3, 185, 1), (3, 200, 0)]
    return Made(csv("rep,time,down", rows), "down", [0.1, 0, 0.075], asks="equally long")


@kind
def runs_that_stop_when_the_work_is_done(rng):
    runs = [tuple(own[:-1] for own in changes(rng, end)) for end in (100, 200, 300)]
    rows = [(r, *row) for r, run in enumerate(runs, 1) for row in zip(*run, strict=True)]
    return Made(csv("rep,time,queue", rows), "queue", [time_average(*run) for run in runs])


@kind
def state_that_is_missing_for_a_while(rng):
    rows = [(0, 4), (5, "NaN"), (50, 1), (65, 1)]
    return Made(csv("time,level", rows), "level", [1.75], asks="no value in some rows")


@kind
def arrival_start_and_end(rng):
    came, start, left = queue(rng)
    content = csv(
        "id,ArrivalTime,StartTime,EndTime", zip(range(200), came, start, left, strict=True)
    )
    return Made(content, "Time in system", [np.mean(left - came)])


@kind
def arrival_start_and_end_in_an_unknown_language(rng):
    came, start, left = queue(rng)
    content = csv("asiakas,tulo,alku,loppu", zip(range(200), came, start, left, strict=True))
    return Made(content, "Wait", [np.mean(start - came)], unread=["tulo", "alku", "loppu"])


@kind
def arrival_start_and_end_as_dates(rng):
    times = [(own * 600).round() for own in queue(rng, 40)]
    dates = (pd.Timestamp("2026-03-01") + pd.to_timedelta(own, "s") for own in times)
    content = csv("arrived,started,finished", zip(*dates, strict=True))
    return Made(content, "Wait", [np.mean(times[1] - times[0]) / 3600])


@kind
def time_given_only_now_and_then(rng):
    values = waits(rng)
    rows = [(i if i % 10 == 0 else "", v) for i, v in enumerate(values)]
    return Made(csv("time,wait", rows), "wait", [values.mean()])


@kind
def arena_markers_between_replications(rng):
    runs = [noise(rng, 9, 20) for _ in range(3)]
    times = rng.exponential(2, 20).cumsum().round(3)
    blocks = ([*zip(times, v, strict=True), (-r, -(r == 3))] for r, v in enumerate(runs, 1))
    return Made(
        csv("Time,Observation", [row for b in blocks for row in b]), "Obs", np.mean(runs, axis=1)
    )


@kind
def a_tank_under_an_unfamiliar_name(rng):
    levels = (1000 - np.append(0, rng.uniform(5, 60, 150).cumsum()) % 800).round(2)
    times = np.append(0, rng.exponential(np.where(levels[:-1] < 400, 5, 1)).cumsum()).round(3)
    content = csv("time,diesel", zip(times, levels, strict=True))
    return Made(content, "diesel", [time_average(times, levels)], asks="hold until")


@kind
def a_clock_in_the_last_column(rng):
    times, counts = changes(rng)
    content = csv("nro,jono,kello", zip(range(len(times)), counts, times, strict=True))
    return Made(content, "jono", [time_average(times, counts)], unread=["kello"])


@kind
def a_clock_with_a_longer_name(rng):
    values = noise(rng, 3, 200)
    return Made(csv("SimulationSecond,ReceiveRate", enumerate(values)), "Rate", [values.mean()])


@kind
def data_sets_one_below_another(rng):
    sets = {"queue": noise(rng, 4, 50), "use": noise(rng, 1, 50)}
    rows = [("root", name, i, v) for name, own in sets.items() for i, v in enumerate(own)]
    return Made(csv("agent,name,index,y", rows), "y", [sets["use"].mean()], 2)


@kind
def waits_that_grow_in_an_overloaded_queue(rng):
    came, start, left = queue(rng, 150, service=1.4)
    rows = zip(range(150), came, (start - came).round(4), (left - came).round(4), strict=True)
    return Made(csv("customer,arrival,odotus,viipyma", rows), "odotus", [np.mean(start - came)])


@kind
def totals_so_far(rng):
    runs = rng.poisson(1, (4, 40)).cumsum(axis=1)
    rows = [(r, t, v) for (r, t), v in np.ndenumerate(runs)]
    return Made(csv("run,step,out", rows), "out", runs.mean(axis=1), asks="running total")


@kind
def a_few_customers_with_only_their_arrival(rng):
    came, values = queue(rng, 13)[0][[1, 0, *range(2, 13)]], noise(rng, 9, 13)
    return Made(csv("arrival,wait", zip(came, values, strict=True)), "wait", [values.mean()])
