// The layout of a flow diagram on a grid of layers and lanes.
//
// Individuals move along the layers. Compartments are in the odd layers. A transition is a straight track in one lane,
// which covers the layers between its compartments and has its label in an even layer. A link joins a track to one of
// its compartments, across the gap between two layers.

/* global indices */
/* exported layOutFlows */

const LAYOUT_RESTARTS = 3;
const LAYOUT_MOVES_PER_ITEM = 500;
const OVERLAP_COST = 60;
const CROSSING_COST = 5;

// Each item is drawn slightly towards the middle lane, which keeps the diagram narrow.
const OFF_CENTRE_COST = 0.1;

/**
 * Returns the `nodes` and the `tracks`, each with its `first` and `last` layer and its `lane`. A track also has its
 * `transition`, its `labelLayer` and its `links`. No transition may have the same compartment at both ends.
 */
function layOutFlows(compartmentCount, transitions) {
  const nodes = compartmentRanks(compartmentCount, transitions).map((rank) => ({
    first: 2 * rank + 1,
    last: 2 * rank + 1,
    links: [],
  }));
  const tracks = transitions.map((transition) => trackOf(transition, nodes));
  assignLanes(
    [...nodes, ...tracks],
    tracks.flatMap((track) => track.links),
  );
  return { nodes, tracks };
}

/** Ranks by the longest path, without the flows that close a cycle in a depth-first search. */
function compartmentRanks(count, transitions) {
  const targetsOf = (source) => transitions.filter(({ from }) => from.includes(source)).flatMap(({ to }) => to);
  const visited = new Set();
  const order = [];
  const visit = (compartment) => {
    if (visited.has(compartment)) return;
    visited.add(compartment);
    targetsOf(compartment)
      .sort((a, b) => a - b)
      .forEach(visit);
    order.unshift(compartment);
  };
  indices(count).forEach(visit);

  const laterTargets = (source) => targetsOf(source).filter((target) => order.indexOf(target) > order.indexOf(source));
  const ranks = Array(count).fill(0);
  for (const source of order) {
    for (const target of laterTargets(source)) ranks[target] = Math.max(ranks[target], ranks[source] + 1);
  }
  // A compartment that nothing leads to stands just before the first one that it leads to.
  for (const source of order.filter((source) => ranks[source] === 0 && laterTargets(source).length > 0)) {
    ranks[source] = Math.min(...laterTargets(source).map((target) => ranks[target])) - 1;
  }
  return ranks;
}

function trackOf(transition, nodes) {
  const { from, to } = transition;
  const layers = [...from, ...to].map((compartment) => nodes[compartment].first);
  const [low, high] = [Math.min(...layers), Math.max(...layers)];
  const first = from.length === 0 ? low - 1 : low + 1;
  const last = Math.max(first, to.length === 0 ? high + 1 : high - 1);
  const track = { transition, first, last, labelLayer: first + 2 * Math.floor((last - first) / 4) };
  const isForward = from.length > 0 && to.length > 0 && nodes[from[0]].first < nodes[to[0]].first;
  const link = (isTarget) => (compartment) => {
    const node = nodes[compartment];
    const isBefore = node.first > track.labelLayer;
    // The main course of the model is kept straight, at the cost of births, deaths and flows back.
    const joined = { node, track, isTarget, layer: node.first + (isBefore ? -1 : 1), weight: isForward ? 1 : 0.45 };
    node.links.push(joined);
    return joined;
  };
  track.links = [...from.map(link(false)), ...to.map(link(true))];
  return track;
}

/** Looks for lanes with few bends and crossings by simulated annealing. Its seed is fixed, so the result is too. */
function assignLanes(items, links) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const pick = (list) => list[Math.floor(random() * list.length)];
  const gapOf = (link) => Math.min(link.layer, link.node.first);
  const rivals = new Map(items.map((a) => [a, items.filter((b) => a !== b && a.first <= b.last && b.first <= a.last)]));
  const spansGap = (item, link) => item.first <= gapOf(link) && gapOf(link) < item.last;
  for (const link of links) {
    link.neighbours = links.filter((other) => other !== link && gapOf(other) === gapOf(link));
    link.passingTracks = items.filter((item) => spansGap(item, link));
  }
  for (const item of items) item.passedLinks = links.filter((link) => spansGap(item, link));
  const laneCount =
    2 + Math.max(...items.map((item) => items.filter((b) => b.first <= item.first && item.first <= b.last).length));
  const costOf = (item) => laneCost(item, rivals.get(item)) + OFF_CENTRE_COST * Math.abs(item.lane - (laneCount >> 1));
  const sum = (moved) => moved.reduce((total, item) => total + costOf(item), 0);

  let best = { cost: Infinity };
  for (let restart = 0; restart < LAYOUT_RESTARTS; restart++) {
    items.forEach((item) => (item.lane = Math.floor(random() * laneCount)));
    const moves = LAYOUT_MOVES_PER_ITEM * items.length;
    for (let move = 0; move < moves; move++) {
      const item = pick(items);
      const [oldLane, newLane] = [item.lane, Math.floor(random() * laneCount)];
      // A compartment may take its straight tracks with it, and whatever is in the way changes places with them.
      const straight =
        random() < 0.5 ? item.links.map((link) => link.track).filter((track) => track.lane === oldLane) : [];
      const leaving = [...new Set([item, ...straight])];
      const displaced = [
        ...new Set(leaving.flatMap((own) => rivals.get(own).filter((rival) => rival.lane === newLane))),
      ];
      const setLanes = (ofLeaving, ofDisplaced) => {
        leaving.forEach((own) => (own.lane = ofLeaving));
        displaced.forEach((other) => (other.lane = ofDisplaced));
      };
      if (newLane === oldLane) continue;
      const before = sum(leaving) + sum(displaced);
      setLanes(newLane, oldLane);
      const temperature = 3 * (1 - move / moves) ** 2;
      if (sum(leaving) + sum(displaced) - before > -temperature * Math.log(random())) setLanes(oldLane, newLane);
    }
    const cost = sum(items);
    if (cost < best.cost) best = { cost, lanes: items.map((item) => item.lane) };
  }
  items.forEach((item, i) => (item.lane = best.lanes[i]));
}

function laneCost(item, rivals) {
  const early = (link) => (link.layer < link.node.first ? link.track : link.node).lane;
  const late = (link) => (link.layer < link.node.first ? link.node : link.track).lane;
  const crosses = (link, track) => (link.node.lane - track.lane) * (link.track.lane - track.lane) < 0;
  let cost = 0;
  for (const link of item.passedLinks) if (crosses(link, item)) cost += CROSSING_COST;
  for (const rival of rivals) if (rival.lane === item.lane) cost += OVERLAP_COST;
  for (const link of item.links) {
    const distance = Math.abs(link.node.lane - link.track.lane);
    if (distance > 0) cost += link.weight * (1 + distance);
    for (const track of link.passingTracks) if (crosses(link, track)) cost += CROSSING_COST;
    for (const other of link.neighbours) {
      if ((early(link) - early(other)) * (late(link) - late(other)) < 0) cost += CROSSING_COST;
    }
  }
  return cost;
}
