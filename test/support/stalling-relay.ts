import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Stands for a Wi-Fi between a client and a port of the loopback. What it holds during a stall stands for the bytes in
 * the client's kernel: they arrive afterwards, also after an orderly close, and only a reset drops them.
 */
export async function startStallingRelay(targetPort, onFinished) {
  const pairs = new Set();
  let isStalled = false;
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const target = connect({ host: '127.0.0.1', port: targetPort, noDelay: true });
    const pair = { client, target, held: [] };
    const pass = (step) => (isStalled ? pair.held.push(step) : step());
    pairs.add(pair);
    client.on('data', (bytes) => {
      if (isStalled) relay.heldText += bytes.toString('latin1');
      pass(() => target.write(bytes));
    });
    client.on('end', () => pass(() => target.end()));
    client.on('error', () => {
      relay.resets++;
      drop(pair);
    });
    target.on('data', (bytes) => pass(() => client.write(bytes)));
    target.on('close', () => pass(() => client.end())).on('error', () => {});
  });
  function drop(pair) {
    pairs.delete(pair);
    pair.client.destroy();
    pair.target.destroy();
  }
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    port: server.address().port,
    /** How many connections their clients have reset. */
    resets: 0,
    /** All that clients have written during stalls. */
    heldText: '',
    stall: () => void (isStalled = true),
    resume() {
      isStalled = false;
      for (const { held } of pairs) for (const step of held.splice(0)) step();
    },
    /** Ends every connection, and loses what it holds. */
    cut: () => pairs.forEach(drop),
  };
  onFinished(() => {
    relay.cut();
    server.close();
  });
  return relay;
}
