// Elements and wording. Text only ever becomes text nodes, and the page's policy forbids every way to parse it as markup.

export const byId = id => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter(child => child || child === 0));
  return element;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const span = (kind, text) => html("span", { class: kind }, text);
export const small = text => text && html("small", {}, text);

// Leaves an element alone if nothing in it has changed, so that a selection survives the refresh.
export function show(element, ...children) {
  const fresh = fill(element.cloneNode(), {}, children);
  if (!fresh.isEqualNode(element)) element.replaceChildren(...fresh.childNodes);
}

// Each column is its heading, and a function from a row to the cell's contents.
export function table(columns, rows, whenEmpty) {
  if (rows.length === 0) return html("p", { class: "quiet" }, whenEmpty);
  return html("table", {},
    html("thead", {}, html("tr", {}, columns.map(([heading]) => html("th", { scope: "col" }, heading)))),
    html("tbody", {}, rows.map(row =>
      html("tr", {}, columns.map(([heading, cell]) => html("td", { "data-label": heading }, cell(row)))))));
}

export const sum = (list, pick) => list.reduce((total, one) => total + pick(one), 0);
export const count = number => number.toLocaleString("en");
export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
export const percent = share => `${Math.round(100 * share)}%`;

export function bytes(amount) {
  const units = ["B", "KB", "MB", "GB", "TB", "PB"];
  let unit = 0;
  for (; amount >= 999.95 && unit < units.length - 1; unit++) amount /= 1000;
  return `${+amount.toFixed(1)} ${units[unit]}`;
}

export function duration(seconds) {
  if (seconds < 90) return `${+seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${+(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86400)} days`;
}

export const ago = seconds => seconds < 3 ? "now" : `${duration(Math.round(seconds))} ago`;
export const isOld = seen => seen.ageSeconds > 90;
