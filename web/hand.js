// A real hand, at a webcam. Pictures go from the camera to the mirror and to the tracker's worker, and nowhere else: the
// program gets only the palm's three numbers. `src/viewer/webcam/` is the other half.

import { PalmFollower } from "./palm.js";

// `web/build` fills this in.
const HAS_TRACKER = "@HAS_TRACKER@" === "true";
const BONES = [[0, 1, 2, 3, 4], [0, 5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15, 16], [0, 17, 18, 19, 20], [5, 9, 13, 17]];
// The time shown is the median of this many pictures'.
const TIMED = 15;

const mirror = document.getElementById("mirror");
const [video, drawing] = mirror.children;

export class Webcam {
  // "absent", "off", "starting", "watching", "no_camera", "refused", "unplugged" or "failed".
  state = HAS_TRACKER ? "off" : "absent";
  #follower = new PalmFollower();
  #times = [];
  // Its abort ends all that one start began.
  #use = new AbortController();

  // `changed` is called whenever there is news.
  constructor(changed) {
    this.changed = changed;
    navigator.mediaDevices?.addEventListener("devicechange", () => ["no_camera", "unplugged"].includes(this.state) && this.start());
  }

  get palm() {
    return this.#follower.palm;
  }

  // That the tracker takes for a picture.
  get seconds() {
    return this.#times.toSorted((a, b) => a - b)[this.#times.length >> 1];
  }

  async start() {
    if (!HAS_TRACKER) return this.#end("failed");
    this.#end("starting");
    const { signal } = (this.#use = new AbortController());
    try {
      await this.#openCamera(signal);
    } catch (cause) {
      return signal.aborted || this.#end(cause.name === "NotAllowedError" ? "refused" : "no_camera");
    }
    try {
      if (!signal.aborted) await this.#track(signal);
    } catch (cause) {
      if (signal.aborted) return;
      console.warn(cause);
      this.#end("failed");
    }
  }

  stop() {
    this.#end(HAS_TRACKER ? "off" : "absent");
  }

  // In shares of the page. With no width, it is hidden.
  placeMirror(left, top, width, height) {
    const [l, t, w, h] = [left, top, width, height].map((share) => `${100 * share}%`);
    Object.assign(mirror.style, { left: l, top: t, width: w, height: h });
  }

  #end(state) {
    this.#use.abort();
    [this.state, this.#follower, this.#times, video.srcObject] = [state, new PalmFollower(), [], null];
    this.#draw();
    this.changed();
  }

  async #openCamera(signal) {
    const wanted = { facingMode: "user", width: 640, height: 480, frameRate: 30 };
    const stream = await navigator.mediaDevices.getUserMedia({ video: wanted });
    const [track] = stream.getVideoTracks();
    if (signal.aborted) return track.stop();
    signal.addEventListener("abort", () => track.stop());
    track.addEventListener("ended", () => this.#end("unplugged"), { signal });
    video.srcObject = stream;
    await video.play();
  }

  // One picture at a time: those that come while the tracker is busy are skipped.
  async #track(signal) {
    const tracker = new Worker("webcam/tracker.js");
    const broken = new Promise((_, reject) => (tracker.onerror = (event) => reject(new Error(event.message ?? "no tracker"))));
    signal.addEventListener("abort", () => tracker.terminate());
    while (!signal.aborted) {
      // A hidden tab is told of no frames.
      const next = new Promise((resolve) => video.requestVideoFrameCallback?.(resolve) ?? setTimeout(resolve));
      const [t, picture] = [performance.now() / 1000, await createImageBitmap(video)];
      const aspect = picture.width / picture.height;
      const answer = new Promise((resolve) => (tracker.onmessage = ({ data }) => resolve(data)));
      tracker.postMessage(picture, [picture]);
      const { hands, seconds, failure } = await Promise.race([answer, broken]);
      if (failure) throw new Error(failure);
      if (signal.aborted) return;
      // The first picture's time is mostly that of loading.
      if (this.state === "watching") this.#times = [...this.#times, seconds].slice(-TIMED);
      else navigator.serviceWorker?.ready.then(({ active }) => active.postMessage("keep the tracker"));
      this.state = "watching";
      this.#follower.see(hands, t, aspect);
      this.#draw();
      this.changed();
      await next;
    }
  }

  #draw() {
    [drawing.width, drawing.height] = [video.videoWidth / 2, video.videoHeight / 2];
    const pen = Object.assign(drawing.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round", strokeStyle: "#2fd67b" });
    const points = this.#follower.hand?.landmarks.map(({ x, y }) => [x * drawing.width, y * drawing.height]);
    for (const [first, ...rest] of points ? BONES : []) {
      pen.moveTo(...points[first]);
      for (const index of rest) pen.lineTo(...points[index]);
    }
    pen.stroke();
  }
}
