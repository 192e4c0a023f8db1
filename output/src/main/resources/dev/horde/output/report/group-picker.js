// The controls with which the reader chooses among the groups of variables that have strata.
//
// A variable is {name, family, strata, groups}, as VariableSelection.java writes it. One stratum gives the panels. Each
// other stratum is either fixed at one group, or gives the lines within a panel.

/* global distinct, groupBy, indices, joinLabel */
/* exported pickGroups, splitByFamily */

const MAX_FAMILIES_AT_ONCE = 6;
const MAX_OVERLAID_GROUPS = 12;
const PANELS_OF_ONE_FAMILY = 20;
const PANELS_OF_EACH_FAMILY = 10;

const groupIn = (variable, stratum) => variable.groups[variable.strata.indexOf(stratum)];

/** Returns the variables that stand alone, and a list of variables for each family that has several. */
function splitByFamily(variables) {
  const all = [...groupBy(variables, (variable) => JSON.stringify([variable.family, variable.strata])).values()];
  return {
    single: all.filter((family) => family.length === 1).flat(),
    families: all.filter((family) => family.length > 1),
  };
}

/**
 * Returns the `menus`, and the `facets` that they select. A facet is {name, scope, stratum, panels, panelCount}, a
 * panel is {label, lines}, and a line is {variable, label}.
 *
 * @param {object} options
 * @param {string} options.key The prefix of the controls' keys.
 * @param {boolean} [options.canOverlay] Whether a panel may have several lines.
 * @param {boolean} [options.prefersOverlay] Whether it has several by default.
 * @param {Function} options.heightOf Returns the number by which a variable is ranked.
 */
function pickGroups(controls, families, options) {
  const menus = [];
  const choose = (name, label, choices, defaultIndex = 0) => {
    menus.push(controls.select(options.key + name, label, choices, defaultIndex));
    return controls.selectedIndex(options.key + name, choices, defaultIndex);
  };
  const { shown, overlaysFamilies } = chooseFamilies(choose, families, options);
  const groupsOf = (stratum) =>
    distinct(shown.flat().map((variable) => groupIn(variable, stratum))).filter((group) => group !== undefined);
  const strata = distinct(shown.flatMap(([first]) => first.strata)).sort(
    (a, b) => groupsOf(b).length - groupsOf(a).length,
  );
  const preferred = strata[choose("Panels", "Panels by", strata)];
  const panelStratumOf = ([first]) => [preferred, ...strata].find((stratum) => first.strata.includes(stratum));

  // A stratum that is not in this map has a line for each group. Only one stratum can.
  const fixed = new Map();
  let canOverlay = options.canOverlay && !overlaysFamilies;
  const allStrata = distinct(families.flatMap(([first]) => first.strata));
  for (const stratum of strata) {
    if (!shown.some((family) => family[0].strata.includes(stratum) && panelStratumOf(family) !== stratum)) continue;
    const groups = groupsOf(stratum);
    const offersAll = canOverlay && groups.length > 1 && groups.length <= MAX_OVERLAID_GROUPS;
    const [key, choices] = offersAll ? ["Lines", ["all, as lines", ...groups]] : ["Group", groups];
    const choice = choose(
      key + allStrata.indexOf(stratum),
      stratum,
      choices,
      offersAll && !options.prefersOverlay ? 1 : 0,
    );
    if (offersAll && choice === 0) canOverlay = false;
    else fixed.set(stratum, choices[choice]);
  }

  let facets = shown.map((family) => facetOf(family, panelStratumOf(family), fixed));
  if (overlaysFamilies) facets = overlayFacets(facets);
  const pageSize = facets.length > 1 ? PANELS_OF_EACH_FAMILY : PANELS_OF_ONE_FAMILY;
  if (facets.some((facet) => facet.panels.length > pageSize)) {
    const byHeight = choose("Order", "Order", ["as listed", "highest first"]) === 1;
    const wanted = (controls.state[options.key + "Find"] ?? "")
      .split(",")
      .map((text) => text.trim())
      .filter(Boolean);
    const long = facets.filter((facet) => facet.panels.length > pageSize);
    for (const facet of long) {
      if (wanted.length > 0) facet.panels = findPanels(facet.panels, wanted);
      if (byHeight) facet.panels = highestFirst(facet.panels, options.heightOf);
    }
    choosePage(choose, long, pageSize);
    menus.push(controls.search(options.key + "Find", "Find"));
  }
  return { menus, facets };
}

function chooseFamilies(choose, families, { canOverlay }) {
  const together = families.length === 1 ? [] : ["each", ...(canOverlay ? ["all, as lines"] : [])];
  const choices = [...together, ...families.map(([first]) => first.family)];
  const choice = choose("Family", "Variable", choices, families.length > MAX_FAMILIES_AT_ONCE ? together.length : 0);
  return choice < together.length
    ? { shown: families, overlaysFamilies: choice === 1 }
    : { shown: [families[choice - together.length]], overlaysFamilies: false };
}

function facetOf(family, stratum, fixed) {
  const others = family[0].strata.filter((other) => other !== stratum);
  const fixedStrata = others.filter((other) => fixed.has(other));
  const lineStratum = others.find((other) => !fixed.has(other));
  const selected = family.filter((variable) =>
    fixedStrata.every((other) => groupIn(variable, other) === fixed.get(other)),
  );
  const panels = [...groupBy(selected, (variable) => groupIn(variable, stratum))].map(([label, variables]) => ({
    label,
    lines: variables.map((variable) => ({
      variable,
      label: lineStratum ? `${lineStratum} ${groupIn(variable, lineStratum)}` : "",
    })),
  }));
  const scope = joinLabel([`by ${stratum}`, ...fixedStrata.map((other) => `${other} ${fixed.get(other)}`)]);
  return { name: family[0].family, scope, stratum, panels, panelCount: panels.length };
}

/** Joins the facets that have the same groups into one, which has a line for each family. */
function overlayFacets(facets) {
  return [...groupBy(facets, (facet) => facet.scope).values()].map((joined) => {
    const byLabel = groupBy(
      joined.flatMap((facet) => facet.panels),
      (panel) => panel.label,
    );
    const panels = [...byLabel].map(([label, parts]) => ({
      label,
      lines: parts.flatMap((part) => part.lines).map(({ variable }) => ({ variable, label: variable.family })),
    }));
    return { ...joined[0], name: joined.map((facet) => facet.name).join(", "), panels, panelCount: panels.length };
  });
}

/** A text finds the panel with exactly that label if there is one, and otherwise all whose labels contain it. */
function findPanels(panels, texts) {
  const matches = (text) => {
    const exact = panels.filter((panel) => panel.label === text);
    return exact.length > 0 ? exact : panels.filter((panel) => panel.label.toLowerCase().includes(text.toLowerCase()));
  };
  return distinct(texts.flatMap(matches));
}

function highestFirst(panels, heightOf) {
  const heights = new Map(
    panels.map((panel) => [panel, Math.max(...panel.lines.map((line) => heightOf(line.variable)))]),
  );
  return [...panels].sort((a, b) => heights.get(b) - heights.get(a));
}

function choosePage(choose, facets, pageSize) {
  const count = Math.max(...facets.map((facet) => facet.panels.length));
  if (count <= pageSize) return;
  const starts = indices(Math.ceil(count / pageSize)).map((page) => page * pageSize);
  const choices = [...starts.map((start) => `${start + 1} to ${Math.min(count, start + pageSize)}`), `all ${count}`];
  const start = starts[choose("Page", "Show", choices)];
  if (start !== undefined) facets.forEach((facet) => (facet.panels = facet.panels.slice(start, start + pageSize)));
}
