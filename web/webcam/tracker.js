// A worker that finds hands in pictures with MediaPipe Hands, so that the page's own thread goes on drawing.
// It is sent a picture, and answers with the hands in it and the seconds that finding them took. It keeps no picture.

importScripts("hands.js");

// In a worker, the package would import its model as if that were a script. It fetches it later in any case.
const importAll = importScripts;
self.importScripts = (...files) => importAll(...files.filter((file) => file.endsWith(".js")));
// Its loader and its program share this object, and would fill the console.
self.createMediapipeSolutionsPackedAssets = { print() {}, printErr() {} };

const tracker = new Hands({ locateFile: (file) => file });
let found = [];
// The graphics card is the scene's. Without one, the first picture would take minutes.
tracker.setOptions({ maxNumHands: 2, modelComplexity: 0, useCpuInference: true });
tracker.onResults((results) => {
  found = results.multiHandLandmarks ?? [];
  results.image?.close?.();
});
// In a worker, the package also forgets to note its canvas's context. These are the pinned version's names for the two.
const ready = tracker.initialize().then(() => (tracker.h.K = tracker.h.m.getContext("webgl")));

self.onmessage = async ({ data: picture }) => {
  try {
    await ready;
    const began = performance.now();
    await tracker.send({ image: picture });
    postMessage({ hands: found, seconds: (performance.now() - began) / 1000 });
  } catch (cause) {
    postMessage({ failure: String(cause) });
  } finally {
    picture.close();
  }
};
