"""The results inside a Simio project: a .spfx, a zipped .simproj folder, or one file from them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from analysis.data.study import Scenario
from analysis.errors import InputError
from analysis.notes import as_note
from analysis.readers import limits, names
from analysis.readers.assembly.replications import Measures
from analysis.readers.doubts import Doubt
from analysis.readers.formats.notes import interactive_run
from analysis.readers.formats.simio import project_xml, response_results, stats
from analysis.readers.formats.simio.blocks import with_blocks_checked
from analysis.readers.formats.simio.experiment import described, warmup_note
from analysis.readers.source import Reading, Source, study_of
from analysis.readers.wording import listed, lost, quoted

_RESULTS = re.compile(
    r"(?P<folder>.*/)?(?:Interactive_Results\.stats"
    r"|(?P<experiment>[^/]+) (?:Results\.stats|(?P<responses>ResponseResults\.xml)))",
    re.IGNORECASE,
)
_TABLE = re.compile(r".*\.(csv|txt|xls[xmb]?|out|dat|spfx)", re.IGNORECASE)
_OPAQUE = b"\xb2\x6f\x5f\x2f"
_EXPORT = "In Simio's results, use Export Details, and upload that file."

_HOURS = "Times are in hours, as Simio stores them, whatever unit it displays."
_NO_CONTROLS = (
    "The controls, objective and limits of {} cannot be read from this file. Type the levels, or "
    "paste them from Simio's grid, on the Scenarios tab."
)

Content = Callable[[], bytes]
Found = TypeVar("Found")


@dataclass
class _Run:
    """An experiment, or with no name a model's interactive run."""

    folder: str
    experiment: str
    statistics: Content | None = None
    responses: Content | None = None
    scenarios: list[Scenario] = field(default_factory=list)

    @property
    def model(self) -> str:
        return self.folder.rstrip("/").rpartition("/")[2]

    def titles(self, scenario: str, file: str) -> tuple[str, ...]:
        """What one of its scenarios could be called, from the shortest name to the fullest."""
        path, model = self.folder.rstrip("/"), self.model
        if not self.experiment:
            return file, model, model, path
        within = f"{self.experiment}: {scenario}"
        return scenario, within, f"{model}, {within}", f"{path}, {within}"


def recognises(source: Source) -> bool:
    if not source.archive:
        return response_results.is_plain(source.content) or _is_statistics(source)
    paths = _paths(source)
    if any(map(_RESULTS.fullmatch, paths)):
        return True
    is_project = any(map(_is_description, paths))
    # Tables in a .spfx are its inputs; in any other zip they may be exports.
    return is_project and (_is_spfx(source) or not any(map(_TABLE.fullmatch, paths)))


def read(source: Source) -> Reading:
    notes: list[str] = []
    failures: list[str] = []
    runs = _listed_runs(source) if source.archive else [_lone_run(source)]
    found = _filled([run for run in runs if run.experiment], notes, failures)
    if not found:
        found = _filled([run for run in runs if not run.experiment], notes, failures)
        notes[:0] = interactive_run(source)
    elif not all(run.experiment for run in runs):
        notes.append("Read the experiments, and left out the interactive run.")
    if not found:
        raise InputError(
            failures[0]
            if failures
            else "This Simio project holds no results. Run the model or an experiment, save the "
            "project, and upload it again."
        )
    others = [] if _is_spfx(source) else list(filter(_TABLE.fullmatch, _paths(source)))
    if others:
        advice = f"To add {listed(others, 3)}, upload them apart."
        notes.append(lost(f"Read only the Simio results. {advice}"))
    stated = [*_tell_models_apart(found), *_describe(found, source)]
    scenarios = with_blocks_checked(_named(found, source.stem), source.mapping, stated)
    if any(m.unit == stats.HOURS for s in scenarios for m in s.measures.values()):
        stated.append(_HOURS)
    study = study_of(scenarios, [*failures, *stated, *notes])
    return Reading(study, "Simio project" if source.archive else "Simio project results")


def _is_spfx(source: Source) -> bool:
    return source.name.casefold().endswith(".spfx")


def _is_description(path: str) -> bool:
    return path.rpartition("/")[2] == "Project.xml" or path.endswith(".simproj")


def _is_statistics(source: Source) -> bool:
    """Having no signature, it is known by fitting the layout, or if damaged by its name."""
    if b"\0" not in source.content[:4]:
        return False
    try:
        return source.name.casefold().endswith(".stats") or bool(stats.parse(source.content).texts)
    except InputError:
        return False


def _paths(source: Source) -> list[str]:
    members = limits.zip_files(source.archive) if source.archive else []
    return [member.filename.replace("\\", "/") for member in members]


def _listed_runs(source: Source) -> list[_Run]:
    assert source.archive
    runs: dict[tuple[str, str], _Run] = {}
    for path, member in zip(_paths(source), limits.zip_files(source.archive), strict=True):
        if match := _RESULTS.fullmatch(path):
            limits.check_file_size(member.file_size)
            key = names.clean(match["folder"] or ""), names.clean(match["experiment"] or "")
            run, content = (
                runs.setdefault(key, _Run(*key)),
                partial(limits.unpack, source.archive, member),
            )
            if match["responses"]:
                run.responses = content
            else:
                run.statistics = content
    return [runs[key] for key in sorted(runs, key=lambda key: names.natural_order("".join(key)))]


