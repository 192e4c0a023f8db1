// Functions that create HTML elements. They add text only as text nodes, so a user's text is never parsed as HTML.

/* exported controlBar, downloadBlob, element, figureGrid, note, omissionNote, section, table */

const OBJECT_URL_LIFETIME_MILLIS = 60000;

/** Creates an element from a selector such as "div.grid". Children that are null, undefined or false are skipped. */
function element(selector, properties, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = Object.assign(document.createElement(tag), properties);
  node.classList.add(...classes);
  node.append(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

const section = (title, ...children) => element("section", {}, element("h2", {}, title), ...children);

const controlBar = (...controls) => element("div.controls", {}, controls.flat());

const figureGrid = (figures) => element(figures.length === 1 ? "div.grid.one" : "div.grid", {}, figures);

/** Creates a paragraph in small print, unless the text is empty or false. */
const note = (text) => text && element("p.note", {}, text);

/** Creates a note on what the page leaves out, unless that is nothing. */
const omissionNote = (omissions) =>
  note(
    omissions.length > 0 &&
      `To limit its size, this page shows only ${omissions.join("; ")}. The tables have all the results.`,
  );

function table([header, ...rows]) {
  const row = (tag, cells) =>
    element(
      "tr",
      {},
      cells.map((cell) => element(tag, {}, cell)),
    );
  const head = element("thead", {}, row("th", header));
  const body = element(
    "tbody",
    {},
    rows.map((cells) => row("td", cells)),
  );
  return element("div.scroll", {}, element("table", {}, head, body));
}

/** Makes the browser download the blob as a file. */
function downloadBlob(blob, fileName) {
  const link = element("a", { href: URL.createObjectURL(blob), download: fileName });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), OBJECT_URL_LIFETIME_MILLIS);
}
