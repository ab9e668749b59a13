import { create } from 'zustand';
import { request } from './carrier';
import { act, reportFailure } from './failures';

type Preferences = Partial<Record<'theme' | 'tab' | 'time' | 'sound', string>>;

export const usePreferences = create<Preferences>(() => ({}));

const systemTheme = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';

const themeOf = ({ theme }: Preferences) => (theme === 'dark' || theme === 'light' ? theme : systemTheme);

export const useTheme = () => usePreferences(themeOf);

function applyTheme(): void {
  document.documentElement.dataset.theme = themeOf(usePreferences.getState());
}

export async function loadPreferences(): Promise<void> {
  applyTheme();
  usePreferences.subscribe(applyTheme);
  await request('preferences', {}).then((saved) => usePreferences.setState(saved), reportFailure);
}

export function savePreference(name: keyof Preferences, value: string): void {
  if (usePreferences.getState()[name] === value) return;
  usePreferences.setState({ [name]: value });
  act('savePreference', { name, value });
}

export function toggleTheme(): void {
  savePreference('theme', themeOf(usePreferences.getState()) === 'dark' ? 'light' : 'dark');
}

export function toggleSound(): void {
  savePreference('sound', usePreferences.getState().sound === 'on' ? 'off' : 'on');
}
