// Builds elements. Strings only ever become text nodes or attribute values, never markup.

/** @typedef {Node | string | number | null | false} Child */
/** @typedef {Record<string, string | number>} Attributes */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {...Child} children */
export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Sets the attributes that differ, which spares the browser from painting the rest again.
 * @param {Element} element @param {Attributes} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/** @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Gives an element these children by changing as little as possible, so that focus, scrolling and
 * selected text survive each refresh.
 * @param {Element} parent @param {...Child} children
 */
export function show(parent, ...children) {
  const wanted = nodes(children);
  const present = [...parent.childNodes];
  wanted.forEach((node, i) => (i < present.length ? morph(present[i], node) : parent.append(node)));
  present.slice(wanted.length).forEach((node) => node.remove());
}

/**
 * @param {string[]} headings those that end in "#" head a column of numbers
 * @param {{cells: Child[], attributes?: Attributes}[]} rows
 */
export function table(headings, rows) {
  const kinds = headings.map((heading) => ({ class: heading.endsWith("#") ? "number" : "text" }));
  const head = headings.map((heading, i) => html("th", kinds[i], heading.replace("#", "")));
  const body = rows.map(({ cells, attributes = {} }) =>
    html("tr", attributes, ...cells.map((cell, i) => html("td", kinds[i], cell))),
  );
  return html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body));
}

/** @param {ChildNode} present @param {Node} wanted */
function morph(present, wanted) {
  if (present.nodeName !== wanted.nodeName) {
    present.replaceWith(wanted);
  } else if (present instanceof Element && wanted instanceof Element) {
    for (const name of present.getAttributeNames()) {
      if (!wanted.hasAttribute(name)) present.removeAttribute(name);
    }
    for (const { name, value } of wanted.attributes) set(present, { [name]: value });
    show(present, ...wanted.childNodes);
  } else {
    setText(present, wanted.textContent ?? "");
  }
}

/**
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  set(element, attributes);
  element.append(...nodes(children));
  return element;
}

/** @param {Child[]} children */
function nodes(children) {
  return children
    .filter((child) => child !== null && child !== false)
    .map((child) => (child instanceof Node ? child : document.createTextNode(String(child))));
}
