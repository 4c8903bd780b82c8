// The one chart of the dashboard and of the report.

import { el } from '#shared/dom.js';
import { plotData, plotOptions } from '#shared/plot-options.js';
import { fromSi } from '#shared/units.js';

/**
 * @typedef {object} ChartSpec
 * @property {string} title
 * @property {import('#shared/units.js').Unit} unit That which is shown. The lines, and what to include, are given in SI.
 * @property {import('#shared/series.js').Line[]} lines
 * @property {import('#shared/format.js').WallClock} clock
 * @property {[number, number]} period
 * @property {number} [now] Marked, where the chart holds both the past and a plan.
 * @property {number[]} [include] Values that the axis must reach, such as 0.
 */

const darkScheme = matchMedia('(prefers-color-scheme: dark)');

/** A plot that lives exactly as long as it is on the page, so that no view has to clean up after it. */
class TimePlot extends HTMLElement {
  #spec;
  /** @type {uPlot | undefined} */
  #plot;
  #sizes = new ResizeObserver(() => requestAnimationFrame(() => this.#fit()));

  /** @param {ChartSpec} spec */
  constructor(spec) {
    super();
    this.#spec = spec;
    Object.assign(this, { tabIndex: 0, role: 'group', ariaLabel: `${spec.title} chart. The arrow keys read its values.` });
    this.addEventListener('keydown', event => this.#moveCursor(event));
  }

  connectedCallback() {
    this.#draw();
    this.#sizes.observe(this);
    darkScheme.addEventListener('change', this.#draw);
  }

  disconnectedCallback() {
    darkScheme.removeEventListener('change', this.#draw);
    this.#sizes.disconnect();
    this.#plot?.destroy();
    this.#plot = undefined;
  }

  #draw = () => {
    this.#plot?.destroy();
    this.#plot = new uPlot(plotOptions(this.#spec, this.clientWidth, getComputedStyle(this)), plotData(this.#spec.lines), this);
  };

  #fit() {
    const [plot, width] = [this.#plot, this.clientWidth];
    if (plot && plot.width !== width) plot.setSize({ width, height: plot.height });
  }

  /** @param {KeyboardEvent} event */
  #moveCursor(event) {
    const [plot, { lines, period: [from, to], now }] = [this.#plot, this.#spec];
    if (!plot) return;
    const stops = lines.filter(line => typeof line.colour === 'number').flatMap(line => line.points)
      .filter(([time, value]) => value !== null && time >= from && time <= to).map(([time]) => time).sort((a, b) => a - b);
    const at = plot.data[0][plot.cursor.idx ?? -1] ?? now ?? from;
    const wanted = {
      ArrowLeft: stops.findLast(time => time < at),
      ArrowRight: stops.find(time => time > at),
      Home: stops.at(0),
      End: stops.at(-1),
    }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    plot.setCursor({ left: plot.valToPos(wanted, 'x'), top: 0 });
  }
}

customElements.define('time-plot', TimePlot);

/** @param {ChartSpec} spec */
export function chart(spec) {
  /** @type {(point: import('#shared/series.js').Point) => import('#shared/series.js').Point} */
  const shown = ([time, value]) => [time, value === null ? null : fromSi(value, spec.unit)];
  const lines = spec.lines.filter(line => line.points.length > 0).map(line => ({ ...line, points: line.points.map(shown) }));
  const include = spec.include?.map(value => fromSi(value, spec.unit));
  const hasData = lines.some(line => typeof line.colour === 'number');
  return el('figure', { className: 'chart' },
    el('figcaption', {}, spec.title, ' ', el('span', { className: 'muted' }, spec.unit.symbol)),
    hasData ? new TimePlot({ ...spec, lines, include }) : el('p', { className: 'empty' }, 'No values in this period.'));
}
