import { useState } from 'react';
import { Empty } from '../../components/Empty';
import { useCatalog, useStatus } from '../../state/status';
import { Broadcasts } from './Broadcasts';
import { CommandForm } from './CommandForm';
import './send.css';

export function SendPanel() {
  const { version, catalog } = useCatalog();
  const links = useStatus((status) => status.links).filter((link) => link.canSend && link.problem === null);
  const [linkId, setLinkId] = useState<number>();
  const [key, setKey] = useState<string>();

  const commands = catalog.messages.filter((message) => message.command).sort((a, b) => a.id - b.id);
  const message = commands.find(({ command }) => command?.key === key) ?? commands[0];
  // If the chosen link goes, commands must not slip over to another bus.
  if (linkId === undefined && links[0]) setLinkId(links[0].id);
  if (linkId !== undefined && links.length === 0) setLinkId(undefined);
  const link = links.find(({ id }) => id === linkId);

  return (
    <section className="panel send" aria-label="Send">
      {message ? (
        <>
          <div className="row">
            <label className="field grow">
              Command
              <select
                aria-label="Command"
                value={message.command?.key}
                onChange={(event) => setKey(event.target.value)}
              >
                {commands.map(({ command }, index) => (
                  <option key={index}>{command?.key}</option>
                ))}
              </select>
            </label>
            <label className="field">
              Link
              <select
                aria-label="Link"
                value={link?.id ?? ''}
                onChange={(event) => setLinkId(Number(event.target.value))}
              >
                {!link && <option value="">None</option>}
                {links.map(({ id, buses }) => (
                  <option key={id} value={id}>
                    {buses.join(', ')}
                  </option>
                ))}
              </select>
            </label>
          </div>
          <CommandForm
            key={`${version} ${link?.id} ${message.command?.key}`}
            message={message}
            position={catalog.messages.indexOf(message)}
            catalogVersion={version}
            link={link}
          />
        </>
      ) : (
        <Empty>Load definitions that have commands: messages with a key.</Empty>
      )}
      <Broadcasts />
    </section>
  );
}
