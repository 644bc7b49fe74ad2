// Replays a report of serial-radio-check: the driver asks again, and gets the recorded answers at
// their recorded times. An answer is found by its question, so the driver may ask in another order,
// more often or less. A question that the report lacks gets what the manual says of an unknown one.
const assert = require("node:assert/strict");
const { DEVICE_CHECKS } = require("../../dist/lib/check");
const { VirtualClock } = require("../../dist/lib/core/virtual-clock");
const { Simulator } = require("../../dist/lib/simulation/simulator");

const [ACK, NAK] = ["\x06", "\x15"];
const GREETING_LIMIT_MS = 120_000;
const UNRECORDED_ANSWER_MS = 5;

const sevenBits = (text) => Buffer.from(text, "latin1").toString("ascii");
const endsInCr = (text) => text.endsWith("\r");

/**
 * A HAL's command line is made of parts such as `C01G4G`, each answered up to a status. So a line
 * that the report lacks is answered with the parts that it has.
 */
function answerInParts(question, turns) {
  const partsOf = (line = "") => line.match(/C\d+[^C\r]*/g) ?? [];
  const known = new Map();
  for (const turn of turns) {
    const text = sevenBits(turn.answers.map((answer) => answer.text).join(""));
    const answers = text.match(/.*?(?:[AU]\dR\d|CONTROL *= *\w+) *[\r\n]/gs) ?? [];
    const parts = partsOf(turn.question);
    if (parts.length === answers.length) parts.forEach((part, at) => known.set(part, answers[at]));
  }
  return partsOf(question)
    .map((part) => known.get(part) ?? "")
    .join("");
}

/**
 * For each protocol: `plain` drops what does not matter in a question, `isWhole` tells its end,
 * `restore` adds what the trace leaves out of a frame, and `unrecorded` answers any other question.
 */
const PROTOCOLS = {
  cu: {
    plain: sevenBits,
    isWhole: () => true,
    // What follows an ACK or a NAK depends on the command before it.
    continues: (question) => question === ACK || question === NAK,
    unrecorded: (question, _turns, last) => ({ [ACK]: "", [NAK]: last })[question] ?? ACK,
  },
  tu: {
    plain: sevenBits,
    isWhole: endsInCr,
    restore: (text) => (/^([>\x11\x13]|[SP]WR[?!])$/.test(sevenBits(text)) ? text : `${text}\r`),
    unrecorded: () => "?\r>",
  },
  opto: {
    isWhole: (text) => text.endsWith("\xfd"),
    unrecorded(question, turns) {
      const wasHeard = (isIt) =>
        turns.some((turn) => turn.answers.some(({ text }) => isIt(text, turn)));
      const from = `\xfe\xfe\xe0${question[2]}`;
      const echo = wasHeard((text, turn) => text === turn.question) ? question : "";
      return echo + (wasHeard((text) => text.includes(from)) ? `${from}\xfa\xfd` : "");
    },
  },
  tait: {
    isWhole: endsInCr,
    // A switch is accepted, and anything else is an unsupported command.
    unrecorded: (question) => (question.startsWith("f") ? "." : ".e03001A7\r."),
  },
  hal: { plain: (text) => text.replaceAll("\b", ""), isWhole: endsInCr, unrecorded: answerInParts },
};

function textOf(hex) {
  return Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");
}

/** Each question with its answers. The first has no question: it holds what came unasked. */
function turnsOf({ steps }, { plain = String, isWhole, restore = String }) {
  const turns = [{ at: 0, answers: [] }];
  let question = "";
  for (const { step, frames } of steps) {
    for (const { ms, sent, received } of frames) {
      const turn = turns.at(-1);
      if (received) turn.answers.push({ afterMs: ms - turn.at, text: restore(textOf(received)) });
      else question += plain(textOf(sent));
      if (question === "" || !isWhole(question)) continue;
      turns.push({ step, question, at: ms, answers: [] });
      question = "";
    }
  }
  return turns;
}

/** A device that knows only what one attempt of a report has recorded. */
class RecordedDevice extends Simulator {
  /** The reading that is being taken. Its own answers go before those of other readings. */
  step = "greeting";
  unrecorded = [];

  #used = new Set();
  #question = "";
  #latest;
  #lastAnswer = ACK;
  #sentUntil = 0;

  constructor(attempt, protocol, characterMs, clock) {
    super({ baud: attempt.settings.baud, dataBits: 8, parity: "none", stopBits: 1 }, { clock });
    Object.assign(this, { protocol, characterMs, turns: turnsOf(attempt, protocol) });
    this.isAnswering = attempt.connected;
  }

  // The recorded times include the wire's, so the simulated wire is left out in both directions.
  attach(host) {
    if (!this.listener) this.#play(this.turns[0].answers);
    this.listener = host;
    return super.attach(host);
  }

