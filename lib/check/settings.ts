/** What a driver is opened with, beside its port, and what it is asked about. */
export interface CheckSettings {
  readonly baud: number;
  readonly networkDelayMs?: number | undefined;
  /** The level of RTS. Default: off, since it may be a PTT, but on for a receiver. */
  readonly rts?: boolean | undefined;
  /** The level of DTR, with the same default. */
  readonly dtr?: boolean | undefined;
  /** For a Skanti. */
  readonly protocol?: "cu" | "tu" | undefined;
  /** For a Skanti's control unit. */
  readonly secondFunctionKeys?: string | undefined;
  /** The OptoScan receivers to read. Default: the first that answers. */
  readonly addresses?: readonly string[] | undefined;
  /** The HAL units to read. Default: all that answer. */
  readonly units?: readonly number[] | undefined;
}
