import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../../shared/text/encoding';
import dbc from '../../fixtures/rules/dbc';
import definitions from '../../fixtures/rules/definitions';
import odyssey from '../../fixtures/rules/odyssey';
import per from '../../fixtures/rules/per';
import { load, textOf } from '../../support/catalogs';

/** Rules that never come alone, with what causes them in their fixture. */
const CAUSES = { 'unlinked-bus': 'out-of-range', 'too-many-findings': 'dangling-reference' };

describe.each(Object.entries({ definitions, odyssey, per, dbc }))('%s', (page, fixtures) => {
  it.each(fixtures)('reports %s as %s at %s', (rule, severity, at, files) => {
    const findings = load(files).diagnostics.filter(
      (finding) => finding.rule === rule || ![CAUSES[rule], 'unlinked-bus'].includes(finding.rule),
    );
    expect(findings).toMatchObject([{ rule, severity }]);

    const [{ file, line, column, sourceLine, caret }] = findings;
    const text = files[file] instanceof Uint8Array ? decodeText(files[file]) : textOf(files[file]);
    const rest = text.split('\n')[line - 1].slice(column - 1);
    expect(at === '' ? rest : rest.slice(0, at.length)).toBe(at);
    expect(sourceLine.slice(caret, caret + 15)).toBe(rest.replace('\t', ' ').slice(0, 15));
  });

  it('has a fixture for each rule in the manual, and the other way round', () => {
    const [, rules] = readFileSync(`docs/${page}.md`, 'utf8').split('\n## Rules');
    const listed = [...rules.split('\n## ')[0].matchAll(/^\| `([a-z-]+)` +\|/gm)].map(([, rule]) => rule);
    expect(new Set(listed)).toEqual(new Set(fixtures.map(([rule]) => rule)));
  });
});

it('reports every mistake of a message in one run', () => {
  const points = [{ size: 8, format: 'halve', signed: 'maybe' }, { size: 0 }, { size: 8, endianess: 'big' }];
  const { diagnostics } = load({
    'car.json': [{ id: 'x', desc: '1', points, fields: [{ name: '{7}', values: [8] }] }],
  });
  expect(diagnostics.map(({ rule }) => rule)).toEqual([
    'bad-id',
    'desc-characters',
    'unknown-formatter',
    'wrong-type',
    'out-of-range',
    'unknown-key',
    'no-such-point',
    'no-such-point',
  ]);
  expect(diagnostics[5].message).toContain('did you mean "endianness"?');
});

it('goes on checking the points that can be placed when one cannot', () => {
  const { diagnostics } = load({ 'car.json': [{ id: '0x1', points: [{ size: 40 }, { size: 'wide' }] }] });
  expect(diagnostics.map(({ rule }) => rule)).toEqual(['too-wide', 'wrong-type']);
});
