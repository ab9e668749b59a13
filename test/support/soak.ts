/** `npm run soak` repeats the random fault tests far more often than `npm test` has time for. */
export const IS_SOAK = process.env.PITWALL_SOAK === '1';

export const MUTATIONS = IS_SOAK ? 5000 : 150;
