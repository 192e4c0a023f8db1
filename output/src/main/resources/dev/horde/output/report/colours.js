// The colours and dash patterns of the charts.

/* exported DASH_PATTERNS, FOREGROUND_COLOUR, PALETTE, seriesColour, viridis */

// The palette of Okabe and Ito. Colour-blind readers can tell these colours apart.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#b8a900"];

// The viridis colour map of Smith and van der Walt, as red, green and blue at nine evenly spaced positions.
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

const FOREGROUND_COLOUR = "#333333";
const DASH_PATTERNS = [[], [7, 4], [2, 3], [9, 3, 2, 3], [13, 5]];

/** Returns the colour at a fraction between 0 and 1 of the viridis colour map. */
function viridis(fraction) {
  const position = Math.max(0, Math.min(1, fraction || 0)) * (VIRIDIS.length - 1);
  const below = Math.min(VIRIDIS.length - 2, Math.floor(position));
  const channels = VIRIDIS[below].map((from, i) => from + (VIRIDIS[below + 1][i] - from) * (position - below));
  return "#" + channels.map((channel) => Math.round(channel).toString(16).padStart(2, "0")).join("");
}

/** Returns the colour of one of `count` series. If the palette has too few colours, they come from viridis. */
function seriesColour(index, count = 0) {
  if (index < 0) return FOREGROUND_COLOUR;
  if (count > PALETTE.length) return viridis((0.92 * index) / (count - 1));
  return PALETTE[index % PALETTE.length];
}
