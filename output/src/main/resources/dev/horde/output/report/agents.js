// The section that shows the agents of a replay moving on a map.

/* global axisRange, describeTime, element, figure, figureGrid, FOREGROUND_COLOUR, indices, interactiveSection */
/* global note, seriesColour, timeSlider */
/* exported agentsSection */

const REGION_COLOURS = ["#d9d9d9", "#e8dfc8", "#d3e2ea", "#e3d5e3"];

function agentsSection(recording, calendar, state) {
  const frames = recording.frames.map((frame) => unpackAgents(frame.agents));
  const times = recording.frames.map((frame) => frame.time);
  const rangeOf = (axis, size) => {
    const positions = frames.map((agents) => agents.map((agent) => agent[axis]));
    return axisRange([[0, size], ...positions], false, 0.01);
  };
  const rangeX = rangeOf("x", recording.width);
  const rangeY = rangeOf("y", recording.height);
  const selectedIds = (state.selectedIds ??= new Set());
  const specAt = (timeIndex) => ({
    title: `Agents ${describeTime(calendar, times[timeIndex])}`,
    traces: [
      ...groupTraces(recording.groups, frames[timeIndex]),
      ...[...selectedIds].map((id) => pathTrace(id, frames.slice(0, timeIndex + 1))),
    ],
  });

  return interactiveSection("Agents", state, () => {
    const map = figure({
      ...specAt(0),
      x: "x",
      y: "y",
      rangeX,
      rangeY,
      aspectRatio: recording.height === 0 ? 0.1 : (rangeY[1] - rangeY[0]) / (rangeX[1] - rangeX[0]),
      drawBackground: regionBackground(recording),
      onClick(point) {
        const id = point?.trace.ids[point.index];
        if (selectedIds.has(id)) selectedIds.delete(id);
        else if (id !== undefined) selectedIds.add(id);
        map.update(specAt(state.timeIndex ?? frames.length - 1));
      },
    });
    const regionsText = recording.regions.length > 0 ? ` The shaded regions are: ${recording.regions.join(", ")}.` : "";
    return [
      timeSlider(times, calendar, state, (timeIndex) => map.update(specAt(timeIndex))),
      figureGrid([map]),
      note("Click an agent to show its path. Click it again to hide the path." + regionsText),
    ];
  });
}

/** A frame stores its agents in one flat array, with four numbers for each agent. */
function unpackAgents(numbers) {
  return indices(numbers.length / 4).map((i) => {
    const [id, group, x, y] = numbers.slice(4 * i, 4 * i + 4);
    return { id, group, x, y };
  });
}

function groupTraces(groupNames, agents) {
  return groupNames.map((name, group) => {
    const inGroup = agents.filter((agent) => agent.group === group);
    return {
      style: "POINTS",
      label: name,
      colour: seriesColour(group, groupNames.length),
      radius: 2.6,
      x: inGroup.map((agent) => agent.x),
      y: inGroup.map((agent) => agent.y),
      ids: inGroup.map((agent) => agent.id),
      pointLabels: inGroup.map((agent) => `agent ${agent.id}`),
    };
  });
}

function pathTrace(id, frames) {
  const path = frames.map((agents) => agents.find((agent) => agent.id === id));
  return {
    style: "LINE",
    colour: FOREGROUND_COLOUR,
    x: path.map((agent) => agent?.x),
    y: path.map((agent) => agent?.y),
    ids: path.map(() => id),
    pointLabels: path.map(() => `the path of agent ${id}`),
  };
}

/**
 * Returns a function that shades the regions.
 *
 * `map` has one string for each row of pixels, from the bottom up. A digit stands for a region, and a space for none.
 */
function regionBackground({ map, width, height }) {
  const image = element("canvas", { width: map[0]?.length ?? 1, height: Math.max(1, map.length) });
  const imageContext = image.getContext("2d");
  map.forEach((row, y) => {
    [...row].forEach((region, x) => {
      imageContext.fillStyle = region === " " ? "transparent" : REGION_COLOURS[region % REGION_COLOURS.length];
      imageContext.fillRect(x, map.length - 1 - y, 1, 1);
    });
  });
  return (context, toX, toY) =>
    context.drawImage(image, toX(0), toY(height), toX(width) - toX(0), toY(0) - toY(height));
}
