// One block's own values, whether it stands in a diagram or in a formula.
import { figure, isNumber, parseNumber } from "../../common/numbers.js";
import { numberField, textField, timesField } from "../../editor/fields.js";
import { t } from "../../language/index.js";
import { assign, expect, isMapping, nameAt, withNumbers } from "../graph.js";
import { RULES, checkValues, hint } from "../mistakes.js";

const USUAL = { failure_rate: 0.005, repair_rate: 0.05, repairs: 1 };
const LIFE_RULES = {
  failure_rate: (value) =>
    isMapping(value) ? t("The workbench takes no rates from a scan. Give a number.") : RULES.rate(value),
  repair_rate: RULES.rate, repairs: RULES.repairs, mttf: RULES.positive, mttr: RULES.positive, standby_rate: RULES.rate,
};
const NUMBERS = Object.keys(LIFE_RULES);
const SHARED = [...NUMBERS, "crew", "standby_for"];

export function readEntry(entry, at) {
  const data = isMapping(entry) ? entry : { name: entry };
  return withNumbers({ ...data, name: nameAt(data.name, `blocks[${at}].name`) }, NUMBERS);
}

export function readSettings(settings) {
  expect(isMapping(settings.defaults ?? {}), "defaults");
  if (settings.defaults) withNumbers(settings.defaults, NUMBERS);
  return settings;
}

/** Entries with one name are one block, and a file may give its values only once. */
export function shareValues(all) {
  for (const twins of Map.groupBy(all, (data) => data.name).values()) {
    for (const key of SHARED) {
      const given = twins.find((data) => key in data);
      if (!given) continue;
      for (const data of twins) {
        data[key] ??= given[key];
        if (JSON.stringify(data[key]) !== JSON.stringify(given[key])) expect(false, `blocks[${all.indexOf(data)}].${key}`);
      }
    }
  }
}

const valueOf = (key, data, defaults) => data[key] ?? defaults?.[key] ?? USUAL[key];

/** A repair rate needs repairs to be allowed, and repairs need a rate. `users` are the blocks that `data` speaks for. */
function unusedRepairs(id, data, users, defaults, prefix = "") {
  const rateKey = ["repair_rate", "mttr"].find((key) => data?.[key]);
  const takers = users.filter((user) => user === data || rateOf(user, "repair_rate", "mttr") === undefined);
  if (rateKey && takers.length && takers.every((user) => valueOf("repairs", user, defaults) === 0)) {
    return [hint(id, t("The repair rate is not used while Repairs allowed is 0."), prefix + rateKey)];
  }
  const isNever = (user) => (rateOf(user, "repair_rate", "mttr") ?? rateOf(defaults, "repair_rate", "mttr")) === 0;
  const isPointless = data?.repairs && users.length && users.every(isNever);
  return isPointless ? [hint(id, t("No repair ends while the repair rate is 0."), `${prefix}repairs`)] : [];
}

export const check = (id, data, { defaults }) => [...checkValues(id, data, LIFE_RULES), ...unusedRepairs(id, data, [data], defaults)];

export const checkSettings = (settings, all) => [
  ...checkValues(null, settings.defaults, LIFE_RULES, "defaults."),
  ...unusedRepairs(null, settings.defaults, all, settings.defaults, "defaults."),
  ...checkValues(null, settings, { times: RULES.times }),
];

function rateOf(data, rate, mean) {
  return data?.[rate] ?? (isNumber(data?.[mean]) ? 1 / data[mean] : data?.[mean]);
}

export function summary(data, { defaults }) {
  const rate = rateOf(data, "failure_rate", "mttf") ?? rateOf(defaults, "failure_rate", "mttf") ?? USUAL.failure_rate;
  return `λ ${isNumber(rate) ? figure(rate, 3) : "?"}`;
}

const parseRepairs = (text) => (/^\s*(∞|inf|unlimited|без обмежень)\s*$/i.test(text) ? "unlimited" : parseNumber(text));

function lifeFields(data, defaults, options) {
  /** A rate and its mean time are one value: typing either clears the other, which then shows it in grey. */
  const either = (rate, rateLabel, mean, meanLabel, title) => {
    const used = rateOf(data, rate, mean) ?? rateOf(defaults, rate, mean) ?? USUAL[rate];
    const instead = (other) => () => (delete data[other], options.after());
    return [
      numberField(rateLabel, data, rate, { ...options, after: instead(mean), placeholder: isNumber(used) ? used : undefined }),
      numberField(meanLabel, data, mean, { ...options, after: instead(rate), placeholder: used > 0 ? 1 / used : undefined, title }),
    ];
  };
  const shown = (repairs) => (repairs === "unlimited" ? "∞" : repairs);
  return [
    ...either("failure_rate", t("Failure rate λ"), "mttf", t("or MTTF"), t("Mean time to failure")),
    ...either("repair_rate", t("Repair rate μ"), "mttr", t("or MTTR"), t("Mean time to repair")),
    numberField(t("Repairs allowed"), data, "repairs", {
      ...options, parse: parseRepairs, value: shown(data.repairs), suggestions: ["0", "1", "2", "∞"],
      placeholder: shown(defaults?.repairs ?? USUAL.repairs),
    }),
  ];
}

export function fields(data, all, settings) {
  const after = () => {
    for (const twin of all.filter((other) => other.name === data.name)) for (const key of SHARED) assign(twin, key, data[key]);
  };
  const setMains = (text) => {
    const names = text.split(",").map((name) => name.trim()).filter(Boolean);
    assign(data, "standby_for", names.length > 1 ? names : names[0]);
    after();
  };
  const setCrew = (text) => (assign(data, "crew", text.trim()), after());
  const others = [...new Set(all.map(({ name }) => name))].filter((name) => name !== data.name);
  return [
    ...lifeFields(data, settings.defaults, { after }),
    textField(t("Spare for"), "standby_for", [data.standby_for ?? []].flat().join(", "), setMains, { suggestions: others }),
    isMapping(settings.crews) && textField(t("Repair crew"), "crew", data.crew, setCrew, { suggestions: Object.keys(settings.crews) }),
  ];
}

export function followRename(all, old, name) {
  for (const data of all.filter((each) => each.standby_for !== undefined)) {
    const renamed = [data.standby_for].flat().map((main) => (String(main) === old ? name : main));
    data.standby_for = Array.isArray(data.standby_for) ? renamed : renamed[0];
  }
}

/** Taking another block's name makes this a second appearance of that block, so the user is asked first. */
export function nameField(data, all) {
  const rename = (text) => {
    const [old, name] = [data.name, text.trim()];
    const twin = all.find((other) => other.name === name);
    if (twin) for (const key of SHARED) assign(data, key, twin[key]);
    data.name = name;
    if (!all.some((other) => other.name === old)) followRename(all, old, name);
  };
  const isTaken = (text) => text.trim() !== data.name && all.some((other) => other.name === text.trim());
  const refuse = (text) => (!text.trim() ? t("Give it a name.") : isTaken(text) && t("This name is taken. As the same block, this one would lose its own rates."));
  return textField(t("Name"), "name", data.name, rename, { refuse, insist: { label: t("Make it the same block"), isOpen: isTaken } });
}

export function modelFields(settings) {
  const defaults = settings.defaults ?? {};
  const after = () => assign(settings, "defaults", Object.keys(defaults).length ? defaults : undefined);
  const unit = (text) => assign(settings, "time_unit", text.trim());
  return [
    ...lifeFields(defaults, null, { after, prefix: "defaults." }),
    timesField(settings),
    textField(t("Unit of time"), "time_unit", settings.time_unit, unit),
  ];
}
