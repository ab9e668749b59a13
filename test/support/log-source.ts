/** A log of these batches and nothing else. */
export const sourceOf = (batches, busNames, epoch) => ({
  epoch,
  buses: busNames.map((name) => ({ name, binding: null })),
  batches: (async function* () {
    yield* batches;
  })(),
  definitions: [],
  events: [],
  warnings: [],
  annotations: { markers: [], notes: '' },
});
