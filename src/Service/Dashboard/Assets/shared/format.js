// Numbers and times as text. A time is in seconds since 1970, as the charts take it.

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** @param {string} time In ISO 8601. */
export const toSeconds = time => Date.parse(time) / 1000;

/** @param {number} seconds */
export const toIso = seconds => new Date(seconds * 1000).toISOString();

/**
 * @param {number | null | undefined} value
 * @param {number} digits After the point.
 * @param {string} [unit]
 */
export function quantity(value, digits, unit = '') {
  if (value === null || value === undefined) return '–';
  const text = value.toFixed(digits).replace(/^-(?=[0.]*$)/, '');
  return unit ? `${text}\u00a0${unit}` : text;
}

/**
 * @param {number} count
 * @param {string} noun One whose plural takes an "s".
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/**
 * In whole units, unless they would hide the figure.
 * @param {number} value
 * @param {string} [unit] Such as a currency.
 */
export function amount(value, unit = '') {
  const text = Math.abs(value) < 10 ? quantity(value, 2) : Math.round(value).toLocaleString('en');
  return unit ? `${text}\u00a0${unit}` : text;
}

/** @param {number} seconds A length of time. */
export function span(seconds) {
  if (seconds < MINUTE) return 'under a minute';
  if (seconds < 2 * HOUR) return `${Math.floor(seconds / MINUTE)} min`;
  return seconds < 2 * DAY ? `${Math.floor(seconds / HOUR)} h` : `${Math.floor(seconds / DAY)} days`;
}

/**
 * Writes times by a building's wall clock, wherever the reader is.
 * @param {string} timeZone An IANA name. UTC stands in for one that this browser does not know.
 */
export function wallClock(timeZone) {
  const zone = isKnownZone(timeZone) ? timeZone : 'UTC';
  const writer = (/** @type {Intl.DateTimeFormatOptions} */ options, locale = 'en-GB') => {
    const format = new Intl.DateTimeFormat(locale, { timeZone: zone, hourCycle: 'h23', ...options });
    return (/** @type {number} */ seconds) => format.format(seconds * 1000);
  };
  return {
    zone,
    time: writer({ hour: '2-digit', minute: '2-digit' }),
    day: writer({ day: 'numeric', month: 'short' }),
    dayAndTime: writer({ day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' }),

    // Swedish writes 2026-01-31 14:00, which an input takes.
    iso: writer({ dateStyle: 'short', timeStyle: 'short' }, 'sv'),
  };
}

/** @typedef {ReturnType<typeof wallClock>} WallClock */

/** @param {string} timeZone */
function isKnownZone(timeZone) {
  try {
    return Boolean(new Intl.DateTimeFormat('en-GB', { timeZone }));
  } catch {
    return false;
  }
}
