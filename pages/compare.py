from halfwidth.sections import compare
from halfwidth.ui import display, grids, shell

shell.open_page("Compare", "Which scenario is best?")
if view := shell.data(suited=("designs", "mm1", "factorial", "common-streams")):
    extras = {"Factors": grids.factor_levels, "Metamodel": grids.factor_levels}
    if len(view.study.scenarios) == 1:
        extras = {"Verdict": lambda: shell.way_on(("designs", "factorial"))}
    display.tabs("compare", compare.SECTIONS, extras)
