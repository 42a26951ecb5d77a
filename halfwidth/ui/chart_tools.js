// Saves the neighbouring chart as the browser has drawn it, and reports where it is clicked.
// Streamlit reports clicks only on drawn points, and a cut can go anywhere.
const LONGEST_CLICK = 4; // pixels; anything longer is a drag to zoom

export default function ({ data, parentElement, setTriggerValue }) {
  const figure = parentElement.closest('[class*="st-key-figure"]');
  const chart = () => figure.querySelector(".js-plotly-plot");

  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = () => {
      const { width, height } = chart().getBoundingClientRect();
      const format = button.value;
      const scale = format === "png" ? 3 : 1;
      window.Plotly.downloadImage(chart(), { format, filename: data.name, width, height, scale });
    };
  }

  figure.classList.toggle("hw-clickable", data.clickable);
  figure.onpointerdown = (press) => {
    if (!data.clickable || press.button !== 0 || !press.target.matches(".nsewdrag")) return;
    const area = press.target.getBoundingClientRect();
    const [low, high] = chart().layout.xaxis.range;
    // While the button is down, Plotly covers the whole page to follow a drag.
    const released = (release) => {
      if (Math.hypot(release.clientX - press.clientX, release.clientY - press.clientY) > LONGEST_CLICK) return;
      const x = low + ((high - low) * (press.clientX - area.left)) / area.width;
      setTriggerValue("clicked", { x, span: high - low });
    };
    document.addEventListener("pointerup", released, { once: true, capture: true });
  };
}
