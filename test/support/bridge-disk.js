const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { breakFolder } = require("./disk");

const SIZE = 8 * 1024 * 1024;

const succeeds = (program, ...args) => spawnSync(program, args).status === 0;
const mount = (folder) => succeeds("mount", "-t", "tmpfs", "-o", `size=${SIZE}`, "tmpfs", folder);
/** A lazy unmount succeeds even while a file is open. */
const unmount = (folder) => succeeds("umount", "--lazy", folder);

function mayMount() {
  const folder = mkdtempSync(join(tmpdir(), "serial-radio-"));
  const isAllowed = mount(folder) && unmount(folder);
  rmSync(folder, { recursive: true });
  return isAllowed;
}

/** The system refuses a remount as read-only while a file is open for writing. */
function remount(folder, mode) {
  return eventually(`a remount as ${mode}`, () =>
    succeeds("mount", "-o", `remount,${mode}`, folder),
  );
}

function mountedDisk(folder, ways) {
  mkdirSync(folder, { recursive: true });
  assert.ok(mount(folder), `Cannot mount ${folder}`);
  const onExit = () => unmount(folder);
  process.once("exit", onExit);
  return {
    ...ways,
    close() {
      process.off("exit", onExit);
      assert.ok(unmount(folder), `Cannot unmount ${folder}`);
    },
  };
}

function fillableDisk(folder) {
  const filler = join(folder, "filler");
  const fill = () => writeFileSync(filler, Buffer.alloc(SIZE + 1));
  return mountedDisk(folder, {
    fail: () => assert.throws(fill, { code: "ENOSPC" }),
    recover: () => rmSync(filler),
  });
}

function remountableDisk(folder) {
  return mountedDisk(folder, {
    fail: () => remount(folder, "ro"),
    recover: () => remount(folder, "rw"),
  });
}

/** Permissions would not stop root, but nobody can write below a file. */
function blockableFolder(folder) {
  let mend;
  function recover() {
    mend?.();
    mend = undefined;
  }
  function fail() {
    mkdirSync(folder, { recursive: true });
    mend = breakFolder(folder);
  }
  return { fail, recover, close: recover };
}

/**
 * The ways in which a folder can be made to fail here, with words for a test's title. `open(folder)`
 * gives a working disk with `fail()`, `recover()` and `close()`.
 */
function failingDisks() {
  if (!mayMount()) {
    const title = "a file in the place of its folder, since mounting is not allowed here";
    return [{ title, open: blockableFolder }];
  }
  return [
    { title: "a full file system", open: fillableDisk },
    { title: "a read-only file system", open: remountableDisk },
  ];
}

module.exports = { failingDisks };
