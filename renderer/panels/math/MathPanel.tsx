import { useMemo } from 'react';
import { MATH_FOLDER } from '../../../shared/analysis/names';
import { AGGREGATES, FILTERS, FUNCTIONS } from '../../../shared/analysis/operations';
import type { Program } from '../../../shared/analysis/program';
import { LONGEST_EXPRESSION, type MathChannel } from '../../../shared/workspace/workspace';
import { completeExpression } from '../../components/completion';
import { Empty } from '../../components/Empty';
import { ExpressionInput } from '../../components/ExpressionInput';
import { NumberField } from '../../components/NumberField';
import { ReadingText } from '../../components/ReadingText';
import { RuleForm } from '../../components/RuleForm';
import { AddRule, RuleList } from '../../components/RuleList';
import { givingSeries, takingSeries } from '../../components/series-drag';
import { useRuleEditor } from '../../components/use-rule-editor';
import { useProgramMaker } from '../../state/analysis';
import { plotSeries } from '../../state/dock';
import { useReadings } from '../../state/series';
import { editWorkspace, useWorkspace } from '../../state/workspace';

const NEW_CHANNEL: MathChannel = { name: '', expression: '', unit: '' };
const HELP = `Name a signal by its path or the end of it: voltage, Pack/Voltage, "Cell 3/Voltage". Tab completes a name. A family such as "Cell #/Voltage" goes in ${[...AGGREGATES.keys()].join(', ')}. There are also ${[...FILTERS.keys(), ...FUNCTIONS.keys()].join(', ')}, comparisons, and a ? b : c.`;

function problemsOf(
  newProgram: (math: readonly MathChannel[]) => Program,
  math: readonly MathChannel[],
): (string | undefined)[] {
  const program = newProgram(math);
  return math.map((channel) => program.addChannel(channel));
}

export function MathPanel() {
  const rules = useWorkspace((workspace) => workspace.math);
  const { newProgram } = useProgramMaker();
  const editor = useRuleEditor(rules, NEW_CHANNEL, (math) => editWorkspace({ math }));
  const { draft, set } = editor;
  const problems = useMemo(() => problemsOf(newProgram, rules), [newProgram, rules]);
  const readings = useReadings(rules.map(({ name }) => MATH_FOLDER + name));

  const insert = (id: string) =>
    set({ expression: `${draft?.rule.expression ?? ''} ${JSON.stringify(id)}`.trim().slice(0, LONGEST_EXPRESSION) });

  const problem = draft && problemsOf(newProgram, rules.toSpliced(draft.place, 1, draft.rule))[draft.place];
  const warning = draft && !problem && newProgram(rules).warningAbout(draft.rule);
  return (
    <section className="panel" aria-label="Math" {...takingSeries(insert)}>
      <div className="scrolled">
        {draft ? (
          <RuleForm label="Math channel" editor={editor} problem={problem}>
            <label className="field expression">
              Expression
              <ExpressionInput
                maxLength={LONGEST_EXPRESSION}
                aria-invalid={problem !== undefined && draft.rule.expression !== ''}
                value={draft.rule.expression}
                set={(expression) => set({ expression })}
                complete={completeExpression}
              />
            </label>
            <label className="field number">
              Unit
              <input maxLength={40} value={draft.rule.unit} onChange={(event) => set({ unit: event.target.value })} />
            </label>
            <NumberField
              label="Decimals"
              placeholder="auto"
              min={0}
              max={12}
              isWhole
              value={draft.rule.decimals}
              set={(decimals) => set({ decimals })}
            />
          </RuleForm>
        ) : (
          <div className="toolbar">
            <AddRule label="Add channel" editor={editor} />
          </div>
        )}
        {warning && <p className="facts warning">{warning}</p>}
        {draft && <p className="facts muted">{HELP}</p>}
        {rules.length === 0 && !draft && (
          <Empty>A math channel, such as voltage * current / 1000, works wherever a signal does.</Empty>
        )}
        <RuleList label="Math channels" editor={editor}>
          {(rule, place) => {
            const id = MATH_FOLDER + rule.name;
            return (
              <>
                <td>
                  <button className="quiet accent" title="Plot it" {...givingSeries(id)} onClick={() => plotSeries(id)}>
                    {rule.name}
                  </button>
                </td>
                <td className="wrapped">
                  <code>{rule.expression}</code> {problems[place] && <p className="danger">{problems[place]}</p>}
                </td>
                <td align="right">
                  <ReadingText reading={readings?.get(id)} unit={rule.unit} />
                </td>
              </>
            );
          }}
        </RuleList>
      </div>
    </section>
  );
}
