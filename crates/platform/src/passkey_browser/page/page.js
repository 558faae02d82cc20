// Runs each step that the app sends (see session.rs) and posts the authenticator's answer back.

const main = document.querySelector("main");
const actions = document.querySelector("#actions");
const retry = document.querySelector("#retry");
const prompts = new AbortController();

const BACK_TO_APP = "Go back to Sparekey and start again.";
const FOLLOW_PROMPT = "Follow your browser's prompt. It may ask for a fingerprint, face or PIN.";
const PROBLEMS = {
  NotAllowedError: "The prompt was closed, timed out, or found no matching passkey.",
  InvalidStateError: "This device already holds a passkey for this vault. Use another device.",
  NotSupportedError: "This device cannot make a suitable passkey. Use another device.",
};

let token = location.hash.slice(1);
history.replaceState(null, "", "/");

function show(state, title, detail) {
  main.dataset.state = state;
  document.querySelector("h1").textContent = title;
  document.querySelector("#detail").textContent = detail;
  actions.hidden = true;
}

function decode(text) {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

function encode(buffer) {
  const text = btoa(String.fromCharCode(...new Uint8Array(buffer)));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function post(answer) {
  const body = JSON.stringify({ token, ...answer });
  const response = await fetch("/step", { method: "POST", body, keepalive: true });
  const next = await response.json();
  token = next.token;
  return next.step;
}

function browserOptions({ options: { publicKey }, salt }) {
  const withBinaryId = (entry) => ({ ...entry, id: decode(entry.id) });
  return {
    ...publicKey,
    challenge: decode(publicKey.challenge),
    user: publicKey.user && withBinaryId(publicKey.user),
    allowCredentials: publicKey.allowCredentials?.map(withBinaryId),
    excludeCredentials: publicKey.excludeCredentials?.map(withBinaryId),
    extensions: { ...publicKey.extensions, ...(salt && { prf: { eval: { first: decode(salt) } } }) },
  };
}

function toAnswer(credential) {
  const { id, rawId, type, response } = credential;
  const { prf } = credential.getClientExtensionResults();
  const parts = ["clientDataJSON", "attestationObject", "authenticatorData", "signature", "userHandle"]
    .filter((name) => response[name])
    .map((name) => [name, encode(response[name])]);
  return {
    credential: { id, rawId: encode(rawId), type, response: Object.fromEntries(parts) },
    prfEnabled: prf?.enabled === true,
    prfOutput: prf?.results?.first && encode(prf.results.first),
  };
}

// A failed prompt is offered again, which also serves browsers that show one only after a click.
async function perform(step, title) {
  for (;;) {
    show("waiting", title, FOLLOW_PROMPT);
    actions.hidden = false;
    retry.hidden = true;
    try {
      const request = { publicKey: browserOptions(step), signal: prompts.signal };
      return toAnswer(await navigator.credentials[step.action](request));
    } catch (error) {
      if (prompts.signal.aborted) return { cancelled: true };
      const problem = PROBLEMS[error.name] ?? "This browser could not use a passkey.";
      show("waiting", title, `${problem} Choose Continue when you are ready.`);
    }
    actions.hidden = retry.hidden = false;
    retry.focus();
    await new Promise((resolve) => (retry.onclick = prompts.signal.onabort = resolve));
  }
}

async function run() {
  let step = await post({});
  let title = step.action === "create" ? "Create your passkey" : "Use your passkey";
  while (step.action === "create" || step.action === "get") {
    step = await post(await perform(step, title));
    title = "Once more, to finish";
  }
  if (step.action === "done") show("done", "All done", "Close this tab and go back to Sparekey.");
  else show("failed", prompts.signal.aborted ? "Cancelled" : "That did not work", step.message);
}

document.querySelector("#cancel").onclick = () => prompts.abort();
addEventListener("pagehide", () => {
  if (main.dataset.state === "waiting") post({ cancelled: true }).catch(() => {});
});
run().catch(() => show("failed", "This page has expired", `Each link works once. ${BACK_TO_APP}`));
