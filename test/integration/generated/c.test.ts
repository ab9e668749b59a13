import { beforeEach, describe, expect, it } from 'vitest';
import { CPlan } from '../../../shared/codegen/c/plan';
import { planNodes } from '../../../shared/codegen/c/node-plan';
import { Losses } from '../../../shared/codegen/target';
import { CARS } from '../../fixtures/cars';
import { load } from '../../support/catalogs';
import { runC, WARNINGS } from '../../support/generated/compile-c';
import { CATALOGS, expectAnswers, exportTo, questions, run, trialsOf } from '../../support/generated/trials';
import { NO_GCC } from '../../support/needs';

beforeEach(({ skip }) => skip(...NO_GCC));

function handler(plan, planned, number) {
  const { stem, struct, macro, signals } = planned;
  const members = plan.membersOf(planned);
  const show = signals.map(
    ({ stem, signal }, at) =>
      `show(${signal.presentWhen ? `${stem}_is_present(&m)` : 'true'}, ${stem}_to_physical(m.${members[at]}));`,
  );
  const take = signals.map(({ stem }, at) => `if (next(&value)) ok = ${stem}_to_raw(value, &m.${members[at]}) && ok;`);
  return `case ${number}: {
    ${struct} m;
    ${stem}_init(&m);
    if (mode == 'e') { ${take.join('\n')} }
    else {
      if (length > 0 && (${stem}_unpack(&m, bytes, length - 1) || ${stem}_pack(&m, bytes, length - 1))) abort();
      if (!${stem}_unpack(&m, bytes, length)) abort();
      ${show.join('\n')}
    }
    length = ${macro}_DLC;
    ok = ok && ${stem}_pack(&m, bytes, length);
    break;
  }`;
}

const driver = (plan, messages) => `
${plan.buses.map(({ stem }) => `#include "${stem}_messages.h"`).join('\n')}
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static void show(bool isPresent, double value) { if (isPresent) printf("=%.17g ", value); else printf("_ "); }
static bool next(double *value) { const char *word = strtok(NULL, " \\n"); *value = strtod(word, NULL); return *word != '_'; }
int main(void) {
  static char line[1 << 16];
  while (fgets(line, sizeof line, stdin)) {
    const char mode = *strtok(line, " ");
    const int number = atoi(strtok(NULL, " \\n"));
    uint8_t bytes[2048] = {0};
    size_t length = 0;
    double value;
    bool ok = true;
    for (const char *hex = mode == 'd' ? strtok(NULL, " \\n") : "-"; *hex && *hex != '-'; hex += 2) sscanf(hex, "%2hhx", &bytes[length++]);
    switch (number) { ${messages.map((planned, number) => handler(plan, planned, number)).join('\n')} }
    for (size_t at = 0; ok && at < length; at++) printf("%02x", bytes[at]);
    puts(!ok ? "refused" : length ? "" : "-");
  }
}`;

it("names and types members as Odyssey's points say", () => {
  const { folder } = exportTo(load(CARS.odyssey), 'c');
  const main = `#include "can_messages.h"
    #include <stdio.h>
    int main(void) {
      cell_data_values_t values = {.cell_volts = 2.0f, .is_hot = true, .drift = -3};
      cell_data_data_t data;
      _Static_assert(_Generic(values.cell_volts, float: 1) && _Generic(data.drift, int32_t: 1) && _Generic(data.is_hot, bool: 1), "");
      bool fitted = cell_data_from_values(&values, &data);
      values.cell_volts = 211.0f;
      bool misfitted = cell_data_from_values(&values, &data);
      cell_data_to_values(&data, &values);
      printf("%d %d %d %.1f %d", fitted, misfitted, data.cell_volts, (double)values.cell_volts, values.drift);
    }`;
  expect(runC(folder, ['can_messages.c'], main)).toBe('1 0 78 2.0 -3');
});

describe.each(CATALOGS)('the C of %s', (_, load) => {
  it('compiles file by file, as C and as C++, without a warning or the C library', () => {
    const { folder, paths } = exportTo(load(), 'c');
    run(folder, ['gcc', '-std=c11', '-xc', '-fsyntax-only', ...WARNINGS, ...paths]);
    run(folder, ['g++', '-std=gnu++17', '-xc++', '-fsyntax-only', ...WARNINGS, ...paths]);
    run(folder, [
      'gcc',
      '-std=c11',
      '-ffreestanding',
      '-nostdlib',
      '-r',
      '-o',
      'all.o',
      ...paths.filter((path) => path.endsWith('.c')),
    ]);
    const needed = run(folder, ['nm', '--undefined-only', '--format=just-symbols', 'all.o']).match(/\S+/g) ?? [];
    expect(
      needed.filter((name) => !/^pitwall_(send_frame|clock_ms)$|^_GLOBAL_OFFSET_TABLE_$|^__stack_chk_fail$/.test(name)),
    ).toEqual([]);
  });

  it("gives the codec's values and bytes on random frames", () => {
    const catalog = load();
    const { folder, paths } = exportTo(catalog, 'c');
    const plan = new CPlan(catalog, new Losses());
    planNodes(plan);
    const messages = plan.buses.flatMap((bus) => bus.messages);
    const trials = messages.flatMap(({ message, signals }, number) =>
      trialsOf(
        message,
        number,
        signals.map(({ index }) => index),
        (place, value) => (message.signals[place].cType === 'float' ? Math.fround(value) : value),
      ),
    );
    const sources = paths.filter((path) => path.endsWith('_messages.c'));
    expectAnswers(trials, runC(folder, sources, driver(plan, messages), questions(trials)));
  });
});
