// One figure. uPlot gives the axes, scales, zoom and cursor. The marks are drawn here, since traces share no x values.
//
// spec: {title, caption, x, y, logX, logY, rangeX, rangeY, ticksX, ticksY, aspect, traces, scale, under, hover, click}
// trace: {label, style: LINE | DASHED | POINTS | RINGS | BAND, colour, dash, faint, x, y, lower, upper, left, right, tags}

const FONT = "system-ui, sans-serif";
const SHARPNESS_OF_IMAGE = 3;
const MOST_IN_LEGEND = 24;

function limits(arrays, log, margin) {
  let [low, high] = extent(arrays, (value) => finite(value) && (!log || value > 0));
  if (low > high) return log ? [1, 10] : [0, 1];
  if (log) return [Math.max(low, high * 1e-9) / 1.3, high * 1.3];
  const pad = high - low > 1e-9 * Math.abs(high) ? (high - low) * margin : Math.abs(high) / 10 || 1;
  return [low - pad, high + pad];
}

function axis(label, ticks, log, k, size) {
  const text = (value) => (ticks ? (ticks[value] ?? "") : value === null ? "" : number(value, 10));
  return {
    label,
    stroke: INK,
    font: `${12 * k}px ${FONT}`,
    labelFont: `${13 * k}px ${FONT}`,
    labelSize: 20 * k,
    gap: 4 * k,
    space: (size ? 60 : 36) * k,
    grid: { stroke: "#e9e9e9", width: k },
    ticks: { stroke: "#999", width: k, size: 4 * k },
    border: { show: true, stroke: "#999", width: k },
    size: size ? size * k : (u, values) => (14 + 7 * Math.max(3, ...(values ?? []).map((value) => value.length))) * k,
    values: (u, splits) => splits.map(text),
    ...(ticks && { splits: () => upTo(ticks.length) }),
    ...(log && { splits: (u, which, low, high) => decades(low, high), filter: (u, splits) => splits }),
  };
}

function decades(low, high) {
  const first = Math.floor(Math.log10(low));
  const count = Math.ceil(Math.log10(high)) - first + 1;
  const steps = high / low < 5 ? [1, 1.5, 2, 3, 4, 5, 7] : high / low < 300 ? [1, 2, 5] : [1];
  return upTo(count)
    .filter((i) => (first + i) % Math.ceil(count / 8) === 0)
    .flatMap((i) => steps.map((step) => Number(step + "e" + (first + i))))
    .filter((value) => value >= low && value <= high);
}

function drawTrace(ctx, trace, px, py, unit) {
  const valid = (i) => finite(trace.x[i]) && finite(trace.y[i]);
  const dot = (i, radius) => {
    ctx.moveTo(px(trace.x[i]) + radius, py(trace.y[i]));
    ctx.arc(px(trace.x[i]), py(trace.y[i]), radius, 0, 2 * Math.PI);
  };
  const all = upTo(trace.x.length);
  ctx.strokeStyle = ctx.fillStyle = trace.colour;
  ctx.lineJoin = "round";
  ctx.setLineDash([]);
  ctx.beginPath();
  if (trace.style === "POINTS" || trace.style === "RINGS") {
    ctx.lineWidth = 1.4 * unit;
    ctx.globalAlpha = all.length > 200 ? 0.5 : 1;
    for (const i of all.filter(valid)) {
      ctx.strokeStyle = ctx.fillStyle = trace.colours?.[i] ?? trace.colour;
      ctx.beginPath();
      for (const [x0, y0, x1, y1] of [
        [trace.x, trace.lower, trace.x, trace.upper],
        [trace.left, trace.y, trace.right, trace.y],
      ]) {
        if (finite(x0?.[i]) && finite(y0?.[i]) && all.length <= 200) {
          ctx.moveTo(px(x0[i]), py(y0[i]));
          ctx.lineTo(px(x1[i]), py(y1[i]));
        }
      }
      ctx.stroke();
      ctx.beginPath();
      dot(i, (trace.radius ?? (all.length > 200 ? 1.8 : 3.5)) * unit);
      trace.style === "RINGS" ? ctx.stroke() : ctx.fill();
    }
    return;
  }
  const lower = trace.style === "BAND" ? trace.y : (trace.lower ?? []);
  const banded = all.filter((i) => finite(trace.x[i]) && finite(lower[i]) && finite(trace.upper[i]));
  banded.forEach((i) => ctx.lineTo(px(trace.x[i]), py(lower[i])));
  banded.reverse().forEach((i) => ctx.lineTo(px(trace.x[i]), py(trace.upper[i])));
  ctx.globalAlpha = trace.style === "BAND" ? 0.22 : 0.13;
  ctx.fill();
  if (trace.style === "BAND") return;
  ctx.globalAlpha = trace.faint ? 0.35 : 1;
  ctx.beginPath();
  all.filter((i) => valid(i) && (trace.marked || (!valid(i - 1) && !valid(i + 1)))).forEach((i) => dot(i, 2.5 * unit));
  ctx.fill();
  ctx.beginPath();
  all.filter(valid).forEach((i) => ctx[valid(i - 1) ? "lineTo" : "moveTo"](px(trace.x[i]), py(trace.y[i])));
  ctx.lineWidth = (trace.faint ? 0.8 : 1.8) * unit;
  ctx.setLineDash((trace.style === "DASHED" ? DASHES[1] : (trace.dash ?? [])).map((length) => length * unit));
  ctx.stroke();
}

