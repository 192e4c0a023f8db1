// The diagram of a model's compartments and flows, as SVG.
//
// It runs from left to right if that fits, and otherwise from top to bottom. So a place is given as `along` the layers
// and `across` the lanes, until it is drawn.

/* global element, FONT, groupBy, layOutFlows, note */
/* exported flowDiagram */

const LAYER_GAP = 28;
const LANE_GAP = 10;
const TEXT_LINE_HEIGHT = 15;
const ARROW_LENGTH = 7;
const PORT_SPACING = 11;
const MAX_NAMES_ON_ARROW = 3;
const MAX_NAME_LENGTH = 24;

// A diagram is shrunk to fit the page, but to no less than this. Beyond that it scrolls.
const MIN_DIAGRAM_SCALE = 0.62;

/** Returns the figure for the data of FlowDiagram.java, or a note on why there is none. `state` keeps the layout. */
function flowDiagram(diagram, state) {
  if (diagram.transitions.length === 0) return note(diagram.omission || false);
  const container = element("div.diagram");
  let drawings = null;
  const observer = new ResizeObserver(() =>
    requestAnimationFrame(() => {
      if (!container.isConnected) return observer.disconnect();
      state.layout ??= labelledLayout(diagram);
      drawings ??= [true, false].map((isHorizontal) => drawDiagram(state.layout, isHorizontal));
      const [horizontal, vertical] = drawings.map((drawing) => drawing.viewBox.baseVal.width);
      const fits = horizontal * MIN_DIAGRAM_SCALE <= container.clientWidth || horizontal <= vertical;
      container.replaceChildren(drawings[fits ? 0 : 1]);
    }),
  );
  observer.observe(container);
  return element(
    "figure",
    {},
    container,
    element("figcaption", {}, "Move the pointer over a flow to see its definition."),
  );
}

/** Lays out the diagram, and gives each node and track its lines of text, their size and a tooltip. */
function labelledLayout({ compartments, transitions }) {
  const isLoop = ({ from, to }) => from.length > 0 && from[0] === to[0];
  const layout = layOutFlows(
    compartments.length,
    transitions.filter((transition) => !isLoop(transition)),
  );
  const context = element("canvas").getContext("2d");
  const setText = (item, lines, tooltip, padding) => {
    const shorten = (text) => (text.length > MAX_NAME_LENGTH ? text.slice(0, MAX_NAME_LENGTH - 1) + "…" : text);
    item.lines = lines.map(({ text, font }) => ({ text: shorten(text), font }));
    const widths = item.lines.map(({ text, font }) => Object.assign(context, { font }).measureText(text).width);
    item.width = Math.max(20, ...widths) + 2 * padding;
    item.height = lines.length * TEXT_LINE_HEIGHT + 2 * padding;
    item.tooltip = tooltip.join("\n");
  };
  const small = (text) => ({ text, font: `12px ${FONT}` });
  const listed = (names) =>
    names.length > MAX_NAMES_ON_ARROW
      ? [...names.slice(0, MAX_NAMES_ON_ARROW - 1), `and ${names.length - MAX_NAMES_ON_ARROW + 1} more`]
      : names;
  layout.nodes.forEach((node, i) => {
    const [name, strata] = compartments[i].split(/(?=\[)/);
    const loops = transitions.filter((transition) => isLoop(transition) && transition.from[0] === i);
    const loopNames = listed(loops.flatMap((loop) => loop.names)).map((flow) => "↻ " + flow);
    const lines = [{ text: name, font: `600 14px ${FONT}` }, ...[strata, ...loopNames].filter(Boolean).map(small)];
    setText(node, lines, [compartments[i], ...loops.flatMap((loop) => loop.definitions)], 10);
  });
  for (const track of layout.tracks)
    setText(track, listed(track.transition.names).map(small), track.transition.definitions, 2);
  return layout;
}

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}

/** Returns the start, middle and end of each layer or lane, which is as large as its largest item, and their total. */
function gridLines(items, positionOf, sizeOf, gap) {
  const byPosition = groupBy(items, positionOf);
  const cells = [];
  let start = gap;
  for (let position = 0; position <= Math.max(...byPosition.keys()) + 1; position++) {
    const size = Math.max(0, ...(byPosition.get(position) ?? []).map(sizeOf));
    cells.push({ start, middle: start + size / 2, end: start + size });
    if (size > 0) start += size + gap;
  }
  return { cells, total: start };
}

