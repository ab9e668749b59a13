import { FLOAT32_MAX } from '../../codec/scaling';
import { floatLiteral } from '../firmware';
import { block, oneLine, textOf, type Lines } from '../lines';
import { GENERATED_MARK, type GeneratedFile } from '../target';

/** Of C and C++, with the names from compilers and common headers that a signal or type is likely to meet. */
const KEYWORDS = new Set(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class co_await
  co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete do
  double dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable namespace
  new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
  return short signed sizeof static static_assert static_cast struct switch template this thread_local throw true try
  typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq
  assert complex errno i386 imaginary linux noreturn offsetof stderr stdin stdout unix BUFSIZ EOF I INFINITY NAN NULL
  clock_t div_t max_align_t mode_t nullptr_t off_t ptrdiff_t size_t ssize_t time_t
  dev_t gid_t id_t ino_t key_t locale_t pid_t register_t sem_t timer_t uid_t sem_init
  EAGAIN EBUSY EDOM EFAULT EINTR EINVAL EIO ENODEV ENOENT ENOMEM EPERM ERANGE ETIME`.split(/\s+/),
);

const OF_STDINT =
  /^(?:u?int(?:_least|_fast)?(?:\d+|max|ptr)_t|(?:U?INT(?:_LEAST|_FAST)?(?:\d+|MAX|PTR)|SIZE|PTRDIFF|SIG_ATOMIC|WCHAR|WINT)_(?:MIN|MAX|WIDTH|C))$/;

export function isReservedInC(name: string): boolean {
  return KEYWORDS.has(name) || OF_STDINT.test(name);
}

/** No text can end the comment, start another, or join lines through a backslash or a trigraph. */
export function comment(text: string): string {
  return `/* ${oneLine(text).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')} */`;
}

export function stringLiteral(text: string): string {
  const escaped = Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    if (byte < 0x20 || byte > 0x7e) return `\\${byte.toString(8).padStart(3, '0')}`;
    return '"\\?'.includes(character) ? `\\${character}` : character;
  });
  return `"${escaped.join('')}"`;
}

export function fitsInt(value: bigint): boolean {
  return value > -(2n ** 31n) && value < 2n ** 31n;
}

export function integerLiteral(value: bigint): string {
  if (fitsInt(value)) return String(value);
  if (value === -(2n ** 63n)) return 'INT64_MIN';
  return value < 0n ? `(-INT64_C(${-value}))` : `UINT64_C(${value})`;
}

/** The nearest that a float holds. */
export function singleLiteral(value: number): string {
  const held = Math.fround(value) === 0 ? 0 : Math.max(-FLOAT32_MAX, Math.min(FLOAT32_MAX, value));
  return `${floatLiteral(held)}f`;
}

export function definition(prototype: string, body: Lines): Lines {
  return ['', block(prototype, body)];
}

/** A function, for its header and for its source. */
export interface CFunction {
  readonly about?: string;
  readonly prototype: string;
  readonly body: Lines;
}

export function declare({ about, prototype }: CFunction): Lines {
  return [about && comment(about), `${prototype};`].filter(Boolean);
}

export function define({ prototype, body }: CFunction): Lines {
  return definition(prototype, body);
}

/** `includes` are spelt with their quotes or brackets. */
export function headerFile(stem: string, includes: readonly string[], body: Lines): GeneratedFile {
  const guard = `PITWALL_INCLUDED_${stem.toUpperCase()}`;
  const forCpp = (line: string): Lines => ['', '#ifdef __cplusplus', line, '#endif', ''];
  const lines = [
    [comment(GENERATED_MARK), `#ifndef ${guard}`, `#define ${guard}`, ''],
    includes.map((name) => `#include ${name}`),
    [forCpp('extern "C" {'), body, forCpp('}'), '#endif'],
  ];
  return { path: `${stem}.h`, content: textOf(lines) };
}

export function sourceFile(stem: string, body: Lines): GeneratedFile {
  return { path: `${stem}.c`, content: textOf([comment(GENERATED_MARK), `#include "${stem}.h"`, '', body]) };
}
