// The one chart of the dashboard and of the report.

import { el } from './dom.js';
import { plotData, plotOptions } from './plot-options.js';

/**
 * @typedef {object} ChartSpec
 * @property {string} title
 * @property {string} unit
 * @property {number} digits After the point, in the legend.
 * @property {import('./series.js').Line[]} lines
 * @property {import('./format.js').WallClock} clock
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
    const plot = this.#plot;
    if (!plot) return;
    const [times, at] = [plot.data[0], plot.cursor.idx ?? plot.valToIdx(this.#spec.now ?? 0)];
    const ahead = (/** @type {number} */ by) => Math.abs(times[at + by] - times[at]) <= 1 ? at + 2 * by : at + by;
    const wanted = { ArrowLeft: ahead(-1), ArrowRight: ahead(1), Home: 0, End: times.length - 1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    plot.setCursor({ left: plot.valToPos(times[Math.max(0, Math.min(times.length - 1, wanted))], 'x'), top: 0 });
  }
}

customElements.define('time-plot', TimePlot);

/** @param {ChartSpec} spec */
export function chart(spec) {
  const lines = spec.lines.filter(line => line.points.length > 0);
  const hasData = lines.some(line => typeof line.colour === 'number');
  return el('figure', { className: 'chart' },
    el('figcaption', {}, spec.title, ' ', el('span', { className: 'muted' }, spec.unit)),
    hasData ? new TimePlot({ ...spec, lines }) : el('p', { className: 'empty' }, 'No values in this period.'));
}
