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
 * Like {@link fill}, for a part that is redrawn while someone uses it: the keyboard's focus stays on the same control,
 * or on the part if that control has gone.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  fill(element, ...children);
  if (focused) focusSuccessor(element, focused);
}

/**
 * @param {HTMLElement} element
 * @param {Element} control One that was in the element before it was redrawn.
 */
export function focusSuccessor(element, control) {
  const nameOf = (/** @type {Element} */ each) => each.ariaLabel ?? each.textContent;
  const successor = control.isConnected ? control
    : [...element.querySelectorAll('a, button, [tabindex="0"]')].find(each => nameOf(each) === nameOf(control))
      ?? Object.assign(element, { tabIndex: -1 });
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
