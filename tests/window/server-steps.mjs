// A Sparekey server on loopback, with its data in a computer's home folder.
import { join } from 'node:path';
import { freePort, until } from './harness/index.mjs';
import { CLI } from './harness/paths.mjs';

const SERVER = join(CLI, '..', 'sparekey-server');

/** It sends mail through `mail`, if that is given. */
export async function startServer(computer, mail) {
  const args = ['--data', join(computer.home, 'server'), '--listen', `127.0.0.1:${await freePort()}`];
  if (mail) {
    args.push(
      ...['--smtp-host', 'localhost', '--smtp-port', mail.port, '--smtp-ca', mail.authority],
      ...['--smtp-user', 'sender', '--smtp-password-file', await computer.file('app password\n')],
      ...['--mail-from', 'sender@example.com'],
    );
  }
  let running;
  async function start(env) {
    running = computer.start(SERVER, args, { env });
    await until('the server', () => running.output.includes('Listening'));
  }
  await start();
  const [address, fingerprint, invitation] = running.output.split('\n').map((line) => line.split(' ').at(-1));
  return { address, fingerprint, invitation, stop: () => running.stop(), start };
}
