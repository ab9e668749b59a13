import type { Reporter, TestCase, TestResult } from '@playwright/test/reporter';
import { reportOutcome } from './outcomes.mts';

export default class OutcomeReporter implements Reporter {
  onTestEnd(test: TestCase, { status }: TestResult): void {
    const state = status === 'passed' || status === 'skipped' ? status : 'failed';
    const reason = test.annotations.find(({ type }) => type === 'skip')?.description;
    reportOutcome({ name: test.title, state, reason });
  }
}
