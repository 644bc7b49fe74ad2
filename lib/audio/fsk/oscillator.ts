/** A point that turns on the unit circle. Turning it costs less than a sine and a cosine would. */
export class Oscillator {
  re = 1;
  im = 0;
  private stepRe = 1;
  private stepIm = 0;

  constructor(turnsPerStep: number) {
    this.tune(turnsPerStep);
  }

  tune(turnsPerStep: number): void {
    this.stepRe = Math.cos(2 * Math.PI * turnsPerStep);
    this.stepIm = Math.sin(2 * Math.PI * turnsPerStep);
  }

  step(): void {
    const { re, im, stepRe, stepIm } = this;
    // Without this correction, rounding would move the point off the circle over the months.
    const scale = 1.5 - 0.5 * (re * re + im * im);
    this.re = scale * (re * stepRe - im * stepIm);
    this.im = scale * (re * stepIm + im * stepRe);
  }
}
