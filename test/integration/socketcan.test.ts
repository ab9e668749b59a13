import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { interfaceProblem } from '../../electron/links/socketcan/interfaces';
import { scratch } from '../support/scratch';

const SCRIPT = `set -e; cd "$0"
candump -L -n 201 vcan0 >peer.log & peer=$!
node "$1" record socketcan:vcan0 --out run.pitwall 2>record.txt & recorder=$!
until grep -qs recording record.txt; do kill -0 $recorder; sleep 0.1; done
cangen vcan0 -g 2 -n 200
node "$1" send socketcan:vcan0 123#AABB
wait $peer; kill $recorder; wait $recorder
node "$1" convert run.pitwall ours.log`;

it('records exactly what cangen sends, and candump sees what we send', ({ skip }) => {
  const wrapper = process.env.PITWALL_VCAN;
  skip(!wrapper && interfaceProblem('vcan0') !== null, 'vcan0 is not up, and PITWALL_VCAN is not set');
  const folder = scratch();
  execFileSync(wrapper || 'env', ['bash', '-c', SCRIPT, folder, resolve('dist/cli.js')], { timeout: 300_000 });
  const frames = (name) => readFileSync(resolve(folder, name), 'utf8').match(/\S+#\S*/g);
  expect(frames('peer.log')[200]).toBe('123#AABB');
  expect(frames('ours.log')).toEqual(frames('peer.log'));
}, 300_000);
