const assert = require("node:assert/strict");
const { VirtualClock } = require("../../../dist/lib");
const { AwaitedAnswers } = require("../../../dist/lib/link/awaited-answers");
const { checkProperty, fc } = require("../../support/properties");

function bench() {
  const late = [];
  const clock = new VirtualClock();
  const port = { clock, unsentMs: 0, allowanceMs: 0, noteLateAnswer: (ms) => late.push(ms) };
  return { awaited: new AwaitedAnswers(200), clock, port, late };
}

describe("AwaitedAnswers", () => {
  it("is never empty while an answer is on its way, whichever are lost", () => {
    const step = fc.constantFrom("a", "b", "c", "lose", "deliver", "deliver");
    checkProperty(
      fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
        const { awaited, port } = bench();
        const travelling = [];
        for (const each of steps) {
          if (each === "lose") travelling.shift();
          else if (each === "deliver") awaited.noteAnswer(travelling.shift(), 0);
          else awaited.noteAsked(travelling[travelling.push(each) - 1], port);
          assert.ok(travelling.length === 0 || !awaited.isEmpty);
        }
      }),
    );
  });

  it("tells a late answer from the prompt answer to a repeat", async () => {
    const { awaited, clock, port, late } = bench();
    awaited.noteAsked("a", port);
    await clock.advance(900);
    awaited.noteAsked("a", port);
    awaited.noteAnswer("a", clock.now());
    assert.deepEqual([late, awaited.lateMs(clock.now())], [[], 0]);
    await clock.advance(900);
    awaited.noteAnswer("a", clock.now());
    assert.deepEqual([late, awaited.lateMs(clock.now())], [[900], 900]);
  });
});
