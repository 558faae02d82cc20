// A mail server, and what a user does on the guardian's screens.
import { spawn } from 'node:child_process';
import { mkdtemp, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { until } from './harness/index.mjs';

export const ADDRESS = 'owner@example.com';

/** Starts aiosmtpd over TLS on loopback. */
export async function startMailServer(t, computer) {
  const folder = await mkdtemp(join(computer.home, 'smtp-'));
  const script = fileURLToPath(new URL('../servers/smtp.py', import.meta.url));
  // It ends when its input closes, so it cannot outlive the test.
  const server = spawn('/usr/bin/python3', [script, folder, 'tls'], { stdio: ['pipe', 'pipe', 'inherit'] });
  t.after(() => server.stdin.end());
  let output = '';
  server.stdout.on('data', (data) => (output += data));
  const port = await until('the mail server', () => /^\d+(?=\n)/.exec(output)?.[0]);
  const read = new Set();

  /** Resolves to the oldest unread message whose subject has `subject`. */
  function take(subject) {
    return until(`a message about "${subject}"`, async () => {
      const lines = (await readFile(join(folder, 'mail.jsonl'), 'utf8')).split('\n').slice(0, -1);
      const messages = lines.map((line) => JSON.parse(line));
      const place = messages.findIndex((mail, place) => !read.has(place) && mail.subject.includes(subject));
      read.add(place);
      return messages[place];
    });
  }

  async function takeCode(subject = 'email code') {
    const { body, recipients, encrypted } = await take(subject);
    if (!encrypted || recipients.join() !== ADDRESS) throw new Error('The code was not sent safely.');
    return /^\d{6}$/m.exec(body)[0];
  }

  return { port, authority: join(folder, 'ca.pem'), take, takeCode };
}

export async function fillMailServer(app, mail) {
  await app.paste('Your email address', ADDRESS);
  await app.paste('SMTP server', 'localhost');
  await app.paste('Port', mail.port);
  await app.paste('User name', 'sender');
  await app.paste('App password', 'app password');
}

export async function trustAuthority(app, computer, mail) {
  await app.click('Use a private authority');
  await computer.chooseFile('Choose a certificate authority', mail.authority);
  await app.see('Only your private certificate authority');
}

export async function confirmAddress(app, mail) {
  await app.click('Send a test message');
  await app.paste('Email code', await mail.takeCode('Confirm your address'));
  await app.click('Confirm');
}

/** Resolves to the code, without entering it. */
export async function askForCode(app, mail) {
  await app.paste('Email address', ADDRESS);
  await app.click('Send code');
  return mail.takeCode();
}

export async function passEmailStep(app, mail) {
  await app.paste('Email code', await askForCode(app, mail));
  await app.click('Continue');
}

/** Accepts a staged level, once its preview lists `route`. */
export async function acceptLevel(app, route) {
  await app.see(new RegExp(`These will get you back in[^]*${route.replaceAll('+', '\\+')}`), '[role=dialog]');
  // This dialog grows as its warnings load, which can move the button from under a real click.
  await app.waitFor('the preview to be accepted', () =>
    app.evaluate(() => {
      const buttons = [...document.querySelectorAll('[role=dialog] button:enabled')];
      const button = buttons.find((button) => button.innerText.trim() === 'Continue');
      button?.click();
      return Boolean(button);
    }),
  );
  await app.seeNo('These will get you back in');
}

export async function closeWhatChanged(app) {
  await app.see('Here is what changed');
  await app.click('Done');
  await app.seeNo('Here is what changed');
}
