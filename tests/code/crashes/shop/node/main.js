const { Cart, split } = require("./cart");

const CARD = "SECRET\nalice.Smith: 4111";

function plain() {
  new Cart().total([CARD]);
}

function caught(attempt) {
  try {
    attempt();
  } catch (error) {
    return error;
  }
}

async function chained() {
  await null;
  throw new Error(CARD, { cause: caught(plain) });
}

function grouped() {
  throw new AggregateError([caught(plain), caught(() => split(1, 0))], CARD);
}

function anonymous() {
  setTimeout(() => {
    throw new RangeError(CARD);
  });
}

function logged() {
  const { name, message, stack } = caught(plain);
  console.log(JSON.stringify({ level: 30, time: Date.now(), msg: CARD }));
  console.log(JSON.stringify({ level: 50, time: Date.now(), err: { type: name, message, stack } }));
}

({ plain, chained, grouped, anonymous, logged })[process.argv[2]]();
