// Keeps the page up to date, and says so plainly when it cannot.

import { drawFigures } from "./figures.js";
import { drawMap } from "./map.js";
import { ago, byId, count, counted, duration, html, show, span } from "./parts.js";
import { LOW_BATTERY, batteryOf, keptTable, nodeTable, pendingTable } from "./tables.js";

const PAGE_SIZE = 25;

let fleet;
let heardAt;
let offset = 0;
let latestAsk = 0;

// The address may hold a user name and token, which fetch would refuse.
async function get(path) {
  const response = await fetch(new URL(path, location.origin + location.pathname), { signal: AbortSignal.timeout(10000) });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

function problemsOf({ problems, nodes }) {
  const low = nodes.filter(node => (batteryOf(node) ?? 100) <= LOW_BATTERY)
    .map(node => ({ node: node.name, text: `Battery: ${batteryOf(node)}% was left when last heard.` }));
  return [...low, ...problems];
}

function subtitleOf({ self, nodes }) {
  const status = nodes.find(node => node.name === self)?.status;
  const having = role => nodes.filter(node => node.role === role).length;
  const parts = status
    ? [status.role, status.policy, status.catalogVersion ? `${counted(status.catalogItems, "item")} listed` : "no catalog yet",
      `up ${duration(status.uptimeSeconds)}`, `UavAgent ${status.version}`]
    : [counted(having("anchor"), "anchor"), `${having("ferry")} ${having("ferry") === 1 ? "ferry" : "ferries"}`];
  return parts.filter(Boolean).join(" · ");
}

function drawFleet() {
  const [title, problems] = [fleet.self ?? "Fleet", problemsOf(fleet)];
  document.title = `${problems.length ? `(${problems.length}) ` : ""}${title} · UavAgent`;
  show(byId("title"), title);
  show(byId("subtitle"), subtitleOf(fleet));
  show(byId("link"),
    problems.length ? span("bad", `Live · ${counted(problems.length, "problem")}`) : span("good", "Live · no problems"));
  show(byId("problems"), problems.map(({ node, text }) => html("li", {}, node && html("b", {}, node), text)));
  drawFigures(byId("figures"), fleet);
  drawMap(byId("map"), fleet);
  show(byId("nodes"), nodeTable(fleet));
  offerNodes(byId("node"), fleet.nodes.filter(node => node.status).map(node => node.name));
}

function offerNodes(select, names) {
  const chosen = names.includes(select.value) ? select.value : names[0];
  show(select, names.map(name => html("option", {}, name)));
  if (select.value !== chosen) select.value = chosen;
  select.hidden = names.length < 2;
}

async function refreshFleet() {
  try {
    fleet = await get("api/fleet");
  } catch {
    document.body.classList.add("lost");
    show(byId("link"), span("bad", `No answer${heardAt ? `. Last updated ${ago((performance.now() - heardAt) / 1000)}` : ""}`));
    return;
  }
  heardAt = performance.now();
  document.body.classList.remove("lost");
  drawFleet();
}

async function refreshInventory() {
  const [ask, node] = [++latestAsk, byId("node").value];
  const query = new URLSearchParams({ node, q: byId("search").value, offset });
  const inventory = node ? await get(`api/inventory?${query}`).catch(() => null) : null;
  if (ask !== latestAsk) return;
  if (inventory && offset > 0 && inventory.kept.length === 0) return turnTo(0);

  // Once shown, the card stays, so that another node can be chosen when this one does not answer.
  byId("kept-card").hidden &&= !inventory;
  byId("pending-card").hidden = !inventory || fleet.nodes.find(one => one.name === node)?.role !== "anchor";
  const { pending, pendingItems, kept, matches } = inventory ?? { pending: [], pendingItems: 0, kept: [], matches: 0 };
  const part = (shown, from, total) => total > shown ? `: ${count(from + 1)} to ${count(from + shown)} of ${count(total)}` : "";
  show(byId("pending-title"), `Pending at ${node}${part(pending.length, 0, pendingItems)}`);
  show(byId("pending"), pendingTable(pending));
  show(byId("kept-title"), `On board ${node}, and why${part(kept.length, offset, matches)}`);
  show(byId("kept"), inventory ? keptTable(kept) : html("p", { class: "bad" }, "The node does not answer."));
  byId("previous").disabled = offset === 0;
  byId("next").disabled = offset + kept.length >= matches;
}

function turnTo(first) {
  offset = Math.max(0, first);
  return refreshInventory();
}

async function repeat(seconds, refresh) {
  try {
    if (!document.hidden) await refresh();
  } finally {
    setTimeout(repeat, 1000 * seconds, seconds, refresh);
  }
}

byId("node").addEventListener("change", () => turnTo(0));
byId("search").addEventListener("input", () => turnTo(0));
byId("previous").addEventListener("click", () => turnTo(offset - PAGE_SIZE));
byId("next").addEventListener("click", () => turnTo(offset + PAGE_SIZE));
addEventListener("resize", () => fleet && drawMap(byId("map"), fleet));
await repeat(1, refreshFleet);
await repeat(3, refreshInventory);
