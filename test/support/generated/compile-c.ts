import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './trials';

export const WARNINGS = ['-Wall', '-Wextra', '-Werror', '-Wpedantic', '-Wconversion', '-Wshadow'];
const SANITIZERS = ['-fsanitize=address,undefined,float-cast-overflow', '-fno-sanitize-recover=all'];

/** Builds a program from `main` and generated sources, and gives what it prints. */
export function runC(folder, sources, main, input = '') {
  writeFileSync(join(folder, 'main.c'), main);
  run(folder, ['gcc', '-std=c11', '-Wall', '-Wextra', '-Werror', ...SANITIZERS, 'main.c', ...sources, '-o', 'main']);
  // The leak checker needs ptrace, which containers deny. Nothing here allocates.
  return run(folder, ['env', 'ASAN_OPTIONS=detect_leaks=0', './main'], input);
}
