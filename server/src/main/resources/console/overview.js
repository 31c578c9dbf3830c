// The first screen, which keeps itself up to date.

/** @import {Checkpoint, Cluster, Ledger, Totals, Transaction} from "./messages.js" */
/** @import {Child} from "./dom.js" */
import { grouped } from "./amounts.js";
import { element, factList, note, refill, section, sentence, table } from "./dom.js";
import { amount, tiles, transactionTable } from "./parts.js";
import { ledger as ledgerName, linkTo, searchOf } from "./place.js";
import { between, ifAllowed, read, readServer } from "./server.js";

const POLL_MILLIS = 1000;
const RATE_SAMPLES = 5;
const SHOWN = 10;

/** How far back to look for a token that sees only some transactions. */
const SEARCHED = 2000;

/**
 * @param {AbortSignal} left is aborted when the user goes elsewhere
 * @returns {Promise<Child[]>}
 */
export async function overview(left) {
  const trouble = element("p", { role: "alert", class: "fail" });
  const figures = element("div", {});
  const books = element("div", {});
  const nodes = element("div", {});
  const frozen = element("input", { type: "checkbox" });
  const feed = new Feed();
  let hasNodes = true;

  async function refresh() {
    if (hasNodes) {
      /** @type {Cluster | null} */
      const cluster = await ifAllowed(readServer("cluster"));
      hasNodes = cluster !== null && cluster.nodes.length > 0;
      refill(nodes, cluster !== null && hasNodes && nodeTable(cluster));
    }
    /** @type {Ledger} */
    const ledger = await read(["ledger"]);
    if (await feed.advance(ledger)) refill(books, ...(await booksOf(ledger, feed.latest)));
    refill(
      figures,
      tiles([
        ["Transactions", grouped(ledger.sequence)],
        ["Transactions a second", feed.rate()],
      ]),
    );
  }

  async function poll() {
    if (left.aborted) return;
    if (!frozen.checked && !document.hidden) {
      await refresh().then(
        () => refill(trouble),
        (error) => {
          feed.forget();
          refill(trouble, `This may be out of date. ${sentence(error)}`);
        },
      );
    }
    setTimeout(poll, POLL_MILLIS);
  }

  // Without a majority, the nodes are what the user needs to see.
  await refresh().catch((error) => {
    if (!nodes.hasChildNodes()) throw error;
    refill(trouble, sentence(error));
  });
  setTimeout(poll, POLL_MILLIS);
  const title = element(
    "div",
    { class: "title" },
    element("h1", {}, `Ledger ${ledgerName() || "default"}`),
    element("label", {}, frozen, " Pause updates"),
  );
  return [title, trouble, figures, nodes, books];
}

/** The latest transactions, and how fast they come. */
class Feed {
  /** @type {Transaction[]} newest first */
  latest = [];

  /** @type {{millis: number, sequence: bigint}[]} */
  #samples = [];

  #ledgerId = "";

  /**
   * @param {Ledger} ledger
   * @returns {Promise<boolean>} whether anything has changed
   */
  async advance(ledger) {
    const sequence = BigInt(ledger.sequence);
    const seen = this.#samples.at(-1)?.sequence ?? 0n;
    const afresh = ledger.ledger_id !== this.#ledgerId || sequence < seen;
    if (afresh) {
      this.#ledgerId = ledger.ledger_id;
      this.#samples = [];
      this.latest = [];
    }
    this.#samples = [
      ...this.#samples.slice(-RATE_SAMPLES),
      { millis: performance.now(), sequence },
    ];
    const known = afresh ? 0n : seen;
    const seesAll = ledger.account_prefixes.length === 0;
    const recent = sequence - BigInt(seesAll ? SHOWN : SEARCHED);
    if (sequence > known) {
      const added = await between(
        recent > known ? recent : known,
        sequence,
        seesAll ? 10_000 : 500,
      );
      this.latest = [...added.reverse(), ...this.latest].slice(0, SHOWN);
    }
    return afresh || sequence > known;
  }

  /** Has the next advance start afresh, since one that failed may have missed some. */
  forget() {
    this.#ledgerId = "";
  }

  /** @returns {string} */
  rate() {
    const [first, last] = [this.#samples.at(0), this.#samples.at(-1)];
    if (!first || !last || first === last) return "…";
    const rate = (Number(last.sequence - first.sequence) * 1000) / (last.millis - first.millis);
    return grouped(rate.toFixed(rate > 0 && rate < 10 ? 1 : 0));
  }
}

/**
 * @param {Ledger} ledger
 * @param {Transaction[]} latest
 * @returns {Promise<Child[]>}
 */
async function booksOf(ledger, latest) {
  if (ledger.sequence === "0") return [firstDeposit()];
  /** @type {[{totals: Totals[], next_page_token: string} | null, Checkpoint]} */
  const [totals, checkpoint] = await Promise.all([
    ifAllowed(read(["totals"])),
    read(["checkpoint"]),
  ]);
  return [
    section(
      "Totals by asset",
      totals === null
        ? note("The totals need a token that is not limited to some accounts.")
        : table(
            ["Asset", " In", " Out", " Sum of balances"],
            totals.totals.map((row) => [
              row.asset,
              amount(row.in),
              amount(row.out),
              amount(row.sum_of_balances),
            ]),
          ),
      totals?.next_page_token && note("These are the first assets; /v1/totals has the rest."),
    ),
    section(
      "Latest transactions",
      latest.length === 0
        ? note("None of the latest names an account of this token.")
        : transactionTable(latest),
    ),
    section(
      "Checkpoint",
      factList([
        ["Transactions", grouped(checkpoint.size)],
        ["Root hash", element("code", {}, checkpoint.root_hash)],
        ["Verifier key", element("code", {}, checkpoint.verifier_key)],
        ["Ledger id", element("code", {}, ledger.ledger_id)],
        ["Witnesses", element("a", { href: linkTo(["witnesses"]) }, "Who has cosigned")],
      ]),
      note(
        "The server has signed this root. Open a transaction to check here that it is under it.",
      ),
    ),
  ];
}

/** @returns {HTMLElement} */
function firstDeposit() {
  const url = `${location.origin}/v1/deposits${searchOf({ ledger: ledgerName() })}`;
  return section(
    "This ledger is empty",
    element("p", {}, "Make the first deposit from a terminal, and it will show here:"),
    element("pre", {}, `curl '${url}' \\\n  -d '{"destination":"alice","amount":"100"}'`),
    note("If the server asks for tokens, add -H 'Authorization: Bearer TOKEN'."),
  );
}

/**
 * @param {Cluster} cluster
 * @returns {HTMLElement}
 */
function nodeTable(cluster) {
  const shown = cluster.ledgers.find((ledger) => ledger.name === (ledgerName() || "default"));
  const rows = cluster.nodes.map((node) => {
    const replica = shown?.replicas.find((kept) => kept.node === node.name);
    const state = `${node.reachable ? "Up" : "Down"}${node.leaving ? ", leaving" : ""}${node.problem && `: ${node.problem}`}`;
    return [
      node.name,
      element("span", { class: node.problem ? "bad" : "good" }, state),
      node.grpc_address,
      replica ? (shown?.leader === node.name ? "Leader" : "Replica") : "",
      replica?.root_hash && grouped(replica.sequence),
    ];
  });
  return section(
    "Nodes",
    cluster.leader === "" && element("p", { class: "fail" }, "The cluster has no majority."),
    table(["Node", "State", "gRPC", "For this ledger", " Sequence"], rows),
  );
}
