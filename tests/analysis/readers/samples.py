"""Small files in each simulator's layout, made up for the tests."""

import io
import sqlite3
import struct
import zipfile
from contextlib import closing

import openpyxl
import pandas as pd

from analysis.readers import ColumnMapping, read_file


def reading(content, name="run.csv", keep_partial=False, **mapping):
    content = content.encode() if isinstance(content, str) else content
    return read_file(name, content, ColumnMapping(**mapping), keep_partial)


def means(result):
    """{(scenario, measure): (n, mean)} of a reading or a study."""
    table = getattr(result, "study", result).summary().fillna({"n": 0})
    return {(r.scenario, r.measure): (int(r.n), round(r.mean, 9)) for r in table.itertuples()}


def only(result):
    (scenario,) = getattr(result, "study", result).scenarios
    (measure,) = scenario.measures.values()
    return measure


def notes(result):
    return " ".join(getattr(result, "study", result).notes)


def csv(header, rows, separator=","):
    return "".join(f"{separator.join(map(str, row))}\n" for row in [header.split(","), *rows])


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def parquet(**columns):
    return pd.DataFrame(columns).to_parquet()


def _section(title, heads, rows):
    lines = [f"{name:<42}  {'  '.join(f'{cell:<9}' for cell in cells)}" for name, *cells in rows]
    return "\n".join([f"{title:^90}", "", f"{'Identifier':<44}{heads}", "_" * 90, "", *lines, "\n"])


def report_block(number, planned, wait, end="480.0", tallies=()):
    spread = ("(Insuf)", ".00000", "9.0000")
    heads = "Average   Half Width  Minimum    Maximum   "
    return (
        f"\n{'ARENA Simulation Results':^90}\n{'Student':^90}\n\n"
        f"{f'Summary for Replication {number} of {planned}':^90}\n\n"
        "Project: Clinic                 Run execution date : 1/ 7/2026\n\n"
        f"Replication ended at time      : {end} Minutes \nBase Time Units: Minutes\n\n"
        + _section(
            "TALLY VARIABLES",
            heads + "Observations",
            [("Desk 1.Queue.WaitingTime", wait, *spread, "125880E+01"), *tallies],
        )
        + _section(
            "DISCRETE-CHANGE VARIABLES",
            heads + "Final Value",
            [("Desk 1.Utilization", f".{number}0000", *spread, "1.0000")],
        )
        + _section("COUNTERS", "Count   Limit", [("Balked", str(10 * number), "Infinite")])
        + _section("OUTPUTS", "Value", [("System.NumberOut", f"{number}.0000E+02")])
    )


def report(waits=("2.0000", "4.0000", "9.0000"), tallies=()):
    count = len(waits)
    blocks = [report_block(i + 1, count, wait, tallies=tallies) for i, wait in enumerate(waits)]
    text = blocks[0]
    for number, block in enumerate(blocks[1:], start=2):
        text += f"Beginning replication {number} of {count}\n{block}"
    summary = _section(
        "OUTPUTS",
        "Average  Half-width Minimum Maximum # Replications",
        [("System.NumberOut", "200.00", "248.41", "100.00", "300.00", "3")],
    )
    return (
        f"{text}ARENA Simulation Results\n\nOutput Summary for {count} Replications\n\n{summary}"
        "Simulation run time: 0.12 minutes.\nSimulation run complete.\n"
    )


def records(replications, finished=True):
    pairs = []
    for number, replication in enumerate(replications, start=1):
        pairs += [*replication, (-number, -1 if finished and number == len(replications) else 0)]
    return pairs


def dat(code, replications, planned=None, name="WIP"):
    planned = planned or len(replications)
    header = (
        f"{code} \r\nOutput file for:{'Clinic':<25}by:{'Student':<25}\r\nData for:{name}\r\n"
        f"Run date:01/07/2026YDB{planned:>11}\r\nFile Version: \aARENA_40_OUT1 \r\n\x1a"
    )
    pairs = records(replications, planned == len(replications))
    return header.encode("cp1252") + b"".join(struct.pack("<dd", *pair) for pair in pairs)


def statistic_text(replications):
    return (
        '"Project:","Clinic"\n"User:"," "\n"Data item:","Queue"\n"Run date:",07/24/2026\n'
        f'"Options:",YDT   ,{len(replications)}\n\n'
    ) + csv("Time,Observation", records(replications))


