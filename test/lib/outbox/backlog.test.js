const assert = require("node:assert/strict");
const { fork } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync, symlinkSync, writeFileSync } = require("node:fs");
const { VirtualClock } = require("../../../dist/lib/core/virtual-clock");
const { Backlog } = require("../../../dist/lib/outbox/backlog");
const { breakFolder } = require("../../support/disk");
const { useOutboxes } = require("../../support/outbox");
const { checkProperty, fc } = require("../../support/properties");

describe("a backlog", () => {
  const { open: openOutbox, path } = useOutboxes();
  beforeEach(() => mkdirSync(path("disk")));

  function open(name = "box") {
    const clock = new VirtualClock();
    const [faults, lost] = [[], []];
    const backlog = new Backlog(path("disk", name), clock, {
      changed() {},
      fault: (error) => faults.push(error),
      lost: ({ message }) => lost.push(message.payload),
    });
    async function take(most = Infinity) {
      const payloads = [];
      for (let batch; (batch = await backlog.oldest(Math.min(3, most - payloads.length))).length;) {
        payloads.push(...batch.map(({ message }) => message.payload));
        await backlog.finish(batch);
      }
      return payloads;
    }
    const add = (...payloads) => {
      for (const payload of payloads) backlog.add({ payload });
      return backlog.settled();
    };
    const wait = () => clock.advance(2000).then(() => backlog.settled());
    return { backlog, faults, lost, add, take, wait };
  }

  it("writes format 1, which an outbox reads", async () => {
    const { backlog, add, take } = open();
    await add(1, 2, 3, 4, 5);
    assert.deepEqual(await take(2), [1, 2]);
    await backlog.close(false);
    const { drain } = await openOutbox({ directory: path("disk", "box") });
    assert.deepEqual(await drain(), [3, 4, 5]);
  });

  it("goes on in memory with one fault, and stores again when the disk allows", async () => {
    const first = open();
    await first.add(1);
    const mend = breakFolder(path("disk"));
    await first.add(2, 3);
    await first.wait();
    assert.deepEqual(await first.take(2), [1, 2]);
    await first.add(4);
    assert.deepEqual(
      first.faults.map(({ code }) => code),
      ["STORAGE"],
    );
    mend();
    await first.wait();
    assert.equal(first.backlog.failure, undefined);
    await first.backlog.close(false);
    // The first comes again, as the disk did not take its mark.
    assert.deepEqual([await open().take(), first.lost], [[1, 3, 4], []]);
  });

  it("bounds its memory, and keeps the older messages", async () => {
    breakFolder(path("disk"));
    const { backlog, add, take } = open();
    await add(0);
    const big = "x".repeat(600_000);
    await add(big, big, big);
    assert.throws(() => backlog.add({ payload: big }), { code: "QUEUE_FULL", message: /ENOTDIR/ });
    assert.equal((await take()).length, 4);
    await add(big);
  });

  it("hands what is in memory to the next on its folder, or reports it as lost", async () => {
    breakFolder(path("disk"));
    const first = open();
    await first.add("a", "b");
    await first.backlog.close(true);
    const second = open();
    assert.deepEqual(await second.take(1), ["a"]);
    await second.backlog.close(false);
    assert.deepEqual([first.lost, second.lost], [[], ["b"]]);
  });

  it("calls a message safe only on the disk, or when it is marked or finished", async () => {
    const mend = breakFolder(path("disk"));
    const { backlog, wait } = open();
    const safe = new Set();
    for (const payload of [1, 2]) backlog.add({ payload }, () => safe.add(payload));
    const [entry] = await backlog.oldest(1);
    assert.deepEqual([...safe], []);
    await backlog.mark(entry, "sent");
    assert.deepEqual([...safe], [1]);
    mend();
    await wait();
    assert.deepEqual([...safe], [1, 2]);
    await backlog.close(false);
    const stored = await open().backlog.oldest(2);
    assert.deepEqual(
      stored.map(({ wasSent }) => wasSent),
      [true, false],
    );
  });

  it("refuses to mark a stored message while the disk would forget the mark", async () => {
    const { backlog, add } = open();
    await add(1);
    const [entry] = await backlog.oldest(1);
    breakFolder(path("disk"));
    await assert.rejects(backlog.mark(entry, "sent"), { code: "STORAGE" });
  });

  it("loses and reorders nothing, whenever the disk comes and goes", async () => {
    let run = 0;
    const steps = fc.array(fc.constantFrom("add", "add", "take", "disk", "wait"), {
      maxLength: 25,
    });
    const property = fc.asyncProperty(steps, async (list) => {
      const { backlog, add, take, wait } = open(`box${run++}`);
      await backlog.settled();
      const taken = [];
      let [count, mend] = [0, undefined];
      for (const step of list) {
        if (step === "add") await add(count++);
        else if (step === "take") taken.push(...(await take(2)));
        else if (step === "wait") await wait();
        else mend = mend ? mend() : breakFolder(path("disk"));
      }
      mend?.();
      await wait();
      taken.push(...(await take()));
      await backlog.close(false);
      assert.deepEqual(taken, [...Array(count).keys()]);
    });
    await checkProperty(property, 150);
  });
});

describe("an outbox's folder", () => {
  const { open, path } = useOutboxes();

  it("is refused while another process has it, by any path, and free once that is killed", async () => {
    const program = `
      const { Outbox } = require(${JSON.stringify(require.resolve("../../.."))});
      new Outbox({ directory: process.argv[2] }).add({ payload: 1 }).then(() => process.send(""));`;
    writeFileSync(path("holder.js"), program);
    const holder = fork(path("holder.js"), [path("box")]);
    try {
      await once(holder, "message");
      symlinkSync(path("box"), path("link"), "junction");
      const { outbox, events, wait, drain } = await open({ directory: path("link") });
      const refusal = {
        code: "STORAGE",
        message: new RegExp(`^Process ${holder.pid} already uses`),
      };
      await assert.rejects(outbox.add({ payload: 2 }), refusal);
      await wait(10);
      assert.deepEqual([events.message, events.fault.length], [[], 1]);
      holder.kill("SIGKILL");
      await once(holder, "exit");
      await wait(10);
      assert.deepEqual(await drain(), [1]);
    } finally {
      holder.kill("SIGKILL");
    }
  });
});
