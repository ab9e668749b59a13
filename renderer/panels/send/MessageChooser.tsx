import { useMemo } from 'react';
import { hexId } from '../../../shared/can/hex';
import type { Message } from '../../../shared/catalog/model';
import { titleOf } from '../../../shared/codec/encode';

export const RAW = '';

/** As presets store it. */
export const nameOf = (message: Message) =>
  message.command?.key ?? `${message.bus}/${message.name}/${hexId(message.id, message.extended)}`;

export function MessageChooser({
  messages,
  chosen,
  choose,
}: {
  messages: readonly Message[];
  chosen: string;
  choose: (name: string) => void;
}) {
  const options = useMemo(() => {
    const groups = new Map<string, Message[]>([['Commands', []]]);
    for (const message of messages.toSorted((a, b) => a.id - b.id)) {
      const group = message.command ? 'Commands' : `Messages of ${message.bus}`;
      (groups.get(group) ?? groups.set(group, []).get(group)!).push(message);
    }
    return [...groups]
      .filter(([, members]) => members.length > 0)
      .map(([group, members]) => (
        <optgroup key={group} label={group}>
          {members.map((message, place) => (
            <option key={place} value={nameOf(message)}>
              {titleOf(message)} · {hexId(message.id, message.extended)}
            </option>
          ))}
        </optgroup>
      ));
  }, [messages]);
  return (
    <select aria-label="Message to send" value={chosen} onChange={(event) => choose(event.target.value)}>
      <option value={RAW}>Raw frame</option>
      {options}
    </select>
  );
}
