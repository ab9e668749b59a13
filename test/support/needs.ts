import { findOnPath, hasCanmatrix, hasRustc } from '../../build/find-program.mts';

export const NO_SOCAT = [!findOnPath('socat'), 'socat is not installed'] as const;
export const NO_GCC = [!findOnPath('gcc') || !findOnPath('g++'), 'gcc or g++ is not installed'] as const;
export const NO_JQ = [!findOnPath('jq'), 'jq is not installed'] as const;
export const noRustc = () => [!hasRustc(), 'rustc is not installed'] as const;
export const noCanmatrix = () => [!hasCanmatrix(), 'python3-canmatrix is not installed'] as const;
