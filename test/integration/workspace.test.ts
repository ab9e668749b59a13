import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import { readWorkspace } from '../../electron/files/workspace';
import { CAR, pitwall } from '../support/cli';
import { writeFiles } from '../support/files';
import { NO_SOCAT } from '../support/needs';
import { alarm, candump, channel, every, pack, RACE_CAR } from '../support/race-car';
import { scratch } from '../support/scratch';
import { startSession } from '../support/session';

const FIXTURE = resolve('test/fixtures/format-1.workspace.json');
const math = [channel('Twice', 'voltage * 2', 'V')];

beforeEach(({ skip }) => skip(...NO_SOCAT));

async function start(folder) {
  const started = await startSession(folder);
  await started.session.start({});
  const { ask } = started;
  const edit = async (changes) => ask('editWorkspace', { version: (await ask('workspace')).version, edit: changes });
  const notices = () =>
    started.session
      .status()
      .notices.map(({ text }) => text)
      .join('\n');
  return { ...started, edit, notices, current: async () => (await ask('workspace')).workspace };
}

it('opens format 1 whole, and only offers its links', async () => {
  const { ask, current } = await start(scratch());
  await ask('open', { paths: [FIXTURE] });
  const links = ['slcan:/dev/ttyACM0?bitrate=500000', `sim:${CAR}`];
  expect(await current()).toEqual({
    ...JSON.parse(readFileSync(FIXTURE, 'utf8')),
    definitions: [CAR],
    links,
    faults: [],
  });
  expect(await ask('status')).toMatchObject({
    links: [],
    definitions: { paths: [CAR] },
    workspace: { path: FIXTURE, hasChanges: false, links },
  });
});

it('saves beside the definitions, which it does not disturb, and opens in another checkout', async () => {
  const [folder, elsewhere] = [scratch(), scratch()];
  const first = await start(folder);
  await first.ask('loadDefinitions', { path: writeFiles(join(folder, 'team'), RACE_CAR) });
  await first.edit({ math });
  await first.ask('saveWorkspace', { as: { path: join(folder, 'team', 'car'), replace: false } });
  cpSync(join(folder, 'team'), join(elsewhere, 'clone'), { recursive: true });
  expect(pitwall(['check', join(elsewhere, 'clone')]).stdout).not.toContain('workspace');

  const second = await start(elsewhere);
  await second.ask('openWorkspace', { path: join(elsewhere, 'clone', 'car.workspace.json') });
  expect(await second.current()).toMatchObject({ math, definitions: [join(elsewhere, 'clone')] });
});

it('starts as it was left, with unsaved edits and the log, and leaves the file alone until Save', async () => {
  const folder = writeFiles(scratch(), {
    'run.log': candump([[0, pack(400)]]),
    'w.json': { pitwallWorkspace: 1, definitions: ['defs'] },
  });
  writeFiles(join(folder, 'defs'), RACE_CAR);
  const first = await start(folder);
  await first.ask('open', { paths: [join(folder, 'w.json'), join(folder, 'run.log')] });
  await first.edit({ math });
  await first.session.close();

  const { ask } = await start(folder);
  expect(await ask('readings', { at: null, series: ['Math/Twice'] })).toMatchObject([{ text: '800' }]);
  expect([(await ask('status')).workspace.hasChanges, readWorkspace(join(folder, 'w.json')).math]).toEqual([true, []]);
  await ask('saveWorkspace');
  expect(readWorkspace(join(folder, 'w.json')).math).toEqual(math);
});

it('takes up a file that was pulled meanwhile, and never saves over what it has not read', async () => {
  const folder = writeFiles(scratch(), { 'w.json': { pitwallWorkspace: 1 } });
  const path = join(folder, 'w.json');
  const first = await start(folder);
  await first.ask('openWorkspace', { path });
  await first.session.close();
  writeFiles(folder, { 'w.json': { pitwallWorkspace: 1, math } });

  const { ask, current } = await start(folder);
  expect((await current()).math).toEqual(math);
  writeFiles(folder, { 'w.json': { pitwallWorkspace: 1 } });
  await expect(ask('saveWorkspace')).rejects.toThrow('has changed since it was opened');
});

