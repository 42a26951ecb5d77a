from halfwidth.sections import compare
from halfwidth.ui import display, grids, question, shell

shell.open_page("Compare", "Which scenario is best?")
if view := shell.data(suited=("staffing", "designs", "mm1", "factorial", "common-streams")):
    several = len(view.study.scenarios) > 1
    extras = {"Factors": grids.factor_levels} if several else None
    display.tabs(
        "compare", compare.SECTIONS, extras, {"Verdict": question.line} if several else None
    )
    if not several:
        shell.way_on(("staffing", "designs", "factorial"))
