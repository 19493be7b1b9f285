// Requests to our own server.
import { t } from "../language/index.js";

/** A failure that has a message for the user. */
export class Problem extends Error {
  constructor({ code, message, place = "" }) {
    super(message);
    Object.assign(this, { code, place });
  }
}

const unreachable = () =>
  new Problem({ code: "offline", message: t("The server does not answer. Is faultcast serve still running?") });

async function guarded(work, signal) {
  try {
    return await work;
  } catch (error) {
    throw signal?.aborted ? error : unreachable();
  }
}

async function send(path, { query = {}, json, ...options }) {
  const given = new URLSearchParams(Object.entries(query).flatMap(([key, value]) => [value ?? []].flat().map((each) => [key, each])));
  const content = json && { body: JSON.stringify(json), headers: { "Content-Type": "application/json" } };
  const response = await guarded(fetch(`/workbench/${path}?${given}`, { ...options, ...content }), options.signal);
  if (!response.ok) throw new Problem((await guarded(response.json())).error);
  return response;
}

export const request = async (path, options = {}) => (await send(path, options)).json();

/** Follows a job to its `{result, seconds}`. Aborting `signal` cancels the job on the server. */
export async function runJob(path, { onProgress, ...options } = {}) {
  const response = await send(path, { method: "POST", ...options });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (;;) {
    const { value, done } = await guarded(reader.read(), options.signal);
    if (done) throw unreachable();
    const records = value.split("\x1e");
    records[0] = pending + records[0];
    pending = records.pop();
    for (const record of records.map((text) => JSON.parse(text))) {
      if (record.error) throw new Problem(record.error);
      if (!record.progress) return record;
      onProgress?.(record.progress);
    }
  }
}

/** A kind that is not sent as JSON says how it is. */
export function askSolver(kind, model, query, options) {
  const content = kind.request?.(model) ?? { json: model };
  return runJob(`solve/${kind.name}`, { ...content, query: { ...content.query, ...query }, ...options });
}

/** `answers` say what the file leaves open: its `kind`, each `column`, its `top` gate. */
export async function convert(content, fileName, answers) {
  const suffix = fileName.toLowerCase().match(/\.[a-z]{1,10}$/)?.[0];
  return (await runJob("convert", { body: content, query: { suffix, ...answers } })).result;
}

export const decode = async (file) => ({ name: file.name, text: (await runJob("decode", { body: await file.arrayBuffer() })).result });

let examples;
export async function loadExamples() {
  return (examples ??= (await runJob("examples", { method: "GET" })).result);
}
