// Files from the user, as { path, bytes }: reading them, and keeping them for after a reload.

const MOST_BYTES = 512 * 2 ** 20;
const MOST_FILES = 20_000;

async function read(named) {
  if (named.reduce((bytes, [, file]) => bytes + file.size, 0) > MOST_BYTES) throw new Error("together they are over 512 MiB");
  return Promise.all(named.map(async ([path, file]) => ({ path, bytes: new Uint8Array(await file.arrayBuffer()) })));
}

export function chosenFiles(folder) {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true, webkitdirectory: folder });
  return new Promise((resolve) => {
    input.onchange = () => resolve(read([...input.files].map((file) => [file.webkitRelativePath || file.name, file])));
    input.click();
  });
}

export async function droppedFiles(transfer) {
  // The items are gone once the event is over, so they are taken before anything is awaited.
  const items = [...transfer.items].filter((item) => item.kind === "file").map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
  const named = [];
  for (const [entry, file] of items) {
    if (entry?.isDirectory) await walk(entry, named);
    else named.push([file.name, file]);
  }
  return read(named);
}

async function walk(folder, named) {
  const reader = folder.createReader();
  for (let entries; (entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    for (const entry of entries.filter((entry) => !entry.name.startsWith("."))) {
      if (named.length >= MOST_FILES) throw new Error(`there are over ${MOST_FILES} of them`);
      if (entry.isDirectory) await walk(entry, named);
      else named.push([entry.fullPath, await new Promise((resolve, reject) => entry.file(resolve, reject))]);
    }
  }
}

function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function store(mode) {
  const opening = indexedDB.open(`armlab ${new URL(".", location).pathname}`, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "path" });
  return (await answer(opening)).transaction("files", mode).objectStore("files");
}

// Where a browser keeps nothing, as in a private window, the scene says after a reload which file it lacks.
export async function keep(files) {
  try {
    const all = await store("readwrite");
    const paths = new Set(files.map((file) => file.path));
    const older = (await answer(all.getAll())).filter((file) => !paths.has(file.path));
    if ([...older, ...files].reduce((bytes, file) => bytes + file.bytes.length, 0) > MOST_BYTES / 2) all.clear();
    for (const file of files) all.put(file);
  } catch {}
}

export async function kept() {
  try {
    return await answer((await store("readonly")).getAll());
  } catch {
    return [];
  }
}
