// The section that shows each compartment's density in space: a line in one dimension, or a heat map in two.

/* global axisRange, controlBar, describeTime, extent, figure, figureGrid, heatMapSpec, indices */
/* global interactiveSection, note, seriesColour, timeSlider */
/* exported fieldsSection */

/**
 * Each source is {label, statistics}. `statistics` maps a name such as "mean" to an array that is indexed by
 * compartment, time and cell.
 */
function fieldsSection(axes, sources, calendar, state) {
  return interactiveSection("Fields", state, (controls) => {
    const labels = sources.map((source) => source.label);
    const { statistics } = sources[controls.selectedIndex("scenario", labels)];
    const available = Object.keys(statistics).filter((name) => statistics[name].length > 0);
    const statistic = available[controls.selectedIndex("statistic", available)];
    const isTwoDimensional = axes.y.length > 0;

    function specAt(compartment, timeIndex) {
      const frames = statistics[statistic][compartment];
      const frame = frames[timeIndex];
      const name = axes.names[compartment];
      const title = `${name} ${describeTime(calendar, axes.times[timeIndex])}`;
      const valueName = `${statistic} of ${name}`;
      if (!isTwoDimensional) {
        const trace = { style: "LINE", colour: seriesColour(compartment), x: axes.x, y: frame };
        return { title, x: "x", y: valueName, rangeY: axisRange(frames, false, 0.04), traces: [trace] };
      }
      const colourRange = extent(state.sharedScale ? frames : [frame]);
      const heatMap = heatMapSpec(axes.x, axes.y, frame, colourRange, valueName);
      return { title, x: "x", y: "y", aspectRatio: axes.height / axes.width, ...heatMap };
    }

    const figures = indices(axes.names.length).map((compartment) => figure(specAt(compartment, 0)));
    const showTime = (timeIndex) => figures.forEach((node, compartment) => node.update(specAt(compartment, timeIndex)));
    return [
      controlBar(
        controls.select("scenario", "Scenario", labels),
        controls.select("statistic", "Show", available),
        isTwoDimensional && axes.times.length > 1 && controls.checkbox("sharedScale", "one colour scale for all times"),
      ),
      timeSlider(axes.times, calendar, state, showTime),
      figureGrid(figures),
      note("Each value is a density, given as the total count if the whole area had that density."),
    ];
  });
}
