// Serves every Copy button: a verdict goes as text, and a table as both HTML and tab-separated text.
const SAID_FOR = 1500; // milliseconds
const FORMULA_START = /^\s*["=+\-@＝＋－＠]/; // a spreadsheet takes off a quotation mark, and looks again
// A spreadsheet reads pasted numbers in its user's locale, where 1.234 can be a thousand and more.
const DECIMAL_MARK = (0.5).toLocaleString(navigator.language).includes(",") ? "," : ".";

const isNumber = (cell, numeric) => numeric && /^-?\d/.test(cell);
const bare = (cell) => cell.replaceAll(",", "");
const local = (cell) => bare(cell).replace(".", DECIMAL_MARK);
// Text that stays text, in one cell: a tab or a line break would start another.
const inert = (text) => (FORMULA_START.test(text) ? "'" : "") + text.replace(/\s+/g, " ");

function asHtml({ rows, numeric }) {
  const table = document.createElement("table");
  table.setAttribute("border", "1");
  table.style.borderCollapse = "collapse";
  rows.forEach((row, place) => {
    const line = table.insertRow();
    row.forEach((cell, column) => {
      const box = line.appendChild(document.createElement(place ? "td" : "th"));
      const number = place > 0 && isNumber(cell, numeric[column]);
      box.textContent = number ? local(cell) : cell;
      // Excel's own marks for a cell's value, and for text that is no formula or date.
      if (number) box.setAttribute("x:num", bare(cell));
      box.setAttribute("style", number ? "text-align:right" : 'mso-number-format:"\\@"');
    });
  });
  return `<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta charset="utf-8"><body>${table.outerHTML}</body></html>`;
}

function asText({ rows, numeric }) {
  const line = (row, place) =>
    row.map((cell, column) => (place > 0 && isNumber(cell, numeric[column]) ? local(cell) : inert(cell)));
  return rows.map((row, place) => line(row, place).join("\t")).join("\r\n");
}

// navigator.clipboard is missing on a class server without HTTPS; the copy event is always there.
function copy(flavours) {
  const fill = (event) => {
    for (const [type, content] of Object.entries(flavours)) event.clipboardData.setData(type, content);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("copy", fill, true);
  const done = document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
  return done;
}

function clicked(event) {
  const button = event.target.closest?.(".hw-copy");
  if (!button) return;
  const content = JSON.parse(button.dataset.content);
  const flavours = content.rows
    ? { "text/html": asHtml(content), "text/plain": asText(content) }
    : { "text/plain": inert(content.text) };
  button.dataset.said = copy(flavours) ? "Copied" : "Not copied";
  setTimeout(() => delete button.dataset.said, SAID_FOR);
}

export default function () {
  document.addEventListener("click", clicked);
  return () => document.removeEventListener("click", clicked);
}