  write(bytes) {
    const { plain = String, isWhole } = this.protocol;
    for (const character of plain(Buffer.from(bytes).toString("latin1"))) {
      this.#question += character;
      if (!isWhole(this.#question)) continue;
      this.#answer(this.#question);
      this.#question = "";
    }
  }

  onPowerOff() {}

  #answer(question) {
    const { protocol, turns, characterMs } = this;
    const turn = protocol.continues?.(question) ? this.#continue(question) : this.#find(question);
    if (turn) {
      this.#used.add((this.#latest = turn));
      return this.#play(turn.answers);
    }
    if (!protocol.continues?.(question)) {
      this.unrecorded.push(question);
      this.#latest = undefined;
    }
    // A device that has never answered is not made to.
    if (!this.isAnswering) return;
    const text = protocol.unrecorded(question, turns, this.#lastAnswer);
    const afterMs = (question.length + text.length) * characterMs + UNRECORDED_ANSWER_MS;
    this.#play([{ afterMs, text }]);
  }

  #find(question) {
    const all = this.turns.filter((turn) => turn.question === question);
    const own = all.filter(({ step }) => step === this.step);
    const isAnswered = ({ answers }) => answers.length > 0;
    return (
      own.find((turn) => !this.#used.has(turn)) ??
      own.findLast(isAnswered) ??
      all.find(isAnswered) ??
      all[0]
    );
  }

  /** The next such turn within the same reply. */
  #continue(question) {
    if (!this.#latest) return undefined;
    for (const turn of this.turns.slice(this.turns.indexOf(this.#latest) + 1)) {
      if (turn.question === question) return turn;
      if (question === NAK || !this.protocol.continues(turn.question)) break;
    }
    return undefined;
  }

  /** A frame's time is that of its last byte, so the others come before it at the line's pace. */
  #play(answers) {
    const now = this.clock.now();
    for (const { afterMs, text } of answers) {
      this.#lastAnswer = text || this.#lastAnswer;
      for (const [index, byte] of Buffer.from(text, "latin1").entries()) {
        const due = now + afterMs - (text.length - 1 - index) * this.characterMs;
        this.#sentUntil = Math.max(due, this.#sentUntil + 1e-3, now);
        this.after(this.#sentUntil - now, () => this.listener.receive(Buffer.of(byte)));
      }
    }
  }
}

function nextState(driver, isWanted, clock) {
  return new Promise((resolve) => {
    driver.on("state", (state) => isWanted(state) && resolve());
    clock.after(GREETING_LIMIT_MS, resolve);
  });
}

async function replayAttempt(report, attempt, check) {
  const { settings } = attempt;
  const clock = new VirtualClock();
  const protocol = PROTOCOLS[report.device] ?? PROTOCOLS[settings.protocol ?? "cu"];
  const characterMs = (check.bitsPerCharacter * 1000) / settings.baud;
  const device = new RecordedDevice(attempt, protocol, characterMs, clock);
  const driver = check.open({ ...settings, port: device, clock });
  const readings = [];
  const take = async (name, read) => {
    if (!report.readings.some((reading) => reading.name === name)) return undefined;
    device.step = name;
    const outcome = await read().then(
      (value) => ({ value: JSON.parse(JSON.stringify(value)) }),
      ({ code, message }) => ({ error: { code, message } }),
    );
    readings.push({ name, ...outcome });
    return outcome.value;
  };
  try {
    const isSettled = ({ status }) => status === "connected" || !attempt.connected;
    await clock.run(nextState(driver, isSettled, clock));
    const { status, reason } = driver.state;
    if (status === "connected") await clock.run(check.read(driver, take, settings));
    return { connected: status === "connected", reason, readings, unrecorded: device.unrecorded };
  } finally {
    await clock.run(driver.close());
    device.close();
  }
}

/** What the driver makes of each attempt of the report. */
async function replay(report, check = DEVICE_CHECKS[report.device]) {
  const results = [];
  for (const attempt of report.trace) results.push(await replayAttempt(report, attempt, check));
  return results;
}

/** The value without the properties that the report lacks, which a later driver may have added. */
function limitedTo(recorded, value) {
  const isObject = (each) => typeof each === "object" && each !== null && !Array.isArray(each);
  if (!isObject(recorded) || !isObject(value)) return value;
  const shared = Object.keys(recorded).filter((key) => key in value);
  return Object.fromEntries(shared.map((key) => [key, limitedTo(recorded[key], value[key])]));
}

/**
 * Fails unless the driver connects where it did, and reads each answer as the report says. `check`
 * replaces the way in which the device is opened and read.
 */
async function assertReplays(report, check) {
  assert.ok(report.trace.length > 0, "The report has no trace.");
  const results = await replay(report, check);
  for (const [index, { connected, reason, unrecorded }] of results.entries()) {
    const { connected: wasConnected, settings } = report.trace[index];
    const story = connected ? "connects, and did not in the report" : `does not connect: ${reason}`;
    const lacking = `The report lacks the questions ${JSON.stringify(unrecorded)}.`;
    assert.ok(
      connected === wasConnected,
      `With ${JSON.stringify(settings)} the driver ${story}. ${lacking}`,
    );
  }
  const { readings, unrecorded } = results.at(-1);
  for (const { name, value, error } of report.readings) {
    // That reading was never asked, as the device had gone.
    if (error?.code === "NOT_CONNECTED") continue;
    const now = readings.find((reading) => reading.name === name);
    assert.ok(now, `The check no longer takes the reading "${name}".`);
    const show = (reading) => JSON.stringify(reading.error ?? reading.value);
    assert.deepEqual(
      now.error ? { error: now.error.code } : { value: limitedTo(value, now.value) },
      error ? { error: error.code } : { value },
      `The reading "${name}" was ${show({ value, error })}, and the driver makes it ` +
        `${show(now)}. The report lacks the questions ${JSON.stringify(unrecorded)}.`,
    );
  }
}

module.exports = { assertReplays, replay };
