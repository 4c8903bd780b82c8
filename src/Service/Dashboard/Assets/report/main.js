// The report of "hvac compare": the table, the day that all controllers met, and each one's figures.

import { card, el, field, fill, part } from '#shared/dom.js';
import { counted, wallClock } from '#shared/format.js';
import { dayCharts, runCharts } from '#report/figures.js';
import { comparisonTable } from '#report/table.js';

/** @import { Report } from '#report/figures.js' */

/** As many as the palette tells apart. */
const ZONES_IN_A_CHART = 6;

/** @type {Report} */
const report = JSON.parse(part('#report').textContent ?? '');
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

/** @param {number[]} zones */
function nameOfChoice(zones) {
  if (zones.length === 1) return report.zones[zones[0]].id;
  return zones.length === everyZone.length ? 'All zones' : `Zones ${zones[0] + 1} to ${zones[0] + zones.length}`;
}

function drawFigures() {
  const zones = zoneChoices[zonePicker.selectedIndex];
  const grid = (/** @type {import('#shared/dom.js').Child[]} */ charts) => el('div', { className: 'charts' }, ...charts);
  fill(figureCards,
    ...report.runs.map(run => card(run.controller, grid(runCharts(report, run, zones, frame)))),
    card('What every controller met', grid(dayCharts(report, zones, frame))));
}

document.title = `${report.building} · controllers compared`;
fill(part('main'), el('div', { className: 'stack' },
  el('div', { className: 'heading' },
    el('div', {},
      el('h1', {}, `${report.building}: controllers compared`),
      el('p', { className: 'muted' }, `A simulation of ${counted(report.zones.length, 'zone')}, `
        + `from ${frame.period.map(frame.clock.dayAndTime).join(' to ')} in ${frame.clock.zone}`)),
    field('Zones in the figures', zonePicker)),
  card('Cost and comfort', ...comparisonTable(report)),
  figureCards));
drawFigures();
