"""A change to one of a study's formulas. Only it, and those made from it, are worked out again."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from analysis.data.formulas.parsing import names_in, renamed
from analysis.data.study import Scenario, Study, with_formulas
from analysis.errors import InputError


def revised(
    study: Study, before: Mapping[str, str], was: str, name: str, formula: str | None
) -> tuple[Study, dict[str, str]]:
    """The study and its formulas, with `was` added, changed or renamed; or, for None, removed."""
    if name != was and name in before:
        raise InputError(f"There is a measure called {name} already. Choose another name.")
    texts = {each: renamed(text, was, name) for each, text in before.items() if name != was}
    listed = {**before, **texts, was: formula}.items()
    after = {name if each == was else each: text for each, text in listed if text is not None}
    stale, earlier = {was, name}, set[str]()
    for each, text in {**before, was: formula or ""}.items():
        if each in stale or stale & names_in(text):
            ahead = names_in(text) & ({*before, name} - earlier)
            if each == was and ahead & {*before}:
                raise InputError(
                    f"{name} can use only the measures made before it, so not {min(ahead)}."
                )
            stale |= {each, *ahead}
        earlier.add(each)
    in_use, changed = study.formulas, _without(study, stale & {*before})
    for each in (each for each in after if each in stale):
        try:
            changed = changed.derive(each, after[each])
        except InputError as error:
            if each == name:
                raise
            if each in in_use:
                why = "" if formula is None else f" {error}"
                raise InputError(f"{each} is made from {was}. Change that first.{why}") from error
            changed = with_formulas(changed, {each: after[each]})
    return (_in_order(changed, after) if was in before else changed), after


def _without(study: Study, names: Collection[str]) -> Study:
    def rest(scenario: Scenario) -> Scenario:
        made = {n: text for n, text in scenario.formulas.items() if n not in names}
        gone = scenario.formulas.keys() - made.keys()
        measures = {n: m for n, m in scenario.measures.items() if n not in gone}
        return replace(scenario, measures=measures, formulas=made)

    notes = tuple(note for note in study.notes if note.subject not in names)
    return (
        replace(study, scenarios=tuple(map(rest, study.scenarios)), notes=notes) if names else study
    )


def _in_order(study: Study, formulas: Mapping[str, str]) -> Study:
    """As it would be if it were opened afresh, since the first measures are the ones on show."""
    place = {name: at for at, name in enumerate(formulas)}

    def ordered(scenario: Scenario) -> Scenario:
        made = {name: text for name, text in formulas.items() if name in scenario.formulas}
        read = {n: m for n, m in scenario.measures.items() if n not in made}
        return replace(scenario, measures=read | {n: scenario[n] for n in made}, formulas=made)

    notes = tuple(sorted(study.notes, key=lambda note: place.get(note.subject, -1)))
    return replace(study, scenarios=tuple(map(ordered, study.scenarios)), notes=notes)
