import { useState } from 'react';
import type { Catalog, Fault, Message } from '../../../shared/catalog/model';
import { Empty } from '../../components/Empty';
import { Name } from '../../components/Name';
import { ChoiceList } from './ChoiceList';

type Show = (message: Message) => void;

function MessageButtons({ title, messages, show }: { title: string; messages: readonly Message[]; show: Show }) {
  if (messages.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} · {messages.length}
      </h3>
      <div className="row wrapped message-buttons">
        {messages.map((message, index) => (
          <button key={index} title={message.bus} onClick={() => show(message)}>
            {message.name}
          </button>
        ))}
      </div>
    </section>
  );
}

function Faults({ faults }: { faults: readonly Fault[] }) {
  if (faults.length === 0) return null;
  return (
    <table aria-label="Faults">
      <thead>
        <tr>
          <th>Fault</th>
          <th>Priority</th>
          <th>Healthy</th>
          <th className="number">Latches</th>
          <th className="number">Clears</th>
        </tr>
      </thead>
      <tbody>
        {faults.map(({ id, name, text, priority, min, max, latchMs, unlatchMs }) => (
          <tr key={id}>
            <td>
              {name}
              <p className="muted">{text}</p>
            </td>
            <td className={priority === 'warning' ? 'warning' : 'danger'}>{priority}</td>
            <td>
              {min} ≤ x &lt; {max}
            </td>
            <td className="number">{latchMs} ms</td>
            <td className="number">{unlatchMs} ms</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Nodes({ catalog: { nodes, messages, faults }, show }: { catalog: Catalog; show: Show }) {
  const [chosen, setChosen] = useState<string>();
  const node = nodes.find(({ name }) => name === chosen) ?? nodes[0];
  const names = nodes.map(({ name }) => name);
  if (!node) return <Empty>These definitions name no nodes.</Empty>;
  return (
    <div className="split">
      <div className="index">
        <ChoiceList label="Nodes" items={nodes} chosen={node} choose={({ name }) => setChosen(name)}>
          {({ name }) => <Name text={name} among={names} />}
        </ChoiceList>
      </div>
      <article key={node.name} className="details" aria-label="Node" tabIndex={0}>
        <header className="row">
          <h2 className="grow">{node.name}</h2>
          <span className="muted">on {node.buses.join(', ') || 'no bus'}</span>
        </header>
        {node.description && <p className="prose">{node.description}</p>}
        <MessageButtons
          title="Sends"
          messages={messages.filter(({ senders }) => senders.includes(node.name))}
          show={show}
        />
        <MessageButtons
          title="Receives"
          messages={messages.filter(({ receivers }) => receivers.includes(node.name))}
          show={show}
        />
        <Faults faults={faults.filter((fault) => fault.node === node.name)} />
      </article>
    </div>
  );
}
