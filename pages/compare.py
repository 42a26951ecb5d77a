from halfwidth.sections import compare
from halfwidth.ui import display, grids, question, shell

EXTRAS = {"Verdict": {"above": question.line}, "Factors": {"between": grids.factor_levels}}

shell.open_page("Compare", "Which scenario is best?")
if view := shell.data(suited=("staffing", "designs", "mm1", "factorial", "common-streams")):
    several = len(view.study.scenarios) > 1
    display.tabs("compare", compare.SECTIONS, EXTRAS if several else None)
    if not several:
        shell.way_on(("staffing", "designs", "factorial"))
