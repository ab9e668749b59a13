import type { IDockviewPanelProps } from 'dockview-react';
import { useEffect, useLayoutEffect, useState } from 'react';
import { z } from 'zod/mini';
import { lenient } from '../../../shared/workspace/lenient';
import { useStatus } from '../../state/status';
import { BeingSent } from './BeingSent';
import { BridgeForm } from './BridgeForm';
import { MessageForm } from './MessageForm';
import { ReplayForm } from './ReplayForm';
import { SequenceForm } from './SequenceForm';
import { PanelNumber, useKept } from './use-kept';
import './send.css';

const FORMS = Object.entries({ Message: MessageForm, Sequence: SequenceForm, Replay: ReplayForm, MQTT: BridgeForm });

function Forms() {
  const links = useStatus((status) => status.links).filter((link) => link.canSend);
  const [linkId, setLinkId] = useKept<number>('link');
  const [shown = FORMS[0]![0], setShown] = useKept<string>('form');

  // If the chosen link goes, frames must not slip over to another bus.
  useLayoutEffect(() => {
    if (linkId === undefined && links[0]) setLinkId(links[0].id);
    if (linkId !== undefined && links.length === 0) setLinkId(undefined);
  });
  const link = links.find(({ id }) => id === linkId);

  return (
    <section className="panel send" aria-label="Send">
      <div className="forms" role="group" aria-label="What to send">
        {FORMS.map(([name]) => (
          <button key={name} aria-pressed={name === shown} onClick={() => setShown(name)}>
            {name}
          </button>
        ))}
      </div>
      {links.length > 0 && (
        <label className="row link">
          On
          <select
            className="grow"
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
      )}
      {/* All stay mounted, so that each keeps what was typed. */}
      {FORMS.map(([name, Form]) => (
        <div key={name} className="form" hidden={name !== shown}>
          <Form link={link} />
        </div>
      ))}
      <BeingSent />
    </section>
  );
}

const SEND_SETTINGS = z.object({ form: lenient(z.int()) });

const numberIn = (params: unknown): number => SEND_SETTINGS.parse(params ?? {}).form ?? 0;

const numbersInUse = new WeakMap<IDockviewPanelProps['api'], number>();

/** The panel's saved number, unless another Send panel of the tab is using that. */
function takeNumber({ api, containerApi, params }: IDockviewPanelProps): number {
  const others = containerApi.panels.filter((panel) => panel.api.component === api.component && panel.id !== api.id);
  const inUse = others.flatMap((panel) => numbersInUse.get(panel.api) ?? []);
  const saved = numberIn(params);
  const number = inUse.includes(saved)
    ? Math.max(...inUse, ...others.map((panel) => numberIn(panel.params))) + 1
    : saved;
  numbersInUse.set(api, number);
  return number;
}

export function SendPanel(props: IDockviewPanelProps) {
  const { api } = props;
  const savedNumber = numberIn(props.params);
  const [number] = useState(() => takeNumber(props));
  // It is saved, since the panels may come back in another order, and must not swap their forms.
  useEffect(() => {
    if (number !== savedNumber) api.updateParameters({ form: number });
  }, [api, number, savedNumber]);
  return (
    <PanelNumber value={number}>
      <Forms />
    </PanelNumber>
  );
}
