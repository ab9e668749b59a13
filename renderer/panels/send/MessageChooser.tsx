import { useMemo, useState, type Ref } from 'react';
import { hexId } from '../../../shared/can/hex';
import { storedNameOf } from '../../../shared/catalog/find-message';
import { titleOf, type Message } from '../../../shared/catalog/model';
import { groupBy } from '../../../shared/group-by';
import { Name } from '../../components/Name';
import { holdingWords } from '../../components/search';
import { SearchField } from '../../components/SearchField';

export const RAW = '';

const MAX_MATCHES = 30;
const COMMAND_GROUPS = { broadcast: 'Broadcast commands', oneshot: 'Oneshot commands' };

interface MessageChooserProps {
  messages: readonly Message[];
  /** A stored name, or `RAW`. */
  chosen: string;
  choose: (name: string) => void;
}

function labelOf(message: Message): string {
  return `${titleOf(message)} · ${hexId(message.id, message.extended)}`;
}

function searchTextOf(message: Message): string {
  const { name, bus, command, id, extended, signals } = message;
  return [
    command?.key,
    command?.mode,
    name,
    bus,
    `0x${hexId(id, extended)}`,
    ...signals.map((signal) => signal.name),
  ].join(' ');
}

/** Broadcasts, then oneshots, then the other messages; each by ID. */
function inListOrder(messages: readonly Message[]): Message[] {
  const rank = ({ command }: Message): number => ['broadcast', 'oneshot', undefined].indexOf(command?.mode);
  return messages.toSorted((a, b) => rank(a) - rank(b) || a.id - b.id);
}

function MessageSearch({ messages, choose }: Omit<MessageChooserProps, 'chosen'>) {
  const [search, setSearch] = useState('');
  // A match in the name comes before one in a signal.
  const matches = search.trim()
    ? [...new Set([...holdingWords(messages, search, labelOf), ...holdingWords(messages, search, searchTextOf)])]
    : undefined;
  const labels = matches?.slice(0, MAX_MATCHES).map(labelOf);
  function pick(message: Message | undefined) {
    if (!message) return;
    setSearch('');
    choose(storedNameOf(message));
  }
  return (
    <>
      <SearchField
        label="Search messages"
        placeholder="Search by name, ID or signal"
        value={search}
        set={setSearch}
        onKeyDown={({ key }) => key === 'Enter' && pick(matches?.[0])}
      />
      {matches && (
        <div className="options matches" role="group" aria-label="Matching messages">
          {matches.slice(0, MAX_MATCHES).map((message, place) => (
            <button key={place} className="quiet" onClick={() => pick(message)}>
              <Name className="grow" text={labelOf(message)} among={labels} />
              <span className="tag muted">{message.command?.mode ?? message.bus}</span>
            </button>
          ))}
          {matches.length === 0 && <p className="muted">No message matches.</p>}
          {matches.length > MAX_MATCHES && (
            <p className="muted">{matches.length - MAX_MATCHES} more. Type another word.</p>
          )}
        </div>
      )}
    </>
  );
}

export function MessageChooser({
  messages,
  chosen,
  choose,
  ref,
}: MessageChooserProps & { ref: Ref<HTMLSelectElement> }) {
  const sorted = useMemo(() => inListOrder(messages), [messages]);
  const options = useMemo(() => {
    const groups = groupBy(sorted, ({ command, bus }) =>
      command ? COMMAND_GROUPS[command.mode] : `Messages of ${bus}`,
    );
    return [...groups].map(([group, members]) => (
      <optgroup key={group} label={group}>
        {members.map((message, place) => (
          <option key={place} value={storedNameOf(message)}>
            {labelOf(message)}
          </option>
        ))}
      </optgroup>
    ));
  }, [sorted]);
  const labels = useMemo(() => messages.map(labelOf), [messages]);
  const chosenMessage = useMemo(() => messages.find((message) => storedNameOf(message) === chosen), [messages, chosen]);
  const mode = chosenMessage?.command?.mode;
  return (
    <>
      {messages.length > 0 && <MessageSearch messages={sorted} choose={choose} />}
      <div className="row">
        <div className="grow chosen-message">
          <select
            ref={ref}
            aria-label="Message to send"
            value={chosen}
            onChange={(event) => choose(event.target.value)}
          >
            <option value={RAW}>Raw frame</option>
            {options}
          </select>
          {/* Drawn over the list's own text, which would lose its end. */}
          {chosenMessage && (
            <div aria-hidden>
              <Name text={labelOf(chosenMessage)} among={labels} />
            </div>
          )}
        </div>
        {mode && <span className="tag muted">{mode}</span>}
      </div>
    </>
  );
}
