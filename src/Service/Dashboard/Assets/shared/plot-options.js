// How a chart's description becomes uPlot's options and data. Colours come from the style sheet.

import { DAY, HOUR, quantity } from '#shared/format.js';

/** @import { ChartSpec } from '#shared/chart.js' */
/** @import { Line } from '#shared/series.js' */

const PLOT_HEIGHT = 190;
const PALETTE_SIZE = 6;
const TICK_SECONDS = [...[0.25, 0.5, 1, 2, 3, 6, 12].map(n => n * HOUR), ...[1, 2, 7, 14, 56, 364].map(n => n * DAY)];

/** uPlot's mode of joining in which a break also covers the other lines' times within it. */
const EXPAND_BREAKS = 2;

/**
 * The lines on one axis of time. Each ends in a break, so that the legend gives it no value past its end.
 * @param {Line[]} lines
 */
export function plotData(lines) {
  /** @type {uPlot.AlignedData[]} */
  const tables = lines.map(({ points }) => [
    [...points.map(([time]) => time), points[points.length - 1][0] + 1],
    [...points.map(([, value]) => value), null],
  ]);
  return uPlot.join(tables, tables.map(() => [EXPAND_BREAKS, EXPAND_BREAKS]));
}

/**
 * @param {ChartSpec} spec
 * @param {number} width
 * @param {CSSStyleDeclaration} style
 * @returns {uPlot.Options}
 */
export function plotOptions(spec, width, style) {
  const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  const grid = { stroke: colour('grid'), width: 1 };
  const axis = { stroke: colour('muted'), font: `12px ${style.fontFamily}`, ticks: { show: false }, grid };
  const band = spec.lines.findIndex(line => line.colour === 'band') + 1;
  /** @type {(time: number) => string} */
  const tickLabel = time => spec.clock.time(time) === '00:00' ? spec.clock.day(time) : spec.clock.time(time);
  return {
    width,
    height: PLOT_HEIGHT,
    padding: [8, 22, 0, 0],
    tzDate: seconds => uPlot.tzDate(new Date(seconds * 1000), spec.clock.zone),
    scales: {
      x: { range: spec.period },
      y: { range: (_, min, max) => valueRange([min, max, ...spec.include ?? []], spec.unit.digits) },
    },
    axes: [
      { ...axis, size: 28, gap: 8, space: 48, incrs: TICK_SECONDS, values: (_, ticks) => ticks.map(tickLabel) },
      { ...axis, size: 46, space: 22, values: (_, ticks) => ticks.map(tick => `${Number(tick.toPrecision(6))}`) },
    ],
    series: [
      { label: 'At', value: (_, time) => time === null ? '' : spec.clock.dayAndTime(time) },
      ...spec.lines.map(line => seriesOptions(line, spec.unit.digits, colour)),
    ],
    bands: band > 0 ? [{ series: [band + 1, band], fill: colour('band-fill') }] : [],
    cursor: { y: false, drag: { x: false, y: false }, dataIdx: latestValueIndex },
    legend: { markers: { width: 2, dash: (_, index) => spec.lines[index - 1].dashed ? 'dashed' : 'solid' } },
    hooks: { drawClear: [plot => shadeFuture(plot, spec.now, colour('future'))] },
  };
}

/**
 * @param {Line} line
 * @param {number} digits
 * @param {(name: string) => string} colour
 * @returns {uPlot.Series}
 */
function seriesOptions(line, digits, colour) {
  const isData = typeof line.colour === 'number';
  const stroke = colour(typeof line.colour === 'number' ? `line-${line.colour % PALETTE_SIZE}` : line.colour);
  return {
    label: line.label,
    class: isData ? undefined : `legend-${line.colour}`,
    stroke,
    width: isData ? 1.75 : 1,
    dash: line.dashed ? [5 * devicePixelRatio, 3 * devicePixelRatio] : undefined,
    paths: line.stepped ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
    points: { show: isData && !line.stepped && line.points.length <= 3, fill: stroke },
    value: (_, value) => value === null || value === undefined ? '' : quantity(value, digits),
  };
}

/**
 * Never narrower than a few of the last digit shown, so that a solver's rounding does not look like a signal.
 * @param {(number | null)[]} values
 * @param {number} digits
 * @returns {uPlot.Range.MinMax}
 */
function valueRange(values, digits) {
  const known = values.filter(value => value !== null);
  const [min, max] = known.length > 0 ? [Math.min(...known), Math.max(...known)] : [0, 1];
  const margin = Math.max(0.08 * (max - min), 5 * 10 ** -digits);
  return [min >= 0 ? Math.max(0, min - margin) : min - margin, max + margin];
}

/** @type {uPlot.Cursor.DataIdxRefiner} Lines have times of their own, so the legend shows each one's latest value. */
function latestValueIndex(plot, series, nearest) {
  let index = nearest;
  while (index > 0 && plot.data[series][index] === undefined) index--;
  return index;
}

/**
 * @param {uPlot} plot
 * @param {number | undefined} now
 * @param {string} colour
 */
function shadeFuture(plot, now, colour) {
  if (now === undefined) return;
  const { left, top, width, height } = plot.bbox;
  const start = Math.max(left, plot.valToPos(now, 'x', true));
  plot.ctx.save();
  plot.ctx.fillStyle = colour;
  plot.ctx.fillRect(start, top, Math.max(0, left + width - start), height);
  plot.ctx.restore();
}