def _lone_run(source: Source) -> _Run:
    if response_results.is_plain(source.content):
        return _Run("", source.stem, responses=lambda: source.content)
    try:
        experiment = "" if stats.parse(source.content).is_interactive else source.stem
    except InputError as error:
        raise InputError(f"{error} Upload the whole .spfx project.") from error
    return _Run("", experiment, statistics=lambda: source.content)


def _filled(runs: Sequence[_Run], notes: list[str], failures: list[str]) -> list[_Run]:
    """The runs that have results, with their scenarios read."""
    never_run = []
    for run in runs:
        faults: list[str] = []
        statistics = _part(run.statistics, partial(_statistics, notes), faults)
        is_empty = bool(run.statistics and not statistics and not faults)
        # Closed responses of an experiment that was never run hide nothing.
        parse = partial(_responses, statistics, notes)
        responses = _part(run.responses, parse, [] if is_empty else faults)
        for name in sorted({*responses, *statistics}, key=names.natural_order):
            own = responses.get(name, {})
            rest = statistics[name].measures if name in statistics else {}
            if own or rest:
                measures = {**own, **rest, **own} if own else rest  # the responses lead, and win
                run.scenarios.append(Scenario(name, measures, responses=tuple(own)))
        owner = f"Experiment {quoted(run.experiment)}" if run.experiment else "The interactive run"
        failures += [lost(f"{owner}: {' '.join(faults)} {_EXPORT}")] if faults else []
        never_run += [run.experiment] if run.experiment and not (run.scenarios or faults) else []
    if never_run:
        notes.append(lost(f"Left out the experiment {listed(never_run)}, with no results."))
    return [run for run in runs if run.scenarios]


def _part(
    content: Content | None, parse: Callable[[bytes], dict[str, Found]], faults: list[str]
) -> dict[str, Found]:
    """One unreadable member does not lose the others."""
    try:
        return parse(content()) if content else {}
    except limits.LimitError:
        raise
    except InputError as error:
        faults.append(str(error))
        return {}


def _responses(
    statistics: Mapping[str, stats.Stored], notes: list[str], content: bytes
) -> Measures:
    if content and not response_results.is_plain(content):
        raise InputError("Its responses are stored in a closed form, so they need an export.")
    return response_results.measures(content, statistics, notes) if content else {}


def _statistics(notes: list[str], content: bytes) -> dict[str, stats.Stored]:
    if content.startswith(_OPAQUE):
        raise InputError("Its statistics are stored in a closed form, so they need an export.")
    return stats.parse(content).by_scenario(notes) if content else {}


def _tell_models_apart(runs: Sequence[_Run]) -> list[str]:
    """Marks the scenarios with their models, if there are several. Returns the note."""
    models = {run.folder: run.model or "Model" for run in runs}
    if len(models) < 2:
        return []
    models = dict(zip(models, names.distinct(models.values()), strict=True))
    for run in runs:
        run.scenarios = [replace(s, model=models[run.folder]) for s in run.scenarios]
    return [
        f"It holds {len(models):,} models: {listed(models.values(), 3)}. They are different "
        "systems, so each scenario is compared with those of its own model."
    ]


def _describe(runs: Sequence[_Run], source: Source) -> list[str]:
    """Adds what the project states about each experiment. Returns the notes."""
    members = limits.zip_files(source.archive) if source.archive else []
    # A zip may hold several projects, each with its results somewhere below its description.
    projects = {
        names.clean(path.removesuffix(".simproj").removesuffix("Project.xml")): member
        for path, member in zip(_paths(source), members, strict=True)
        if _is_description(path)
    }
    parsed: dict[str, project_xml.Experiments] = {}
    notes: list[str] = []
    warmups, undescribed = [], []
    for run in (run for run in runs if run.experiment):
        home = max(filter(run.folder.startswith, projects), key=len, default=None)
        if source.archive and home is not None and home not in parsed:
            parsed[home] = project_xml.experiments(source.archive, projects[home])
        if experiment := parsed.get(home or "", {}).get((run.model, run.experiment)):
            own: list[str] = []
            run.scenarios = described(run.scenarios, experiment, source.mapping, own)
            owner = f"In {quoted(run.experiment)}: " if len(runs) > 1 else ""
            notes += [n if isinstance(n, Doubt) else as_note(n).prefixed(owner) for n in own]
            warmups += [owner + note for note in warmup_note(experiment.warmup)]
        else:
            undescribed.append(run.experiment)
    if undescribed and sum(len(run.scenarios) for run in runs) > 1:
        notes.append(lost(_NO_CONTROLS.format(listed(dict.fromkeys(undescribed), 3))))
    return [*notes, *warmups]


def _named(runs: Sequence[_Run], stem: str) -> list[Scenario]:
    """The shortest kind of name that tells every scenario apart."""
    choices = [run.titles(scenario.name, stem) for run in runs for scenario in run.scenarios]
    kinds = list(zip(*choices, strict=True))
    titles = next((kind for kind in kinds if len(set(kind)) == len(kind)), kinds[0])
    scenarios = (scenario for run in runs for scenario in run.scenarios)
    distinct = names.distinct(title or stem for title in titles)
    return [replace(s, name=title) for s, title in zip(scenarios, distinct, strict=True)]
