"""Which file to bring, starting with the one that the user already has."""

import streamlit as st

_TABLE = """
| You have | Drop in | To learn |
|---|---|---|
| An **ARENA** model that has run | The `.out` report beside the model, or its `.db` or `_rpt.xlsm` | Intervals, and how many replications to make |
| Scenarios run in ARENA's **Process Analyzer** | The saved `.pan` file. Its grid, pasted, gives means only | Which scenario is best, and each control's effect |
| A search by ARENA's **OptQuest** | `OptQuestSolutions.csv` | How the designs rank, from means only |
| A **Simio** model or experiment | The `.spfx` project, saved after the run | Intervals, and which scenario is best. If its controls are closed, type or paste them on the Scenarios tab |
| A table from **anything else** | The CSV or Excel file; NetLogo, JaamSim, SimPy and simmer output too | Whatever its rows allow |
"""  # noqa: E501
_OBSERVATIONS = (
    "A **warm-up** or **batch means** needs every observation, which those reports do not hold. "
    "In ARENA, give the statistic an output file in the Statistic module, and drop in that "
    "`.dat`. In Simio, add a Write step, or export a tally or state log."
)


def show() -> None:
    st.subheader("What to export", anchor=False)
    st.markdown("Usually nothing: the simulator has already saved a file that can be read.")
    st.markdown(_TABLE)
    st.markdown(_OBSERVATIONS)
