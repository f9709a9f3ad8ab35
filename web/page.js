// The page's half of armlab's platform: it loads the program, and does for it what only a page can.
// `src/platform/browser/page.rs` declares `armlabPage`. `window.armlab` is for the scripts of users and tests.

import init from "./armlab.js";
import { chosenFiles, droppedFiles, keep, kept } from "./files.js";
import { Webcam } from "./hand.js";
import { listenForText, placeCaret } from "./typing.js";

const WASM_BYTES = @WASM_BYTES@;
const [canvas, cover, progress, status] = ["lab", "cover", "progress", "status"].map((id) => document.getElementById(id));
const asked = new URLSearchParams(location.search);

let scene = null;
let link = location.href;
let waitingFiles = [];
const loadedFiles = [];
const pasted = [];
let wake = () => {};
let persisting;
let hand = null;
const webcam = new Webcam(() => wake());
let offerRuns;
const startRun = new Promise((resolve) => (offerRuns = resolve));

window.armlab = {
  ready: false,
  scene: () => scene,
  link: () => link,
  hand: () => (webcam.palm ? hand : null),
  async run(toml) {
    const goOn = (await startRun)(String(toml));
    for (;;) {
      let json;
      try {
        json = goOn();
      } catch (cause) {
        throw new Error(cause);
      }
      if (json !== undefined) return JSON.parse(json);
      await nextTask();
    }
  },
};

// Unlike a timer, this is not slowed down in a hidden tab.
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
}

window.armlabPage = {
  address: () => location.href,
  offerRuns,
  takeFiles: () => waitingFiles.splice(0),
  chooseFiles: (folder) => give(chosenFiles(folder)),
  keepFile(path, bytes) {
    // The bytes are a view of the program's memory. A scene's files come one after another, and are stored together.
    if (loadedFiles.push({ path, bytes: bytes.slice() }) === 1) queueMicrotask(() => keep(loadedFiles.splice(0)));
    askToPersist();
  },
  ready(askForFrame) {
    wake = askForFrame;
    cover.hidden = true;
    // bevy_egui's own text box serves only some phones, and would take the focus from ours.
    document.getElementById("egui_text_agent")?.setAttribute("disabled", "");
    window.armlab.ready = true;
    if (window.parent === window) canvas.focus();
    if (asked.has("webcam")) webcam.start();
    // Only now, so that it takes the files from the browser's cache and not a second time from the network.
    navigator.serviceWorker?.register("offline.js").catch(() => {});
  },
  showScene(toml, address) {
    [scene, link] = [toml, address];
    showAddress();
  },
  webcam: () => JSON.stringify({ state: webcam.state, palm: webcam.palm, seconds: webcam.seconds }),
  switchWebcam(isOn) {
    isOn ? webcam.start() : webcam.stop();
    isOn ? asked.set("webcam", "") : asked.delete("webcam");
    showAddress();
  },
  placeMirror: (...place) => webcam.placeMirror(...place),
  showHand: (at) => (hand = at ? [...at] : null),
  copy(text) {
    const byHand = () => prompt("Copy this link:", text);
    navigator.clipboard ? navigator.clipboard.writeText(text).catch(byHand) : setTimeout(byHand);
  },
  paste: () => navigator.clipboard?.readText().then((text) => (pasted.push(text), wake()), () => {}),
  takePasted: () => pasted.splice(0).join("") || undefined,
  placeCaret,
  recall: (name) => localStorage.getItem(`armlab/${name}`),
  remember(name, text) {
    localStorage.setItem(`armlab/${name}`, text);
    askToPersist();
  },
  download(name, bytes) {
    const anchor = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([bytes])) });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  },
  async downloadAsPng(name, svg, scale) {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await image.decode();
    const canvas = new OffscreenCanvas(Math.round(scale * image.width), Math.round(scale * image.height));
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    window.armlabPage.download(name, await canvas.convertToBlob());
  },
  fail(cause) {
    console.error(cause);
    webcam.stop();
    say(`armlab has stopped. Reload the page to go on: your edits are kept.\n\n${cause}`);
    // Nobody is there to reload a stand.
    if (asked.has("kiosk") && window.armlab.ready) setTimeout(() => location.reload(), 5000);
  },
};

// A reload keeps the webcam on, but a shared link asks nobody else for theirs.
function showAddress() {
  const address = new URL(link);
  if (asked.has("webcam")) address.search += address.search ? "&webcam" : "webcam";
  if (!asked.has("embed")) history.replaceState(null, "", address);
}

// A browser may otherwise clear a site's storage: Safari does after seven days with no visit.
function askToPersist() {
  persisting ??= navigator.storage?.persist?.().catch(() => false);
}

function say(message) {
  cover.hidden = false;
  progress.hidden = true;
  status.textContent = message;
}

async function give(reading) {
  try {
    const files = await reading;
    waitingFiles.push(...files);
    wake();
  } catch (cause) {
    alert(`Those files could not be read: ${cause.message}`);
  }
}

// The program is fetched compressed, as a plain file server compresses nothing.
async function fetchProgram() {
  const response = await fetch("armlab.wasm.gz");
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const pieces = [];
  let received = 0;
  const reader = response.body.getReader();
  for (let piece; !(piece = await reader.read()).done; ) {
    pieces.push(piece.value);
    received += piece.value.length;
    progress.value = Math.min(1, received / WASM_BYTES);
    status.textContent = `Loading the robot-arm laboratory: ${Math.round(100 * progress.value)} % of ${Math.round(WASM_BYTES / 1e6)} MB`;
  }
  status.textContent = "Starting…";
  // Some servers have the browser undo the compression.
  const stream = new Blob(pieces).stream();
  const program = pieces[0][0] === 0x1f ? stream.pipeThrough(new DecompressionStream("gzip")) : stream;
  return new Response(program, { headers: { "Content-Type": "application/wasm" } });
}

function listen() {
  listenForText((text) => (pasted.push(text), wake()));
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    if (!asked.has("kiosk")) give(droppedFiles(event.dataTransfer));
  });
  // A link that differs only after its # does not load the page again by itself.
  addEventListener("hashchange", () => location.reload());
  // The canvas would swallow the browser's own keys.
  addEventListener("keydown", (event) => {
    const isBrowsers = /^F(5|11|12)$/.test(event.key) || ((event.ctrlKey || event.metaKey) && /^[rltw]$/i.test(event.key));
    if (isBrowsers) event.stopPropagation();
  }, true);
  if (asked.has("kiosk")) {
    addEventListener("pointerup", () => document.documentElement.requestFullscreen?.().catch(() => {}));
  }
  canvas.addEventListener("webglcontextlost", () => window.armlabPage.fail("The browser took away its graphics."));
}

async function start() {
  if (!document.createElement("canvas").getContext("webgl2")) {
    return say("armlab needs WebGL2, and this browser has none, or has it switched off.\nTry a recent Chrome, Edge, Firefox or Safari, with graphics acceleration on.");
  }
  listen();
  let program;
  try {
    [program, waitingFiles] = await Promise.all([fetchProgram(), kept()]);
  } catch (cause) {
    return say(`armlab could not be downloaded: ${cause.message}.\nCheck the connection, and reload the page.`);
  }
  await init({ module_or_path: program }).catch((cause) => window.armlabPage.fail(String(cause)));
}

start();
