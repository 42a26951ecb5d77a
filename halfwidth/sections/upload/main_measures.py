"""One scenario's main measures with their intervals, and which are still imprecise."""

import math
from dataclasses import dataclass
from itertools import islice

import pandas as pd

from analysis import InputError, Interval, Measure, ReplicationMean, Scenario, SummaryMeasure
from analysis.data.arena_half_width import HOW_TO_REPLICATE, arena_remark, half_width_label
from analysis.data.copies import redundant_measures
from analysis.data.factors import exact_value
from analysis.data.key_measures import varies
from analysis.deciding.precision import total_for
from analysis.notes import Topic, within
from analysis.replications.planning import is_precise
from analysis.saved.settings import stored_number
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, GREY, ORANGE, PINK, Chart
from halfwidth.charts.shares import ShareRow, share_rows
from halfwidth.finding import Finding
from halfwidth.sections.replications.interval import ADVISED_REPLICATIONS
from halfwidth.sections.replications.wording import (
    bounds,
    exactly,
    far_out_caution,
    partial_caution,
)
from halfwidth.view import View
from halfwidth.whole_study import deletions

MAIN_MEASURES = 10
PRECISE, IMPRECISE, NO_INTERVAL, DOUBTFUL = "Precise", "Imprecise", "No interval", "Doubtful"
ALIKE = "Always the same"
LOOKS = {
    ALIKE: (GREY, "diamond"),
    PRECISE: (BLUE, "circle"),
    IMPRECISE: (PINK, "square"),
    DOUBTFUL: (ORANGE, "circle-open"),
}


@dataclass(frozen=True)
class Answer:
    """What the pages say of one measure in one scenario. `own` labels a half-width of ARENA's."""

    name: str
    interval: Interval
    unit: str
    doubt: str
    own: str
    textbook: float = math.nan  # the t half-width across replications
    deletion: str = ""

    @property
    def bounded(self) -> bool:
        return self.interval.half_width > 0 and not self.sameness

    @property
    def sameness(self) -> str:
        """A sentence if every replication gave the same value."""
        return self.interval.reason if isinstance(self.interval, ReplicationMean) else ""

    @property
    def in_brief(self) -> str:
        if self.sameness:
            return f"{text.with_unit(text.number(self.interval.mean), self.unit)} every time"
        mean = text.supported(self.interval.mean, self.interval.half_width)
        mean = text.number(self.interval.mean, 3) if self.doubt and not self.bounded else mean
        if self.own and self.bounded:
            return f"{text.plus_minus(self.interval, self.unit)} ({self.own})"
        limits = bounds(self.interval).removeprefix("between ").replace(" and ", " to ")
        aside = f"({limits})" if self.bounded else self.own
        return f"{text.with_unit(mean, self.unit)} {aside}".strip()


def answer(view: View, scenario: Scenario, name: str) -> Answer:
    measure = scenario[name]
    try:
        found = view.judge.estimate(scenario, name)
    except InputError as error:
        nothing = Interval(math.nan, math.nan, math.nan, math.nan, view.level)
        return Answer(name, nothing, "", str(error), "")
    interval = found.headline
    textbook = found.interval.half_width if found.replications and found.testable else math.nan
    if found.doubt and found.replications is None:  # one run that supports no interval
        interval = Interval(found.mean, math.nan, math.nan, math.nan, view.level)
    return Answer(
        name,
        interval,
        measure.unit,
        found.doubt,
        half_width_label(measure, view.level),
        textbook,
        found.deletion,
    )


def key_table(view: View) -> pd.DataFrame:
    """The key measures in every scenario, with the limits that the pages give."""
    usual = deletions(view)
    table = pd.DataFrame(
        {
            "Measure": name,
            "Scenario": scenario.name,
            "Mean": found.interval.mean,
            "Low": found.interval.low if found.bounded else math.nan,
            "High": found.interval.high if found.bounded else math.nan,
            "t half-width": found.textbook,
            "Unit": found.unit,
            "Remark": DOUBTFUL if found.doubt else found.own,
            "Deleted": "" if found.deletion in usual else found.deletion,
        }
        for name in view.key_measures
        for scenario in view.study.scenarios
        if name in scenario.measures and (found := answer(view, scenario, name))
    )
    return table.drop(
        columns=[
            name for name in ("t half-width", "Unit", "Remark", "Deleted") if not table[name].any()
        ]
    )


