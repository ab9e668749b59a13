import { findOnPath } from '../../build/find-program.mts';

export const NO_SOCAT = [!findOnPath('socat'), 'socat is not installed'] as const;
