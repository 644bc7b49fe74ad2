export { Alarms } from "./alarms";
export type { AlarmLogEntry } from "./log";
export { AlarmPublisher, type AlarmPublisherOptions } from "./mqtt/publisher";
export type { AlarmsOptions } from "./options";
export type { AlarmPosition, AlarmRange } from "./position";
export type {
  Alarm,
  AlarmCause,
  AlarmChange,
  AlarmChangeKind,
  AlarmEvents,
  AlarmFacts,
  AlarmHistory,
  AlarmSource,
} from "./types";
export { ALARM_CHOICES, type AlarmChoice } from "./values";
