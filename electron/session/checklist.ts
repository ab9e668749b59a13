import type { SequenceStatus } from '../../shared/api/status';
import type { Catalog } from '../../shared/catalog/model';
import { UserError } from '../../shared/errors';
import { parseSequence } from '../../shared/sequence/parse';
import { reportOf, summariseRun, type Step } from '../../shared/sequence/steps';
import { readSequenceText, type SequenceRun } from '../transmit/sequence';

/** The sequence that the window shows, and how its last run went. */
export class Checklist {
  status: SequenceStatus | null = null;
  private text = '';

  load(path: string, catalog: Catalog): Step[] {
    if (this.status?.isRunning) throw new UserError('A sequence is running. Stop it first.');
    const text = readSequenceText(path);
    const steps = parseSequence(path, text, catalog);
    this.text = text;
    this.status = { path, steps: steps.map((step) => reportOf(step)), isRunning: false, summary: null };
    return steps;
  }

  /** Reads the file again. Only what the user has seen may run. */
  confirm(catalog: Catalog): { path: string; steps: Step[] } {
    const { status, text } = this;
    if (!status) throw new UserError('No sequence is loaded. Choose one first.');
    const steps = this.load(status.path, catalog);
    if (this.text !== text)
      throw new UserError('The file has changed, so nothing was sent. Look at its steps, and run it again.');
    return { path: status.path, steps };
  }

  async follow(run: SequenceRun): Promise<void> {
    const { path, steps: waiting } = this.status!;
    const steps = [...waiting];
    this.status = { path, steps, isRunning: true, summary: null };
    await run
      .run((report, place) => (steps[place] = report))
      .finally(() => (this.status = { path, steps, isRunning: false, summary: summariseRun(steps) }));
  }
}
