// Sections with menus and checkboxes that store the reader's choices.

/* global element */
/* exported interactiveSection, multiSelect */

/**
 * Creates a section that is drawn again whenever one of its controls changes.
 *
 * `build(controls)` returns the section's elements. The choices are stored in `state`, which belongs to the caller,
 * so they are kept when the whole section is replaced.
 */
function interactiveSection(title, state, build) {
  const node = element("section");
  const changeHandler = (key, readValue) => (event) => {
    const value = readValue(event.target);
    // A text field reports its change again when it is removed.
    if (state[key] === value) return;
    state[key] = value;
    redraw();
    node.querySelector(`[name="${key}"]`)?.focus();
  };
  const selectedIndex = (key, options, defaultIndex = 0) => (state[key] < options.length ? state[key] : defaultIndex);

  /** Creates a drop-down menu, or returns false if there is nothing to choose between. */
  function select(key, label, options, defaultIndex = 0) {
    if (options.length <= 1) return false;
    const selected = selectedIndex(key, options, defaultIndex);
    const items = options.map((option, i) => element("option", { selected: i === selected }, option));
    const onchange = changeHandler(key, (menu) => menu.selectedIndex);
    return element("label", {}, label + " ", element("select", { name: key, onchange }, items));
  }

  function checkbox(key, label) {
    const onchange = changeHandler(key, (box) => box.checked);
    const input = element("input", { type: "checkbox", name: key, checked: Boolean(state[key]), onchange });
    return element("label", {}, input, " " + label);
  }

  /** Creates a field for text, which takes effect when the reader presses Enter or leaves it. */
  function search(key, label) {
    const onchange = changeHandler(key, (field) => field.value);
    return element(
      "label",
      {},
      label + " ",
      element("input", { type: "search", name: key, value: state[key] ?? "", onchange }),
    );
  }

  function redraw() {
    // The section keeps its height until the next frame, so that the page does not jump.
    node.style.minHeight = node.offsetHeight + "px";
    const children = build({ state, redraw, selectedIndex, select, checkbox, search });
    node.replaceChildren(element("h2", {}, title), ...children.flat(Infinity).filter(Boolean));
    requestAnimationFrame(() => (node.style.minHeight = ""));
  }

  redraw();
  return node;
}

/** Creates a collapsible list with a checkbox for each item. Returns the selected items and the list's element. */
function multiSelect(controls, key, items, nameOf, defaultItems) {
  const choices = (controls.state[key] ??= new Map());
  const isSelected = (item) => choices.get(nameOf(item)) ?? defaultItems.includes(item);
  const checkboxes = items.map((item) => {
    const onchange = (event) => {
      choices.set(nameOf(item), event.target.checked);
      controls.redraw();
    };
    const input = element("input", { type: "checkbox", checked: isSelected(item), onchange });
    return element("label.chip", {}, input, nameOf(item));
  });
  const selected = items.filter(isSelected);
  if (items.length <= 1) return { selected, node: false };

  const openKey = key + "Open";
  const node = element(
    "details",
    { open: controls.state[openKey] ?? false, ontoggle: (event) => (controls.state[openKey] = event.target.open) },
    element("summary", {}, `${selected.length} of ${items.length} ${key}`),
    element("div.chips", {}, checkboxes),
  );
  return { selected, node };
}
