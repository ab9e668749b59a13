// Decodes every signal of frames in memory, beside the npm package candied and our own generated C.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Can, Dbc } from 'candied';
import { BatchBuilder, frameAt } from '../../shared/can/batch';
import { FrameDecoder } from '../../shared/codec/frame-decoder';
import { defineCar, inFolder, judge, percentile, traffic } from '../support/bench';

const SECONDS = 110;
const RUNS = 9;
/** candied is given the first of the frames only. */
const SHARE_OF_CANDIED = 0.05;

/** Each decoder sums all values, so that none can be left out and all can be compared. */
function withPitwall(decoder, { time, bus, id, flags, offset, data }, count) {
  let sum = 0;
  for (let frame = 0; frame < count; frame++) {
    const values = decoder.decoderOfFrame(time[frame], bus[frame], id[frame], flags[frame]);
    values.decode(data, offset[frame], offset[frame + 1] - offset[frame]);
    const { physical, present } = values;
    for (let signal = 0; signal < physical.length; signal++) if (present[signal]) sum += physical[signal];
  }
  return sum;
}

/** It decodes every page of a multiplexed message, so only the chosen one is summed. */
function withCandied(can, frames) {
  let sum = 0;
  for (const frame of frames) {
    const signals = can.decode(frame).boundSignals;
    const page = signals.has('Page') && `Page${signals.get('Page').value}_`;
    for (const [name, { value }] of signals) if (!page || name === 'Page' || name.startsWith(page)) sum += value;
  }
  return sum;
}

function cProgram({ messages }, count) {
  const term = (message, { name, presentWhen }) =>
    `${presentWhen ? `if (${message}_${name}_is_present(&data)) ` : ''}sum += ${message}_${name}_to_physical(data.${name});`;
  const cases = messages.map(
    ({ id, name, signals }) =>
      `case ${id}: { ${name}_data_t data; ${name}_unpack(&data, bytes[n], 8); ${signals.map((signal) => term(name, signal)).join(' ')} break; }`,
  );
  return `#include <stdio.h>
#include <time.h>
#include "can0_messages.h"
static uint32_t ids[${count}];
static uint8_t bytes[${count}][8];
int main(void) {
  if (!fread(ids, sizeof ids, 1, stdin) || !fread(bytes, sizeof bytes, 1, stdin)) return 1;
  for (int run = 0; run < ${RUNS}; run++) {
    clock_t start = clock();
    double sum = 0;
    for (int n = 0; n < ${count}; n++) switch (ids[n]) { ${cases.join('\n')} }
    printf("%f %f\\n", 1e9 * (clock() - start) / CLOCKS_PER_SEC / ${count}, sum);
  }
}`;
}

/** The median of its nanoseconds a frame, and its sum. */
function time(count, runs, work) {
  const all = Array.from({ length: runs }, () => {
    const [start, sum] = [performance.now(), work()];
    return [(1e6 * (performance.now() - start)) / count, sum];
  });
  return {
    each: percentile(
      all.map(([each]) => each),
      0.5,
    ),
    sum: all[0][1],
  };
}

void inFolder((folder) => {
  const { catalog } = defineCar(folder, 1);
  const builder = new BatchBuilder();
  for (const second of traffic(catalog, SECONDS)) builder.append(second);
  const batch = builder.take();
  const [{ count }, few] = [batch, Math.round(batch.count * SHARE_OF_CANDIED)];
  const decoder = new FrameDecoder(catalog, [{ name: 'can0', binding: null }]);
  const ours = time(count, RUNS, () => withPitwall(decoder, batch, count));

  const can = new Can();
  can.database = new Dbc().load(readFileSync(join(folder, 'defs', 'can0.dbc'), 'utf8'));
  const frames = Array.from({ length: few }, (_, index) =>
    can.createFrame(batch.id[index], [...frameAt(batch, index).data]),
  );
  const candied = time(few, 3, () => withCandied(can, frames));

  execFileSync(process.execPath, ['dist/cli.js', 'export', join(folder, 'defs'), '--to', 'c', '--out', folder]);
  writeFileSync(join(folder, 'main.c'), cProgram(catalog, count));
  execFileSync('gcc', ['-O2', 'main.c', 'can0_messages.c', '-o', 'main', '-lm'], { cwd: folder });
  const input = Buffer.concat([new Uint8Array(batch.id.buffer), batch.data]);
  const runs = execFileSync(join(folder, 'main'), { input, encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  const c = {
    each: percentile(
      runs.map(([each]) => each),
      0.5,
    ),
    sum: runs[0][1],
  };

  const agree = (a, b) => Math.abs(a / b - 1) < 1e-9;
  console.log(
    `${count} frames: Pitwall ${ours.each.toFixed(1)} ns each, candied ${candied.each.toFixed(0)} ns, C ${c.each.toFixed(1)} ns`,
  );
  judge(
    agree(ours.sum, c.sum) && agree(withPitwall(decoder, batch, few), candied.sum),
    'all three give the same values',
  );
  judge(candied.each >= 100 * ours.each, `${(candied.each / ours.each).toFixed(0)} × as fast as candied`);
  judge(ours.each <= 3 * c.each, `${(ours.each / c.each).toFixed(1)} × the time of C`);
});
