// The formatting of numbers and labels.

/* exported formatNumber, formatValue, joinLabel */

/** Rounds to significant digits. Very small and very large numbers get an exponent. */
function formatNumber(value, digits = 6) {
  if (!Number.isFinite(value)) return value ?? "no value";
  const magnitude = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  const needsExponent = magnitude !== 0 && (magnitude < 1e-4 || magnitude >= 1e9);
  return needsExponent ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** Returns a text such as "beta = 0.25". */
const formatValue = (name, value, digits) => `${name} = ${formatNumber(value, digits)}`;

/** Joins the parts with commas, and skips those that are empty, null or false. */
const joinLabel = (parts) => parts.filter(Boolean).join(", ");
