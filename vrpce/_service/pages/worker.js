// Keeps the latest copy of one driver's page, so that it opens without a signal.
const PAGE = self.registration.scope;
const PATIENCE = 4000; // ms. A weak signal is slow to fail.
const LIFETIME = 4 * 86400e3; // ms. By then its link has lapsed.

async function renewed() {
  const answer = await fetch(PAGE, { headers: { Accept: "text/html" } });
  const cache = await caches.open("vrpce");
  if (answer.ok) await cache.put(PAGE, answer.clone());
  if (answer.status === 404) await cache.delete(PAGE);
  return answer;
}

async function freshOrKept(fresh) {
  const kept = await caches.match(PAGE);
  if (!kept) return fresh;
  const usable = fresh.then((answer) => (answer.ok || answer.status === 404 ? answer : kept));
  const late = new Promise((done) => setTimeout(done, PATIENCE, kept));
  return Promise.race([usable.catch(() => kept), late]);
}

async function dropOldPages() {
  const cache = await caches.open("vrpce");
  for (const page of await cache.keys()) {
    const made = Date.parse((await cache.match(page)).headers.get("Date"));
    if (page.url !== PAGE && Date.now() - made > LIFETIME) await cache.delete(page);
  }
}

self.addEventListener("install", (event) => event.waitUntil(renewed().then(() => skipWaiting())));
self.addEventListener("activate", (event) => event.waitUntil(clients.claim().then(dropOldPages)));
self.addEventListener("fetch", (event) => {
  if (event.request.method !== "GET" || event.request.url.split(/[?#]/)[0] !== PAGE) return;
  const fresh = renewed();
  event.waitUntil(fresh.catch(() => {}));
  event.respondWith(event.request.mode === "navigate" ? freshOrKept(fresh) : fresh);
});
