// The address's fragment says what is shown, so that Back, reloading and bookmarks work.

/**
 * @param {string} building
 * @param {string} [zone]
 */
export const linkTo = (building, zone) => `#/?${new URLSearchParams(zone === undefined ? { building } : { building, zone })}`;

export function currentPlace() {
  const query = new URLSearchParams(location.hash.slice('#/'.length));
  return { building: query.get('building') || undefined, zone: query.get('zone') ?? undefined };
}
