"""The least that a Streamlit page can do: the yardstick for sliders."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.title("Bare page")
phase = st.slider("Phase", 0, 1000, 0)
x = np.arange(2000)
st.plotly_chart(go.Figure(go.Scatter(x=x, y=np.sin(x / 50 + phase), mode="lines")))
