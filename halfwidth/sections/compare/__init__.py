"""Compare: which scenario is textbook, and by how much."""

from halfwidth.finding import Section
from halfwidth.sections.compare import (
    all_pairs,
    boxes,
    changes,
    factors,
    metamodel,
    textbook,
    two_scenarios,
    verdict,
)
from halfwidth.sections.compare.entrants import lacks_tests

SECTIONS = (
    Section(
        "Verdict",
        verdict.overview,
        folds=(
            Section("Two scenarios in detail", two_scenarios.two_scenarios, lacks=lacks_tests),
            Section(
                "Textbook selection: screening, Hsu, Rinott",
                textbook.selection,
                on_request=("hsu", "indifference"),
                lacks=lacks_tests,
            ),
            Section("Box plots", boxes.boxes, lacks=boxes.lacks),
        ),
    ),
    changes.SECTION,
    Section("All pairs", all_pairs.all_pairs, lacks=all_pairs.lacks),
    Section(
        "Factors",
        factors.effects,
        lacks=factors.lacks,
        folds=(Section("Metamodel", metamodel.metamodel, lacks=factors.lacks_levels),),
    ),
)
