import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

const PATIENCE_MS = 90_000;
const running = new Set();

/** Resolves to the first truthy result of `check`, which may throw until then. */
export async function until(what, check, patience = Number(process.env.PATIENCE_MS ?? PATIENCE_MS)) {
  const deadline = Date.now() + patience;
  for (let delay = 20; ; delay = Math.min(delay * 1.5, 250)) {
    let cause;
    try {
      const result = await check();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. ${cause?.message ?? ''}`);
    await pause(delay);
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs a program to its end and resolves to its standard output. */
export function run(program, args, { env, input = '' } = {}) {
  return new Promise((resolve, reject) => {
    const options = { env, timeout: PATIENCE_MS, maxBuffer: 2 ** 28 };
    const child = execFile(program, args, options, (error, out) => (error ? reject(error) : resolve(out)));
    // A program that does not read its input may have closed it.
    child.stdin.on('error', () => {}).end(input);
  });
}

/** A program that keeps running, in a process group of its own so that its children end with it. */
export class Background {
  output = '';
  errors = '';
  ended = false;
  #exit;

  constructor(program, args, { env, input = '' } = {}) {
    const child = spawn(program, args, { env, detached: true });
    this.pid = child.pid;
    child.stdout.on('data', (data) => (this.output += data));
    child.stderr.on('data', (data) => (this.errors += data));
    child.stdin.on('error', () => {}).end(input);
    this.#exit = new Promise((resolve) => {
      child.on('exit', resolve).on('error', (error) => resolve((this.errors += error.message)));
    }).then(() => (this.ended = true));
    running.add(this);
  }

  firstLine() {
    return until('a program to start', () => {
      if (!this.output.includes('\n')) throw new Error(this.errors);
      return this.output.split('\n')[0];
    });
  }

  signal(name) {
    try {
      if (this.pid) process.kill(-this.pid, name);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }

  async stop() {
    if (!running.has(this)) return;
    this.signal('SIGTERM');
    await Promise.race([this.#exit, pause(5000, null, { ref: false })]);
    this.signal('SIGKILL');
    await this.#exit;
    running.delete(this);
  }
}

process.on('exit', () => running.forEach((program) => program.signal('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
