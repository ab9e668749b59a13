/** Puts the next chunk behind what was left of the last. It reuses its memory, since fresh pages cost more than the copy. */
export class Joiner {
  private space = Buffer.alloc(0);

  /** The result is valid until the next call, whose `rest` may be a part of it. */
  join(rest: Buffer, chunk: Buffer): Buffer {
    if (rest.length === 0) return chunk;
    const length = rest.length + chunk.length;
    if (length > this.space.length) this.space = Buffer.allocUnsafe(2 * length);
    chunk.copy(this.space, rest.copy(this.space));
    return this.space.subarray(0, length);
  }
}
