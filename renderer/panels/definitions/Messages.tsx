import { useMemo, useState } from 'react';
import { hexId } from '../../../shared/can/hex';
import type { Catalog, Message } from '../../../shared/catalog/model';
import { templateText } from '../../../shared/catalog/template';
import { Empty } from '../../components/Empty';
import { Name } from '../../components/Name';
import { holdingWords } from '../../components/search';
import { SearchField } from '../../components/SearchField';
import { ChoiceList } from './ChoiceList';
import { MessageDetails } from './MessageDetails';

function searchText({ bus, id, extended, name, senders, command, channels }: Message): string {
  const names = channels.map((channel) => templateText(channel.name));
  return [bus, `0x${hexId(id, extended)}`, name, command?.key, ...senders, ...names].join('\n');
}

interface MessagesProps {
  catalog: Catalog;
  chosen: Message | undefined;
  /** The signal of the chosen message that is picked at first. */
  signal: string | undefined;
  choose: (message: Message) => void;
}

export function Messages({ catalog: { buses, messages }, chosen, signal, choose }: MessagesProps) {
  const [search, setSearch] = useState('');
  const sorted = useMemo(
    () => buses.flatMap(({ name }) => messages.filter(({ bus }) => bus === name).sort((a, b) => a.id - b.id)),
    [buses, messages],
  );
  const listed = useMemo(() => (search.trim() ? holdingWords(sorted, search, searchText) : sorted), [sorted, search]);
  const names = useMemo(() => listed.map(({ name }) => name), [listed]);
  const shown = chosen && listed.includes(chosen) ? chosen : listed[0];

  return (
    <div className="split">
      <div className="index">
        <SearchField label="Search messages" placeholder="Name, ID, bus or signal" value={search} set={setSearch} />
        <ChoiceList label="Messages" items={listed} chosen={shown} choose={choose}>
          {({ bus, id, extended, name }) => (
            <>
              <code className="muted">{hexId(id, extended)}</code> <Name className="grow" text={name} among={names} />{' '}
              {buses.length > 1 && (
                <small className="muted bus">
                  <Name text={bus} among={buses.map((other) => other.name)} />
                </small>
              )}
            </>
          )}
        </ChoiceList>
      </div>
      {shown ? (
        <MessageDetails
          key={`${shown.bus} ${shown.id} ${shown.extended}`}
          message={shown}
          signal={shown === chosen ? signal : undefined}
        />
      ) : (
        <Empty>No message matches.</Empty>
      )}
    </div>
  );
}
