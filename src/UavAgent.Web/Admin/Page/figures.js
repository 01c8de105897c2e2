// The headline figures. Each number covers the nodes' whole lives, and the chart under it the history that is kept.

import { ago, bytes, count, counted, duration, html, percent, show, small, sum, svg } from "./parts.js";

const MOST_STEPS = 30;

export function drawFigures(element, fleet) {
  const all = fleet.nodes.map(node => node.status).filter(Boolean);
  const anchors = all.filter(status => status.role === "anchor");
  const isFerry = fleet.self && anchors.length === 0;
  show(element, isFerry ? ferryFigures(all[0]) : anchorFigures(anchors, fleet.history),
    moved(isFerry ? all : anchors, fleet.history));
}

function anchorFigures(anchors, history) {
  const total = pick => sum(anchors, pick);
  const servedBy = status => status.requests - status.served.unserved;
  const [requests, served] = [total(status => status.requests), total(servedBy)];
  const sources = ["cache", "neighbour", "ferry", "uplink", "unserved"]
    .map(source => [source, total(status => status.served[source])]).filter(([, times]) => times > 0);
  const budgeted = anchors.length > 0
    && anchors.every(status => status.uplink.dailyBudgetBytes || status.uplink.state === "absent");
  const budget = budgeted ? total(status => status.uplink.dailyBudgetBytes ?? 0) : 0;
  return [
    figure("Availability", requests ? percent(total(status => status.available) / requests) : "–",
      sources.map(([source, times]) => `${count(times)} ${source}`).join(" · ") || "No requests yet",
      chart(history, ratios(history, "available", "requests"), percent, 1)),
    figure("Mean delay", served ? duration(total(status => servedBy(status) * (status.meanDelaySeconds ?? 0)) / served) : "–",
      `${counted(total(status => status.pending), "request")} pending`,
      chart(history, ratios(history, "delaySeconds", "served"), duration)),
    figure("Uplink spend", bytes(total(status => status.uplinkBytes)),
      `Today ${bytes(total(status => status.uplink.spentTodayBytes))}${budget ? ` of ${bytes(budget)}` : ""}`,
      chart(history, totals(history, "uplinkBytes"), bytes)),
  ];
}

const ferryFigures = ({ route, cache, vehicle }) => [
  figure("Next stop", route.next ?? "–", `${route.at ? `Now at ${route.at}. ` : ""}The route is the ${route.from}'s.`),
  figure("Battery", vehicle?.batteryPercent == null ? "–" : `${vehicle.batteryPercent}%`,
    vehicle?.altitudeMetres == null ? "No fix" : `${Math.round(vehicle.altitudeMetres)} m above home`),
  figure("Cargo", counted(cache.items, "item"), `${bytes(cache.bytes)}, ${percent(cache.used / cache.capacity)} full`),
];

const moved = (nodes, history) => figure("Moved in contacts",
  bytes(sum(nodes, ({ peers }) => peers.bytesSent + peers.bytesReceived)),
  counted(sum(nodes, status => status.contacts), "contact"),
  chart(history, totals(history, "peerBytes"), bytes));

const figure = (name, value, detail, plot) =>
  html("section", {}, html("h2", {}, name), html("strong", {}, value), small(detail), plot);

const totals = (history, key) => history.map(point => [point.ageSeconds, point[key] - history[0][key]]);

// One total's growth over another's, step by step. A step in which nothing was counted has no value, not a value of 0.
function ratios(history, part, whole) {
  const values = [];
  let from = history[0];
  for (const point of history) {
    const isDue = from.ageSeconds - point.ageSeconds >= history[0].ageSeconds / MOST_STEPS;
    const growth = point[whole] - from[whole];
    if (isDue && growth > 0) values.push([point.ageSeconds, (point[part] - from[part]) / growth]);
    if (isDue) from = point;
  }
  return values;
}

function chart(history, values, format, ceiling) {
  const span = Math.max(history[0].ageSeconds, 1);
  const top = ceiling ?? Math.max(0, ...values.map(([, value]) => value));
  const points = values.map(([age, value]) => [100 - 100 * age / span, 100 - 100 * value / (top || 1)].map(n => n.toFixed(1)));
  const line = `M${points[0]}L${points.join("L")}`;
  return html("div", { class: "chart" },
    html("small", {}, top ? format(top) : "\u00a0"),
    svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true }, points.length === 0 ? [] : [
      svg("path", { class: "area", d: `${line}V100H${points[0][0]}z` }),
      svg("path", { class: "line", d: line }),
    ]),
    html("small", {}, html("span", {}, ago(Math.max(span, 3))), html("span", {}, "now")));
}
