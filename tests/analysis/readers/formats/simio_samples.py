"""Builders of the results inside a Simio project."""

import struct

from tests.analysis.readers import samples

OPAQUE = b"\xb2\x6f\x5f\x2f" + bytes(range(200))
WAIT = "Sink1.[DestroyedEntities].FlowTime.TimeInSystem.Average"


def _text(text):
    raw, length, prefix = text.encode(), len(text.encode()), b""
    while length > 0x7F:
        prefix, length = prefix + bytes([length & 0x7F | 0x80]), length >> 7
    return prefix + bytes([length]) + raw


def record(scenario, replication, value, name=WAIT, shown=1):
    owner, data_source, category, item, statistic = name.split(".")
    texts = ("Sink", owner, data_source, category, statistic, item)
    return scenario, replication, texts, int(item.startswith("Time")), shown, value


def stats(records, version=194):
    """With no version, an interactive run's."""
    texts = list(dict.fromkeys(t for scenario, _, own, *_ in records for t in (*own, scenario)))
    packed = [
        struct.pack("<9iBd", texts.index(scenario), number, *map(texts.index, own), *rest)
        for scenario, number, own, *rest in records
    ]
    return b"".join(
        [
            struct.pack("<i", version) if version else b"",
            struct.pack("<i", len(texts)),
            *map(_text, texts),
            struct.pack("<i", len(records)),
            *packed,
        ]
    )


def responses(groups, numbered=True):
    """From {(scenario, response): [(replication, value), ...]}."""
    body = "".join(
        f'<Observations Scenario="{scenario}" Response="{response}">'
        + "".join(
            f'<Observation Value="{value}" ' + (f'RepNum="{number}" />' if numbered else "/>")
            for number, value in observations
        )
        + "</Observations>"
        for (scenario, response), observations in groups.items()
    )
    return (
        '\ufeff<?xml version="1.0" encoding="utf-8"?>\r\n<ResponseResults Model="Model" '
        f'xmlns="http://www.simio.com/projects/v1">{body}</ResponseResults>'
    ).encode()


def level(name, text, units=""):
    return (
        f'<Property Name="{name}"' + (f' Units="{units}">' if units else ">") + f"{text}</Property>"
    )


def experiment(scenarios, controls=(), stated="", name="Experiment1"):
    """`scenarios` has each one's properties, and `stated` is the responses, both as XML."""
    rows = "".join(
        f'<Scenario Name="{title}"><Properties>\n  <Property Name="Rule"><Value>None</Value>'
        f"</Property>{properties}</Properties></Scenario>"
        for title, properties in scenarios.items()
    )
    listed = "".join(f'<Control Name="{control}" />' for control in controls)
    return (
        f'<Experiment Name="{name}"><Warmup Units="Days">2</Warmup><Scenarios>{rows}</Scenarios>'
        f"<Controls>{listed}</Controls><Responses>{stated}</Responses></Experiment>"
    )


def description(defaults=None, **models):
    """An open Project.xml, from each model's experiments."""
    properties = "".join(
        f'<RealProperty Name="{name}" DefaultValue="{value}" />'
        for name, value in (defaults or {}).items()
    )
    own = "".join(
        f'<Model Definition="{name}"><Experiments>{body}</Experiments></Model>'
        for name, body in models.items()
    )
    definitions = "".join(
        f'<FixedDefinition Name="{name}"><Objects><Property Name="Tills">99</Property></Objects>'
        f"<PropertyDefinitions>{properties}</PropertyDefinitions></FixedDefinition>"
        for name in models
    )
    return (
        '\ufeff<?xml version="1.0" encoding="utf-8"?><Project xmlns="http://www.simio.com/projects/v1">'
        f"<Models>{own}</Models><CommonItems><Definitions>{definitions}</Definitions></CommonItems>"
        "</Project>"
    ).encode()


def spfx(results, **others):
    members = {f"Results/{path}": content for path, content in results.items()}
    return samples.zipped({"Project.xml": OPAQUE, **members, **others})


EXPERIMENT = stats(
    [
        record("Two", 2, 1.0),
        record("One", 10, 9.0),
        record("One", 2, 4.0),
        record("One", 2, 0.0, "Sink1.[Object].Costs.TotalCost.Total", shown=0),
        record("Two", 1, 3.0),
        record("One", 1, 2.0),
    ]
)
COSTS = {("One", "Cost"): [(2, 20), (10, 60), (1, 10)], ("Two", "Cost"): [(2, 1.5), (1, 2.5)]}
INTERACTIVE = stats([record("[Interactive Run]", 0, 7.0)], version=None)
RESULTS = {
    "Model/Experiment1 Results.stats": EXPERIMENT,
    "Model/Experiment1 ResponseResults.xml": responses(COSTS),
}
DESCRIPTION = description(
    {"Tills": 1},
    Model=experiment(
        {"One": level("Shift", "Early"), "Two": level("Tills", 2) + level("Shift", "Late")},
        ["Tills", "Shift"],
        '<Response Name="Cost" Primary="True" Objective="Minimize" UnitType="Time" Units="Minutes">'
        '<UpperBound Units="Minutes">90</UpperBound></Response>',
    ),
)
RECENT = stats(
    [
        record("[Interactive Run]", 0, value, f"{WAIT[:-7]}\x01{name}\x1e\x1a\x1eSink1")
        for name, value in (("Average", 7.0), ("Maximum", 9.0))
    ],
    version=None,
)
GRID = (
    "Scenario\t\t\tReplications\t\tControls\t\tResponses\n"
    "\tName\tStatus\tRequired\tCompleted\tTills\tShift\tCost\n"
    "Checked\tTwo\tCompleted\t10\t8 of 10\t2,5\tLate\t1,125\n"
    "Checked\tOne\tCompleted\t10\t10 of 10\t1\tEarly\t30\n"
)


def every_format():
    return {
        "simio project": spfx(RESULTS),
        "simio open project": spfx(RESULTS, **{"Project.xml": DESCRIPTION}),
        "simio unnumbered responses": spfx(
            RESULTS | {"Model/Experiment1 ResponseResults.xml": responses(COSTS, numbered=False)}
        ),
        "simio repeated replication": stats([record("One", n, n / 4) for n in (1, 2, 1, 3)]),
        "simio recent statistics": RECENT,
        "simio pasted grid": GRID.encode(),
        "simio statistics": EXPERIMENT,
        "simio interactive statistics": INTERACTIVE,
        "simio responses": responses(COSTS),
    }
