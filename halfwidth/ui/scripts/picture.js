// A chart as a picture for a write-up: as it is now zoomed, but dark on white in either theme.
import { template } from "./theme.js";

// A picture cannot reach the page's font, and its labels must be measured in the one that it gets.
const PAPER = { color: "rgb(28,37,48)", backgroundColor: "rgb(255,255,255)", fontFamily: "Arial, sans-serif" };
const WIDTH = 800; // its labels are still legible when it is fitted to a page's width
const SHARPNESS = 3;
const LONGEST_SIDE = 16_000; // pixels; a larger canvas comes out blank
const SAID_FOR = 2500; // milliseconds

function onPaper(plot, format) {
  const { height } = plot.layout;
  const scale = format === "png" ? Math.min(SHARPNESS, LONGEST_SIDE / height) : 1;
  const figure = { data: plot.data, layout: { ...plot.layout, template: template(PAPER) } };
  return [figure, { format, width: WIDTH, height, scale }];
}

export function savePicture(plot, filename, format) {
  const [figure, options] = onPaper(plot, format);
  return Plotly.downloadImage(figure, { ...options, filename });
}

async function toClipboard(plot) {
  if (!navigator.clipboard?.write) throw new Error("A class server without HTTPS has no clipboard for pictures.");
  // Given as a promise, since Safari allows the write only during the click.
  const png = Plotly.toImage(...onPaper(plot, "png")).then(async (address) => (await fetch(address)).blob());
  await navigator.clipboard.write([new ClipboardItem({ "image/png": png })]);
}

export async function copyPicture(plot, filename, button) {
  clearTimeout(button.saying);
  button.dataset.said = "Copying…";
  button.dataset.said = await toClipboard(plot)
    .then(() => "Copied")
    .catch(() => savePicture(plot, filename, "png").then(() => "Cannot copy here, so it was downloaded"))
    .catch(() => "Not copied");
  button.saying = setTimeout(() => delete button.dataset.said, SAID_FOR);
}
