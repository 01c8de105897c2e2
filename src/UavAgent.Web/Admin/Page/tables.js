import { ago, bytes, count, counted, duration, html, isOld, percent, small, span, table } from "./parts.js";

export const LOW_BATTERY = 20;

export const batteryOf = node => node.status?.vehicle?.batteryPercent ?? node.seen?.batteryPercent;

const ofStatus = cell => node => node.status && cell(node.status, node);
const ofAnchor = cell => ofStatus(status => status.role === "anchor" && cell(status));

// What a silent node last said of its links is not shown as if it still held.
const ofLink = cell => ofStatus((status, node) => node.silent ? span("quiet", "unknown") : cell(status));

function position({ seen, name, site }) {
  if (!seen?.position) return span("quiet", site ? "planned site" : "unknown");
  const { latitude, longitude } = seen.position;
  return [
    span(isOld(seen) ? "warn" : "", ago(seen.ageSeconds)), seen.by !== name && span("quiet", ` via ${seen.by}`),
    small(`${latitude.toFixed(5)}, ${longitude.toFixed(5)}`),
  ];
}

function battery(node) {
  const charge = batteryOf(node);
  return charge != null && span(charge <= LOW_BATTERY ? "bad" : charge <= 2 * LOW_BATTERY ? "warn" : "", `${charge}%`);
}

const autopilot = ({ vehicle }) => !vehicle ? span("quiet", "none")
  : !vehicle.connected ? span("bad", "silent")
  : vehicle.latitude == null ? span("warn", "no fix") : span("good", "fix");

const uplink = status => status.uplink &&
  [span({ up: "good", down: "bad", absent: "quiet" }[status.uplink.state], status.uplink.state),
  small(bytes(status.uplinkBytes))];

const NODE_COLUMNS = [
  ["Node", node => [
    html("b", {}, node.name), span("quiet", ` ${node.role}`),
    node.silent ? html("small", { class: "bad" }, `heard ${ago(node.statusAgeSeconds)}`)
      : node.statusAgeSeconds > 5 ? small(`heard ${ago(node.statusAgeSeconds)}`)
      : small(node.status?.route?.next && `next: ${node.status.route.next}`),
  ]],
  ["Position", position],
  ["Battery", battery],
  ["Autopilot", ofLink(autopilot)],
  ["Uplink", ofLink(uplink)],
  ["In contact", ofLink(({ peers }) =>
    peers.inContact.length ? span("good", peers.inContact.join(", ")) : span("quiet", "nobody"))],
  ["Contacts", ofStatus(({ contacts, peers }) =>
    [count(contacts), small(`${bytes(peers.bytesSent)} out, ${bytes(peers.bytesReceived)} in`)])],
  ["On board", ofStatus(({ cache }) =>
    [counted(cache.items, "item"), small(`${bytes(cache.bytes)}, ${percent(cache.used / (cache.capacity || 1))} full`)])],
  ["Availability", ofAnchor(status =>
    status.requests > 0 && [percent(status.availability), small(`of ${count(status.requests)}`)])],
  ["Pending", ofAnchor(status => count(status.pending))],
];

export const nodeTable = ({ nodes, self }) =>
  table(NODE_COLUMNS, [...nodes].sort((one, other) => (other.name === self) - (one.name === self)), "No node has reported yet.");

const item = ({ title, id }) => [span("text", title), html("small", { class: "text" }, id)];

export const pendingTable = items => table([
  ["Item", item],
  ["Requests", pending => count(pending.requests)],
  ["Waited", pending => duration(pending.waitedSeconds)],
  ["Deadline", ({ dueInSeconds: due, fetching }) =>
    [due < 0 ? span("bad", `${duration(-due)} late`) : `in ${duration(due)}`, small(fetching && `coming by ${fetching}`)]],
], items, "Nobody is waiting.");

export const keptTable = items => table([
  ["Item", item],
  ["Size", kept => bytes(kept.bytes)],
  ["Why", kept =>
    [kept.pinned && html("b", {}, "Pinned: "), kept.outdated && span("warn", "Outdated: "), span("text", kept.why)]],
], items, "Nothing.");
