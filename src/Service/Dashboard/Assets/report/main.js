// The report of "hvac compare": the conclusion, the table, each controller's figures, and the day that all of them met.

import { card, el, field, fill, part } from '#shared/dom.js';
import { counted, wallClock } from '#shared/format.js';
import { figuresTable } from '#shared/table.js';
import { dayCharts, runCharts } from '#report/figures.js';

/** @import { Report } from '#report/figures.js' */

/** As many as the palette tells apart. */
const ZONES_IN_A_CHART = 6;

/** @type {Report} */
const report = JSON.parse(part('#report').textContent ?? '');
const { conclusion, flags, table, meanings, bill } = report.text;
const frame = {
  clock: wallClock(report.timeZone),
  period: /** @type {[number, number]} */ ([report.start, report.start + report.stepSeconds * report.pricePerKwh.length]),
};

const everyZone = report.zones.map((_, index) => index);
const zoneGroups = everyZone.filter(index => index % ZONES_IN_A_CHART === 0)
  .map(first => everyZone.slice(first, first + ZONES_IN_A_CHART));
const zoneChoices = [...zoneGroups.filter(group => group.length > 1), ...everyZone.map(index => [index])];
const zonePicker = el('select', { onchange: drawFigures }, ...zoneChoices.map(zones => el('option', {}, nameOfChoice(zones))));
const figureCards = el('div', { className: 'stack' });

const flag = (/** @type {string | undefined} */ text) => text && el('p', { className: 'flag' }, `* ${text}`);

/** @param {number[]} zones */
function nameOfChoice(zones) {
  if (zones.length === 1) return report.zones[zones[0]].id;
  return zones.length === everyZone.length ? 'All zones' : `Zones ${zones[0] + 1} to ${zones[0] + zones.length}`;
}

function drawFigures() {
  const zones = zoneChoices[zonePicker.selectedIndex];
  const grid = (/** @type {import('#shared/dom.js').Child[]} */ charts) => el('div', { className: 'charts' }, ...charts);
  fill(figureCards,
    ...report.runs.map(run => card(run.controller, flag(flags[run.controller]), grid(runCharts(report, run, zones, frame)))),
    card('What every controller met', grid(dayCharts(report, zones, frame))));
}

document.title = `${report.building} · controllers compared`;
fill(part('main'), el('div', { className: 'stack' },
  el('div', {},
    el('h1', {}, `${report.building}: controllers compared`),
    el('p', { className: 'muted' }, `A simulation of ${counted(report.zones.length, 'zone')}, `
      + `from ${frame.period.map(frame.clock.dayAndTime).join(' to ')} in ${frame.clock.zone}`)),
  el('p', { className: 'conclusion' }, conclusion),
  card('Cost and comfort',
    figuresTable('Cost and comfort', table),
    ...Object.values(flags).map(flag),
    el('dl', { className: 'meanings' },
      ...Object.entries(meanings).map(([name, meaning]) => el('div', {}, el('dt', {}, name), el('dd', {}, meaning))))),
  bill && card('The bill', figuresTable('The bill', bill)),
  el('div', { className: 'heading' }, el('h2', {}, 'Step by step'), field('Zones in the figures', zonePicker)),
  figureCards));
drawFigures();
