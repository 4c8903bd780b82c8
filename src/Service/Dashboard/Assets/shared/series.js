// Turns rows and steps into the points of a chart's line.

/** @typedef {[seconds: number, value: number | null]} Point A null value breaks the line. */

/**
 * @typedef {object} Line
 * @property {string} label
 * @property {Point[]} points In the order of time.
 * @property {number | 'limit' | 'band'} colour A place in the palette, or what the line stands for.
 * @property {boolean} [stepped] A value holds until the next one.
 * @property {boolean} [dashed]
 */

/**
 * Points with a break wherever values are missing for long, so that an outage never looks like a steady room.
 * @param {[number, number | undefined][]} samples In the order of time.
 * @param {number} longestGapSeconds
 * @returns {Point[]}
 */
export function withGaps(samples, longestGapSeconds) {
  /** @type {Point[]} */
  const points = [];
  for (const [time, value] of samples) {
    if (value === undefined) continue;
    const last = points.at(-1);
    if (last && time - last[0] > longestGapSeconds) points.push([last[0] + 1, null]);
    points.push([time, value]);
  }
  return points;
}

/**
 * Points for values that each hold for one step, drawn to that step's end.
 * @param {[number, number | undefined][]} steps Each step's start and value, in the order of time.
 * @param {number} stepSeconds
 * @returns {Point[]}
 */
export function heldSteps(steps, stepSeconds) {
  const known = steps.filter(([, value]) => value !== undefined);
  /** @type {[number, number | undefined][]} */
  const closed = known.flatMap(([time, value], index) =>
    known[index + 1]?.[0] === time + stepSeconds ? [[time, value]] : [[time, value], [time + stepSeconds - 1, value]]);
  return withGaps(closed, stepSeconds);
}

/**
 * The two lines of a comfort band, which a chart shades between.
 * @param {[time: number, min: number | undefined, max: number | undefined][]} edges
 * @returns {Line[]}
 */
export function bandLines(edges) {
  return [
    { label: 'Comfort band', colour: 'band', points: withGaps(edges.map(([time, min]) => [time, min]), Infinity) },
    { label: 'to', colour: 'band', points: withGaps(edges.map(([time, , max]) => [time, max]), Infinity) },
  ];
}

/**
 * @param {number} value
 * @param {[number, number]} period
 * @param {string} [label]
 * @returns {Line}
 */
export function limitLine(value, [from, to], label = 'Limit') {
  return { label, colour: 'limit', dashed: true, points: [[from, value], [to, value]] };
}
