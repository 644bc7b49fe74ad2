// The alarm test transmits nothing, so it gives way to what a keyed transmitter would refuse.
import type { SkantiExchange, SkantiLink } from "./dialect";

/** Ends a running test inside the job that has the port, so that no other test can come between. */
export async function endAlarmTest(link: SkantiLink, exchange: SkantiExchange): Promise<void> {
  const { transmitters } = link;
  // STOP ALARM would end a real alarm as well.
  if (!transmitters.isKeyed("alarm-test") || transmitters.isKeyed("alarm")) return;
  await transmitters.releaseInJob(exchange, "alarm-test");
}
