import { appLauncher } from './app-launcher.mts';
import { buildIfChanged } from './bundle.mts';

await buildIfChanged();
const app = appLauncher()();
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => app.kill(signal));
app.on('exit', (status) => process.exit(status ?? 1));
