// How well does the learned model predict, and where does it not?

import { card, el, refill } from '../../shared/dom.js';
import { toSeconds } from '../../shared/format.js';
import { table } from '../../shared/table.js';
import { inUnit } from '../../shared/units.js';
import { call, pathOf } from '../api.js';
import { ask } from '../dialog.js';
import { foldedList, link, small } from '../parts.js';
import { linkTo } from '../places.js';

/** @import { Snapshot } from './snapshot.js' */
/** @import { ZoneAccuracy } from '../types.js' */

const SHOWN_AT_FIRST = 30;

/** @type {(snapshot: Snapshot, errorK: number | undefined) => string} */
const errorWords = ({ units }, errorK) => inUnit(errorK, { ...units.tempDifference, digits: 2 });

/**
 * The root mean square over the zones that were tested.
 * @param {Snapshot} snapshot
 * @param {'oneHour' | 'fourHours'} ahead
 * @param {'errorK' | 'noChangeK'} name
 */
function overall(snapshot, ahead, name) {
  const errors = (snapshot.status.model?.zones ?? []).flatMap(zone => zone[ahead]?.[name] ?? []);
  return errorWords(snapshot, errors.length > 0 ? Math.hypot(...errors) / Math.sqrt(errors.length) : undefined);
}

/**
 * @param {Snapshot} snapshot
 * @returns {[value: string, note: string]}
 */
export const accuracyWords = snapshot => snapshot.status.model?.zones.some(zone => zone.oneHour)
  ? [
    `${overall(snapshot, 'oneHour', 'errorK')} off`,
    `An hour ahead. Assuming no change is ${overall(snapshot, 'oneHour', 'noChangeK')} off`,
  ]
  : ['Not learned yet', 'Plans use the design values'];

/**
 * @param {boolean} canOperate
 * @returns {import('./view.js').Page}
 */
export function modelPage(canOperate) {
  /** @type {Snapshot} */
  let snapshot;
  const summary = el('div');
  const zones = foldedList(SHOWN_AT_FIRST, (/** @type {ZoneAccuracy[]} */ some) =>
    table('listing', ['Zone', '1 h ahead', '4 h ahead', 'Note'], some.map(({ id, oneHour, fourHours, note }) => [
      link(linkTo({ building: snapshot.building.id, zone: id }), id),
      ...[oneHour, fourHours].map(each =>
        [errorWords(snapshot, each?.errorK), each && small(`no change: ${errorWords(snapshot, each.noChangeK)}`)]),
      note,
    ])));

  /** @param {Snapshot} latest */
  function show(latest) {
    snapshot = latest;
    const { model } = snapshot.status;
    const errorK = (/** @type {ZoneAccuracy} */ zone) => zone.oneHour?.errorK ?? Number.MAX_VALUE;
    refill(summary, ...conclusion(snapshot), canOperate && actions(snapshot));
    zones.show(model?.zones.toSorted((a, b) => errorK(b) - errorK(a)) ?? []);
  }

  return { title: 'Model', element: card('How well the model predicts', summary, zones.element), show };
}

/** @param {Snapshot} snapshot */
function conclusion(snapshot) {
  const { status: { model }, frame } = snapshot;
  const both = (/** @type {'errorK' | 'noChangeK'} */ name) =>
    `${overall(snapshot, 'oneHour', name)} an hour ahead, and ${overall(snapshot, 'fourHours', name)} four hours ahead`;
  return [
    el('p', { className: 'conclusion' }, model?.zones.some(zone => zone.oneHour)
      ? `It misses a zone’s temperature by ${both('errorK')}. Predicting no change misses by ${both('noChangeK')}.`
      : 'Nothing has been learned yet, so plans use the design values. Learning takes two days of temperatures and flows.'),
    model && small(`Version ${model.version}${model.pinned ? ', pinned' : ''}, last tested `
      + `${frame.clock.dayAndTime(toSeconds(model.checkedAt))} on days that no fit has seen. The worst zones come first.`),
  ];
}

/** @param {Snapshot} snapshot */
function actions({ building, status: { model } }) {
  /** @type {(words: string, effect: string, route: string, method: string, body?: object) => HTMLElement} */
  const button = (words, effect, route, method, body) => el('button', {
    onclick: () => ask({
      title: `${words}?`, content: [el('p', {}, effect)], confirm: words,
      save: () => call(`${pathOf(building.id)}/${route}`, method, body).then(() => effect),
    }),
  }, words);
  return el('div', { className: 'controls' },
    button('Refit now', 'The model is fitted again, and replaced if that predicts better.', 'model/refit', 'POST'),
    model && (model.pinned
      ? button('Unpin the model', 'A better fit may replace this version.', 'model/pinned', 'PUT', { pinned: false })
      : button('Pin the model', 'This version is tested each day, but never replaced.', 'model/pinned', 'PUT', { pinned: true })),
    model && button('Reset the model', 'Plans use the design values until the next refit.', 'model', 'DELETE'));
}
