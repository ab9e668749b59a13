import type { Command } from './commands';

/** An error is a sentence for the user. */
export type Reply = { readonly result: unknown } | { readonly error: string };

export type InputKind = 'definitionsFile' | 'definitionsFolder' | 'log' | 'logFolder' | 'workspace';
export type PathKind = InputKind | 'outputFolder' | 'sequence';

export function isLogKind(kind: InputKind): boolean {
  return kind === 'log' || kind === 'logFolder';
}

/** What the desktop app's preload puts on `window.pitwall`. A browser has none, and uses the WebSocket. */
export interface DesktopBridge {
  request(method: string, params: unknown): Promise<Reply>;
  /** The system's file dialog. None if it is cancelled. */
  choosePaths(kind: PathKind): Promise<string[]>;
  /** The system's dialog for saving, which asks before a file is replaced. Null if it is cancelled. */
  chooseOutput(suggestion: string): Promise<string | null>;
  /** Where a dropped `File` is on disk. Empty if it is not. */
  pathOf(file: object): string;
  /** Calls back when a command is chosen in the system's menu. */
  onCommand(run: (command: Command) => void): void;
}

export const IPC_REQUEST = 'pitwall:request';
export const IPC_COMMAND = 'pitwall:command';
export const IPC_CHOOSE_PATH = 'pitwall:choose-path';
export const IPC_CHOOSE_OUTPUT = 'pitwall:choose-output';

/** Takes the page's `?token=`. Requests are JSON; replies are written by devalue, which keeps typed arrays and NaN. */
export const SOCKET_PATH = '/socket';

export type SocketReply = Reply & { readonly id: number };