it.each(
  [
    ['{ "pitwallWorkspace": 1,\n<<<<<<< HEAD\n', 'line 2: invalid symbol'],
    ['{ "pitwallWorkspace": 2, "tabs": 7 }', 'a newer Pitwall saved it (format 2'],
    [
      '{ "pitwallWorkspace": 1, "alarms": [{ "name": "A", "series": "V", "mx": 4 }] }',
      'alarms[0]: Unrecognized key: "mx"',
    ],
    [`{ "pitwallWorkspace": 1, "tabs": ${'['.repeat(100_000)}`, 'nests deeper'],
    ['', 'line 1: value expected'],
    ['{ "pitwallWorkspace": 1, "alarms": [{ "name": "A" }],\n"alarms": [] }', 'line 2: "alarms" is given twice'],
    ['{ "pitwallWorkspace": 1, "alarms": [{ "name": "A", "message": "M", "max": 0 }] }', 'a limit needs "series"'],
    [
      '{ "pitwallWorkspace": 1, "tabs": [{ "name": "A", "layout": { "row": [], "panels": [] } }] }',
      'tabs[0].layout: give only one of',
    ],
  ].map(([text, reason]) => ({ text, reason })),
)('reports a damaged file and keeps it: $reason', async ({ text, reason }) => {
  const folder = writeFiles(scratch(), { 'car.workspace.json': text });
  const path = join(folder, 'car.workspace.json');
  const { ask, edit, current } = await start(folder);
  await edit({ math });
  await expect(ask('open', { paths: [path] })).rejects.toThrow(reason);
  await expect(ask('saveWorkspace', { as: { path, replace: true } })).rejects.toThrow('left as it is');
  expect([readFileSync(path, 'utf8'), (await current()).math]).toEqual([text, math]);
});

it('moves a damaged working copy aside, and keeps unsaved work that another workspace replaces', async () => {
  const folder = writeFiles(scratch(), { 'workspace.json': '{ "pitwallWork' });
  const { ask, edit, notices } = await start(folder);
  await edit({ math });
  const aside = readdirSync(folder).find((name) => name.includes('damaged'));
  expect([readFileSync(join(folder, aside), 'utf8'), notices()]).toEqual([
    '{ "pitwallWork',
    expect.stringContaining(aside),
  ]);
  await ask('openWorkspace', {});
  expect(readWorkspace(join(folder, 'workspace.before.json')).math).toEqual(math);
});

it('never writes over the unsaved work that it has kept', async () => {
  const folder = scratch();
  const { ask, edit } = await start(folder);
  const alarms = [alarm('A', { message: 'pack' })];
  for (const changes of [{ math }, {}, { alarms }]) {
    await edit(changes);
    await ask('openWorkspace', {});
  }
  const kept = readdirSync(folder).filter((name) => name.includes('before'));
  expect(Object.fromEntries(kept.map((name) => [name, readWorkspace(join(folder, name))]))).toEqual({
    'workspace.before.json': expect.objectContaining({ math }),
    'workspace.before-2.json': expect.objectContaining({ alarms }),
  });
});

it('saves the links that are not open, and definitions that could not be loaded until others are', async () => {
  const links = ['slcan:/dev/ttyACM7'];
  const folder = writeFiles(scratch(), { 'w.json': { pitwallWorkspace: 1, definitions: ['absent'], links } });
  const [path, other] = [join(folder, 'w.json'), writeFiles(join(folder, 'other'), RACE_CAR)];
  const first = await start(folder);
  await first.ask('loadDefinitions', { path: other });
  await first.ask('openWorkspace', { path });
  await first.session.close();

  const { ask, adapter } = await start(folder);
  await ask('connect', { address: `slcan:${adapter.path}` });
  await ask('saveWorkspace');
  expect(readWorkspace(path)).toMatchObject({
    definitions: [join(folder, 'absent')],
    links: [...links, `slcan:${adapter.path}`],
  });
  await ask('loadDefinitions', { path: other });
  await ask('saveWorkspace');
  expect(readWorkspace(path).definitions).toEqual([other]);
});

it('saves through a symbolic link', async () => {
  const folder = writeFiles(scratch(), { 'team.json': { pitwallWorkspace: 1 } });
  symlinkSync('team.json', join(folder, 'mine.json'));
  const { ask, edit } = await start(folder);
  await ask('openWorkspace', { path: join(folder, 'mine.json') });
  await edit({ math });
  await ask('saveWorkspace');
  expect(readWorkspace(join(folder, 'team.json')).math).toEqual(math);
});

it('reads it as editors save it', () => {
  const path = scratch('w.json');
  writeFileSync(path, '\ufeff// ours\r\n{ "pitwallWorkspace": 1, "definitions": ["a\\\\b"], }\r\n', 'utf16le');
  expect(readWorkspace(path).definitions).toEqual([join(path, '..', 'a', 'b')]);
});

const withTab = (name, comment = '') =>
  `{ "pitwallWorkspace": 1, // ${comment}\n"tabs": [{ "name": "${name}", "layout": {} }] }`;
const bytesOf = (text) => Buffer.from(text, 'latin1');

function tabOf(bytes) {
  const path = scratch('w.json');
  writeFileSync(path, bytes);
  return readWorkspace(path).tabs[0].name;
}

