import { candump } from './candump';
import type { LogFormat } from './log-format';

export const LOG_FORMATS: readonly LogFormat[] = [candump];
