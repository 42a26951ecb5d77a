"""The figures of the sources' worked examples. The catalogue credits each."""

import numpy as np

from analysis.data.measures import ReplicationMeasure
from analysis.data.study import Scenario


def _measure(figures: str, unit: str = "") -> ReplicationMeasure:
    values = np.array(figures.split(), dtype=float)
    return ReplicationMeasure(tuple(str(n + 1) for n in range(len(values))), values, unit)


def _two_systems(names: tuple[str, str], unit: str, *figures: str) -> list[Scenario]:
    return [
        Scenario(name, {"Time in system": _measure(column, unit)})
        for name, column in zip(names, figures, strict=True)
    ]


def bank_delay() -> list[Scenario]:
    delays = _measure("3.9 2.5 3.3 12.4 21.7 10.3 19.8 4.5 18.0 5.6", "minutes")
    return [Scenario("Four clerks", {"Wait in queue": delays})]


def queue_size() -> list[Scenario]:
    average = _measure("11.491 10.84 11.772 8.5289 8.5519 7.3065 8.1125 10.53 8.5477")
    maximum = _measure("75 58 52 64 48 44 50 65 45")
    return [Scenario("M/M/1", {"Average queue": average, "Maximum queue": maximum})]


def licence_office() -> list[Scenario]:
    times = _measure(
        "257.43 264.96 254.22 265.84 252.75 269.16 250.09 248.54 254.31 257.1", "minutes"
    )
    return [Scenario("Seven officers", {"Time in system": times})]


def one_or_two_servers() -> list[Scenario]:
    return _two_systems(
        ("One server", "Two servers"),
        "",
        "3.4139 3.8983 2.2599 1.9491 3.4604 2.7795 3.2541 3.5396 4.0727 2.4621",
        "1.0787 1.0988 1.0943 1.0578 1.0963 1.1004 1.104 1.0966 1.146 1.0771",
    )


def independent_streams() -> list[Scenario]:
    return _two_systems(
        ("System 1", "System 2"),
        "minutes",
        "0.363423 0.518737 1.034803 0.90969 1.252684 0.738222 0.461408 0.304291 "
        "0.904791 0.604965 0.52243 0.411624 0.69901 0.679079 0.448416 0.287927 "
        "0.804498 0.471667 0.45914 0.945095",
        "0.692273 2.178243 0.849123 0.907258 0.99397 2.683232 0.488159 0.60786 "
        "0.558119 0.614002 0.613914 0.425744 0.524365 0.821119 0.384865 0.774105 "
        "0.975328 0.453733 0.461216 0.547367",
    )


def common_streams() -> list[Scenario]:
    return _two_systems(
        ("System 1", "System 2"),
        "minutes",
        "0.380808 0.721415 0.554756 0.774329 0.919975 0.783589 0.54828 1.343069 "
        "0.871269 0.219752 0.393203 0.652378 0.493963 1.738406 1.406666 1.03636 "
        "0.428433 0.633362 0.470945 0.308855",
        "0.486074 0.923136 0.566897 1.00141 1.115714 1.032445 0.683704 1.831995 "
        "0.833466 0.260614 0.476031 0.683072 0.622886 2.214465 1.78513 1.337378 "
        "0.494442 0.774698 0.597696 0.375718",
    )
