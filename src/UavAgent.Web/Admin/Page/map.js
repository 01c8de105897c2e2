// The fleet on a flat projection about its first node, with north up: true enough over the kilometres that a drone flies.

import { ago, isOld, show, svg } from "./parts.js";

const METRES_PER_DEGREE = 6371000 * Math.PI / 180;
const MARGIN = 44;
const MARKS = { anchor: "m-8 -8h16v16h-16z", ferry: "m0 -11l10 18h-20z" };

const placeOf = node => node.seen?.position ?? node.site;

export function drawMap(map, fleet) {
  const { width, height } = map.getBoundingClientRect();
  const nodes = fleet.nodes.filter(placeOf);
  if (nodes.length === 0) {
    show(map, svg("text", { x: width / 2, y: height / 2, "text-anchor": "middle" }, "No position is known yet."));
    return;
  }

  const range = fleet.radioRangeMetres ?? 0;
  const { project, pixelsPerMetre } = fit(nodes, range, width, height);
  const points = new Map(nodes.map(node => [node.name, project(placeOf(node))]));
  const through = names => names.map(name => points.get(name)).filter(Boolean).map(({ x, y }) => `${x},${y}`).join(" ");
  const taken = [...points.values()].map(({ x, y }) => ({ x: x - 10, y: y - 10, width: 20, height: 20 }));
  const contacts = nodes.filter(node => !node.silent)
    .flatMap(node => node.status?.peers.inContact.map(peer => [node.name, peer]) ?? []);
  show(map,
    nodes.filter(node => node.role === "anchor").map(node => points.get(node.name))
      .map(({ x, y }) => svg("circle", { class: "range", cx: x, cy: y, r: range * pixelsPerMetre })),
    legsOf(fleet).map(leg => svg("polyline", { class: "route", points: through(leg) })),
    contacts.map(pair => svg("polyline", { class: "contact", points: through(pair) })),
    nodes.map(node => mark(node, points.get(node.name))),
    nodes.map(node => label(node, points.get(node.name), taken, width, height)),
    scaleBar(pixelsPerMetre, width, height));
}

function fit(nodes, range, width, height) {
  const origin = placeOf(nodes[0]);
  const narrowing = Math.cos(origin.latitude * Math.PI / 180);
  const toMetres = place => ({
    east: ((place.longitude - origin.longitude + 540) % 360 - 180) * narrowing * METRES_PER_DEGREE,
    north: (place.latitude - origin.latitude) * METRES_PER_DEGREE,
  });
  const extent = axis => {
    const ends = nodes.flatMap(node => [-1, 1].map(side =>
      toMetres(placeOf(node))[axis] + (node.role === "anchor" ? side * range : 0)));
    const [least, most] = [Math.min(...ends), Math.max(...ends)];
    return { middle: (least + most) / 2, size: Math.max(most - least, 200) };
  };
  const [across, up] = [extent("east"), extent("north")];
  const pixelsPerMetre = Math.max(Math.min((width - 2 * MARGIN) / across.size, (height - MARGIN) / up.size), 1e-6);
  const project = place => ({
    x: Math.round(width / 2 + (toMetres(place).east - across.middle) * pixelsPerMetre),
    y: Math.round(height / 2 - (toMetres(place).north - up.middle) * pixelsPerMetre),
  });
  return { project, pixelsPerMetre };
}

// Each leg once, however many ferries fly it, or the dashes would fill each other's gaps.
function legsOf(fleet) {
  const legs = fleet.nodes.flatMap(({ route }) => route.map((stop, at) => [stop, route[(at + 1) % route.length]].sort()));
  return [...new Map(legs.map(leg => [leg.join(" "), leg])).values()];
}

const isDoubtful = node => !node.seen?.position || isOld(node.seen);

const mark = (node, { x, y }) =>
  svg("path", { class: `${node.role}${isDoubtful(node) ? " old" : ""}`, d: `M${x} ${y}${MARKS[node.role]}` });

// A label takes the first free place around its mark, since a ferry hovers right over an anchor.
function label(node, { x, y }, taken, width, height) {
  const age = node.seen?.position ? ago(node.seen.ageSeconds) : "planned site";
  const size = { width: Math.max(8.6 * node.name.length, 7.2 * age.length), height: 32 };
  const places = [-16, -48, 16, -80, 48]
    .flatMap(down => [14, -14 - size.width].map(right => ({ x: x + right, y: y + down, ...size })));
  const fits = box => box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height;
  const isFree = box => !taken.some(other =>
    box.x < other.x + other.width && other.x < box.x + box.width
    && box.y < other.y + other.height && other.y < box.y + box.height);
  const box = places.find(place => fits(place) && isFree(place)) ?? places.find(fits) ?? places[0];
  taken.push(box);
  const edge = box.x > x ? { x: box.x } : { x: box.x + box.width, "text-anchor": "end" };
  return svg("g", {},
    svg("text", { ...edge, y: box.y + 13, class: "name" }, node.name),
    svg("text", { ...edge, y: box.y + 28, class: isDoubtful(node) ? "old" : "" }, age));
}

function scaleBar(pixelsPerMetre, width, height) {
  const longest = width / 5 / pixelsPerMetre;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const metres = decade * ([5, 2].find(step => step * decade <= longest) ?? 1);
  return svg("g", {},
    svg("path", { class: "scale", d: `M14 ${height - 18}v7h${metres * pixelsPerMetre}v-7M${width - 20} 48v-20m-5 7l5 -7l5 7` }),
    svg("text", { x: 20, y: height - 19 }, metres < 1000 ? `${metres} m` : `${metres / 1000} km`),
    svg("text", { x: width - 20, y: 21, "text-anchor": "middle" }, "N"));
}
