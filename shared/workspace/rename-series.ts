import type { Workspace } from './workspace';

/** A text in quotes, or a name with its folders, such as `Pack.Voltage`. A name before a bracket is a function. */
const NAME_IN_EXPRESSION = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w$.\u0080-\uffff]+(?![\w$.\u0080-\uffff]|\s*[([])/g;

type Users = Pick<Workspace, 'tabs' | 'alarms' | 'math' | 'indexed'>;

/** Makes panels, alarms and math follow the series `Folder/name` to its new id. Rules may have left the folder out. */
export function renameSeries({ tabs, alarms, math, indexed }: Users, from: string, to: string): Users {
  const isMeant = (name: string): boolean => `/${from.toLowerCase()}`.endsWith(`/${name.trim().toLowerCase()}`);
  // A plot's lanes have series as keys too.
  function rename(part: unknown): unknown {
    if (typeof part !== 'object' || part === null || Array.isArray(part)) return part === from ? to : part;
    return Object.fromEntries(Object.entries(part).map(([key, value]) => [key === from ? to : key, value]));
  }
  const renameIn = <Value>(value: Value): Value =>
    JSON.parse(JSON.stringify(value), (_, part: unknown) => rename(part)) as Value;
  function renameWord(word: string): string {
    const isQuoted = /^["']/.test(word);
    const name = isQuoted ? word.slice(1, -1).replace(/\\(.)/g, '$1') : word.replaceAll('.', '/');
    return isMeant(name) && (isQuoted || !/^\d/.test(word)) ? JSON.stringify(to) : word;
  }
  return {
    tabs: tabs.map((tab) => ({ ...tab, layout: renameIn(tab.layout) })),
    indexed: renameIn(indexed),
    alarms: alarms.map((alarm) => (alarm.series && isMeant(alarm.series) ? { ...alarm, series: to } : alarm)),
    math: math.map((channel) => ({
      ...channel,
      expression: channel.expression.replace(NAME_IN_EXPRESSION, renameWord),
    })),
  };
}
