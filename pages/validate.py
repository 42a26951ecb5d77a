import streamlit as st

from analysis.data.measures import series_behind
from halfwidth.sections import validate
from halfwidth.ui import display, shell, validation

shell.open_page("Validate", "Does the model match the real system, or theory?")
if view := shell.data(suited=("mm1", "designs", "staffing")):
    view.settings[validate.VISITED] = True
    if view.scenario.true_means and series_behind(view.measure):  # they are long-run means
        with st.spinner("Looking for the end of the warm-up…"):
            before = view.warmup
            view.suggest_warmup()
        if view.warmup != before:
            st.rerun()  # the sidebar shows it
    display.section(validate.SECTION, below=validation.inputs)