def _main(view: View) -> list[str]:
    """The key measures, then the first others that say something."""
    measures, key = view.scenario.measures, view.key_measures
    redundant = view.memo.get(("redundant", *key), lambda: redundant_measures(view.study, key))
    names = [name for name in key if name in measures]
    others = (n for n, m in measures.items() if n not in key and n not in redundant and varies(m))
    return [*names, *islice(others, max(0, MAIN_MEASURES - len(names)))] or [view.name]


def _standing(found: Answer, error: float) -> str:
    if found.doubt:
        return DOUBTFUL
    if not found.bounded:
        return ALIKE if found.sameness else NO_INTERVAL
    return PRECISE if is_precise(found.interval, error) else IMPRECISE


def _precision(answers: list[Answer], error: float) -> str:
    standings = [_standing(each, error) for each in answers]
    loose = [a.name for a, s in zip(answers, standings, strict=True) if s == IMPRECISE]
    precise, within = standings.count(PRECISE), f"known to within {text.percent(error)}"
    if len(answers) == 1:
        return f"It is {'not yet ' * bool(loose)}{within}." if loose or precise else ""
    if not loose:
        return f"Main measures {within}: {precise} of {len(answers)}." if precise else ""
    return f"Not yet {within}: {text.listed(loose, 4)}."


def _chart(view: View, answers: list[Answer], error: float) -> Chart:
    rows = []
    for each in answers:
        mean, low, high = each.interval.mean, each.interval.low, each.interval.high
        down, up = ((limit - mean) / (abs(mean) or math.ulp(0)) for limit in (low, high))
        down, up = (down, up) if each.bounded else (0, 0)
        key = each.name in view.key_measures
        rows.append(ShareRow(each.name, 0, down, up, _standing(each, error), each.in_brief, key))
    axis = f"{view.confidence} interval, as a share of the mean"
    chart = share_rows("Main measures", axis, rows, LOOKS)
    chart.strip("x", -error, error, f"Within {text.percent(error)}", BLUE)
    chart.row_opens = [{"measure": each.name} for each in answers]
    chart.opens_page = "replications"
    return chart


def _basis(view: View, measure: Measure) -> str:
    if isinstance(measure, SummaryMeasure):
        return ""
    count = len(measure.replications(view.judge.warmup_of(measure)).values)
    if 1 < count < ADVISED_REPLICATIONS:
        return f"Make at least {ADVISED_REPLICATIONS} replications before you quote it."
    return arena_remark(measure, view.level)


def main_measures(view: View, ask: Ask) -> Finding:
    error = min(max(stored_number(view.settings, "relative_error", 5), 0.1), 50) / 100
    answers = [answer(view, view.scenario, name) for name in _main(view)]
    first = answers[0]
    measure = view.scenario[first.name]
    runs = () if isinstance(measure, SummaryMeasure) else measure.replications().labels
    odd = (
        far_out_caution(measure.replications(view.judge.warmup_of(measure)), view.level)
        if runs and not isinstance(measure, SummaryMeasure)
        else ""
    )
    alone = len(runs) == 1 and not (first.bounded or first.doubt)
    noted = any(note.kind is Topic.ONE_REPLICATION for note in view.study.notes)
    lucky = (
        len(runs) >= ADVISED_REPLICATIONS
        and _standing(first, error) == PRECISE
        and total_for(view.judge.estimate(view.scenario, first.name), None, error)
    )
    doubted = dict.fromkeys(each.doubt for each in answers if each.doubt)
    if math.isnan(first.interval.mean):
        verdict = f"There is nothing left of {first.name} to average."
    elif exact_value(view.scenario, first.name) is not None:
        verdict = exactly(first.name, first.interval.mean)
    elif first.sameness:
        verdict = f"{first.name} does not vary. {first.sameness}"
    elif first.bounded:
        verdict = f"The mean of {first.name} is {first.in_brief}, at {view.confidence} confidence."
    else:
        verdict = f"The mean of {first.name} is {first.in_brief}, with no interval."
    return Finding(
        f"{verdict} {_precision(answers, error)}".strip(),
        remarks=[
            first.deletion,
            *(f"{a.name}: {a.deletion}" for a in answers if a.deletion not in ("", first.deletion)),
            _basis(view, measure),
            f"So few can be calm by luck: make {lucky:,} replications to be sure." if lucky else "",
            HOW_TO_REPLICATE if (alone or first.own) and not noted else "",
        ],
        doubts=[
            within(f"{text.listed([a.name for a in answers if a.doubt == doubt], 3)}: ", doubt)
            if len(answers) > 1
            else doubt
            for doubt in list(doubted)[:2]
        ],
        cautions=[partial_caution(view.scenario, first.name), odd],
        charts=[_chart(view, answers, error)] if len(answers) > 1 else [],
    )
