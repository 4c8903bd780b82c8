// The address's fragment says what is shown, so that Back, reloading and bookmarks work.

/** @typedef {{ building?: string, zone?: string, ahu?: string, page?: string, find?: string }} Place */

/** @param {Place} place */
export const linkTo = place => `#/?${new URLSearchParams(place)}`;

/** @returns {Place} */
export const currentPlace = () => Object.fromEntries(new URLSearchParams(location.hash.slice('#/'.length)));
