/** Changes of links, definitions and files happen one after another. Stopping and disarming never wait for them. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take(change: () => Promise<void> | void): Promise<void> {
    const turn = this.last.then(change);
    this.last = turn.catch(() => undefined);
    return turn;
  }
}