def ascii_export(code, replications):
    header = (
        f"   {code}   10/05/2026   Y   \r\n     {len(replications)}   24   10\r\nClinic\r\nExit\r\n"
    )
    return header + "".join(f"{t:.8e} {v:.8e}\r\n" for t, v in records(replications))


def report_workbook(planned=3, filled=True):
    common = ["ProjectName", "Project RunDateTime", "Replication", "Name", "Type", "Source"]
    waits = [
        ["Clinic", "2026-01-07", number, "Patient", "Wait Time", "Entity", wait, 2e20, 50]
        for number, wait in ((2, 4.0), (1, 2.0), (3, 9.0))
    ]
    counts = [["Clinic", "", n, "Balked", "Count", "User", 10 * n, 20] for n in (1, 2, 3)]
    unfilled = [[None] * 7 + [0, 0]]
    return workbook(
        ProjectInformation=[
            ["ProjectName", "TimeUnits", "NumberOfReplications"],
            ["C", 2, planned],
        ],
        DiscreteTimeStatsByRep=[
            [*common, "Average", "BatchMeansHalfWidth", "NumberObservations"],
            *(waits if filled else unfilled),
        ],
        CounterStatsByRep=[[*common, "RecordedValue", "Average"], *(counts if filled else [])],
    )


def database(planned=3, last_end=480):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(f"""
            PRAGMA page_size = 512;
            CREATE TABLE RunOutput (ID, RepsPerRun, RepsCompleted, TimeUnits);
            CREATE TABLE Rep (ID, RunOutputID, ReplicationNumber, EndTime);
            CREATE TABLE Definition (ID, Name, DefinitionTypeID);
            CREATE TABLE Statistic (ReplicationID, DefinitionID, AvgObs, NumObs);
            CREATE TABLE Count (ReplicationID, DefinitionID, Count);
            INSERT INTO RunOutput VALUES (1, {planned}, 3, 2);
            INSERT INTO Rep VALUES (31, 1, 1, 480), (32, 1, 2, 480), (33, 1, 3, {last_end});
            INSERT INTO Definition VALUES (1, 'Desk.Queue.WaitingTime', 3), (2, 'Balked', 4);
            INSERT INTO Statistic VALUES (31, 1, 2.0, 5), (32, 1, 0.0, 0), (33, 1, 9.0, 5);
            INSERT INTO Count VALUES (31, 2, 10), (32, 2, 20), (33, 2, 30);
        """)
        return connection.serialize()


STATES = [[(0, 0), (2, 1), (6, 3), (10, 3)], [(0, 0), (5, 2), (10, 2)]]  # averages 1.6 and 1
WAITS = [[(1.5, 2.5), (4.0, 3.5)], [(2.5, 1.0), (3.0, 4.5), (7.0, 9.5)]]  # means 3 and 5

