// Elements are only ever built here, and a string always becomes a text node. So no name can turn into markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {Child[]} children
 */
export function el(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children. Absent ones are passed over, so that a child can be conditional.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap(child => child ? [child] : []));
}

/**
 * Like {@link fill}, for a part that is redrawn while someone uses it: the keyboard's focus stays on the same control.
 * @param {Element} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const controls = () => [...element.querySelectorAll('a, button, summary, [tabindex]')];
  const nameOf = (/** @type {Element} */ control) => control.ariaLabel ?? control.textContent;
  const focused = controls().find(control => control === document.activeElement);
  fill(element, ...children);
  const successor = focused && controls().find(control => nameOf(control) === nameOf(focused));
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return el('label', { className: 'field' }, el('span', {}, label), control);
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return el('section', { className: 'card' }, el('h2', {}, title), ...children);
}

/** @param {string} selector Something that the page's own HTML is known to hold. */
export function part(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}
