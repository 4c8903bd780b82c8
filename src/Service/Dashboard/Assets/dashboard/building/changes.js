// Who changed what, and when?

import { card, el, fill } from '../../shared/dom.js';
import { toSeconds } from '../../shared/format.js';
import { table } from '../../shared/table.js';
import { call, pathOf } from '../api.js';
import { foldedList, small } from '../parts.js';
import { eventWords } from './events.js';
import { overrideWords } from './overrides.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { Change, GridEvent, Override } from '../types.js' */

const SHOWN_AT_FIRST = 30;
const MOST_CHANGES = 300;
const MOST_DETAILS = 8;

/** @type {Record<string, string>} */
const ACTIONS = {
  'create-building': 'Created the building',
  'edit-building': 'Edited the building',
  'set-mode': 'Changed the mode',
  'set-override': 'Overrode a zone',
  'end-override': 'Ended an override',
  'set-event': 'Set a grid event',
  'delete-event': 'Cancelled a grid event',
  'create-key': 'Made a key',
  'revoke-key': 'Revoked a key',
  'refit-model': 'Refitted the model',
  'put-model': 'Replaced the model',
  'pin-model': 'Pinned or unpinned the model',
  'reset-model': 'Reset the model',
};

/** @returns {import('./view.js').Page} */
export function changesPage() {
  /** @type {Snapshot} */
  let snapshot;
  const note = small();
  const log = foldedList(SHOWN_AT_FIRST, (/** @type {Change[]} */ changes) =>
    table('listing', ['When', 'Key', 'Change'], changes.map(change => [
      snapshot.frame.clock.dayAndTime(toSeconds(change.time)),
      change.key,
      [ACTIONS[change.action] ?? change.action.replaceAll('-', ' '), ...details(snapshot, change).map(each => small(each))],
    ])));

  /** @param {Snapshot} latest */
  async function show(latest) {
    /** @type {{ items: Change[], next?: string }} */
    const { items, next } = await call(`${pathOf(latest.building.id)}/changes?limit=${MOST_CHANGES}`);
    snapshot = latest;
    log.show(items);
    fill(note, items.length === 0 ? 'Nothing has been changed.' : next && 'The API has the older ones.');
  }

  return { title: 'Changes', element: el('div', {}, card('Who changed what', log.element, note)), show };
}

/**
 * @param {Snapshot} snapshot
 * @param {Change} change
 */
function details(snapshot, { action, before, after }) {
  const subject = /** @type {Override & GridEvent} */ (after ?? before);
  if (action.endsWith('-event')) return [eventWords(snapshot, subject)];
  if (action.endsWith('-override')) {
    const until = snapshot.frame.clock.dayAndTime(toSeconds(subject.until));
    return [`${subject.zone}: ${overrideWords(subject, snapshot.units)}, until ${until}`];
  }
  if (action === 'create-building') return [];

  const [was, now] = [new Map(leaves(before)), new Map(leaves(after))];
  const lines = [...new Set([...was.keys(), ...now.keys()])].filter(name => was.get(name) !== now.get(name)).map(name =>
    `${name}: ${before && after ? `${was.get(name) ?? 'none'} → ${now.get(name) ?? 'none'}` : now.get(name) ?? was.get(name)}`);
  return lines.length > MOST_DETAILS ? [...lines.slice(0, MOST_DETAILS), `and ${lines.length - MOST_DETAILS} more`] : lines;
}

/**
 * Each plain value in a document, under its path. An item of a list goes by its id, where it has one.
 * @param {unknown} value
 * @param {string[]} path
 * @returns {[path: string, value: string][]}
 */
function leaves(value, path = []) {
  if (value === undefined || value === null) return [];
  if (typeof value !== 'object') return [[path.join(' › '), `${value}`]];
  return Object.entries(value).flatMap(([name, each]) => leaves(each, [...path, Array.isArray(value) ? each?.id ?? name : name]));
}
