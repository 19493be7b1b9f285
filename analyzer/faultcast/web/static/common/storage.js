// The browser's storage, which may be full or switched off. The prefix holds the version of what is kept.
const PREFIX = "faultcast.1.";

function store(name) {
  const attempt = (work) => {
    try {
      return work(window[name]);
    } catch {
      return null;
    }
  };
  return {
    get: (key) => attempt((storage) => JSON.parse(storage.getItem(PREFIX + key))),
    set: (key, value) => attempt((storage) => storage.setItem(PREFIX + key, JSON.stringify(value)) ?? true),
    remove: (key) => attempt((storage) => storage.removeItem(PREFIX + key)),
    keys: (start) =>
      (attempt(Object.keys) ?? []).filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length)),
  };
}

export const lasting = store("localStorage");
export const thisTab = store("sessionStorage");
