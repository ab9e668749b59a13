import type { IDockviewPanelProps } from 'dockview-react';
import { useState } from 'react';
import type { Message } from '../../../shared/catalog/model';
import { LoadDefinitionsPrompt } from '../../components/LoadDefinitionsPrompt';
import { useHasDefinitions, useShownDefinitions } from '../../state/definitions';
import { DEFINITION_VIEWS } from '../../state/dock';
import { usePanelRequests } from '../../state/panel-requests';
import { useStatus } from '../../state/status';
import { Buses } from './Buses';
import { EncodingChoice } from './EncodingChoice';
import { Files } from './Files';
import { Messages } from './Messages';
import { Nodes } from './Nodes';
import { Problems } from './Problems';
import { SourceSwitch } from './SourceSwitch';
import './definitions.css';

const TITLES = { messages: 'Messages', buses: 'Buses', nodes: 'Nodes', problems: 'Problems', files: 'Files' };

/** A message outlasts a reload under its name, since its ID may change. */
function findAgain(messages: readonly Message[], chosen: Message | undefined): Message | undefined {
  const namesakes = messages.filter(({ bus, name }) => bus === chosen?.bus && name === chosen.name);
  return namesakes.find(({ id }) => id === chosen?.id) ?? namesakes[0];
}

export function DefinitionsPanel({ api, params }: IDockviewPanelProps<{ view?: unknown }>) {
  const view = DEFINITION_VIEWS.find((name) => name === params.view) ?? 'messages';
  const { catalog, changes } = useShownDefinitions();
  const hasAny = useHasDefinitions();
  const editProblems = useStatus((status) => status.definitions?.brokenEdit?.problems);
  const [chosen, setChosen] = useState<Message>();
  const problemCount = catalog.diagnostics.length + (editProblems?.length ?? 0);

  function show(message: Message) {
    setChosen(message);
    api.updateParameters({ view: 'messages' });
  }

  // A new key drops a search that would hide the message.
  const [request, setRequest] = useState<{ key: number; message?: Message; signal?: string }>({ key: 0 });
  usePanelRequests<'definitions'>((subject) => {
    show(subject.message);
    setRequest({ key: request.key + 1, ...subject });
  });

  return (
    <section className="panel definitions" aria-label="Definitions">
      {hasAny ? (
        <>
          <div className="toolbar">
            {DEFINITION_VIEWS.map((name) => (
              <button key={name} aria-pressed={name === view} onClick={() => api.updateParameters({ view: name })}>
                {TITLES[name]}
                {name === 'problems' && problemCount > 0 && <span className="tag warning">{problemCount}</span>}
              </button>
            ))}
            <SourceSwitch />
          </div>
          {view === 'messages' && (
            <Messages
              key={request.key}
              signal={chosen === request.message ? request.signal : undefined}
              catalog={catalog}
              chosen={findAgain(catalog.messages, chosen)}
              choose={setChosen}
            />
          )}
          {view === 'buses' && <Buses catalog={catalog} />}
          {view === 'nodes' && <Nodes catalog={catalog} show={show} />}
          {view === 'problems' && <Problems diagnostics={catalog.diagnostics} editProblems={editProblems ?? []} />}
          {view === 'files' && <Files changes={changes} />}
        </>
      ) : (
        <>
          {/* Some files cannot be loaded at all in the wrong encoding. */}
          <div className="toolbar">
            <EncodingChoice />
          </div>
          <LoadDefinitionsPrompt />
        </>
      )}
    </section>
  );
}
