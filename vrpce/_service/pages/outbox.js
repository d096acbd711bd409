// What a phone keeps over a reload: the reports that wait, in order, and the last known state.
// It goes by day and vehicle, not by link, so that a new link still sends what the old one left.
class Outbox {
  constructor(name) {
    this.name = name;
    this.waiting = [];
    this.state = null;
    this.isKept = true; // false where the browser refuses to store anything
  }

  async open() {
    try {
      const opening = indexedDB.open("vrpce", 1);
      opening.onupgradeneeded = () => {
        opening.result.createObjectStore("reports", { keyPath: "place", autoIncrement: true });
        opening.result.createObjectStore("states");
      };
      this.db = await new Promise((resolve, reject) => {
        opening.onsuccess = () => resolve(opening.result);
        opening.onerror = () => reject(opening.error);
      });
    } catch {
      this.isKept = false;
    }
    const all = (await this.change("reports", (store) => store.getAll())) ?? [];
    this.waiting = all.filter((entry) => entry.outbox === this.name);
    this.state = await this.change("states", (store) => store.get(this.name));
  }

  async change(name, work) {
    try {
      const transaction = this.db.transaction(name, "readwrite", { durability: "strict" });
      const request = work(transaction.objectStore(name));
      return await new Promise((resolve, reject) => {
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error);
      });
    } catch {
      this.isKept = false;
    }
  }

  async add(event) {
    const entry = { outbox: this.name, event };
    entry.place = await this.change("reports", (store) => store.add(entry));
    this.waiting.push(entry);
  }

  async remove(entry) {
    this.waiting = this.waiting.filter((other) => other !== entry);
    if (entry.place) await this.change("reports", (store) => store.delete(entry.place));
  }

  keep(state) {
    this.state = state;
    return this.change("states", (store) => store.put(state, this.name));
  }

  forgetState() {
    return this.change("states", (store) => store.delete(this.name));
  }
}

// A stop's state after one more report. The server may know that report already.
function applied(stops, event) {
  return stops.map((stop) => {
    const others = stop.reports.filter((report) => report.id !== event.undoes);
    const isNew = event.stop?.includes(stop.id) && !others.some((report) => report.id === event.id);
    if (!isNew && others.length === stop.reports.length) return stop;
    const reports = isNew ? [...others, { id: event.id, kind: event.kind, reason: event.reason }] : others;
    return { ...stop, reports, state: reports.at(-1)?.kind ?? "open" };
  });
}
