from halfwidth.sections import batch_means
from halfwidth.ui import display, shell

shell.open_page("Batch Means", "What does one long run say about the steady state?")
if shell.observations(suited=("mm1", "ar1")):
    display.tabs("batch-means", batch_means.SECTIONS)
