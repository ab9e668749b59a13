import { Save, X } from 'lucide-react';
import { useState } from 'react';
import type { Preset } from '../../../shared/workspace/workspace';
import { IconButton } from '../../components/IconButton';
import { Name } from '../../components/Name';
import { changePreset, usePresets } from './saved-presets';

/** Choosing one only fills the form. */
export function Presets({ current, fill }: { current: Omit<Preset, 'name'>; fill: (preset: Preset) => void }) {
  const presets = usePresets();
  const [name, setName] = useState('');
  function save() {
    if (name.trim()) changePreset(name.trim(), current);
    setName('');
  }
  return (
    <div className="presets" role="group" aria-label="Presets">
      {presets.map((preset) => (
        <span key={preset.name} className="preset">
          <button className="quiet" title="Fill the form" onClick={() => fill(preset)}>
            <Name text={preset.name} among={presets.map((other) => other.name)} />
          </button>
          <IconButton icon={X} label={`Remove preset ${preset.name}`} onClick={() => changePreset(preset.name)} />
        </span>
      ))}
      <div className="row">
        <input
          className="grow"
          aria-label="Name of a new preset"
          placeholder="Save as a preset named…"
          maxLength={60}
          value={name}
          onChange={(event) => setName(event.target.value)}
          onKeyDown={({ key }) => key === 'Enter' && save()}
        />
        <IconButton icon={Save} label="Save preset" disabled={!name.trim()} onClick={save} />
      </div>
    </div>
  );
}
