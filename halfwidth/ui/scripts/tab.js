// Keeps this tab's key, and gives it back to a server that has lost the connection to it.
import { keepFocus } from "./focus.js";

const KEPT = "halfwidth.tab";
const YEAR = 365 * 24 * 3600;
let held = null; // what this document was given, as against what an earlier one stored
let claim = null;

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEPT)) ?? {};
  } catch {
    return {};
  }
}

// Each as "drop box/file name". Only the server knows which of them have reached it.
function droppedFiles() {
  const boxOf = (chip) => chip.closest('[class*="st-key-upload-"]')?.className.match(/st-key-upload-(\d+)/)[1];
  return [...document.querySelectorAll('[data-testid="stFileChipName"]')].map((chip) => `${boxOf(chip)}/${chip.title}`);
}

function store(left) {
  try {
    if (held) sessionStorage.setItem(KEPT, JSON.stringify({ ...held, left, dropped: left ? droppedFiles() : [] }));
  } catch {
    // Storage is forbidden here, so the study survives a dropped connection only.
  }
}

function sendClaim() {
  // A duplicated tab inherits the storage of a document that has not been left. If it has been,
  // the server tells the two apart by `turn`.
  const { key, turn, files, left, dropped } = held ?? stored();
  claim({ key, turn, files, dropped, same_tab: Boolean(held || left || document.wasDiscarded), query: location.search.slice(1) });
}

// After a reconnection Streamlit waits for the user's next action, and a new session would lose it.
function claimOnReconnection() {
  const app = document.querySelector("[data-test-connection-state]");
  const changed = () => app.dataset.testConnectionState === "CONNECTED" && sendClaim();
  if (app) new MutationObserver(changed).observe(app, { attributeFilter: ["data-test-connection-state"] });
}

addEventListener("pagehide", () => store(true));
addEventListener("pageshow", () => store(false));
claimOnReconnection();
keepFocus();

export default function ({ data, setTriggerValue }) {
  claim = (value) => setTriggerValue("claim", value);
  if (!data.key) return void sendClaim();
  held = data;
  store(false);
  document.cookie = `halfwidth_returning=1; max-age=${YEAR}; path=/; samesite=lax`;
}
