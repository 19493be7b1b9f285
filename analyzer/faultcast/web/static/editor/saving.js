// Saving after every change. A draft goes to the browser's storage at once and to the server a moment later,
// so a reload, or a server that has stopped, loses nothing.
import { Problem, request } from "../common/server.js";
import { lasting } from "../common/storage.js";
import { toast } from "../common/widgets.js";
import { t } from "../language/index.js";

const PAUSE = 400;
const RETRY = 3000;

export const newId = () =>
  [...crypto.getRandomValues(new Uint8Array(12))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

export const drafts = () => lasting.keys("draft.").map((key) => ({ id: key.slice(6), ...lasting.get(key) }));
export const draftOf = (id) => lasting.get(`draft.${id}`);
export const dropDraft = (id) => lasting.remove(`draft.${id}`);

/** `wanted`, or with a number after it if a saved model has that name. */
export async function freeName(wanted) {
  const taken = new Set([...(await request("models")).map(({ name }) => name), ...drafts().map(({ document }) => document.name)]);
  const stem = String(wanted).replace(/ \(\d+\)$/, "");
  let name = String(wanted);
  for (let number = 2; taken.has(name); number++) name = `${stem} (${number})`;
  return name;
}

const nameOfCopy = ({ name }) => freeName(t("{name}, copy", { name: name || t("Untitled") }));

export function putModel(id, { kind, document, revision }) {
  const name = [...String(document.name ?? "").toWellFormed()].slice(0, 200).join("");
  return request(`models/${id}`, { method: "PUT", json: { kind, name, revision, document } });
}

/** A change that only this browser holds goes to the server first, as a copy if it has to, so that the bin has it too. */
export async function putInBin(id) {
  const draft = draftOf(id), ids = [id];
  await (draft && putModel(id, draft).catch(async (error) => {
    if (error.code !== "conflict") throw error;
    ids.push(newId());
    return putModel(ids[1], { ...draft, document: { ...draft.document, name: await nameOfCopy(draft.document) }, revision: 0 });
  }));
  dropDraft(id);
  await Promise.all(ids.map((each) => request(`models/${each}`, { method: "DELETE" })));
}

/** Tells two texts apart without keeping both. */
function fingerprint(document) {
  const text = JSON.stringify(document);
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return `${text.length}:${hash}`;
}

export class Saver {
  #session; #revision; #sent; #timer; #onState; #leaving;
  #isDirty = false; #isSending = false; #isDrafted = true;

  /** `id` is null for a model that is not saved yet. It gets one at its first change. */
  constructor(session, { id = null, revision = 0, sent = [], isDraft }, onState, leaving) {
    [this.#session, this.id, this.#revision, this.#sent, this.#onState, this.#leaving] = [session, id, revision, sent, onState, leaving];
    session.on("change", () => this.save(PAUSE));
    leaving.addEventListener("abort", () => this.#send());
    addEventListener("beforeunload", (event) => this.#isDirty && !this.#isDrafted && event.preventDefault(), { signal: leaving });
    if (isDraft) this.save(0);
    else onState(id ? "saved" : "new");
  }

  save(pause = 0) {
    if (!this.id) this.#takeNewId();
    this.#isDirty = true;
    this.#draft();
    this.#onState("saving");
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(), pause);
  }

  #takeNewId() {
    [this.id, this.#revision, this.#sent] = [newId(), 0, []];
    if (location.hash === this.#address) history.replaceState(null, "", (this.#address = `#/model/${this.id}`));
  }

  #address = location.hash;

  #draft() {
    const draft = {
      kind: this.#session.kind.name, document: this.#session.document(), revision: this.#revision, sent: this.#sent,
      updated: new Date().toISOString(),
    };
    this.#isDrafted = lasting.set(`draft.${this.id}`, draft);
    if (!this.#isDrafted) dropDraft(this.id);
    return draft;
  }

  async #send() {
    if (!this.#isDirty || this.#isSending) return;
    [this.#isDirty, this.#isSending] = [false, true];
    this.#sent = [...this.#sent.slice(-20), fingerprint(this.#session.document())];
    let pause = 0;
    try {
      await this.#put(this.#draft());
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      [this.#isDirty, pause] = [true, RETRY];
      this.#onState("failed", error.message);
    }
    this.#isSending = false;
    if (!this.#isDirty) return dropDraft(this.id), this.#onState("saved");
    // Once the page is left, the draft waits for the model's next opening.
    if (!this.#leaving.aborted || !pause) this.#timer = setTimeout(() => this.#send(), pause);
  }

  async #put(draft) {
    try {
      this.#revision = (await putModel(this.id, draft)).revision;
    } catch (error) {
      if (error.code !== "conflict") throw error;
      const stored = await request(`models/${this.id}`).catch((failure) => {
        if (failure.code !== "not_found") throw failure;
      });
      this.#isDirty = true;
      // An earlier save of ours may have arrived although its answer did not.
      if (stored && this.#sent.includes(fingerprint(stored.document))) return void (this.#revision = stored.revision);
      const name = await nameOfCopy(draft.document);
      dropDraft(this.id);
      this.#takeNewId();
      this.#session.change(({ settings }) => void (settings.name = name));
      toast(t("This model was changed in another window, so yours is saved as “{name}”.", { name }));
    }
  }
}
