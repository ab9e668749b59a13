import type { Simulation } from '../../catalog/model';
import type { TreeValue } from '../tree/value';
import { entryOf, SWEEP, WEIGHTED_CHOICE } from './schema';

const PROBABILITY_TOLERANCE = 0.00001;

function readWeightedChoice(value: TreeValue): Simulation {
  const sim = entryOf(value, WEIGHTED_CHOICE);
  const options = sim.get('options').map(([choice = 0, weight = 0]) => [choice, weight] as const);
  const total = options.reduce((sum, [, weight]) => sum + weight, 0);
  if (options.some(([, weight]) => weight < 0)) sim.at('options').fail('bad-sim', 'a probability is below 0; raise it');
  const advice = `the probabilities add up to ${Number(total.toPrecision(9))}; make that 1`;
  if (total === 0) sim.at('options').fail('probabilities', advice);
  // The allowance keeps 0.33333 × 3 inside.
  if (Math.abs(total - 1) > PROBABILITY_TOLERANCE + 1e-12) sim.at('options').report('error', 'probabilities', advice);
  return { kind: 'enum', options };
}

function readSweep(value: TreeValue): Simulation {
  const sim = entryOf(value, SWEEP);
  const [min, max] = [sim.get('min'), sim.get('max')];
  if (min > max) sim.at('min').fail('bad-sim', '"min" is above "max"; swap them');
  const steps = [Math.abs(sim.get('inc_min')), Math.abs(sim.get('inc_max'))];
  const round = sim.get('round') ?? false;
  return { kind: 'sweep', min, max, smallestStep: Math.min(...steps), largestStep: Math.max(...steps), round };
}

export function readSimulation(sim: TreeValue): Simulation {
  return sim.has('options') ? readWeightedChoice(sim) : readSweep(sim);
}
