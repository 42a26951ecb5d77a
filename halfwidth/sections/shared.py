"""Pieces that the analyses of more than one page use."""

import pandas as pd

import analysis
from analysis import InputError, Normality
from analysis.numeric import Floats
from halfwidth.charts.chart import GREY, Chart
from halfwidth.view import View


def several_replications(view: View) -> Floats:
    values = view.replications.values
    if len(values) < 2:
        raise InputError(
            f"This needs at least two replications, and {view.name} has one. Raise the number of "
            "replications in the simulator and export again. For one long run, use Batch Means."
        )
    return values


def looks_normal(values: Floats) -> bool:
    """True too where there are too few values, or too alike, to tell."""
    try:
        return analysis.normality_tests(values).normal
    except InputError:
        return True


def normality_chart(test: Normality, axis: str) -> Chart:
    chart = Chart("Probability plot", "Normal score", axis)
    chart.line(test.scores[[0, -1]], test.fitted[[0, -1]], "If normal", GREY, dash="dash")
    chart.points(test.scores, test.ordered, "Observed")
    return chart


def normality_table(test: Normality) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Test": list(test.p_values),
            "Statistic": list(test.statistics.values()),
            "p-value": list(test.p_values.values()),
        }
    )
