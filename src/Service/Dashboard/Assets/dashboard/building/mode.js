// The switch between off, shadow and live. Each changes who runs a building, so each asks first.

import { el, fill } from '../../shared/dom.js';
import { call, messageOf } from '../api.js';
import { MODES } from '../words.js';
import { pathOf } from './snapshot.js';

/** @import { Building, Mode } from '../types.js' */

const CONSEQUENCES = {
  off: 'Planning stops, and the building’s own controls run it.',
  shadow: 'Plans are made and shown here, but the building’s own controls run it.',
  live: 'The gateway writes the planned setpoints to the building from its next poll on.',
};

/**
 * @param {Building} building
 * @param {() => Promise<void>} onChanged
 */
export function modeSwitch({ id, control }, onChanged) {
  const choices = /** @type {Mode[]} */ (Object.keys(MODES)).map(mode => el('button', {
    ariaPressed: `${mode === control.mode}`,
    onclick: () => mode === control.mode || askToSwitch(id, mode, onChanged),
  }, MODES[mode]));
  return el('div', { className: 'segments', role: 'group', ariaLabel: 'Mode' }, ...choices);
}

/**
 * @param {string} id
 * @param {Mode} mode
 * @param {() => Promise<void>} onChanged
 */
function askToSwitch(id, mode, onChanged) {
  const question = `Switch ${id} to ${mode}?`;
  const problem = el('p', { className: 'error', role: 'alert' });
  const dialog = el('dialog', { className: 'card', ariaLabel: question, onclose: () => dialog.remove() },
    el('h2', {}, question),
    el('p', {}, CONSEQUENCES[mode]),
    problem,
    el('div', { className: 'actions' },
      el('button', { onclick: () => dialog.close() }, 'Cancel'),
      el('button', { className: 'primary', onclick: change }, `Switch to ${mode}`)));

  async function change() {
    try {
      await call(`${pathOf(id)}/mode`, 'PUT', { mode });
    } catch (error) {
      return fill(problem, messageOf(error));
    }
    dialog.close();
    await onChanged();
  }

  document.body.append(dialog);
  dialog.showModal();
}
