// Elements, controls and numbers. Text only ever enters the page as text nodes.
"use strict";

function el(tag, properties, ...children) {
  const [name, ...classes] = tag.split(".");
  const node = Object.assign(document.createElement(name), properties);
  node.classList.add(...classes);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const finite = Number.isFinite;
const upTo = (count) => Array.from({ length: count }, (unused, i) => i);
const distinct = (values) => [...new Set(values)];

function number(value, digits = 6) {
  if (!finite(value)) return value ?? "no value";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

function extent(arrays, keep = finite) {
  let low = Infinity,
    high = -Infinity;
  for (const values of arrays)
    for (const value of values) {
      if (keep(value)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
  return [low, high];
}

function evenly(items, most) {
  const count = Math.min(items.length, Math.max(1, most));
  return upTo(count).map((i) => items[Math.round(((items.length - 1) * i) / Math.max(1, count - 1))]);
}

// A part of the page that is drawn again when one of its controls changes. `state` outlives it, so choices stay.
function section(title, state, build) {
  const node = el("section");
  const setting = (key, change) => (event) => {
    state[key] = change(event.target);
    draw();
    node.querySelector(`[name="${key}"]`)?.focus();
  };
  const controls = {
    state,
    redraw: () => draw(),
    chosen: (key, options, first = 0) => (state[key] < options.length ? state[key] : first),
    select: (key, label, options, first = 0) =>
      options.length > 1 &&
      el(
        "label",
        {},
        label + " ",
        el(
          "select",
          { name: key, onchange: setting(key, (select) => select.selectedIndex) },
          options.map((option, i) => el("option", { selected: i === controls.chosen(key, options, first) }, option)),
        ),
      ),
    tick: (key, label) =>
      el(
        "label",
        {},
        el("input", {
          type: "checkbox",
          name: key,
          checked: !!state[key],
          onchange: setting(key, (box) => box.checked),
        }),
        " " + label,
      ),
  };
  function draw() {
    node.style.minHeight = node.offsetHeight + "px";
    node.replaceChildren(el("h2", {}, title), ...build(controls).flat().filter(Boolean));
    requestAnimationFrame(() => (node.style.minHeight = ""));
  }
  draw();
  return node;
}

const toolbar = (...controls) => el("div.controls", {}, controls.flat());
const grid = (figures) => el(figures.length === 1 ? "div.grid.one" : "div.grid", {}, figures);
const note = (text) => text && el("p.note", {}, text);

function table([header, ...rows]) {
  return el(
    "div.scroll",
    {},
    el(
      "table",
      {},
      el(
        "thead",
        {},
        el(
          "tr",
          {},
          header.map((cell) => el("th", {}, cell)),
        ),
      ),
      el(
        "tbody",
        {},
        rows.map((row) =>
          el(
            "tr",
            {},
            row.map((cell) => el("td", {}, cell)),
          ),
        ),
      ),
    ),
  );
}

function save(blob, name) {
  const link = el("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Okabe and Ito's colours, which colour-blind readers can tell apart, and the viridis scale of Smith and van der Walt.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#b8a900"];
const VIRIDIS = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];
const INK = "#333333";
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3], [13, 5]];

function viridis(share) {
  const place = Math.max(0, Math.min(1, share || 0)) * (VIRIDIS.length - 1);
  const below = Math.min(VIRIDIS.length - 2, Math.floor(place));
  return (
    "#" +
    VIRIDIS[below]
      .map((part, i) =>
        Math.round(part + (VIRIDIS[below + 1][i] - part) * (place - below))
          .toString(16)
          .padStart(2, "0"),
      )
      .join("")
  );
}

const colourOf = (index, count = 0) =>
  index < 0 ? INK : count > PALETTE.length ? viridis((0.92 * index) / (count - 1)) : PALETTE[index % PALETTE.length];
