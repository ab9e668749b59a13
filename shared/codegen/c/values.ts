import { toPhysicalCode } from '../firmware';
import { block, type Lines } from '../lines';
import type { CMessage } from './plan';
import type { CMember } from './signal';
import { comment, type CFunction } from './syntax';

function wantsFloat({ signal: { type, cType } }: CMember): boolean {
  return type !== 'float' && (cType === 'float' || cType === 'double');
}

function isConverted(member: CMember): boolean {
  return wantsFloat(member) || toPhysicalCode(member.signal, 'raw') !== 'raw';
}

/** A struct of physical values, for a message whose definition gives a float as the type of an integer's bits. */
export function physicalStruct(
  { stem, struct }: CMessage,
  members: readonly CMember[],
): { declaration?: Lines; functions: CFunction[] } {
  if (!members.some(wantsFloat)) return { functions: [] };
  const values = `${stem}_values_t`;
  const fields = members.map(
    (item) =>
      `${isConverted(item) ? item.physicalType : item.rawType} ${item.member};${item.signal.unit && ` ${comment(item.signal.unit)}`}`,
  );
  const toValues = members.map((item) => {
    const raw = `data->${item.member}`;
    return `values->${item.member} = ${isConverted(item) ? `${item.stem}_to_physical(${raw})` : raw};`;
  });
  const fromValues = members.map((item) => {
    const [value, raw] = [`values->${item.member}`, `converted.${item.member}`];
    return isConverted(item) ? `if (!${item.stem}_to_raw(${value}, &${raw})) return false;` : `${raw} = ${value};`;
  });
  return {
    declaration: [comment('The same, as physical values.'), block('typedef struct', fields, `} ${values};`)],
    functions: [
      { prototype: `void ${stem}_to_values(const ${struct} *data, ${values} *values)`, body: toValues },
      {
        prototype: `bool ${stem}_from_values(const ${values} *values, ${struct} *data)`,
        body: [`${struct} converted;`, fromValues, '*data = converted;', 'return true;'],
      },
    ],
  };
}
