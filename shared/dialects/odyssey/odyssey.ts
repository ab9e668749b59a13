import type { Dialect } from '../dialect';
import { attempt, parseJson } from '../json';
import { BUS_NAME, readMessage } from './message';

const OPENS_A_LIST = /^(?:\s|\/\/[^\r\n]*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*\[/;

export const odyssey: Dialect = {
  description: "Odyssey's JSON, a list of messages with points and fields",
  extensions: ['.json'],

  recognises: ({ text }) => OPENS_A_LIST.test(text) || /"points"\s*:/.test(text),

  read: (sources) => ({
    buses: [{ name: BUS_NAME, bitrate: null }],
    messages: sources.flatMap((source) => {
      const entries = attempt(() => parseJson(source)?.items()) ?? [];
      return entries.flatMap((entry) => attempt(() => readMessage(entry)) ?? []);
    }),
  }),
};
