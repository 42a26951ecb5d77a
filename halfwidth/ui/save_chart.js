// Charts are saved in the browser, which has drawn them already; a server would need its own.
if (!window.halfwidthSavesCharts) {
  window.halfwidthSavesCharts = true;
  document.addEventListener("click", (event) => {
    const button = event.target.closest(".hw-save button");
    const chart = button?.closest('[class*="st-key-figure"]').querySelector(".js-plotly-plot");
    if (chart) {
      const { format, filename } = button.dataset;
      const { width, height } = chart.getBoundingClientRect();
      window.Plotly.downloadImage(chart, { format, filename, width, height, scale: format === "png" ? 3 : 1 });
    }
  });
}