SUMMARY_STATS = (
    '"Statistic Name","Statistic Type","Database Category","Rep 1","Rep 2","Rep 3"\n'
    '"Patient.WaitTime","TALLY AVERAGE","Entity",2.5,4.5,8\n'
    '"Desk.Utilization","DSTAT AVERAGE","Resource",0.5,,0.7\n'
)
RESPONSES = csv(
    "Scenario,Replication,Wait,Cost",
    [
        ("001", 1, 2.5, 1200),
        ("001", 2, 4.25, 900),
        ("001", 3, 2.25, 1500),
        ("002", 1, 7.5, 800),
        ("002", 2, 5.5, 700),
        ("002", 3, 5.0, 1500),
    ],
)
RESPONSE_MEANS = {
    ("001", "Wait"): (3, 3),
    ("001", "Cost"): (3, 1200),
    ("002", "Wait"): (3, 6),
    ("002", "Cost"): (3, 1000),
}
RESPONSE_SUMMARY = csv(
    "Scenario,Response,Mean,Median,HalfWidth,Upper Percentile",
    [("001", "Wait", 3.5, 3, "5.8E-06", "NaN"), ("002", "Wait", 6.5, 6, 0.25, "NaN")],
)
RESULTS = csv(
    "Scenario,Replication,Object Type,Object Name,Data Source,Category,Data Item,"
    "Statistic Type,Value",
    [
        ("A", 1, "Sink", "Exit", "[Destroyed]", "FlowTime", "TimeInSystem", "Average", 1.5),
        ("A", 2, "Sink", "Exit", "[Destroyed]", "FlowTime", "TimeInSystem", "Average", 2.5),
        ("A", 2, "Sink", "Exit", "[Destroyed]", "FlowTime", "TimeInSystem", "Maximum", 7),
        ("B", 1, "Sink", "Exit", "[Destroyed]", "FlowTime", "TimeInSystem", "Total", 9),
    ],
)
RESULTS_SUMMARY = csv(
    "ScenarioName,ObjectName,DataSource,StatisticCategory,StatisticType,DataItem,Average,HalfWidth",
    [("A", "Exit", "Buffer", "FlowTime", "Average (Hours)", "TimeInSystem", 0.5, 0.125)] * 2,
    "\t",
)
DESIGN_GRID = (
    "Scenario;;;Replications;;Controls;Responses\n"
    "Active;InstanceName;StatusWrapper;ReplicationsRequired;ReplicationsCompleted;"
    "Ovens_ExperimentControl;Lost_ExperimentResponse\n"
    "Unchecked;Híbrido;Canceled;50;50 of 50;2;2033,3\n"
    "Checked;Pull;Completed;50;20 of 50;3;347,878\n"
    "Checked;Idle;Idle;50;0 of 50;4;\n"
)
STATE_LOG = csv(
    "Start Time,End Time,Object Name,Data Item,Value",
    [
        ("3/1/2026 11:00:00 PM", "3/2/2026 12:00:00 AM", "Model", "WIP", 4),
        ("3/2/2026 12:00:00 AM", "3/2/2026 3:00:00 AM", "Model", "WIP", 8),
    ],
)
JAAMSIM = (
    "Scenario\tReplication\t[Till].Utilisation\t\n1\t1\t0.5\t\n1\t2\t0.7\t\n1\t\t0.6\t1.2706\n"
)
NETLOGO = (
    '"BehaviorSpace results (NetLogo 6.4.0)"\n"Flock.nlogo"\n"sweep"\n'
    '"01/07/2026 21:57:48:713 +0100"\n"min-pxcor","max-pxcor","min-pycor","max-pycor"\n'
    '"-25","25","-25","25"\n'
) + csv(
    '"[run number]","birds","wrap?","[step]","count turtles"',
    [
        [f'"{cell}"' for cell in (run, 10 * ((run + 1) // 2), "true", step, run * 10 + step)]
        for step in range(3)
        for run in (2, 1, 4, 3)
    ],
)
SIMMER = csv(
    "resource,time,server,queue,capacity,queue_size,system,limit,replication",
    [
        ("nurse", 2, 1, 0, 1, "Inf", 1, "Inf", 1),
        ("doctor", 4, 1, 0, 1, "Inf", 1, "Inf", 1),
        ("nurse", 6, 1, 1, 1, "Inf", 2, "Inf", 1),
        ("nurse", 10, 1, 0, 1, "Inf", 1, "Inf", 1),
    ],
)


def every_format():
    rows = [line.split(",") for line in RESPONSES.splitlines()]
    texts = {
        "report": report(),
        "statistic text": statistic_text(STATES),
        "ascii export": ascii_export(203, WAITS),
        "summary stats": SUMMARY_STATS,
        "responses": RESPONSES,
        "response summary": RESPONSE_SUMMARY,
        "results": RESULTS,
        "results summary": RESULTS_SUMMARY,
        "design grid": DESIGN_GRID,
        "state log": STATE_LOG,
        "jaamsim": JAAMSIM,
        "netlogo": NETLOGO,
        "simmer": SIMMER,
        "arrivals": "name,start_time,end_time,activity_time\na,1,4,2\nb,2,7,3\nc,3,9,2\n",
        "log": csv("time,queue", [(0, 0), (1.5, 1), (2, 2), (4, 1), (7, 0)]),
        "wide": csv("Rep1,Rep2,Avg", [(1.5, 2.5, 2), (3, 5, 4), (1, 2, 1.5)]),
        "pasted": "12,5\n13,25\n11\n",
    }
    return {name: text.encode() for name, text in texts.items()} | {
        "dat": dat(201, STATES),
        "output dat": dat(204, [[(1, 5)], [(2, 7)]]),
        "report workbook": report_workbook(),
        "database": database(),
        "workbook": workbook(Results=rows),
        "parquet": parquet(scenario=list("aabb"), rep=[1, 2, 1, 2], wait=[1.5, 2, 3, 4]),
        "zip": zipped({"log_Rep1.csv": "1\n2\n", "log_Rep2.csv": "3\n4\n"}),
    }
