// Makes a click wait for what was typed before it. Streamlit sends a box's value only after the box
// is left, so a quick click overtakes the value, or shares a run that covers only one of the two.
const BOX = ':is(.stNumberInput, .stTextInput, .stTextArea, #portal) :is(input, textarea)';
// These travel the same way as the value, so they wait only until it is sent.
const WIDGET = '.stButton button, .stButtonGroup button, .stPopover button, .stCheckbox label, summary, [role="tab"]';
// These go their own way, so they wait until the page has been drawn with the value.
const EXIT = '[data-testid$="NavLink"], [data-testid="stTopNavDropdownLink"], [data-testid="stLogoLink"], .stDownloadButton button, .hw-save [value]';
const RUNNING = '[data-test-connection-state="CONNECTED"]:not([data-test-script-state="notRunning"])';
const DRAWING = '[data-stale="true"], .hw-chart[aria-busy="true"]';
const GRID_DELAY = 200; // milliseconds; a grid keeps an edit back for 150
const PATIENCE = 5000; // milliseconds with no run and no receipt, after which the click goes ahead

let box = null; // the last that was typed in, until the server is known to have its value
let isLeaving = false; // whether the present press takes the focus from it
let replaying = false;
let queue = Promise.resolve();
let receipts;
const held = new Set();

const pause = (delay = 10) => new Promise((done) => setTimeout(done, delay));
const nameOf = (control) => `${control.closest(".stElementContainer")?.className.match(/st-key-\S+/)}:${control.textContent}`;

async function sent(typedIn) {
  typedIn.blur(); // a tap on a button does not, in Safari
  await pause(typedIn.closest(".stElementContainer") ? 0 : GRID_DELAY);
  await pause(0); // Streamlit's own timer, which the blur has set by now, goes first
}

// The server takes requests in order, so its receipt for this one follows every earlier value.
async function drawn() {
  const number = Date.now();
  receipts.setStateValue("asked", number);
  for (let calm = 0, deadline = number + PATIENCE; calm < 2 && Date.now() < deadline; await pause()) {
    const isRunning = document.querySelector(RUNNING);
    if (isRunning) deadline = Date.now() + PATIENCE;
    calm = receipts.data.received === number && !isRunning && !document.querySelector(DRAWING) ? calm + 1 : 0;
  }
}

async function replay(control, name) {
  const typedIn = box;
  if (typedIn) await sent(typedIn);
  if (typedIn && control.matches(EXIT)) {
    box = null;
    await drawn();
  }
  // The run may have drawn it afresh.
  const now = control.isConnected ? control : [...document.querySelectorAll(EXIT)].find((other) => nameOf(other) === name);
  replaying = true;
  now?.click();
  replaying = false;
}

function clicked(event) {
  const exit = event.target.closest?.(EXIT);
  const control = exit ?? event.target.closest?.(WIDGET);
  const waits = exit ? box || held.size : isLeaving || held.has(control);
  isLeaving = false;
  if (!control || !waits || replaying || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (held.has(control)) return; // a tab clicks itself when it hears no click
  const name = nameOf(control);
  held.add(control);
  control.style.cursor = "progress";
  const release = () => (held.delete(control), control.style.removeProperty("cursor"));
  if (exit) queue = queue.then(() => replay(control, name)).finally(release);
  else replay(control, name).finally(release);
}

function pressed(event) {
  isLeaving = Boolean(box) && box === document.activeElement;
}

addEventListener("input", ({ target }) => target.matches(BOX) && (box = target), true);
addEventListener("pointerdown", pressed, true);
addEventListener("click", clicked, true);

export default function (component) {
  receipts = component;
}
