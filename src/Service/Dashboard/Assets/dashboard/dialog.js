// Every change goes through one dialog, which saves once, and says how that went.

import { el, field, fill, focusSuccessor, part } from '../shared/dom.js';
import { bare, fromSi, inUnit, toSi } from '../shared/units.js';
import { messageOf } from './api.js';
import { refresh } from './freshness.js';

/** @import { Child } from '../shared/dom.js' */
/** @import { Unit } from '../shared/units.js' */

const NOTICE_MS = 15_000;
const notice = part('#notice');
let noticeTimer = 0;

/**
 * @param {object} question
 * @param {string} question.title
 * @param {Child[]} question.content
 * @param {string} question.confirm The button's words.
 * @param {string} [question.dismiss]
 * @param {() => Promise<string>} question.save Says what it did, or throws why not.
 */
export function ask({ title, content, confirm, dismiss = 'Cancel', save }) {
  const problem = el('p', { className: 'error', role: 'alert' });
  const submit = el('button', { className: 'primary' }, confirm);
  /** @type {HTMLButtonElement} */
  const cancel = el('button', { type: 'button', onclick: () => dialog.close() }, dismiss);
  const dialog = el('dialog', { className: 'card', ariaLabel: title, oncancel, onclose },
    el('form', { onsubmit }, el('h2', {}, title), ...content, problem, el('div', { className: 'actions' }, cancel, submit)));
  const opener = document.activeElement;
  let isSaving = false;

  // A request that has been sent cannot be taken back, so nothing offers to.
  function setSaving(/** @type {boolean} */ saving) {
    [isSaving, cancel.disabled, submit.ariaDisabled] = [saving, saving, `${saving}`];
    dialog.setAttribute('closedby', saving ? 'none' : 'closerequest');
    fill(submit, saving ? 'Saving…' : confirm);
  }

  /** @param {SubmitEvent} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (isSaving) return;
    setSaving(true);
    try {
      announce(await save());
      dialog.close();
    } catch (error) {
      setSaving(false);
      if (dialog.open) return fill(problem, messageOf(error));
      announce(`${title}: ${messageOf(error)}`);
    }
    await refresh();
  }

  /** @param {Event} event */
  function oncancel(event) {
    if (isSaving) event.preventDefault();
  }

  // The browser gives the focus back itself, unless a refresh has replaced the button meanwhile.
  function onclose() {
    dialog.remove();
    if (opener && document.activeElement === document.body) focusSuccessor(part('main'), opener);
  }

  document.body.append(dialog);
  dialog.showModal();
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
}

/** @param {string} text */
function announce(text) {
  fill(notice, text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => fill(notice), NOTICE_MS);
}

/**
 * A number in the building's units, read as SI. It is a text input, since a browser's own for numbers drops a decimal comma.
 * @param {string} name
 * @param {Unit} unit
 * @param {[number, number]} limits In SI, as the value is.
 * @param {{ value?: number, placeholder?: string }} [start]
 */
export function numberField(name, unit, [least, most], { value, placeholder = '' } = {}) {
  const filled = value !== undefined && { value: bare(value, unit), autofocus: true };
  const input = el('input', { inputMode: 'decimal', placeholder, ...filled });

  function read() {
    const text = input.value.trim();
    if (text === '') return undefined;
    const shown = /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(text) ? Number(text.replace(',', '.')) : NaN;
    const rounding = 10 ** -unit.digits / 2;
    const objection = Number.isNaN(shown) ? `“${text}” is not a number.`
      : /^[1-9]\d{0,2},\d{3}$/.test(text) ? `write ${text.replace(',', '')} or ${shown}, since “${text}” can mean either.`
      : shown < fromSi(least, unit) - rounding || shown > fromSi(most, unit) + rounding
        ? `give a value from ${bare(least, unit)} to ${inUnit(most, unit)}.`
        : undefined;
    input.ariaInvalid = `${objection !== undefined}`;
    if (!objection) return Math.min(most, Math.max(least, Number(toSi(shown, unit).toFixed(4))));
    input.focus();
    throw new Error(`${name}: ${objection}`);
  }

  return { element: field(`${name}, ${unit.symbol}`, input), read };
}
