"""A formula for the measure, whether it fits, and what it predicts."""

from analysis import Metamodel
from analysis.comparing.factor_terms import Level, in_order, linked_factors, varying_factors
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import BLUE, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.compare.design import (
    ask_metamodel,
    levels_in,
    point_name,
    term_cautions,
    term_table,
    with_bounds,
)
from halfwidth.sections.compare.scenarios import lineup_in, with_context
from halfwidth.sections.sources import CENTENO
from halfwidth.view import View

MOST_WRITTEN_TERMS = 10
SATURATED = (
    "The metamodel has a term for every scenario, so it meets each mean whatever the truth, and "
    "its fit cannot be tested."
)
METAMODEL = Method(
    "A least-squares formula for the measure in terms of the factors, in their own units. "
    "The replications show how far a mean strays by chance. If the means lie further than that "
    "from the formula, it lacks fit. With the logarithm, predictions use the same terms fitted to "
    "the logarithm of each mean, since e to the power of the equation is a geometric mean.",
    ("measure = b₀ + Σ b(i) · x(i) [+ Σ b(i, j) · x(i) · x(j) + Σ b(i, i) · x(i)²]",),
    "The formula has the right terms. With few replications the test can miss a curve, so a "
    "prediction's interval also holds the one that squares would give.",
    f"{CENTENO}, 2",
)


def _equation(response: str, model: Metamodel) -> str:
    first, *rest = model.coefficients.itertuples()
    terms = "".join(
        f" {'−' if r.estimate < 0 else '+'} {text.number(abs(r.estimate), model.digits)} · {r.term}"
        for r in rest
    )
    return f"{response} ≈ {text.number(first.estimate, model.digits)}{terms}"


def _residual_plot(response: str, model: Metamodel) -> Chart:
    chart = Chart("Residual plot", f"Fitted {text.shortened(response)}", "Residual")
    x, y = (model.residuals[name].to_numpy() for name in ("fitted", "residual"))
    chart.points(x, y, "", BLUE, list(model.residuals["scenario"]), size=6, opacity=0.7)
    chart.rule("y", 0, "")
    return chart


def _ask_level(ask: Ask, factor: str, column: list[Level]) -> Level:
    """It starts on the first scenario, since any other mix of levels might be out of reach."""
    name, label = f"predict_at|{factor}", text.shortened(factor, 40)
    if isinstance(column[0], str):
        return ask.choice(name, label, list(map(str, in_order(column))), column[0])
    return ask.number(name, label, column[0])


def _predict(
    view: View, ask: Ask, model: Metamodel, factors: dict[str, list[Level]], finding: Finding
) -> None:
    """The prediction becomes the answer, and the equation a remark."""
    linked = linked_factors(factors)
    point = {factor: _ask_level(ask, factor, factors[factor]) for factor in linked}
    prediction = model.predict(point)
    following = [
        f"{text.listed(names)} {'move' if names[1:] else 'moves'} in step with {lead}."
        for lead, names in linked.items()
        if names
    ]
    finding.remarks.insert(0, finding.verdict)
    finding.verdict = (
        f"At {point_name(point)}, the metamodel predicts a mean {view.name} of "
        f"{with_bounds(prediction, view.unit)}."
    )
    finding.doubts.clear()  # the prediction's reason includes the metamodel's
    finding.add(following, [prediction.reason])


def metamodel(view: View, ask: Ask) -> Finding:
    lineup = lineup_in(view, ask)
    factors = varying_factors(levels_in(lineup))
    model, logarithm = ask_metamodel(view, ask, lineup)
    response = f"ln({view.name})" if logarithm else view.name
    table = term_table(model.coefficients)
    table.insert(1, "In the equation", [text.number(b, model.digits) for b in table["Estimate"]])
    passed = model.reliable and len(table) < len(lineup.tested) == len(lineup)
    finding = Finding(
        f"The metamodel explains {model.r_squared:.0%} of the variation"
        + (
            f": {_equation(response, model)}."
            if len(table) <= MOST_WRITTEN_TERMS
            else f", with {len(table)} terms."
        ),
        METAMODEL,
        remarks=[
            "There is no significant lack of fit." if passed else "",
            "A term such as (a → b) is 1 at level b, and otherwise 0."
            if any("→" in term for term in table["Term"])
            else "",
        ],
        doubts=[model.reason],
        cautions=[*term_cautions(view, model.coefficients), SATURATED if model.saturated else ""],
        charts=[_residual_plot(response, model)],
        tables={"Coefficients": table},
    )
    if ask.toggle("predict", "Predict at other levels", False):
        _predict(view, ask, model, factors, finding)
    return with_context(view, lineup, finding)
