import type { Target } from '../target';
import { busFiles } from './bus';
import { commonHeader } from './common';
import { faultFiles } from './fault-table';
import { nodeFiles } from './node';
import { planNodes } from './node-plan';
import { CPlan } from './plan';

export const toC: Target = (catalog, losses) => {
  const plan = new CPlan(catalog, losses);
  const nodes = planNodes(plan);
  return [
    commonHeader(plan),
    ...plan.buses.flatMap((bus) => busFiles(plan, bus)),
    ...faultFiles(plan),
    ...nodes.flatMap((node) => nodeFiles(plan, node)),
  ];
};
