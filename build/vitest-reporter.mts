import type { Reporter } from 'vitest/node';
import { reportOutcome } from './outcomes.mts';

export const outcomeReporter: Reporter = {
  onTestCaseResult(test) {
    const result = test.result();
    const state = result.state === 'pending' ? 'failed' : result.state;
    reportOutcome({ name: test.fullName, state, reason: result.state === 'skipped' ? result.note : undefined });
  },
};
