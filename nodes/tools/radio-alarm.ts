import { defineNode } from "../framework";
import { FOLDERS, settings } from "./alarm/settings";
import { start } from "./alarm/start";

export const radioAlarm = defineNode({
  type: "radio-alarm",
  usesBroker: "optional",
  mustRun: true,
  answersEditor: true,
  settings,
  input: "calls, emergencies and commands",
  outputs: ["each new alarm", "siren", "each change"],
  label: () => "alarm",
  exclusive: ({ settings: { folder } }) => FOLDERS.exclusive(folder),
  start,
});
