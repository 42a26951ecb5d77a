"""The questions in force: the user's, or else those that the files state."""

from analysis.data import key_measures
from analysis.data.factors import holds
from analysis.judging.judge import Judge
from analysis.judging.work import AT_LEAST, AT_MOST, Side


def direction(judge: Judge, measure: str) -> bool | None:
    """Whether larger is better; None until the user, the file or the example has said."""
    stated = judge.questions.larger_is_better.get(measure)
    return key_measures.larger_is_better(judge.study, measure, stated)


def objective(judge: Judge, model: str | None = None) -> str:
    """The measure to decide by, which in the files is each model's own; "" if nobody has said."""
    scenarios = [*judge.study.models.get(model or "", ()), *judge.study.scenarios]
    stated = judge.questions.objective
    for name in dict.fromkeys([stated, *(s.objective for s in scenarios if stated != "")]):
        held = name and any(holds(scenario, name) for scenario in scenarios)
        if name and held and direction(judge, name) is not None:
            return name
    return ""


def constraint_sides(judge: Judge, model: str) -> dict[Side, float]:
    """Every constraint that is stated. Its measure may have gone since."""
    if judge.questions.constraints is not None:
        return dict(judge.questions.constraints)
    sides: dict[Side, float] = {}
    for scenario in judge.study.models.get(model, ()):  # where two disagree, the first counts
        for way, stated in ((AT_LEAST, scenario.at_least), (AT_MOST, scenario.at_most)):
            for name, figure in stated.items():
                sides.setdefault((name, way), judge.questions.moved.get((name, way), figure))
    return sides


def asked(judge: Judge) -> list[str]:
    """The measures that are questions in their own right. All others are only searched."""
    study, key = judge.study, judge.work.key_measures
    if key is None:
        key = judge.results.get(("asked", study), lambda: key_measures.asked_measures(study))
    stated = [objective(judge, model) for model in study.models]
    stated += [name for model in study.models for name, _ in constraint_sides(judge, model)]
    return [name for name in dict.fromkeys([*key, *stated]) if name in study.measure_names]