function drawScale(u, scale, unit) {
  const { ctx, bbox } = u;
  const left = bbox.left + bbox.width + 10 * unit;
  for (let row = 0; row < bbox.height; row++) {
    ctx.fillStyle = viridis(1 - row / bbox.height);
    ctx.fillRect(left, bbox.top + row, 12 * unit, 1.5);
  }
  Object.assign(ctx, { fillStyle: INK, font: `${12 * unit}px ${FONT}`, textAlign: "left", textBaseline: "middle" });
  [0, 0.5, 1].forEach((share) =>
    ctx.fillText(
      number(scale.low + share * (scale.high - scale.low), 3),
      left + 16 * unit,
      bbox.top + (1 - share) * bbox.height,
    ),
  );
}

// `k` magnifies everything, for a saved image.
function chart(spec, host, width, k, hooks) {
  const values = (keys) => spec.traces.flatMap((trace) => keys.map((key) => trace[key] ?? []));
  const dotted = spec.traces.some((trace) => trace.style === "POINTS" || trace.style === "RINGS" || trace.marked);
  const rangeX = spec.rangeX ?? limits(values(["x", "left", "right"]), spec.logX, dotted ? 0.04 : 0);
  const rangeY = spec.rangeY ?? limits(values(["y", "lower", "upper"]), spec.logY, 0.04);
  const right = spec.scale ? 84 : 16;
  const height =
    spec.height ??
    (spec.aspect
      ? Math.min(760, Math.max(140, (width - right - 55) * spec.aspect + 56))
      : Math.min(380, Math.max(230, 0.62 * width)));
  const draw = (u) => {
    const unit = k * uPlot.pxRatio;
    const place = (key, log) => (value) => u.valToPos(log ? Math.max(value, u.scales[key].min / 10) : value, key, true);
    const [px, py] = [place("x", spec.logX), place("y", spec.logY)];
    u.ctx.save();
    u.ctx.beginPath();
    u.ctx.rect(u.bbox.left, u.bbox.top, u.bbox.width, u.bbox.height);
    u.ctx.clip();
    spec.under?.(u.ctx, px, py);
    spec.traces.forEach((trace) => drawTrace(u.ctx, trace, px, py, unit));
    u.ctx.restore();
    u.ctx.save();
    if (spec.scale) drawScale(u, spec.scale, unit);
    u.ctx.restore();
  };
  return new uPlot(
    {
      width: width * k,
      height: height * k,
      padding: [10 * k, right * k, 0, 0],
      legend: { show: false },
      cursor: { points: { show: false }, y: false, drag: { x: !spec.aspect } },
      scales: {
        x: { time: false, distr: spec.logX ? 3 : 1, range: (u, low, high) => [low, high] },
        y: { distr: spec.logY ? 3 : 1, range: () => rangeY },
      },
      axes: [axis(spec.x, spec.ticksX, spec.logX, k, 26), axis(spec.y, spec.ticksY, spec.logY, k)],
      series: [{}, { paths: () => null, points: { show: false } }],
      hooks: { draw: [draw], ...hooks },
    },
    [rangeX, rangeY],
    host,
  );
}

