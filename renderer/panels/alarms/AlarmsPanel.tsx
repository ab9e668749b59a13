import { useMemo } from 'react';
import type { Alarm } from '../../../shared/workspace/workspace';
import { Check } from '../../components/Check';
import { Empty } from '../../components/Empty';
import { shortName } from '../../components/format';
import { RuleForm } from '../../components/RuleForm';
import { AddRule, RuleList } from '../../components/RuleList';
import { takingSeries } from '../../components/series-drag';
import { useRuleEditor } from '../../components/use-rule-editor';
import { useAlarmProblem, useEpisodes } from '../../state/analysis';
import { useCursor } from '../../state/cursor';
import { usePanelRequests } from '../../state/panel-requests';
import { toggleSound, usePreferences } from '../../state/preferences';
import { editWorkspace, useWorkspace } from '../../state/workspace';
import { limitsText, NEW_ALARM } from './alarm-text';
import { AlarmFields } from './AlarmFields';
import { AlarmHistory } from './AlarmHistory';
import { useCoverage } from './use-coverage';

function describe(alarm: Alarm): string {
  const { series, message, latchMs } = alarm;
  const limits = limitsText(alarm);
  return `${series === undefined ? `${message} missing` : `${series} ${limits}`}${latchMs > 0 ? ` for ${latchMs} ms` : ''}`;
}

export function AlarmsPanel() {
  const rules = useWorkspace((workspace) => workspace.alarms);
  const { alarms: episodes, alarmCounts, progress } = useEpisodes();
  const at = useCursor((cursor) => cursor.at) ?? Infinity;
  const hasSound = usePreferences(({ sound }) => sound === 'on');
  const editor = useRuleEditor(rules, NEW_ALARM, (alarms) => editWorkspace({ alarms }));
  const { draft, set } = editor;
  const problemOf = useAlarmProblem();
  const problems = useMemo(() => rules.map(problemOf), [rules, problemOf]);
  const isCovered = useCoverage(rules);

  const begin = (series: string) => editor.add({ series, name: shortName(series) });
  usePanelRequests<'alarms'>(({ series }) => begin(series));
  function stateOf(alarm: Alarm, problem: string | undefined) {
    const { name } = alarm;
    if (problem) return 'not watched';
    if (
      episodes.some(
        (episode) => episode.name === name && episode.from <= at && (episode.to === null || at < episode.to),
      )
    )
      return 'latched';
    const count = alarmCounts.get(name) ?? 0;
    const isChecked = count > 0 || isCovered(alarm);
    if (progress < 1 || isChecked === undefined) return 'unknown';
    if (!isChecked) return 'not checked';
    const isForgotten = count > episodes.filter((episode) => episode.name === name).length;
    return isForgotten && at !== Infinity && at < episodes[0]!.from ? 'unknown' : 'not latched';
  }

  const isUnchosen = (draft?.rule.series ?? draft?.rule.message) === '';
  return (
    <section className="panel" aria-label="Alarms" {...takingSeries(begin)}>
      <div className="scrolled">
        {draft ? (
          <RuleForm
            label="Alarm"
            editor={editor}
            problem={isUnchosen ? 'Choose what to watch.' : problemOf(draft.rule)}
          >
            <AlarmFields alarm={draft.rule} set={set} />
          </RuleForm>
        ) : (
          <div className="toolbar">
            <AddRule label="Add alarm" editor={editor} />
            <span className="grow muted">
              {progress < 1 && rules.length > 0 && `Checking the run: ${Math.floor(100 * progress)} %`}
            </span>
            <Check label="Sound" checked={hasSound} set={toggleSound} />
          </div>
        )}
        {rules.length === 0 && !draft && (
          <Empty>Drag a signal here to give it limits. An alarm is watched also while no panel shows it.</Empty>
        )}
        <RuleList label="Alarms" editor={editor}>
          {(rule, place) => {
            const [state, text] = [stateOf(rule, problems[place]), problems[place] ?? describe(rule)];
            return (
              <>
                <td>
                  <span className="tag state" data-state={state} data-priority={rule.priority}>
                    {state}
                  </span>
                </td>
                <td className="value">{rule.name}</td>
                <td>{rule.priority}</td>
                <td
                  className={
                    problems[place] ? 'wrapped danger' : state === 'not checked' ? 'wrapped muted' : 'clipped muted'
                  }
                  title={text}
                >
                  {text}
                  {state === 'not checked' && (
                    <p className="warning">
                      This run has no {rule.series === undefined ? 'frames' : `value of ${rule.series}`}.
                    </p>
                  )}
                </td>
                <td title="How often it latched in this run">{alarmCounts.get(rule.name) ?? 0}×</td>
              </>
            );
          }}
        </RuleList>
        {episodes.length > 0 && <AlarmHistory episodes={episodes} />}
      </div>
    </section>
  );
}
