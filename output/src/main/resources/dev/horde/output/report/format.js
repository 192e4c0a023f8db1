// The formatting of numbers and labels.

/* exported formatNumber, formatValue, joinLabel */

/** Rounds to significant digits. Very small numbers get an exponent, and so do those from `large` up. */
function formatNumber(value, digits = 6, large = 1e9) {
  if (!Number.isFinite(value)) return value ?? "no value";
  const magnitude = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const needsExponent = magnitude !== 0 && (magnitude < 1e-4 || magnitude >= large);
  return needsExponent ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** Returns a text such as "beta = 0.25". */
const formatValue = (name, value, digits) => `${name} = ${formatNumber(value, digits)}`;

/** Joins the parts with commas, and skips those that are empty, null or false. */
const joinLabel = (parts) => parts.filter(Boolean).join(", ");
