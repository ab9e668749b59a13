import { longestFrame } from '../firmware';
import { block, type Lines } from '../lines';
import type { GeneratedFile } from '../target';
import type { CEnum, CPlan } from './plan';
import { comment, fitsInt, headerFile, integerLiteral } from './syntax';

export const COMMON_HEADER = '"pitwall_can.h"';

const HARDWARE = `typedef struct {
    uint32_t id;
    bool extended;
    bool fd;
    uint8_t length;
    uint8_t data[PITWALL_MAX_LENGTH];
} pitwall_frame_t;

/* Passes a frame whose ID, under the mask, is this one. */
typedef struct {
    uint32_t id;
    uint32_t mask;
    bool extended;
} pitwall_filter_t;

/* The firmware supplies these two, if it uses the files of a node. The clock may wrap. */
bool pitwall_send_frame(pitwall_bus_t bus, const pitwall_frame_t *frame);
uint32_t pitwall_clock_ms(void);`;

const HELPERS = `/* The rest serves the generated code. */

#if defined(__GNUC__) || defined(__CC_ARM)
#define PITWALL_WEAK __attribute__((weak))
#elif defined(__IAR_SYSTEMS_ICC__)
#define PITWALL_WEAK __weak
#endif

static inline void pitwall_clear(void *to, size_t size) {
    for (size_t at = 0; at < size; at++) ((unsigned char *)to)[at] = 0;
}

static inline void pitwall_copy(void *to, const void *from, size_t size) {
    for (size_t at = 0; at < size; at++) ((unsigned char *)to)[at] = ((const unsigned char *)from)[at];
}

static inline uint32_t pitwall_get(uint8_t byte, unsigned shift, unsigned width) {
    return ((uint32_t)byte >> shift) & ((1u << width) - 1u);
}

static inline void pitwall_put(uint8_t *byte, unsigned shift, unsigned width, uint32_t bits) {
    const uint32_t mask = ((1u << width) - 1u) << shift;
    *byte = (uint8_t)((*byte & ~mask) | ((bits << shift) & mask));
}

static inline int64_t pitwall_signed(uint64_t bits, unsigned width) {
    const uint64_t sign = UINT64_C(1) << (width - 1u);
    return (bits & sign) ? -(int64_t)(~bits & (sign - 1u)) - 1 : (int64_t)bits;
}

static inline bool pitwall_fits_unsigned(uint64_t value, unsigned width) {
    return (value >> (width - 1u)) <= 1u;
}

static inline bool pitwall_fits_signed(int64_t value, unsigned width) {
    return (uint64_t)(value < 0 ? -(value + 1) : value) >> (width - 1u) == 0u;
}

static inline bool pitwall_within(int64_t value, int64_t lowest, int64_t highest) {
    return value >= lowest && value <= highest;
}

/* These round halves away from zero. NaN fails. */
static inline bool pitwall_round_unsigned(double value, unsigned width, uint64_t *whole) {
    if (!(value > -0.5 && value < 18446744073709551616.0)) return false;
    *whole = value > 0.0 ? (uint64_t)value : 0u;
    if (value - (double)*whole >= 0.5) ++*whole;
    return pitwall_fits_unsigned(*whole, width);
}

static inline bool pitwall_round_signed(double value, unsigned width, int64_t *whole) {
    if (!(value >= -9223372036854775808.0 && value < 9223372036854775808.0)) return false;
    *whole = (int64_t)value;
    const double rest = value - (double)*whole;
    *whole += (rest >= 0.5) - (rest <= -0.5);
    return pitwall_fits_signed(*whole, width);
}`;

function floatHelpers(type: string, bits: number): Lines {
  const convert = (name: string, from: string, to: string): Lines => [
    '',
    block(`static inline ${to} ${name}(${from} from)`, [
      `${to} to = 0;`,
      'pitwall_copy(&to, &from, sizeof to);',
      'return to;',
    ]),
  ];
  return [convert(`pitwall_${type}`, `uint${bits}_t`, type), convert(`pitwall_bits_of_${type}`, type, `uint${bits}_t`)];
}

/** An enum's constants are ints, so wider ones are macros. */
export function enumLines(labels: CEnum | undefined): Lines {
  if (!labels) return [];
  const narrow = labels.constants.filter(({ raw }) => fitsInt(raw));
  const note = (name: string, text: string): string =>
    name.endsWith(`_${text.toUpperCase()}`) ? '' : ` ${comment(text)}`;
  return [
    narrow.length > 0 &&
      block(
        `enum ${labels.tag}`,
        narrow.map(({ name, raw, text }) => `${name} = ${raw},${note(name, text)}`),
        '};',
      ),
    labels.constants
      .filter(({ raw }) => !fitsInt(raw))
      .map(({ name, raw, text }) => `#define ${name} ${integerLiteral(raw)}${note(name, text)}`),
  ];
}

export function commonHeader({ buses, types, catalog }: CPlan): GeneratedFile {
  const constants = buses.map(
    ({ constant, bus }) => `${constant}, ${comment(bus.bitrate ? `${bus.name}, ${bus.bitrate} bit/s` : bus.name)}`,
  );
  return headerFile(
    'pitwall_can',
    ['<stdbool.h>', '<stddef.h>', '<stdint.h>'],
    [
      [`#define PITWALL_MAX_LENGTH ${longestFrame(catalog)}`, ''],
      [block('typedef enum', constants, '} pitwall_bus_t;'), '', HARDWARE],
      types.length > 0 && ['', comment('These are integers, since a frame may hold a value that has no name.')],
      types.map(({ type, name, labels }) => [`typedef ${type.base} ${name};`, enumLines(labels), '']),
      ['', HELPERS, floatHelpers('float', 32), floatHelpers('double', 64)],
    ],
  );
}
