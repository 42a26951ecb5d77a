import streamlit as st

from halfwidth.sections import classroom
from halfwidth.ui import display, shell

shell.open_page("Classroom", "Live experiments where the true answer is known")
with st.container(key="classroom"):
    display.tabs("classroom", classroom.SECTIONS)
