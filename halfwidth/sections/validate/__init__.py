"""Validate: does the model match the real system, or theory?"""

from halfwidth.finding import Section
from halfwidth.sections.validate import details, verdict
from halfwidth.view import View

SECTION = Section(
    "Against observations and theory",
    verdict.overview,
    folds=(
        Section("The tests, as an assignment writes them up", details.tests, lacks=details.lacks),
        Section("Power curve", details.power_curve, lacks=details.lacks),
        Section("The two distributions", details.distributions, lacks=details.lacks_observations),
    ),
)


def is_asked(view: View) -> bool:
    """An example's true means alone ask for nothing."""
    asked = view.judge.questions
    tolerated = view.scenario.true_means and (asked.tolerances or asked.tolerance_percent)
    return bool(asked.observed or asked.theory.figures or tolerated or view.work.real_system)
