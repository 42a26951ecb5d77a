"""Effects, interactions and a metamodel."""

import numpy as np
import pandas as pd

import analysis
from analysis import Estimate, InputError, Metamodel
from analysis.comparing.entrants import warnings_on
from analysis.comparing.factor_terms import Level, Levels
from analysis.comparing.factors import (
    leading_effects,
    too_sparse_for_interactions,
    unexplained_share,
)
from analysis.comparing.lineup import Lineup
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, Chart
from halfwidth.charts.intervals import Row, interval_rows
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.entrants import why_untested
from halfwidth.sections.compare.response import response_plot
from halfwidth.sections.compare.scenarios import lineup_in, truths, with_context
from halfwidth.sections.sources import CENTENO
from halfwidth.view import View

MOST_DRAWN_EFFECTS = 20
MOST_WRITTEN_TERMS = 10
NO_INTERACTIONS = "Too few combinations were run to estimate interactions."
UNCLEAR = "Not shown to matter"
COLUMNS = {
    "term": "Term",
    "estimate": "Estimate",
    "low": "Low",
    "high": "High",
    "t": "t",
    "df": "Degrees of freedom",
    "p_value": "p-value",
    "confounded_with": "Confounded with",
}

EFFECTS = Method(
    "A main effect is the change in the mean between two levels, averaged over the other "
    "factors. An interaction is half the change that one factor makes to another's effect. "
    "A factor with over six numeric levels gets a slope and a curve, and a row for any level "
    "that is clearly off both. "
    "Effects that the design cannot tell apart are reported as one, and named. The plot averages "
    "over the factors that it does not show, through the same fit.",
    ("effect = Σ weight(i) · mean(i), with a paired or Satterthwaite t interval",),
    "Interactions of three or more factors are negligible. Each interval holds on its own.",
    f"{CENTENO}, 2",
)
METAMODEL = Method(
    "A least-squares formula for the response in terms of the factors, in their own units. "
    "Its intervals allow for simulation noise, but not for a formula of the wrong shape.",
    ("response = b₀ + Σ b(i) · x(i) [+ Σ b(i, j) · x(i) · x(j) + Σ b(i, i) · x(i)²]",),
    "The formula has the right terms: check the residual plot.",
    f"{CENTENO}, 2",
)


def lacks(view: View) -> str:
    """Among three scenarios or more, the levels can be typed here."""
    count = len(view.study.scenarios)
    return "" if count > 2 or (count == 2 and not lacks_levels(view)) else "factor levels"


def lacks_levels(view: View) -> str:
    return "" if any(s.factors for s in view.study.scenarios) else "factor levels"


def _design(lineup: Lineup) -> tuple[dict[str, Estimate], dict[str, dict[str, Level]]]:
    levels = {s.name: dict(s.factors) for s in lineup.scenarios}
    if not any(levels.values()):
        raise InputError(
            "The scenarios have no factor levels yet. Add a factor and type its levels, or "
            "upload a Process Analyzer file, Simio's design grid or a table with a column for each."
        )
    return {name: lineup.estimates[name] for name in levels}, levels


def _cautions(view: View, table: pd.DataFrame) -> list[str]:
    mixed = table[table["confounded_with"] != ""]
    cautions = [why_untested(view)] if table["low"].isna().any() else []
    if len(mixed):
        first = mixed.iloc[0]
        other, *more = first["confounded_with"].split("; ")
        cautions.append(
            f"Not every combination was run, so the design confounds {first['term']} with {other}"
            + (". The table lists the other cases." if more or len(mixed) > 1 else ".")
        )
    return cautions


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
    term, change, half, mixed = sure.iloc[0][["term", "estimate", "half_width", "confounded_with"]]
    term += " (confounded)" if mixed else ""
    size = text.supported(change, half) + (f" ± {text.supported(half, half)}" if half > 0 else "")
    kind = "clear effect" if np.isfinite(half) else "apparent effect"
    return f"{term} has the largest {kind} on {view.name}: {text.with_unit(size, view.unit)}."


