// Fields and agents, with a slider for time.

const FRAME_MILLIS = 120;

function slider(times, state, show) {
  const at = state.time < times.length ? state.time : times.length - 1;
  const label = el("output", {}, `time = ${number(times[at])}`);
  const move = (time) => {
    input.value = state.time = time;
    label.textContent = `time = ${number(times[time])}`;
    show(time);
  };
  const input = el("input", {
    type: "range",
    min: 0,
    max: times.length - 1,
    value: at,
    ariaLabel: "time",
    oninput: () => move(Number(input.value)),
  });
  let timer = null;
  const stop = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  };
  const play = el(
    "button",
    {
      onclick() {
        if (timer !== null) return stop();
        play.textContent = "Pause";
        move(Number(input.value) % (times.length - 1));
        timer = setInterval(
          () => (input.isConnected && state.time < times.length - 1 ? move(state.time + 1) : stop()),
          FRAME_MILLIS,
        );
      },
    },
    "Play",
  );
  show(at);
  return times.length > 1 && el("div.slider", {}, play, input, label);
}

// Each source is {label, kinds: {name: frames by compartment and time}}.
function fields(axes, sources, state) {
  return section("Fields", state, (controls) => {
    const labels = sources.map((source) => source.label);
    const source = sources[controls.chosen("scenario", labels)];
    const kinds = Object.keys(source.kinds).filter((kind) => source.kinds[kind].length > 0);
    const kind = kinds[controls.chosen("kind", kinds)];
    const specAt = (compartment, time) => {
      const frames = source.kinds[kind][compartment];
      const name = axes.names[compartment];
      const scaled = state.oneScale || axes.y.length === 0 ? frames : [frames[time]];
      return {
        title: `${name} at time ${number(axes.times[time])}`,
        x: "x",
        ...(axes.y.length === 0
          ? {
              y: `${kind} of ${name}`,
              rangeY: limits(frames, false, 0.04),
              traces: [{ style: "LINE", colour: colourOf(compartment), x: axes.x, y: frames[time] }],
            }
          : {
              y: "y",
              aspect: axes.height / axes.width,
              ...heat(axes.x, axes.y, frames[time], extent(scaled), `${kind} of ${name}`),
            }),
      };
    };
    const figures = axes.names.map((name, compartment) => figure(specAt(compartment, 0)));
    return [
      toolbar(
        controls.select("scenario", "Scenario", labels),
        controls.select("kind", "Show", kinds),
        axes.y.length > 0 && axes.times.length > 1 && controls.tick("oneScale", "one colour scale for all times"),
      ),
      slider(axes.times, state, (time) => figures.forEach((one, compartment) => one.show(specAt(compartment, time)))),
      grid(figures),
      note("A value is the count that the whole area would hold at that place's density."),
    ];
  });
}

function regionPainter(film) {
  const picture = el("canvas", { width: film.map[0]?.length ?? 1, height: Math.max(1, film.map.length) });
  const pixels = picture.getContext("2d");
  film.map.forEach((row, y) =>
    [...row].forEach((region, x) => {
      pixels.fillStyle = region === " " ? "transparent" : ["#d9d9d9", "#e8dfc8", "#d3e2ea", "#e3d5e3"][region % 4];
      pixels.fillRect(x, film.map.length - 1 - y, 1, 1);
    }),
  );
  return (ctx, px, py) =>
    ctx.drawImage(picture, px(0), py(film.height), px(film.width) - px(0), py(0) - py(film.height));
}

function agents(film, state) {
  const frames = film.frames.map(({ agents: flat }) =>
    upTo(flat.length / 4).map((i) => ({
      id: flat[4 * i],
      group: flat[4 * i + 1],
      x: flat[4 * i + 2],
      y: flat[4 * i + 3],
    })),
  );
  const reach = (key, size) =>
    limits([[0, size], ...frames.map((frame) => frame.map((agent) => agent[key]))], false, 0.01);
  const [rangeX, rangeY] = [reach("x", film.width), reach("y", film.height)];
  const traced = (state.traced ??= new Set());
  const specAt = (time) => ({
    title: `Agents at time ${number(film.frames[time].time)}`,
    traces: [
      ...film.groups.map((name, group) => {
        const own = frames[time].filter((agent) => agent.group === group);
        return {
          style: "POINTS",
          label: name,
          colour: colourOf(group, film.groups.length),
          radius: 2.6,
          x: own.map((agent) => agent.x),
          y: own.map((agent) => agent.y),
          ids: own.map((agent) => agent.id),
          tags: own.map((agent) => `agent ${agent.id}`),
        };
      }),
      ...[...traced].map((id) => {
        const path = frames.slice(0, time + 1).map((frame) => frame.find((agent) => agent.id === id));
        return {
          style: "LINE",
          colour: INK,
          x: path.map((agent) => agent?.x),
          y: path.map((agent) => agent?.y),
          ids: path.map(() => id),
          tags: path.map(() => `the path of agent ${id}`),
        };
      }),
    ],
  });
  return section("Agents", state, () => {
    const map = figure({
      ...specAt(0),
      x: "x",
      y: "y",
      rangeX,
      rangeY,
      aspect: film.height === 0 ? 0.1 : (rangeY[1] - rangeY[0]) / (rangeX[1] - rangeX[0]),
      under: regionPainter(film),
      click(found) {
        const id = found?.trace.ids[found.i];
        if (id !== undefined && !traced.delete(id)) traced.add(id);
        map.show(specAt(state.time ?? frames.length - 1));
      },
    });
    return [
      slider(
        film.frames.map((frame) => frame.time),
        state,
        (time) => map.show(specAt(time)),
      ),
      grid([map]),
      note(
        "Click an agent to draw its path, and again to take it away." +
          (film.regions.length > 0 ? ` Shaded: ${film.regions.join(", ")}.` : ""),
      ),
    ];
  });
}
