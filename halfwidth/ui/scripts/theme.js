// Plotly's look, from the colours that Streamlit gives a component in the light or dark theme.

function faded(colour, opacity) {
  const [red, green, blue] = colour.match(/[\d.]+/g);
  return `rgba(${red},${green},${blue},${opacity})`;
}

export function template({ color, backgroundColor, fontFamily }) {
  const axis = {
    gridcolor: faded(color, 0.12),
    zerolinecolor: faded(color, 0.25),
    tickfont: { size: 12, color: faded(color, 0.8) },
    title: { font: { size: 14, color: faded(color, 0.8) }, standoff: 12 },
    automargin: true,
    separatethousands: true,
  };
  return {
    layout: {
      font: { family: fontFamily, size: 13, color },
      paper_bgcolor: backgroundColor,
      plot_bgcolor: backgroundColor,
      // A trace's name would be written in its own colour, which may be faint.
      hoverlabel: { bgcolor: backgroundColor, bordercolor: faded(color, 0.3), font: { color }, namelength: 0 },
      legend: { bgcolor: "rgba(0,0,0,0)" },
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: { ...axis, ticklabelstandoff: 4 },
    },
  };
}
