// The service worker. It keeps one build's files together, so that after one visit the lab needs no network.
// A new build has a new name here, which makes the browser fetch all of it; it is used from the visit after that.

const PREFIX = `armlab ${self.registration.scope} `;
const CACHE = `${PREFIX}@BUILD@`;
const FILES = ["./", "page.js", "files.js", "typing.js", "armlab.js", "armlab.wasm.gz", "picture.png"];

self.addEventListener("install", (event) => {
  const requests = FILES.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => {
  const isOutdated = (name) => name.startsWith(PREFIX) && name !== CACHE;
  event.waitUntil(caches.keys().then((names) => Promise.all(names.filter(isOutdated).map((name) => caches.delete(name)))));
});

self.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0].replace(/\/index\.html$/, "/");
  event.respondWith(caches.open(CACHE).then(async (cache) => (await cache.match(address)) ?? fetch(event.request)));
});
