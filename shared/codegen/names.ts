/** Letters, digits and underscores, from a letter. `fallback` goes before what would start otherwise. */
export function identifier(text: string, fallback: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').replace(/\W+/g, '_');
  const word = plain.slice(plain.search(/[^_]|$/)).replace(/(?<!_)_+$/, '');
  return /^[a-z]/i.test(word) ? word : [fallback, word].filter(Boolean).join('_');
}

export function snakeCase(text: string, fallback: string): string {
  const separated = identifier(text, fallback).replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4');
  return separated.replace(/_+/g, '_').toLowerCase();
}

export function pascalCase(text: string, fallback: string): string {
  return snakeCase(text, fallback).replace(/(?:^|_)(.)/g, (_, initial: string) => initial.toUpperCase());
}

interface Claim {
  /** Every name that is made from a stem. */
  readonly family?: (stem: string) => readonly string[];
  /** The stem to try the `number`th time, from 2. */
  readonly vary?: (stem: string, number: number) => string;
  readonly onChange?: (stem: string) => void;
}

/** One namespace of generated names. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly tries = new Map<string, number>();

  constructor(private readonly isReserved: (name: string) => boolean = () => false) {}

  has(name: string): boolean {
    return this.taken.has(name) || this.isReserved(name);
  }

  /** The wanted stem or, if any of its family is taken, the first variation whose family is free. */
  claim(
    wanted: string,
    { family = (stem) => [stem], vary = (stem, number) => `${stem}_${number}`, onChange }: Claim = {},
  ): string {
    let stem = wanted;
    while (family(stem).some((name) => this.has(name))) {
      const number = (this.tries.get(wanted) ?? 1) + 1;
      this.tries.set(wanted, number);
      stem = vary(wanted, number);
    }
    for (const name of family(stem)) this.taken.add(name);
    if (stem !== wanted) onChange?.(stem);
    return stem;
  }
}

const LONGEST_FILE_STEM = 100;

/** Names of files that differ on every system, and that none takes for a device or a path. */
export class FileNames {
  private readonly names = new Names((name) => /^(?:con|prn|aux|nul|com\d|lpt\d)$/.test(name));

  claim(text: string, fallback: string): string {
    const wanted = text
      .replace(/[^\p{L}\p{N}_ .+-]+/gu, '_')
      .replace(/^[ .]+/, '')
      .slice(0, LONGEST_FILE_STEM)
      .replace(/[ .]+$/, '');
    return this.names.claim(wanted || fallback, { family: (stem) => [stem.toLowerCase()] });
  }
}

/** The name of a label's constant. Signs are spelt out, since -1 and +1 are not 1. */
export function constantName(stem: string, { raw, text }: { raw: bigint; text: string }): string {
  const word = (/[a-z\d]/i.test(text) ? text : String(raw))
    .replace(/(?<![\w)])-(?=\d)/g, ' minus ')
    .replace(/\+(?=\d)/g, ' plus ');
  return identifier(`${stem} ${word}`, '').replace(/_+/g, '_').toUpperCase();
}
