"""Studies saved by earlier releases name recent Simio's statistics "Sink1...AverageSink1"."""

from typing import Any

from analysis.data.study import Study


def mended(settings: dict[str, Any], before: Study, after: Study) -> dict[str, Any]:
    """The settings of a study whose file has been read again, under the names it now has."""
    old, new = ({name for s in study.scenarios for name in s.measures} for study in (before, after))
    garbled = {name + name.partition(".")[0]: name for name in new - old}
    renames = {name: garbled[name] for name in garbled.keys() & (old - new)}

    def follow(value: Any) -> Any:
        if isinstance(value, str):  # a setting's name holds its measure between bars
            return "|".join(renames.get(part, part) for part in value.split("|"))
        if isinstance(value, dict):
            return {follow(name): follow(own) for name, own in value.items()}
        return list(map(follow, value)) if isinstance(value, list) else value

    return dict(follow(settings))
