// Draws a g-sequent: a spanning forest from the top down, with its other edges bent to the left.

const LETTER_WIDTH = 8, ROW_HEIGHT = 76, RADIUS = 14, LONGEST_LABEL = 44;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

// A vertex hangs from the first edge that joins it to an older one, as the step that added it did.
function place(vertices, edges) {
  const places = vertices.map(([name, label]) => {
    const letters = [...label];
    const shown = letters.length > LONGEST_LABEL ? letters.slice(0, LONGEST_LABEL).join("") + "…" : label;
    const half = Math.max(RADIUS, name.length * LETTER_WIDTH / 2 + 6);
    return { shown, half, own: 2 * half + shown.length * LETTER_WIDTH + 56, below: 0, parent: null };
  });
  edges.forEach(([from, , to], edge) => {
    const child = places[Math.max(from, to)];
    if (from !== to && !child.parent) Object.assign(child, { parent: places[Math.min(from, to)], edge });
  });
  const top = { free: 0, y: -ROW_HEIGHT, below: 0 };
  for (const at of [...places].reverse()) (at.parent ?? top).below += Math.max(at.own, at.below);
  for (const at of places) {
    const parent = at.parent ?? top;
    Object.assign(at, { free: parent.free, x: parent.free + at.half, y: parent.y + ROW_HEIGHT });
    parent.free += Math.max(at.own, at.below);
  }
  return places;
}

function towards(from, [x, y], distance) {
  const length = Math.hypot(x - from.x, y - from.y);
  return [from.x + (x - from.x) * distance / length, from.y + (y - from.y) * distance / length];
}

// The two control points of an edge. `bend` counts the curved edges between its ends so far.
function controls(from, to, bend) {
  if (from === to) return [-1, 1].map(side => [from.x - from.half - 20 - 22 * bend, from.y + side * 26]);
  const [dx, dy] = [to.x - from.x, to.y - from.y], length = Math.hypot(dx, dy);
  const swing = bend && (Math.sign(dy) || Math.sign(dx)) * (24 * bend + Math.min(length * 0.3, 160)) / length;
  return [0.25, 0.75].map(part => [from.x + dx * part - dy * swing, from.y + dy * part + dx * swing]);
}

function arrow(from, letter, to, isWitness, bend) {
  const [first, second] = controls(from, to, bend);
  const start = towards(from, first, RADIUS), end = towards(to, second, RADIUS + 9);
  const middle = [0, 1].map(axis => (start[axis] + 3 * first[axis] + 3 * second[axis] + end[axis]) / 8);
  const angle = Math.atan2(to.y - end[1], to.x - end[0]) * 180 / Math.PI;
  return shape("g", { class: isWitness ? "edge witness" : "edge" },
    shape("path", { d: bend ? `M${start} C${first} ${second} ${end}` : `M${start} L${end}` }),
    shape("polygon", { points: "-1,-5 9,0 -1,5", transform: `translate(${end}) rotate(${angle})` }),
    shape("text", { x: middle[0] - 6, y: middle[1] + 4, "text-anchor": "end" }, letter));
}

function draw(container, { vertices, edges, labelled }) {
  const places = place(vertices, edges), bends = new Map();
  const content = shape("g", {});
  edges.forEach(([from, letter, to, isWitness], edge) => {
    const ends = `${Math.min(from, to)} ${Math.max(from, to)}`;
    const isStraight = places[Math.max(from, to)].edge === edge;
    if (!isStraight) bends.set(ends, (bends.get(ends) ?? 0) + 1);
    content.append(arrow(places[from], letter, places[to], isWitness, isStraight ? 0 : bends.get(ends)));
  });
  vertices.forEach(([name, label, isUsed], vertex) => {
    const { x, y, half, shown } = places[vertex];
    content.append(shape("g", { class: isUsed ? "vertex used" : "vertex", transform: `translate(${x},${y})` },
      shape("title", {}, label),
      shape("rect", { x: -half, y: -RADIUS, width: 2 * half, height: 2 * RADIUS, rx: RADIUS }),
      shape("text", { y: 5, "text-anchor": "middle" }, name),
      shape("text", { x: half + 8, y: 5 }, shown)));
  });
  const picture = shape("svg", { role: "img", "aria-label": labelled }, content);
  container.replaceChildren(picture);
  const { x, y, width, height } = content.getBBox();
  picture.setAttribute("viewBox", [x - 6, y - 6, width + 12, height + 12].join(" "));
  picture.setAttribute("width", width + 12);
  picture.setAttribute("height", height + 12);
}

