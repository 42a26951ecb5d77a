"""A file that cannot be read is named, with what to upload instead."""

import pytest

from analysis import InputError
from tests.analysis.readers.samples import csv, means, reading, workbook, zipped
from tests.analysis.readers.tables.books import COMPOUND_FILE, compound_file, xls

NETLOGO = '"BehaviorSpace results (NetLogo 6.4.0)"{}\n"m.nlogo"\n"trial"\n'
OMNET = "version 3\nrun General-0-20260105-10:00:00-7\nattr configname General\n\n"
JAAMSIM = "Simulation\tSoftwareName\tJaamSim\t-\nSimulation\tRunDuration\t100.0\th\n\n"
TRACE = "Time(Hours),EntityID,ObjectName,ProcessID,StepName,Action\n"
FAULT = "A runtime error was detected at time 1.5 Hours"
CRYSTAL = [
    ["22:55:19", "", "", "Category Overview", "", "June 17, 2019"],
    ["", "Values Across All Replications", "", "", "", ""],
    ["Replications:", 3, "", "Time Units:", "Minutes", ""],
    ["VA Time", "", "Average", "Half Width", "Minimum Value", "Maximum Value"],
    *[[f"Entity {i}", "", 1.5 + i, 0.25, 0.5, 9.5] for i in range(4)],
]
RUNS = range(1, 3000)

REFUSED = {
    "picture": b"\x89PNG\r\n\x1a\n",
    "PDF": b"%PDF-1.7",
    r"Access.*\.out file of the same name": b"\0\1\0\0Standard ACE DB\0",
    r"\.opw.*\.out": "[RESOURCES]\r\nClerk 1\r\n[VARIABLES]\r\nDispose 1.NumberOut\r\n",
    "password": compound_file("EncryptedPackage", b""),
    "model or a document": COMPOUND_FILE,
    "This is a document": zipped({"word/document.xml": "<a/>"}),
    "zip inside a zip": zipped({"a.zip": zipped({"a.csv": "1\n2\n"})}),
    "empty": zipped({}),
    "Input Analyzer": "Fit All\n\nData File: waits.txt\nFunction Sq Error\nBeta 0.01\n",
    "Crystal": '"Category by Replication",22:55,"Replications:",3,1.09\n',
    "trace": "Time(Hours);EntityID;ObjectName;ProcessID;StepName;Action\n0;1;a;b;c;d\n",
    "printed Simio report": "Interactive Detail Report\nProject: Bank\nValue\n1\n",
    "spreadsheet.*Table output": NETLOGO.format("") + csv("x", [('"[run number]"', *RUNS)]),
    "BehaviorSpace's spreadsheet": workbook(S=[["[run number]", 1, 2], ["[final]", 5, 6]]),
    "statistics.*Table output": NETLOGO.format(',"Stats version 2.0"') + "[step],(mean) a\n0,1\n",
    "lists.*Table output": NETLOGO.format(',"Lists version 2.0"') + "[step],[0]\n0,1\n",
    "OMNeT.*CSV": OMNET + "scalar Net.sink delay:mean 3.5\nscalar Net.sink count 80\n",
    "OMNeT.*vector": OMNET + "vector 0 Net.sink delay:vector ETV\n0\t1\t0.5\t2.5\n0\t2\t0.7\t3\n",
    "JaamSim report.*RunOutputList": JAAMSIM + "*** Queue ***\n\nQ\tAverageQueueTime\t0.5\th\n",
    "JSON": '{"wait": [1, 2]}',
    "no column of plain numbers": "Dear reader\nno numbers here\n",
    "not a kind of file": bytes(range(256)),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals_say_what_the_file_is(message):
    with pytest.raises(InputError, match=message):
        reading(REFUSED[message])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{TRACE}1.5,a,b,c,d,{FAULT}\n", "Simio trace"),
        (f'{TRACE}1.5,a,b,c,d,"Stopped.\n{FAULT}\nItem: a\nStep: b\nEntity: c"\n', "Simio trace"),
        (xls(CRYSTAL), "Crystal"),
        (xls([["Queues", *CRYSTAL[1][1:]], *CRYSTAL[2:]]), "Crystal"),
        (workbook(Sheet1=CRYSTAL, Sheet2=CRYSTAL, Sheet3=[]), "Crystal"),
    ],
    ids=range(5),
)
def test_the_structure_names_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        reading(content, "a.xls")


@pytest.mark.parametrize(
    "words",
    [
        FAULT,
        "ARENA Simulation Results",
        "See Category Overview; Replications: 3",
        "StepName ProcessID Action",
        "Fit All gave this Function",
    ],
)
def test_words_in_a_cell_decide_nothing(words):
    rows = [(f'"{words}"', 1, 2.5), ("", 2, 5.5), ("", 3, 4)]
    assert list(means(reading(csv("remark,replication,wait", rows))).values()) == [(3, 4)]


def test_a_table_beside_a_printed_report_is_read_or_named():
    runs = [["replication", "wait"], *([n, n + 0.5] for n in range(1, 9))]
    assert list(means(reading(workbook(Runs=runs, Report=CRYSTAL))).values()) == [(8, 5)]
    with pytest.raises(InputError, match=r'Crystal.*"Runs", save it by itself'):
        reading(workbook(Report=CRYSTAL, Runs=runs))


@pytest.mark.parametrize(
    "text",
    [
        "Length of queue  mean  9.1\nLength of queue  maximum  12\nStay in the queue  mean  3.3\n",
        "Mean wait 3.4\nLongest wait 9.1\nMean cost 120\n",
        "Customer 1 arrives at 0.5\nCustomer 1 leaves at 2.5\nCustomer 2 arrives at 3.1\n",
        "Run 1\nwait: 3.4\nbusy for 80 of 100\nRun 2\nwait: 3.9\nbusy for 85 of 100\n",
        "Results\nMean wait:\n3.4\nUtilisation:\n0.8\nServed:\n120\n",
    ],
)
def test_printed_text_is_refused(text):
    with pytest.raises(InputError, match="printed text"):
        reading(text)


@pytest.mark.parametrize(
    "text",
    [
        "The mean wait was 2.5\nThe mean wait was 5.5\nThe mean wait was 4.0\n",
        "Study of 3 runs\nrep  shift  crew  wait\n1 day A 2.5\n2 day A 5.5\n3 day A 4.0\n",
    ],
)
def test_spaced_table_with_words_is_read(text):
    assert list(means(reading(text)).values()) == [(3, 4)]
