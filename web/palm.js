// From the hands that the tracker finds in each picture to one steady palm.
//
// A hand is 21 landmarks { x, y, z }, with x and z in picture widths and y in picture heights, from the top left. A palm is
// [right, up, reach]: from −1 to 1 across and up, as in a mirror, and from 0, as it was raised, to 1, reached right in.

const WRIST = 0, FOREFINGER = 5, LITTLE_FINGER = 17;
// The share of the picture that spans −1 to 1. Nearer to an edge, part of the hand is out of view.
const SPAN = 0.7;
// A hand has reached right in when it has come this share of the way to the camera.
const FULL_REACH = 0.3;
// Seconds for which a hand may be lost, as in a blur, before it has left.
const GRACE = 0.3;
// In picture widths: a hand is the same one if it is no further than this from where that was, plus this for each second.
const NEAR = 0.2, FASTEST = 1;
// Seconds in which a hand that is pulled further back than it was raised makes that its resting place.
const SETTLING = 0.7;

// The 1€ filter (Casiez, Roussel and Vogel, 2012): a low-pass filter whose cutoff rises with speed, so that it steadies a
// resting hand and hardly delays a moving one.
//
//     cutoff = RESTING + PER_SPEED · |speed|        x ← x + (measured − x) / (1 + 1 / (2π · cutoff · dt))
class Smoothed {
  static RESTING = 1.5;
  static PER_SPEED = 4;
  static OF_SPEED = 2;
  speed = 0;

  constructor(value) {
    this.value = value;
  }

  follow(measured, dt) {
    const share = (cutoff) => 1 / (1 + 1 / (2 * Math.PI * cutoff * dt));
    this.speed += share(Smoothed.OF_SPEED) * ((measured - this.value) / dt - this.speed);
    this.value += share(Smoothed.RESTING + Smoothed.PER_SPEED * Math.abs(this.speed)) * (measured - this.value);
    return this.value;
  }
}

// The triangle of the wrist and two knuckles keeps its size as the fingers curl and, with its depth, as the hand turns.
function measure(landmarks, aspect) {
  const corners = [WRIST, FOREFINGER, LITTLE_FINGER].map((index) => landmarks[index]);
  const side = (a, b) => Math.hypot(a.x - b.x, (a.y - b.y) / aspect, a.z - b.z);
  const mean = (axis) => (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3;
  const size = side(corners[0], corners[1]) + side(corners[1], corners[2]) + side(corners[2], corners[0]);
  return { landmarks, x: mean("x"), y: mean("y"), size };
}

export class PalmFollower {
  // The one that is followed, as it was last seen, and its palm. Both are null while there is none.
  hand = null;
  palm = null;

  // `t` is when the picture was taken, in seconds, and `aspect` its width over its height.
  see(hands, t, aspect) {
    const seen = hands.map((landmarks) => measure(landmarks, aspect));
    if (this.hand) this.#follow(seen, t, aspect);
    if (!this.hand && seen.length) this.#takeUp(seen, t);
  }

  // The largest is the nearest, and so the player's.
  #takeUp(seen, t) {
    this.hand = seen.reduce((a, b) => (b.size > a.size ? b : a));
    [this.seenAt, this.restingSize] = [t, this.hand.size];
    this.palm = this.#measuredPalm();
    this.filters = this.palm.map((value) => new Smoothed(value));
  }

  #follow(seen, t, aspect) {
    const dt = Math.max(t - this.seenAt, 1e-3);
    const away = (other) => Math.hypot(other.x - this.hand.x, (other.y - this.hand.y) / aspect);
    const [same] = seen.filter((other) => away(other) < NEAR + FASTEST * dt).sort((a, b) => away(a) - away(b));
    if (!same) {
      if (dt > GRACE) this.hand = this.palm = null;
      return;
    }
    [this.hand, this.seenAt] = [same, t];
    this.restingSize += Math.min(0, same.size - this.restingSize) * (1 - Math.exp(-dt / SETTLING));
    this.palm = this.#measuredPalm().map((value, axis) => this.filters[axis].follow(value, dt));
  }

  // A hand's size in the picture goes as one over its distance. Taken as a ratio, it is the same for a child's.
  #measuredPalm() {
    const { x, y, size } = this.hand;
    const clamp = (value, least) => Math.max(least, Math.min(1, value));
    return [clamp((1 - 2 * x) / SPAN, -1), clamp((1 - 2 * y) / SPAN, -1), clamp((1 - this.restingSize / size) / FULL_REACH, 0)];
  }
}