function nearest(spec, u) {
  let best = null;
  for (const trace of spec.traces.filter((other) => other.style !== "BAND" && !other.faint)) {
    trace.x.forEach((x, i) => {
      const distance =
        finite(x) && finite(trace.y[i])
          ? Math.hypot(3 * (u.valToPos(x, "x") - u.cursor.left), u.valToPos(trace.y[i], "y") - u.cursor.top)
          : NaN;
      if (distance < (best?.distance ?? Infinity)) best = { trace, i, distance };
    });
  }
  return best;
}

function describe(spec, { trace, i }) {
  const between = (low, high) =>
    finite(low?.[i]) && low[i] !== high[i] ? ` (${number(low[i], 4)} to ${number(high[i], 4)})` : "";
  return [
    trace.label,
    trace.tags?.[i],
    !spec.ticksX && `${spec.x} = ${number(trace.x[i])}${between(trace.left, trace.right)}`,
    !spec.ticksY && `${spec.y} = ${number(trace.y[i])}${between(trace.lower, trace.upper)}`,
  ];
}

function legendOf(spec) {
  const entries = [
    ...new Map(
      spec.traces.filter((trace) => trace.label && !trace.faint).map((trace) => [trace.label, trace]),
    ).values(),
  ];
  return entries.length > 1 || spec.alwaysLegend ? evenly(entries, MOST_IN_LEGEND) : [];
}

function drawSample(ctx, trace, left, middle, unit) {
  const dots = trace.style === "POINTS" || trace.style === "RINGS";
  const band = trace.style === "BAND";
  ctx.save();
  drawTrace(
    ctx,
    {
      style: trace.style,
      colour: trace.colour,
      dash: trace.dash,
      x: dots ? [12] : [0, 24],
      y: band ? [-4, -4] : [0, 0],
      upper: band ? [4, 4] : [],
    },
    (x) => left + x * unit,
    (y) => middle + y * unit,
    unit,
  );
  ctx.restore();
}

async function saveImage(spec, width) {
  const k = SHARPNESS_OF_IMAGE;
  const u = await new Promise((ready) => chart(spec, el("div"), width, k, { ready: [ready] }));
  const plot = u.ctx.canvas;
  const unit = k * uPlot.pxRatio;
  const image = el("canvas", { width: plot.width });
  const ctx = image.getContext("2d");
  ctx.font = `${12 * unit}px ${FONT}`;
  let [left, top] = [10 * unit, plot.height + 40 * unit];
  const entries = legendOf(spec).map((trace) => {
    const room = ctx.measureText(trace.label).width + 44 * unit;
    [left, top] = left + room > plot.width ? [10 * unit, top + 18 * unit] : [left, top];
    return { trace, top, left: (left += room) - room };
  });
  image.height = top + 14 * unit;
  ctx.fillStyle = "white";
  ctx.fillRect(0, 0, image.width, image.height);
  ctx.drawImage(plot, 0, 26 * unit);
  Object.assign(ctx, { fillStyle: INK, textBaseline: "middle", font: `600 ${14 * unit}px ${FONT}` });
  ctx.fillText(spec.title, 10 * unit, 15 * unit);
  ctx.font = `${12 * unit}px ${FONT}`;
  for (const entry of entries) {
    drawSample(ctx, entry.trace, entry.left, entry.top, unit);
    ctx.fillText(entry.trace.label, entry.left + 29 * unit, entry.top);
  }
  u.destroy();
  image.toBlob((blob) => save(blob, spec.title.replace(/[^\p{L}\p{N}]+/gu, "-") + ".png"));
}