it.each([
  ['GBK', bytesOf(withTab('\xb5\xe7\xd1\xb9'))],
  ['one character of GBK', bytesOf(withTab('\xc3\xeb'))],
  ['GBK that ends in the byte of a backslash', bytesOf(withTab('\xd5\x5c\xb6\xc8\xd5\x5c'))],
  ['Shift JIS', bytesOf(withTab('\x89\xb7\x93\x78'))],
  ['Windows-1251', bytesOf(withTab('\xf2\xee\xea'))],
  ['a stray byte', bytesOf(withTab('Pa\xffck'))],
  ['a byte that Windows-1252 lacks', bytesOf(withTab('Pa\x81ck'))],
  ['UTF-8 beside a stray byte', bytesOf(withTab('K\xc3\xbchler \xb0'))],
  ['broken UTF-16', Buffer.from(`\ufeff${withTab('Pa\ud800ck')}`, 'utf16le')],
])('refuses text that it would garble: %s', (_, bytes) => {
  expect(() => tabOf(bytes)).toThrow(/line 2: it has stray bytes, or is in a code page .* save it as UTF-8/);
});

it.each(['Größe °C', 'créée à 60\xa0°C', 'PRESSÕES, ignição', 'Ääni päällä', '«\xa0été\xa0» ±5 µs', 'W/m²·K'])(
  'reads %s in Windows-1252',
  (name) => expect(tabOf(bytesOf(withTab(name)))).toBe(name),
);

it('reads any script in Unicode, and past a comment in any code page', () => {
  const text = withTab('电压 µçÑ¹');
  const savings = [Buffer.from(text), Buffer.from(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, 'utf16le').swap16()];
  expect(savings.map(tabOf)).toEqual(Array(3).fill('电压 µçÑ¹'));
  expect(tabOf(bytesOf(withTab('\xe7\x94\xb5\xe5\x8e\x8b', '\xb5\xe7\xd1\xb9')))).toBe('电压');
});

it('keeps the demo and its edits apart from the own workspace', async () => {
  const { ask, edit, current } = await start(scratch());
  await edit({ math });
  await ask('startDemo');
  const demo = await ask('workspace');
  expect(demo.workspace.tabs.map(({ name }) => name)).toEqual(['Drive', 'Battery', 'Bring-up', 'Laps']);
  await edit({ alarms: [] });
  await ask('disconnect', { link: (await ask('status')).links[0].id });
  await ask('editWorkspace', { version: demo.version, edit: { math: [] } });
  expect((await current()).math).toEqual(math);
});

it('raises an alarm for a silent bus with no window asking, also while a log is shown, and records it', async () => {
  const folder = writeFiles(scratch(), { 'old.log': candump([[0, pack(1)]]) });
  const { ask, edit, adapter, session } = await start(folder);
  await ask('loadDefinitions', { path: writeFiles(join(folder, 'defs'), RACE_CAR) });
  await edit({ alarms: [alarm('Gone', { message: 'pack' })] });
  await ask('connect', { address: `slcan:${adapter.path}` });
  await ask('openLogs', { paths: [join(folder, 'old.log')] });
  adapter.write('t1006000000000000\r');
  await expect.poll(() => session.status().alarms).toMatchObject([{ name: 'Gone', latched: 1, isAcknowledged: false }]);
  await ask('acknowledge', {});
  expect(session.status().alarms).toMatchObject([{ isAcknowledged: true }]);
  await ask('showLive');
  await expect
    .poll(() => ask('events'))
    .toContainEqual(expect.objectContaining({ kind: 'alarm', text: 'Gone (error): pack is missing' }));
});

it('exports a math channel over a range as its plot shows it, and overlays another run', async () => {
  const folder = writeFiles(scratch(), {
    'a.log': candump(every(100, 0, 200_001, () => pack(300, 2))),
    'b.log': candump(every(100, 0, 1000, () => pack(350))),
  });
  const { ask, edit, recordings } = await start(folder);
  await ask('open', { paths: [writeFiles(join(folder, 'defs'), RACE_CAR), join(folder, 'b.log')] });
  const recording = (await ask('status')).timeline.path.slice(recordings.length + 1);
  await ask('openLogs', { paths: [join(folder, 'a.log')] });
  await edit({ math: [...math, channel('Charge', 'round(integral(current))', 'As')] });
  const { start: zero } = (await ask('status')).timeline;
  const out = {
    path: join(folder, 'out.csv'),
    replace: false,
    format: 'csv',
    range: { from: zero + 190e6, to: zero + 200e6 },
  };
  await ask('exportValues', { ...out, every: 10_000, series: ['Math/Charge'] });
  expect(
    readFileSync(out.path, 'utf8')
      .trim()
      .split('\r\n')
      .map((line) => line.split(',')[2]),
  ).toEqual(['Math/Charge [As]', '380', '400']);

  const twice = (run) => ask('readings', { at: zero + 5e5, series: ['Math/Twice'], recording: run });
  expect([await twice(undefined), await twice(recording)]).toMatchObject([[{ value: 600 }], [{ value: 700 }]]);
  await expect(twice('../a.log')).rejects.toThrow(join(recordings, 'a.log'));
});
