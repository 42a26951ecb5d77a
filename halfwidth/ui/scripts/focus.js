// When a run removes the control that has the keyboard's focus, the focus moves to the control
// that replaced it, or else to the open tab, and not back to the top of the document.
const PAGE = '[data-testid="stMain"], [data-testid="stSidebar"]';
const RUNNING = '[data-test-script-state]:not([data-test-script-state="notRunning"])';

const nameOf = (control) => `${control.type}:${control.getAttribute("aria-label") || control.textContent}`;

function successor(lost) {
  const alike = [...document.querySelectorAll(`:is(${PAGE}) ${lost.tagName}`)];
  const twin = alike.find((control) => nameOf(control) === nameOf(lost));
  if (twin || document.querySelector(RUNNING)) return twin;
  const main = document.querySelector('[data-testid="stMain"]');
  const title = main.querySelector("h1");
  title?.setAttribute("tabindex", -1);
  return main.querySelector('[role="tab"][aria-selected="true"]') ?? title;
}

export function keepFocus() {
  let last = document.activeElement?.closest(PAGE) && document.activeElement; // on a slow line, this script comes late
  document.addEventListener("focusin", ({ target }) => (last = target.closest(PAGE) && target));
  document.addEventListener("pointerdown", () => (last = null), true);
  const restore = () => {
    if (last && !last.isConnected && document.activeElement === document.body) {
      successor(last)?.focus({ preventScroll: true });
    }
  };
  const changes = { subtree: true, childList: true, attributeFilter: ["data-test-script-state"] };
  new MutationObserver(restore).observe(document.body, changes);
}
