"""Main effects and interactions."""

import numpy as np
import pandas as pd

import analysis
from analysis.comparing.entrants import warnings_on
from analysis.comparing.factor_terms import Levels
from analysis.comparing.factors import (
    leading_effects,
    tangled_effects,
    too_sparse_for_interactions,
    unexplained_share,
)
from analysis.comparing.lineup import Lineup
from analysis.replications.intervals import between
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.design import (
    is_paired,
    levels_in,
    term_cautions,
    term_table,
    with_bounds,
)
from halfwidth.sections.compare.response import response_plot
from halfwidth.sections.compare.scenarios import lineup_in, truths, with_context
from halfwidth.sections.sources import CENTENO
from halfwidth.view import View

MOST_DRAWN_EFFECTS = 20
NO_INTERACTIONS = "Too few combinations were run to estimate interactions."
UNCLEAR = "Not shown to matter"

EFFECTS = Method(
    "A main effect is the change in the mean between two levels, averaged over the other "
    "factors. An interaction is half the change that one factor makes to another's effect. "
    "A factor with over six numeric levels gets a slope and a curve, and a row for any level "
    "that is clearly off both. "
    "Effects that the design cannot tell apart are reported as one, and named. The plot shows "
    "the scenarios as they were run, and joins those that differ only in the plotted factor.",
    (
        "effect = Σ weight(i) · mean(i), with a paired or Satterthwaite t interval, "
        "stretched for skewness",
    ),
    "Interactions of three or more factors are negligible. Each interval holds on its own.",
    f"{CENTENO}, 2",
)


def lacks(view: View) -> str:
    """Among three scenarios or more, the levels can be typed here."""
    count = len(view.study.scenarios)
    return "" if count > 2 or (count == 2 and not lacks_levels(view)) else "factor levels"


def lacks_levels(view: View) -> str:
    return "" if any(s.factors for s in view.study.scenarios) else "factor levels"


def _true_effects(view: View, lineup: Lineup, levels: Levels, crossed: bool) -> dict[str, float]:
    known = {name: [truth] for name, truth in truths(view, lineup).items() if truth is not None}
    if known.keys() != levels.keys():
        return {}
    table = analysis.factor_effects(known, levels, interactions=crossed)
    return dict(zip(table["term"], table["estimate"], strict=True))


def _effects_verdict(view: View, sure: pd.DataFrame, count: int) -> str:
    if sure.empty:
        if count > 1:
            return f"None of {count} effects on {view.name} stands out, at {view.confidence}."
        return f"No factor is shown to affect {view.name} ({view.confidence} confidence)."
    first = sure.iloc[0]
    term, half = first["term"], first["half_width"]
    term += " (confounded)" if first["confounded_with"] else ""
    size = with_bounds(
        between(first["estimate"], first["low"], first["high"], view.level), view.unit
    )
    kind = "clear effect" if np.isfinite(half) else "apparent effect"
    return f"{term} has the largest {kind} on {view.name}: {size}."


def effects(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    samples, levels, paired = lineup.estimates, levels_in(lineup), is_paired(lineup)
    crossed = not too_sparse_for_interactions(levels)
    table = analysis.factor_effects(samples, levels, view.level, paired, crossed)
    ranked = table.loc[table["estimate"].abs().sort_values(ascending=False).index]
    doubts, known = warnings_on(lineup.estimates), bool(np.isfinite(table["half_width"]).all())
    if misfit := unexplained_share(samples, levels, crossed):
        doubts.append(
            f"The effects leave {text.percent(misfit, 2)} of the variation between scenarios "
            "unexplained, and not every combination was run evenly. The intervals allow for chance "
            "only, so an effect may be far off, even in sign. Go by the plot, which shows "
            "the scenarios as they were run."
        )
    sure = leading_effects(table, view.level)
    verdict = _effects_verdict(view, sure, len(table))
    if len(sure) and sure["term"].iloc[0] in tangled_effects(levels):
        verdict = (
            f"These {len(lineup)} scenarios cannot show which factor affects {view.name} most."
        )
        doubts.append(
            "Several factors changed at once, so the effects below are mixed up with each other. "
            "Run scenarios that differ in one factor at a time."
        )
    true_effects = _true_effects(view, lineup, levels, crossed)
    rows = [
        Row(
            r.term,
            r.estimate,
            r.low,
            r.high,
            UNCLEAR if known and not r.significant else "Effect",
            bool(doubts),
            true_effects.get(r.term),
        )
        for r in ranked.head(MOST_DRAWN_EFFECTS).itertuples()
    ]
    clear = (
        f"Taken one at a time, {int(table['significant'].sum())} of "
        f"{text.counted(len(table), 'effect')} are clear of 0 at {view.confidence}."
        if known
        else ""
    )
    plot = response_plot(view, ask, lineup, levels)
    finding = Finding(
        verdict,
        EFFECTS,
        remarks=[*plot.remarks, clear, "" if crossed else NO_INTERACTIONS],
        doubts=doubts,
        cautions=[*plot.cautions, *term_cautions(view, ranked)],
        charts=[
            *plot.charts,
            interval_rows("Effects", f"Change in {view.axis}", rows, UNCLEAR, zero=True),
        ],
        tables={"Effects": term_table(table), **plot.tables},
        write_up=(
            f"Main effects{' and two-factor interactions' if crossed else ''} were estimated as "
            "contrasts of the scenario means."
        ),
    )
    return with_context(view, lineup, finding)
