from halfwidth.sections import warmup
from halfwidth.ui import display, shell

shell.open_page("Warm-up", "How much of the start should be deleted?")
if shell.observations(suited=("mm1", "ar1")):
    display.tabs("warm-up", warmup.SECTIONS)
