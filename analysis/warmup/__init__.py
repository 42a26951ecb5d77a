"""When does the output settle, if it does? Smoothing, MSER, cycles and the horizon."""
