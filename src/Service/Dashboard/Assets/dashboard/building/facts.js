// The few figures at the top of a building's page.

import { el } from '../../shared/dom.js';
import { HOUR, quantity, toSeconds } from '../../shared/format.js';
import { MODES, PLAN_STATUSES, ago } from '../words.js';

/** @import { Snapshot } from './snapshot.js' */

/** @param {Snapshot} snapshot */
export function facts({ building, status, plan, step, frame: { clock }, conditions }) {
  const mode = building.control.mode;
  const hours = (plan?.steps.length ?? 0) * step / HOUR;
  const energyKwh = plan?.steps.reduce((sum, each) => sum + each.powerKw * step / HOUR, 0);
  const hasPrice = conditions.some(each => each.pricePerKwh !== undefined);
  const cost = hasPrice ? `Costs ${quantity(plan?.cost, 2, building.tariff?.currency)}` : 'No price is known';
  const forecast = status.forecastUntil ? `Forecast until ${clock.dayAndTime(toSeconds(status.forecastUntil))}` : 'No forecast';
  return [
    fact('Mode', MODES[mode], mode === 'live' ? `Setpoints fetched: ${ago(status.lastPoll)}` : 'Its own controls run it'),
    fact('Last plan', plan ? PLAN_STATUSES[plan.status] : 'None yet', plan ? clock.dayAndTime(toSeconds(plan.slot)) : ''),
    hours > 0 ? fact(`Planned for ${hours} h`, quantity(energyKwh, 0, 'kWh'), cost) : fact('Planned', '–', ''),
    fact('Last reading', ago(status.lastMeasurement), forecast),
  ];
}

/**
 * @param {string} label
 * @param {string} value
 * @param {string} note
 */
const fact = (label, value, note) => el('div', {}, el('dt', {}, label), el('dd', {}, value, el('small', {}, note)));
