"""Do the replications look normal?"""

import pandas as pd

import analysis
from analysis import InputError, Normality
from analysis.replications.normality import LARGEST_SHAPIRO
from halfwidth import text
from halfwidth.ask import Ask
from halfwidth.charts.chart import GREY, Chart
from halfwidth.finding import Finding, Method
from halfwidth.sections.replications.values import several_replications
from halfwidth.sections.sources import CURRIE
from halfwidth.view import View

PASSING_PROVES_LITTLE = (
    "That does not make the t interval safe: a sample that has missed a long tail looks normal."
)

NORMALITY = Method(
    "Normal values lie along the line. The verdict is Shapiro-Wilk's; the other p-values "
    "come from 9,999 simulated normal samples, so they allow for the estimated mean and "
    "variance. The bootstrap resamples the replications 4,999 times, with a fixed seed.",
    ("bootstrap-t: mean − t*(upper) · S/√n  to  mean − t*(lower) · S/√n",),
    "Independent replications.",
    f"{CURRIE}, 5.1 and 6.1",
)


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


def normality(view: View, ask: Ask) -> Finding:
    values = several_replications(view)
    test = analysis.normality_tests(values)
    found = analysis.replication_mean(values, view.level)
    figures = {"Interval": text.limits(found), "t interval": text.limits(found.textbook)}
    remark = ""
    try:
        figures["Bootstrap interval"] = text.limits(analysis.bootstrap_interval(values, view.level))
    except InputError as error:
        remark = str(error)
    p = text.p_value(test.p_values["Shapiro-Wilk"])
    return Finding(
        f"Nothing speaks against normal replications (Shapiro-Wilk {p})."
        if test.normal
        else f"The replications do not look normal (Shapiro-Wilk {p}).",
        NORMALITY,
        remarks=[
            PASSING_PROVES_LITTLE if test.normal else "",
            "The interval for the mean allows for skew, whatever this test finds.",
            f"That test used {LARGEST_SHAPIRO:,} of them, chosen at random."
            if len(values) > LARGEST_SHAPIRO
            else "",
            remark,
            view.deletion,
        ],
        doubts=view.doubts,
        figures=figures,
        charts=[normality_chart(test, view.axis).truth("y", view.truth())],
        tables={"Normality tests": normality_table(test)},
        write_up=f"Normality of the replications was checked with the Shapiro-Wilk test ({p}).",
    )
