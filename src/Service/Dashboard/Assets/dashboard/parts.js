// The pieces that several screens are made of.

import { el, refill } from '../shared/dom.js';

/** @import { Child } from '../shared/dom.js' */
/** @typedef {'ok' | 'degraded' | 'down' | 'note'} Tone */

/**
 * One of the figures at the top of a screen.
 * @param {Child} label
 * @param {string} value
 * @param {Child} note
 * @param {Tone | false} [tone]
 */
export const fact = (label, value, note, tone) =>
  el('div', {}, el('dt', {}, label), el('dd', { className: tone || '' }, value, el('small', {}, note)));

/** @param {Child[]} figures */
export const facts = (...figures) => el('dl', { className: 'facts' }, ...figures);

/**
 * @param {string} href
 * @param {string} text
 */
export const link = (href, text) => el('a', { href }, text);

/** @param {Child[]} text */
export const small = (...text) => el('small', {}, ...text);

/** @param {Child[]} charts */
export const chartGrid = (...charts) => el('div', { className: 'charts' }, ...charts);

/**
 * An entry in a list of things to know.
 * @param {Tone} tone
 * @param {Child[]} text
 * @param {Child} [action]
 */
export const entry = (tone, text, action) => el('li', { className: tone }, el('div', {}, ...text), action);

/** @param {Child[]} items */
export const entries = (...items) => el('ul', { className: 'notices' }, ...items);

/**
 * @param {'h1' | 'h2'} heading
 * @param {string} title
 * @param {string} href
 * @param {string} way The words of the link that leads on.
 */
export const notFound = (heading, title, href, way) =>
  el('div', { className: 'card empty' }, el(heading, { tabIndex: -1 }, title), el('p', {}, link(href, way)));

/**
 * The start of a long list, and a button for more. A refresh keeps what has been unfolded.
 * @template T
 * @param {number} limit
 * @param {(items: T[]) => Child} draw
 */
export function foldedList(limit, draw) {
  const element = el('div', { className: 'folded' });

  /** @param {T[]} items */
  function show(items) {
    const onclick = () => {
      limit *= 10;
      show(items);
    };
    refill(element,
      items.length > 0 && draw(items.slice(0, limit)),
      items.length > limit && el('button', { onclick }, `Show more of these ${items.length}`));
  }

  return { element, show };
}
