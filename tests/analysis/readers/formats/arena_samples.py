"""Builders of ARENA's Process Analyzer file, and of reports with several runs or frequencies."""

import sqlite3
import struct
from contextlib import closing

from tests.analysis.readers import samples

COUNTER, TALLY, STATE, OUTPUT = 1, 2, 3, 5


def _text(text):
    raw = text.encode("cp1252")
    return (bytes([len(raw)]) if len(raw) < 255 else struct.pack("<BH", 255, len(raw))) + raw


def _filler(size):
    """The fields of unknown meaning hold whatever was in memory."""
    return b"\xfe" * size


def _list(class_name, objects):
    first = struct.pack("<HHH", 0xFFFF, 4, len(class_name)) + class_name.encode()
    tagged = ((b"\x01\x80" if place else first) + each for place, each in enumerate(objects))
    return struct.pack("<H", len(objects)) + b"".join(tagged)


def _number(value):
    return struct.pack("<I", value)


def scenario(name, levels, results, program="Clinic.p", status=None, completed=None):
    """`results` has a list for each response: counts, outputs, or (average, half-width, n)."""
    made = max(map(len, results), default=0)
    return {
        "name": name,
        "levels": levels,
        "results": results,
        "program": program,
        "status": status or ("Run completed OK" if made else "Program File OK"),
        "completed": made if completed is None else completed,
    }


def _scenario_object(key, each):
    names = (each["program"], "C:\\Models\\" * 40, "", each["name"], "", "", "Scenario Name")
    return b"".join(
        [
            _filler(4),
            _number(key),
            _filler(14),
            _text(each["status"]),
            _filler(12),
            _number(2),
            _filler(16 + 21),
            *map(_text, names),
            _filler(5),
            _number(each["completed"]),
            _filler(28),
        ]
    )


def _control_object(key, name):
    texts = b"".join(map(_text, ("1", f"{name}(Variable in Clinic.p)", name)))
    return _filler(4) + _number(key) + _filler(34) + texts + _filler(20) + _text("?") + _filler(12)


def _response_object(key, name, kind, figure=None):
    figure = figure or ("Avg" if kind in (TALLY, STATE) else "")
    texts = b"".join(map(_text, (name, f"{figure} {name}(in Clinic.p)", "A heading")))
    head = _filler(4) + _number(key) + _filler(10) + _number(kind) + _filler(12)
    return head + texts + _number(figure == "Avg") + _filler(52)


def _level_object(owner, key, level):
    shown = _text("" if level is None else f"{level:.1f}")
    value = _filler(10) + struct.pack("<d", level or 0) + _filler(10)
    return _number(owner) + _number(key) + _filler(4) + shown + _text("1") + value


def _results_object(owner, key, kind, values, record_type):
    if kind in (TALLY, STATE):
        usual, records = 1, [struct.pack("<5dI", v - 1, v + 2, v, 0, h, n) for v, h, n in values]
    else:
        usual, layout = (2, "<i") if kind == COUNTER else (3, "<d")
        records = [struct.pack(layout, value) for value in values]
    sizes = struct.pack("<Iii", len(values), record_type or (usual if values else 0), -2)
    return _number(owner) + _number(key) + _filler(12) + sizes + b"".join(records) + _filler(10)


def pan(scenarios, controls, responses, record_type=None):
    """Keys run against the order of the lists, and the cells are stored backwards."""
    keyed = [(90 - place, each) for place, each in enumerate(scenarios)]
    levels = [
        _level_object(owner, 50 - place, level)
        for owner, each in keyed
        for place, level in enumerate(each["levels"])
    ]
    results = [
        _results_object(owner, 20 - place, responses[place][1], values, record_type)
        for owner, each in keyed
        for place, values in enumerate(each["results"])
    ]
    return b"".join(
        [
            struct.pack("<HI", 1, 77),
            _list("CScenarioAtt", [_scenario_object(*each) for each in keyed]),
            _list("CControlAtt", [_control_object(50 - i, c) for i, c in enumerate(controls)]),
            _list("CResponseAtt", [_response_object(20 - i, *r) for i, r in enumerate(responses)]),
            _list("CControlDataAtt", levels[::-1]),
            _list("CResponseDataAtt", results[::-1]),
            b"\0\0charts and grid styles",
        ]
    )


