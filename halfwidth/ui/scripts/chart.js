// Draws a chart, and redraws it in place: with each run's figure, and with frames in between.
// st.plotly_chart would build a new chart for each figure, which flickers and forgets the zoom.
import { Frames } from "./frames.js";
import { listen } from "./gestures.js";
import { copyPicture, savePicture } from "./picture.js";
import { template } from "./theme.js";

const CONFIG = {
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
};
const charts = new WeakMap();
let loading;

function loadPlotly(src) {
  return (loading ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  }));
}

class LiveChart {
  drawn = false;
  zoom = null; // the stretch of the x axis that the user has zoomed to
  #dragged = null; // what the button that is down would set
  #previewed = false;
  #held = null; // the looks, kept through a drag since reading them forces a layout
  #traces = new Map();
  #gone = new AbortController();

  constructor(root) {
    this.root = root;
    this.plot = root.querySelector(".hw-plot");
    this.frames = new Frames(
      (frame) => this.#show(frame),
      (busy) => root.setAttribute("aria-busy", busy),
    );
    this.resizing = new ResizeObserver(() => this.#fit());
    this.resizing.observe(root);
    listen(this, this.#gone.signal);
    for (const button of root.querySelectorAll(".hw-save button")) button.onclick = () => this.#export(button);
  }

  // A run of the page has ended.
  update(data, report) {
    if (data.subject !== this.data?.subject) this.zoom = null;
    Object.assign(this, { data, report });
    this.plot.setAttribute("aria-label", data.title);
    if (this.#dragged) return this.preview(this.#dragged);
    this.frames.drop();
    this.#held = null;
    if (this.#previewed) this.#write(data.live);
    else this.#verdict?.style.removeProperty("min-height");
    this.#previewed = false;
    if (this.zoom && data.live) this.#ask({});
    else this.#draw(data.figure);
  }

  preview(question) {
    if (!this.data.live) return;
    this.#held ??= this.#looks();
    this.#dragged = question;
    this.#previewed = true;
    this.#ask(question);
  }

  release() {
    this.#dragged = null;
  }

  remove() {
    this.#gone.abort();
    this.resizing.disconnect();
    this.frames.drop();
    Plotly.purge(this.plot);
  }

  #ask(question) {
    const { token, place } = this.data.live;
    this.frames.ask(token, { ...question, place, zoom: this.zoom });
  }

  #show(frame) {
    if (frame) this.#write(frame);
    if (frame || !this.#previewed) this.#draw((frame ?? this.data).figure);
  }

  #part(name) {
    return document.querySelector(`.st-key-${name}${this.data.live?.number}`);
  }

  get #verdict() {
    return this.#part("verdict");
  }

  #write(words) {
    for (const name of ["verdict", "figures"]) {
      const holder = this.#part(name)?.querySelector(`.hw-${name}`)?.parentElement;
      if (!holder || holder.innerHTML === words[name]) continue;
      // The room above the chart only grows, or a doubt that comes and goes would shake it.
      if (name === "verdict") this.#verdict.style.minHeight = `${this.#verdict.getBoundingClientRect().height}px`;
      holder.innerHTML = words[name];
    }
  }

  #looks() {
    return { template: template(getComputedStyle(this.plot)), width: this.root.clientWidth, uirevision: this.data.subject };
  }

  #draw(figure) {
    const { data, layout } = JSON.parse(figure);
    // Plotly redraws far less when it is given the very traces that it has.
    const keyed = data.map((trace, index) => [index + JSON.stringify(trace), trace]);
    this.#traces = new Map(keyed.map(([key, trace]) => [key, this.#traces.get(key) ?? trace]));
    Plotly.react(this.plot, [...this.#traces.values()], { ...layout, ...(this.#held ?? this.#looks()) }, CONFIG);
    if (this.drawn) return;
    this.drawn = true;
    this.root.setAttribute("aria-busy", false);
    this.plot.on("plotly_relayout", (change) => this.#zoomed(change));
  }

  #zoomed(change) {
    if (!Object.keys(change).some((name) => name.startsWith("xaxis."))) return;
    const { range, type } = this.plot.layout.xaxis;
    this.zoom = "xaxis.range[0]" in change ? range.map((end) => (type === "log" ? 10 ** end : end)) : null;
    if (this.data.live) this.#ask({});
  }

  #fit() {
    const width = this.root.clientWidth;
    if (this.#held && width) this.#held.width = width;
    if (this.drawn && width && width !== this.plot.layout.width) Plotly.relayout(this.plot, { width });
  }

  #export(button) {
    if (!this.drawn) return;
    if (button.value) savePicture(this.plot, this.data.file, button.value);
    else copyPicture(this.plot, this.data.file, button);
  }
}

export default async function ({ data, parentElement, setTriggerValue }, plotlyAddress) {
  await loadPlotly(plotlyAddress);
  const root = parentElement.querySelector(".hw-chart");
  if (!charts.has(root)) charts.set(root, new LiveChart(root));
  const chart = charts.get(root);
  chart.update(data, setTriggerValue);
  return () => chart.remove();
}
