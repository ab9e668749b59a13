import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { formatJson } from '../../../shared/dialects/tree/format-json';
import { NO_JQ } from '../../support/needs';

// jq respells other numbers.
const { value: json } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: 'small' },
    fc.integer(),
    fc.boolean(),
    fc.constant(null),
    fc.string({ unit: 'binary-ascii' }),
    fc.string({ unit: 'grapheme' }),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.string(), tie('value'), { maxKeys: 3 }),
  ),
}));

it('prints what jq prints', ({ skip }) => {
  skip(...NO_JQ);
  const text = JSON.stringify(fc.sample(json, 500)).replace(
    /[/\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  expect(formatJson(text)).toBe(spawnSync('jq', ['.'], { input: text, encoding: 'utf8' }).stdout);
});

it('keeps the order of keys, repeated keys and the spelling of numbers', () => {
  expect(formatJson('{"b":1.50,"2":1E+3,"1":18446744073709551615,"b":-0.0,"__proto__":[],}')).toBe(
    '{\n  "b": 1.50,\n  "2": 1E+3,\n  "1": 18446744073709551615,\n  "b": -0.0,\n  "__proto__": []\n}\n',
  );
});

it('keeps each comment with its line', () => {
  const text =
    '// Top\r\n[ // all\r\n{"a": /* unit */ 1 // one\r\n, /* b */ "b": "// no comment",\r\n// last\r\n}, [ /* none */ ],\r\n] // end';
  expect(formatJson(text).split('\n')).toEqual([
    '// Top',
    '[ // all',
    '  {',
    '    "a": /* unit */ 1, // one',
    '    /* b */',
    '    "b": "// no comment"',
    '    // last',
    '  },',
    '  [ /* none */',
    '  ]',
    '] // end',
    '',
  ]);
});

it('loses no value or comment wherever comments stand, and has nothing to do a second time', () => {
  const gaps = fc.infiniteStream(
    fc.constantFrom('', '', '', ' ', '\n', '/* c */', '// c\n', '\n/* c\n c */\n', '\n// c\n'),
  );
  fc.assert(
    fc.property(json, gaps, (value, gap) => {
      const text = JSON.stringify(value).replace(/"(?:[^"\\]|\\.)*"|[{}[\],:]|$/g, (token) => gap.next().value + token);
      const tidy = formatJson(text);
      const comments = (some) => some.replace(/"(?:[^"\\]|\\.)*"/g, '').match(/\/[/*] c/g);
      const errors = [];
      expect([JSON.stringify(parse(tidy, errors)), errors, comments(tidy), formatJson(tidy)]).toEqual([
        JSON.stringify(parse(text)),
        [],
        comments(text),
        tidy,
      ]);
    }),
    { numRuns: 1000 },
  );
});