CONTROLS = ["Desks", "Num Reps"]
RESPONSES = [("Espera médica", TALLY), ("Balked", COUNTER), ("Cost", OUTPUT)]
ONE_DESK = scenario(
    "One desk", [1, 3], [[(4.0, 2e20, 9), (0.0, 2e20, 0), (8.0, 0.5, 400)], [3, 5, 7], [1.5, 2, 4]]
)
TWO_DESKS = scenario(
    "Two desks", [2.25, 3], [[(1.0, 3e20, 9), (2.0, 3e20, 9), (6.0, 3e20, 9)], [0, 1, 2], [5, 6, 7]]
)
PAN = pan([ONE_DESK, TWO_DESKS], CONTROLS, RESPONSES)


def frequencies(rows):
    """The section, from (statistic, category, percent)."""
    heads = f"{'Identifier':<43}Category         Number  AvgTime    Percent   Percent"
    lines = [
        f"{name:<43}{category:<17}12      1.5000     {p:>7.2f}     --" for name, category, p in rows
    ]
    upper = f"{'':<60}--Occurrences--    Standard  Restricted"
    return "\n".join([f"{'FREQUENCIES':^90}", "", upper, heads, "_" * 99, "", *lines, "\n"])


FINISHED = "Simulation run time: 0.12 minutes.\nSimulation run complete.\n"
ERROR = f"""
{"-" * 70}
19114:ABCDEF
A runtime error was detected at time 33.7 at the following block:

 *    4 3$              ASSIGN:Share=Done/Started:
                               NEXT(26$);

Entity: 12
Division by zero in
an expression.
Possible causes:
- Something else.
{"-" * 70}
"""
UNTIDY_REPORT = (
    f"{ERROR}SIMAN Run Controller.\n33.7 Minutes>"
    + samples.report_block(1, 1, "2.0", end="33.7")
    + frequencies([("Desk state", "BUSY", 75), ("", "IDLE", 25)])
)


def database(runs):
    """`runs` is a list of (project, [(wait, half-width, {category: percent}), ...])."""
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript("""
            PRAGMA page_size = 512;
            CREATE TABLE Project (ID, Name);
            CREATE TABLE Scenario (ID, ProjectID);
            CREATE TABLE RunOutput (ID, ScenarioID, RepsPerRun, RepsCompleted, TimeUnits);
            CREATE TABLE Rep (ID, RunOutputID, ReplicationNumber, EndTime);
            CREATE TABLE Definition (ID, Name, DefinitionTypeID);
            CREATE TABLE Statistic (ReplicationID, DefinitionID, AvgObs, HalfWidth, NumObs);
            CREATE TABLE Frequency (ID, ReplicationID, DefinitionID, StandardPercent);
            CREATE TABLE Category (FrequencyID, DefinitionID);
        """)

        def add(table, *cells):
            marks = ("CAST(? AS TEXT)" if isinstance(c, bytes) else "?" for c in cells)
            connection.execute(f"INSERT INTO {table} VALUES ({', '.join(marks)})", cells)

        for run, (project, replications) in enumerate(runs, start=1):
            add("Project", 10 + run, project.encode("cp1252"))
            add("Scenario", 20 + run, 10 + run)
            add("RunOutput", run, 20 + run, len(replications), len(replications), 3)
            add("Definition", 100 * run, "Inspección.WaitTime".encode("cp1252"), 3)
            add("Definition", 100 * run + 1, "Desk state", 5)
            for number, (wait, half_width, shares) in enumerate(replications, start=1):
                key = 100 * run + number
                add("Rep", key, run, number, 480)
                if wait is not None:
                    add("Statistic", key, 100 * run, wait, half_width, 500)
                for place, (category, percent) in enumerate(shares.items()):
                    add("Definition", 100 * key + place, category, 10)
                    add("Frequency", 100 * key + place, key, 100 * run + 1, percent)
                    add("Category", 100 * key + place, 100 * key + place)
        connection.commit()
        return connection.serialize()