def effects(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    samples, levels = _design(lineup)
    paired = lineup.all_paired and len(lineup.tested) == len(lineup)
    crossed = not too_sparse_for_interactions(levels)
    table = analysis.factor_effects(samples, levels, view.level, paired, crossed)
    ranked = table.loc[table["estimate"].abs().sort_values(ascending=False).index]
    doubts, known = warnings_on(lineup.estimates), bool(np.isfinite(table["half_width"]).all())
    if misfit := unexplained_share(samples, levels, crossed):
        doubts.append(
            f"The effects leave {text.percent(misfit, 2)} of the variation between scenarios "
            "unexplained, and not every combination was run evenly. The intervals allow for chance "
            "only, so an effect may be far off, even in sign."
        )
    sure = leading_effects(table, view.level)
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
    finding = Finding(
        _effects_verdict(view, sure, len(table)),
        EFFECTS,
        remarks=[clear, "" if crossed else NO_INTERACTIONS],
        doubts=doubts,
        cautions=_cautions(view, ranked),
        charts=[
            response_plot(view, ask, lineup, levels, paired, crossed, ranked["term"]),
            interval_rows("Effects", f"Change in {view.axis}", rows, UNCLEAR, zero=True),
        ],
        tables={"Effects": table[list(COLUMNS)].rename(columns=COLUMNS)},
        write_up=(
            f"Main effects{' and two-factor interactions' * crossed} were estimated as contrasts "
            "of the scenario means."
        ),
    )
    return with_context(view, lineup, finding)


def _equation(response: str, model: Metamodel) -> str:
    first, *rest = model.coefficients.itertuples()
    terms = "".join(
        f" {'−' if r.estimate < 0 else '+'} {text.number(abs(r.estimate), model.digits)} · {r.term}"
        for r in rest
    )
    return f"{response} ≈ {text.number(first.estimate, model.digits)}{terms}"


def metamodel(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    samples, levels = _design(lineup)
    model = analysis.metamodel(
        samples,
        levels,
        view.level,
        lineup.all_paired and len(lineup.tested) == len(lineup),
        interactions=ask.toggle("interactions", "Interactions", False),
        squares=ask.toggle("squares", "Squares", False, "For factors with three or more levels."),
        logarithm=(logarithm := ask.toggle("logarithm", "Fit the logarithm", False)),
    )
    response = f"ln({view.name})" if logarithm else view.name
    chart = Chart("Residual plot", f"Fitted {text.shortened(response)}", "Residual")
    residuals = model.residuals
    chart.points(
        residuals["fitted"].to_numpy(),
        residuals["residual"].to_numpy(),
        "",
        BLUE,
        list(residuals["scenario"]),
        size=6,
        opacity=0.7,
    )
    chart.rule("y", 0, "")
    table = model.coefficients[list(COLUMNS)].rename(columns=COLUMNS)
    table.insert(1, "In the equation", [text.number(b, model.digits) for b in table["Estimate"]])
    saturated = "The model has a term for every scenario, so it meets each mean whatever the truth."
    finding = Finding(
        f"The metamodel explains {model.r_squared:.0%} of the variation"
        + (
            f": {_equation(response, model)}."
            if len(table) <= MOST_WRITTEN_TERMS
            else f", with {len(table)} terms."
        ),
        METAMODEL,
        remarks=[
            "A term such as (a → b) is 1 at level b, and otherwise 0."
            if any("→" in term for term in table["Term"])
            else "",
            "A curve in the residuals calls for more terms; a funnel, for the logarithm. "
            "Do not use it outside the levels that were run.",
        ],
        cautions=[*_cautions(view, model.coefficients), saturated if model.saturated else ""],
        charts=[chart],
        tables={"Coefficients": table},
    )
    return with_context(view, lineup, finding)
