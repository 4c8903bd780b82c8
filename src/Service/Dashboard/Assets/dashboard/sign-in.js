import { el, field } from '../shared/dom.js';
import { session } from './api.js';

/**
 * @param {() => unknown} onKey
 * @param {string} [refusal] Why the last key did not do.
 */
export function signInForm(onKey, refusal) {
  // A header can carry only ASCII, and a key that is pasted often brings spaces along.
  const key = el('input', { type: 'password', required: true, autocomplete: 'current-password', pattern: '\\s*[!-~][ -~]*\\s*' });
  const submit = el('button', { className: 'primary' }, 'Open');

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    submit.disabled = true;
    session.open(key.value.trim());
    return onKey();
  }

  return el('form', { className: 'card sign-in', onsubmit },
    el('h1', {}, 'Sign in'),
    el('p', { className: 'muted' }, 'The admin key opens the whole fleet, and a building’s key opens that building.'),
    field('Key', key),
    refusal && el('p', { className: 'error', role: 'alert' }, refusal),
    submit);
}
