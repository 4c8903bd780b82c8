// Is the building all right, and if not, where?

import { chart } from '../../shared/chart.js';
import { card, el, refill } from '../../shared/dom.js';
import { counted, toSeconds } from '../../shared/format.js';
import { withGaps } from '../../shared/series.js';
import { chartGrid, fact, facts, link } from '../parts.js';
import { linkTo } from '../places.js';
import { savingWords } from '../words.js';
import { ahuTable } from './ahu.js';
import { attentionList } from './attention.js';
import { heatMap } from './heat-map.js';
import { accuracyWords } from './model.js';
import { overrideList } from './overrides.js';
import { peakWords, powerChart, priceChart } from './power.js';
import { measuredStates, tempShade } from './zone-states.js';

/** @import { Snapshot } from './snapshot.js' */

/**
 * @param {boolean} canOperate
 * @returns {import('./view.js').Page}
 */
export function overviewPage(canOperate) {
  const [figures, overrides, plant] = [el('div'), el('div'), el('div', { className: 'stack' })];
  const [attention, map] = [attentionList(), heatMap()];

  /** @param {Snapshot} snapshot */
  function show(snapshot) {
    const { building, status, overrides: lasting } = snapshot;
    const label = (/** @type {string} */ text, /** @type {string} */ page) => link(linkTo({ building: building.id, page }), text);
    refill(figures, facts(
      roomsFact(snapshot),
      fact(label('Saved', 'savings'), ...savingWords(status.savings)),
      fact(label('Peak this month', 'savings'), ...peakWords(snapshot)),
      fact(label('Model', 'model'), ...accuracyWords(snapshot))));
    attention.show(snapshot);
    map.show(snapshot);
    refill(overrides, lasting.length > 0 && el('h3', {}, 'Overrides'), overrideList(snapshot, lasting, canOperate));
    refill(plant,
      card('Air handlers', ahuTable(snapshot)),
      card('Energy', chartGrid(powerChart(snapshot), priceChart(snapshot), weatherChart(snapshot))));
  }

  const element = el('div', { className: 'stack' }, figures, attention.element, card('Zones', map.element, overrides), plant);
  return { title: 'Now', element, show };
}

/** @param {Snapshot} snapshot */
function roomsFact(snapshot) {
  const shades = [...measuredStates(snapshot).values()].map(tempShade);
  const count = (/** @type {(string | undefined)[]} */ ...kinds) => shades.filter(shade => kinds.includes(shade)).length;
  const [warm, cold, unknown] = [count('warm', 'hot'), count('cool', 'cold'), count(undefined)];
  const others = [warm && `${warm} too warm`, cold && `${cold} too cold`, unknown && `${counted(unknown, 'zone')} not known`];
  return fact('Zones in their band', `${count('fine')} of ${shades.length}`,
    others.filter(Boolean).join(', ') || 'As measured now', warm + cold > 0 && (count('hot', 'cold') > 0 ? 'down' : 'degraded'));
}

/** @param {Snapshot} snapshot */
function weatherChart({ conditions, step, frame, units }) {
  const points = withGaps(conditions.map(each => [toSeconds(each.time) + step / 2, each.outdoorTempC]), step);
  return chart({ ...frame, title: 'Outdoors', unit: units.temp, lines: [{ label: 'Forecast', colour: 2, points }] });
}
