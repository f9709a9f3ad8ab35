// The service worker. It keeps one build's files together, so that after one visit the lab needs no network.
// A new build has a new name here, which makes the browser fetch all of it; it is used from the visit after that.

const PREFIX = `armlab ${self.registration.scope} `;
const CACHE = `${PREFIX}@BUILD@`;
const FILES = ["./", "page.js", "files.js", "typing.js", "hand.js", "palm.js", "armlab.js", "armlab.wasm.gz", "picture.png"];
// These are kept only once the webcam has been used, and from then on with each new build.
const TRACKER = "@TRACKER@".split(" ").filter(Boolean).map((file) => `webcam/${file}`);

async function keep(files) {
  await (await caches.open(CACHE)).addAll(files.map((file) => new Request(file, { cache: "no-cache" })));
}

async function hasTracker() {
  return Boolean(await caches.match("webcam/tracker.js"));
}

self.addEventListener("install", (event) => {
  event.waitUntil(hasTracker().then((has) => keep(has ? [...FILES, ...TRACKER] : FILES)).then(() => self.skipWaiting()));
});

self.addEventListener("message", (event) => event.waitUntil(hasTracker().then((has) => has || keep(TRACKER))));

self.addEventListener("activate", (event) => {
  const isOutdated = (name) => name.startsWith(PREFIX) && name !== CACHE;
  event.waitUntil(caches.keys().then((names) => Promise.all(names.filter(isOutdated).map((name) => caches.delete(name)))));
});

self.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0].replace(/\/index\.html$/, "/");
  event.respondWith(caches.open(CACHE).then(async (cache) => (await cache.match(address)) ?? fetch(event.request)));
});
