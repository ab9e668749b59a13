import type { Alarm } from '../../../shared/workspace/workspace';

export const NEW_ALARM: Alarm = { name: '', series: '', latchMs: 100, unlatchMs: 1000, priority: 'warning' };

/** The values that are bad, such as `< 3 or ≥ 4.2`. */
export function limitsText({ min, max }: Alarm): string {
  return [min !== undefined && `< ${min}`, max !== undefined && `≥ ${max}`].filter(Boolean).join(' or ');
}
