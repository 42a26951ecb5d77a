// Runs before a page's own scripts, and keeps count of all that the page has yet to finish.
// App.settle waits for `untilSettled`, so a test goes on at once, and never too early.
(() => {
  if (window.untilSettled) return;
  const BUSY = '[data-stale="true"], [data-testid="stSkeleton"], [aria-busy="true"]';
  const IDLE = '[data-test-script-state="notRunning"]';
  const LONGEST_DEBOUNCE = 350; // milliseconds; longer timers only take messages away
  const DOUBTFUL_FOR = 400; // see `overlapping`
  const UNANSWERED_AFTER = 10_000; // a request for a fragment that has gone starts no run
  // Field numbers in Streamlit's BackMsg and ForwardMsg.
  const [RERUN, RUN_STARTED, RUN_ENDED, ENDED_FOR_RERUN] = [11, 4, 6, 2];
  const { setTimeout, clearTimeout, fetch } = window;

  const timers = new Set();
  let requests = 0;
  let run = ""; // "asked", "running" or neither
  let overlapping = false; // the server may answer several requests with one run, or one each
  let lastNews = 0;
  const news = () => (lastNews = performance.now());

  // The top level of a protocol buffer: each field's number, with its value or else its length.
  function fields(data) {
    const bytes = new Uint8Array(data);
    const found = new Map();
    let at = 0;
    const number = () => {
      let value = 0;
      for (let unit = 1; ; unit *= 128) {
        value += (bytes[at] & 127) * unit;
        if (!(bytes[at++] & 128)) return value;
      }
    };
    while (at < bytes.length) {
      const [tag, value] = [number(), number()];
      found.set(tag >> 3, value);
      if ((tag & 7) === 2) at += value;
    }
    return found;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given);
      this.addEventListener("close", () => (run = ""));
      this.addEventListener("message", ({ data }) => {
        const message = fields(data);
        if (message.has(RUN_STARTED)) run = "running";
        if (run === "running" && (message.get(RUN_ENDED) ?? ENDED_FOR_RERUN) !== ENDED_FOR_RERUN) run = "";
        news();
      });
    }

    send(data) {
      if (fields(data).has(RERUN)) {
        overlapping ||= Boolean(run);
        run = "asked";
        news();
      }
      super.send(data);
    }
  };

  window.setTimeout = (work, delay = 0, ...given) => {
    if (delay > LONGEST_DEBOUNCE || typeof work !== "function") return setTimeout(work, delay, ...given);
    const timer = setTimeout(() => (timers.delete(timer), news(), work(...given)), delay);
    timers.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => (timers.delete(timer), clearTimeout(timer));

  const counted = (promise) => (requests++, promise.finally(() => (requests--, news())));
  window.fetch = (...given) => counted(fetch(...given));

  // An import cannot be overheard. But Streamlit announces each of its own with a link,
  const links = new MutationObserver((changes) => {
    for (const link of changes.flatMap((change) => [...change.addedNodes])) {
      if (link.rel !== "modulepreload") continue;
      counted(new Promise((done) => ["load", "error"].map((kind) => link.addEventListener(kind, done))));
    }
  });
  addEventListener("DOMContentLoaded", () => links.observe(document.head, { childList: true }));

  // and turns a component's code into a blob, which may name one of the app's scripts (see web.loader).
  async function imported(blob, address) {
    const script = (await blob.text()).match(/import\(address\("(.+?)"/)?.[1];
    await import(address);
    if (script) await import(new URL(`halfwidth/${script}`, document.baseURI));
  }
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => {
    const address = createObjectURL(blob);
    if (blob.type === "text/javascript") counted(imported(blob, address).catch(() => {}));
    return address;
  };

  function waitingFor() {
    const quiet = performance.now() - lastNews;
    const moving = document.getAnimations().filter(
      (each) => each.playState === "running" && each.effect.getComputedTiming().endTime < Infinity,
    );
    for (const animation of moving) animation.finish();
    if (run === "running" || (run && quiet < UNANSWERED_AFTER)) return `a run that is ${run}`;
    if (overlapping && quiet < DOUBTFUL_FOR) return "a further run";
    if (!document.querySelector(IDLE) || document.querySelector(BUSY)) return "the page to be drawn";
    if (timers.size) return "a timer";
    if (requests) return "a request";
    return moving.length ? "an animation" : "";
  }

  // React and the observers of size have done their work once a frame is followed by idleness.
  const drained = () =>
    new Promise((done) => requestAnimationFrame(() => requestIdleCallback(done, { timeout: 1000 })));

  window.untilSettled = async (patience) => {
    const deadline = performance.now() + patience;
    for (let calm = 0; calm < 2; ) {
      const before = lastNews;
      await drained();
      const awaited = waitingFor();
      calm = awaited || lastNews !== before ? 0 : calm + 1;
      if (!calm && performance.now() > deadline) throw new Error(`Still waiting for ${awaited}.`);
      if (awaited) await new Promise((done) => setTimeout(done, 20));
    }
    [run, overlapping] = ["", false];
    return [...document.querySelectorAll('[data-testid="stException"]')].map((each) => each.innerText);
  };
})();
