// Keeping decisions in the browser, under a key that is made from the page's rows.

const storage = {
  key: `jvs-review-1-${byId("data").dataset.key}`,
  works: true,

  /** The stored pairs of a target and its decision. */
  load() {
    try {
      const pairs = JSON.parse(localStorage.getItem(this.key));
      return Array.isArray(pairs) ? pairs.filter((pair) => pair?.[1]?.action in STATES) : [];
    } catch {
      return [];
    }
  },

  save(pairs) {
    this.attempt(() => {
      if (pairs.length) localStorage.setItem(this.key, JSON.stringify(pairs));
      else localStorage.removeItem(this.key);
    });
  },

  /** Lets the reviewer know before the first decision. */
  check() {
    this.attempt(() => {
      localStorage.setItem("jvs-review-check", "1");
      localStorage.removeItem("jvs-review-check");
    });
  },

  attempt(write) {
    try {
      write();
      this.works = true;
    } catch {
      this.works = false;
    }
    byId("no-storage").hidden = this.works;
  },
};