function drawDiagram({ nodes, tracks }, isHorizontal) {
  const items = [...nodes, ...tracks];
  const length = (item) => (isHorizontal ? item.width : item.height);
  // A compartment is broad enough for the arrowheads on its busier side.
  const portsOf = (node) =>
    Math.max(0, ...[...groupBy(node.links, (link) => link.layer).values()].map((side) => side.length));
  const breadth = (item) =>
    Math.max(isHorizontal ? item.height : item.width, item.transition ? 0 : (portsOf(item) + 1) * PORT_SPACING);
  const layerOf = (item) => item.labelLayer ?? item.first;
  const layers = gridLines(items, layerOf, length, LAYER_GAP);
  const lanes = gridLines(items, (item) => item.lane, breadth, LANE_GAP);
  const place = (along, across) => (isHorizontal ? [along, across] : [across, along]);
  const grid = { layers: layers.cells, lanes: lanes.cells, length, breadth, place };

  const box = (item) => {
    const [x, y] = place(grid.layers[layerOf(item)].middle, grid.lanes[item.lane].middle);
    const [width, height] = place(length(item), breadth(item));
    const { lines } = item;
    const texts = lines.map(({ text, font }, i) => {
      const line = svgElement("text", { x, y: y + (i - (lines.length - 1) / 2) * TEXT_LINE_HEIGHT }, text);
      line.style.font = font;
      return line;
    });
    const frame = svgElement("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 });
    return [svgElement("title", {}, item.tooltip), frame, ...texts];
  };
  const [width, height] = place(layers.total, lanes.total);
  const drawing = svgElement(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": "The compartments and flows" },
    ...tracks.map((track) => svgElement("g", { class: "flow" }, ...trackShapes(track, grid), ...box(track))),
    ...nodes.map((node) => svgElement("g", { class: "compartment" }, ...box(node))),
  );
  drawing.style.minWidth = width * MIN_DIAGRAM_SCALE + "px";
  return drawing;
}

/** Returns the lines and the arrowheads of a track. */
function trackShapes(track, grid) {
  const { layers, lanes, length, place } = grid;
  const lane = lanes[track.lane].middle;
  const label = place(layers[track.labelLayer].middle, lane);
  const line = (path) => svgElement("path", { d: path });
  const arrowhead = (along, across, direction) => {
    const base = along - direction * ARROW_LENGTH;
    return svgElement("polygon", {
      points: [place(along, across), place(base, across - 3.5), place(base, across + 3.5)].join(" "),
    });
  };
  const shapes = track.links.flatMap((link) => {
    const direction = Math.sign(link.node.first - link.layer);
    const [own, other] = [layers[link.layer], layers[link.node.first]];
    const leaves = direction > 0 ? own.end : own.start;
    const tip = other.middle - (direction * length(link.node)) / 2;
    const enters = (direction > 0 ? other.start : other.end) - direction * ARROW_LENGTH;
    const port = lanes[link.node.lane].middle + portOffset(link, grid);
    const middle = (leaves + enters) / 2;
    const curve = `${place(middle, lane)} ${place(middle, port)} ${place(enters, port)}`;
    const path = line(`M${label} L${place(leaves, lane)} C${curve} L${place(tip, port)}`);
    return link.isTarget ? [path, arrowhead(tip, port, direction)] : [path];
  });
  // A flow from or to nowhere has a free end beyond its label.
  const freeEnd = (direction) => layers[track.labelLayer].middle + direction * (length(track) / 2 + 2 * ARROW_LENGTH);
  if (track.transition.from.length === 0) shapes.push(line(`M${label} L${place(freeEnd(-1), lane)}`));
  if (track.transition.to.length === 0)
    shapes.push(line(`M${label} L${place(freeEnd(1), lane)}`), arrowhead(freeEnd(1), lane, 1));
  return shapes;
}

/** Spreads the links on one side of a compartment in the order of their lanes. A straight link keeps the middle. */
function portOffset(link, { breadth }) {
  const side = Math.sign(link.track.lane - link.node.lane);
  const distance = (other) => side * (other.track.lane - link.node.lane);
  const onSide = link.node.links.filter((other) => other.layer === link.layer && distance(other) > 0);
  const rank = onSide.filter((other) => distance(other) <= distance(link)).length;
  return (side * rank * breadth(link.node)) / 2 / (onSide.length + 1);
}