def report_workbook(runs, name="Inspección", kind="Wait Time"):
    """Of the same `runs` as `database`, with the runs' rows interleaved."""
    common = ["ProjectName", "Project RunDateTime", "Replication", "Name"]
    projects, waits, shares = [], [], []
    for run, (project, replications) in enumerate(runs):
        date = f"2026-01-07 10:0{run}:00"
        projects.append([project, date, 3, len(replications)])
        for number, (wait, half_width, percents) in enumerate(replications, start=1):
            if wait is not None:
                waits.append([project, date, number, name, kind, "Entity", wait, half_width, 500])
            shares += [
                [project, date, number, "Desk state", c, "User", p] for c, p in percents.items()
            ]
    return samples.workbook(
        ProjectInformation=[
            ["ProjectName", "ModelRunDate", "TimeUnits", "NumberOfReplications"],
            *projects,
        ],
        DiscreteTimeStatsByRep=[
            [*common, "Type", "Source", "Average", "BatchMeansHalfWidth", "NumberObservations"],
            *sorted(waits, key=lambda row: -row[2]),
        ],
        FrequencyStatsByRep=[[*common, "Category", "Source", "StandardPercentage"], *shares],
    )


RUNS = [
    ("Hoy", [(2.0, 0.5, {"BUSY": 70, "FAILED": 30}), (4.0, 2e20, {"BUSY": 100})]),
    ("Mañana", [(7.0, 0.5, {}), (None, None, {"BUSY": 100}), (9.0, 3e20, {})]),
]


def summary_sheet(tallies, outputs=(), shares=()):
    """The rows of the pivot tables, side by side. Labels that repeat are to be given as None."""
    labels = ["Project Name", "Name", "Type", "Source"]
    tally_heads = ["Average Of Replication Averages", "Observed=Requested ", "Half-Width"]
    across = ["Average Across Replications", "Half-Width", "Overall StDev Across Replications"]
    nothing = [["(en blanco)"] * 4]
    pivots = [
        (
            ["Discrete-Time Statistics (Tally)"],
            [*labels, *tally_heads, "StDev Of Replication Averages"],
            *tallies,
        ),
        (["Counter Statistics"], [*labels, *across], *nothing),
        (["Output Statistics"], [*labels, *across], *(outputs or nothing)),
        (
            ["Frequency Statistics"],
            ["Project Name", "Name", "Category", "Source", "Average Standard Percentage"],
            *(shares or nothing),
        ),
    ]
    return [
        [
            cell
            for pivot in pivots
            for cell in [*(pivot[row] if row < len(pivot) else []), *[None] * 9][
                : len(pivot[1]) + 1
            ]
        ]
        for row in range(max(map(len, pivots)))
    ]


SUMMARY_SHEET = summary_sheet([["Clinic", "Patient", "Wait Time", "Entity", 5.5, 1, 1.25, 2]])


PASTED_GRID = [
    ["Scenario Properties", "", "", "", "Controls", "", "Responses", "", ""],
    ["S", "Name", "Program File", "Reps", "Desks", "Num Reps", "Wait", "Served", "Wait"],
    ["#BMP(234)", "Today", "3 : Bank.p", 10, 1, 10, 4.125, 120, 4.125],
    ["#BMP(234)", "Más", "4 : Bank.p", 20, 2, 20, 1.375, 131, 1.375],
    ["#BMP(232)", "Later", "4 : Bank.p", 0, 3, 20, "---", "---", "---"],
]


def optquest(objectives, marked, feasible=None):
    """The rows of OptQuestSolutions.csv. Design i has i desks."""
    return [
        ["#Version 6.4.1.1 "],
        ["#New best", " Iteration", " Feasible", "Objective", "[Wait]", "[Desks]", ""],
        ["#", " ", " ", " ", "", "discrete (1 25 1)", " "],
        *(
            ["*" * (i in marked), i, feasible[i - 1] if feasible else "", value, i / 8, i, ""]
            for i, value in enumerate(objectives, 1)
        ),
    ]


OPTQUEST = optquest([5.5, 7.25, 3.5, 4], marked={1, 3})


def as_text(rows, separator=",", decimal="."):
    def cell(value):
        text = str(value).replace(".", decimal) if isinstance(value, float) else str(value)
        return f'"{text}"' if separator in text else text

    return "".join(separator.join(map(cell, row)) + "\r\n" for row in rows)


def every_format():
    return {
        "pasted grid": as_text(PASTED_GRID).encode(),
        "pasted grid workbook": samples.workbook(Grid=PASTED_GRID),
        "optquest": as_text(OPTQUEST).encode(),
        "process analyzer": PAN,
        "untidy report": UNTIDY_REPORT.encode(),
        "database of several runs": database(RUNS),
        "workbook of several runs": report_workbook(RUNS),
        "summary sheet": samples.workbook(Results=SUMMARY_SHEET),
    }