// The figure's `show` takes changes to its spec, and draws it again on the same axes.
function figure(spec) {
  const host = el("div.chart", { role: "img", ariaLabel: `${spec.title}: ${spec.y} against ${spec.x}` });
  const tip = el("div.tip", { hidden: true });
  const heading = el("h3", {}, spec.title);
  let plot = null;
  const setCursor = (u) => {
    const found = u.cursor.left >= 0 && !spec.hover && nearest(spec, u);
    const lines =
      u.cursor.left < 0
        ? []
        : (spec.hover?.(u.posToVal(u.cursor.left, "x"), u.posToVal(u.cursor.top, "y")) ??
          (found ? describe(spec, found) : []));
    tip.hidden = lines.length === 0;
    tip.textContent = lines.filter(Boolean).join("\n");
    const side = u.cursor.left > u.over.clientWidth / 2 ? "calc(-100% - 10px)" : "10px";
    Object.assign(tip.style, {
      left: u.cursor.left + "px",
      top: u.cursor.top + "px",
      transform: `translate(${side}, -50%)`,
    });
  };
  const sizes = new ResizeObserver(() =>
    requestAnimationFrame(() => {
      if (plot?.width === host.clientWidth) return;
      plot?.destroy();
      if (!host.isConnected) return sizes.disconnect();
      plot = chart(spec, host, host.clientWidth, 1, { setCursor: [setCursor] });
      plot.over.append(tip);
      plot.over.onclick = () => spec.click?.(nearest(spec, plot));
    }),
  );
  sizes.observe(host);
  const legend = legendOf(spec).map((trace) => {
    const sample = el("canvas", { width: 48, height: 24 });
    drawSample(sample.getContext("2d"), trace, 0, 12, 2);
    return el("span", {}, sample, trace.label);
  });
  const node = el(
    "figure",
    {},
    el(
      "header",
      {},
      heading,
      el("button", { onclick: () => saveImage(spec, Math.max(480, host.clientWidth)) }, "Save PNG"),
    ),
    host,
    el("div.legend", {}, legend),
    spec.caption && el("figcaption", {}, spec.caption),
  );
  node.show = (changes) => {
    heading.textContent = Object.assign(spec, changes).title;
    plot?.redraw(false);
  };
  return node;
}

// A spec's parts for coloured cells. `cells` gives their values, with x running fastest.
function heat(xs, ys, cells, [low, high], label, logX, logY) {
  const edges = (centres, log) => {
    const middle = (a, b, share) => (log ? a * (b / a) ** share : a + (b - a) * share);
    const last = centres.length - 1;
    return last === 0
      ? [centres[0] - 0.5, centres[0] + 0.5]
      : [
          middle(centres[0], centres[1], -0.5),
          ...upTo(last).map((i) => middle(centres[i], centres[i + 1], 0.5)),
          middle(centres[last - 1], centres[last], 1.5),
        ];
  };
  const [across, up] = [edges(xs, logX), edges(ys, logY)];
  const shades = upTo(256).map((i) => viridis(i / 255));
  return {
    traces: [],
    logX,
    logY,
    rangeX: [across[0], across.at(-1)],
    rangeY: [up[0], up.at(-1)],
    scale: low <= high && { low, high },
    under(ctx, px, py) {
      const [lefts, bottoms] = [across.map((x) => Math.round(px(x))), up.map((y) => Math.round(py(y)))];
      cells.forEach((value, i) => {
        const [column, row] = [i % xs.length, Math.floor(i / xs.length)];
        ctx.fillStyle = finite(value)
          ? shades[Math.round(255 * Math.min(1, Math.max(0, (value - low) / (high - low) || 0)))]
          : "#dddddd";
        ctx.fillRect(
          lefts[column],
          bottoms[row + 1],
          lefts[column + 1] - lefts[column],
          bottoms[row] - bottoms[row + 1],
        );
      });
    },
    hover(x, y) {
      const [column, row] = [across.findIndex((edge) => edge > x) - 1, up.findIndex((edge) => edge > y) - 1];
      return column < 0 || row < 0
        ? []
        : [
            `${this.x} = ${number(xs[column])}`,
            `${this.y} = ${number(ys[row])}`,
            `${label} = ${number(cells[row * xs.length + column])}`,
          ];
    },
  };
}
