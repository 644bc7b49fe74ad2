import type { Clock } from "../../core/clock";
import type { Place } from "./values";

export interface Fix extends Place {
  readonly time: Date;
}

/** A radio that has not been placed stands in Christchurch, New Zealand. */
const FIRST_PLACE: Place = { latitude: -43.5, longitude: 172.6, speedKnots: 0, course: 0 };

const RADIANS_PER_DEGREE = Math.PI / 180;
const MS_PER_HOUR = 3_600_000;
/** A nautical mile is a minute of arc. */
const MILES_PER_DEGREE = 60;

/** It follows a great circle, which unlike a fixed course can cross a pole. */
function travel(start: Place, ms: number): Place {
  if (start.speedKnots === 0) return start;
  const { sin, cos, atan2, hypot } = Math;
  const miles = (start.speedKnots * ms) / MS_PER_HOUR;
  const arc = (miles / MILES_PER_DEGREE) * RADIANS_PER_DEGREE;
  const latitude = start.latitude * RADIANS_PER_DEGREE;
  const course = start.course * RADIANS_PER_DEGREE;
  // The new place as a vector from the earth's centre, with x in the plane of the old meridian.
  const x = cos(latitude) * cos(arc) - sin(latitude) * sin(arc) * cos(course);
  const y = sin(arc) * sin(course);
  const z = sin(latitude) * cos(arc) + cos(latitude) * sin(arc) * cos(course);
  const northward = cos(latitude) * cos(arc) * cos(course) - sin(latitude) * sin(arc);
  return {
    latitude: atan2(z, hypot(x, y)) / RADIANS_PER_DEGREE,
    longitude: ((start.longitude + atan2(y, x) / RADIANS_PER_DEGREE + 540) % 360) - 180,
    speedKnots: start.speedKnots,
    course: (atan2(cos(latitude) * sin(course), northward) / RADIANS_PER_DEGREE + 360) % 360,
  };
}

/** The radio's GPS receiver. The vehicle moves on while the radio is off. */
export class Gps {
  private start = FIRST_PLACE;
  private startedAt = 0;

  constructor(private readonly clock: Clock) {}

  get place(): Place {
    return travel(this.start, this.clock.now() - this.startedAt);
  }

  get fix(): Fix {
    return { ...this.place, time: this.clock.date() };
  }

  moveTo(place: Place): void {
    this.start = place;
    this.startedAt = this.clock.now();
  }
}
