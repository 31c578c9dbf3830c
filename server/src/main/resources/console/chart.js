// Draws a balance over time. Only here is an amount a number, and only to place its point.

/** @import {Account, BlockPage} from "./messages.js" */
import uPlot from "/console/uplot.js";
import { grouped } from "./amounts.js";
import { element } from "./dom.js";
import { read } from "./server.js";

const MOST_BLOCKS = 300;
const SAMPLES = 60;
const HEIGHT = 220;

/** @typedef {{time: string, balance: string}} Point */

/**
 * @param {Account} account
 * @param {AbortSignal} left
 * @returns {Promise<HTMLElement>}
 */
export async function balanceChart(account, left) {
  /** @type {BlockPage} */
  const first = await read(["accounts", account.account_id, "blocks"], {
    page_size: BigInt(account.height) < MOST_BLOCKS ? `${MOST_BLOCKS}` : "1",
  });
  const sampled = first.next_page_token !== "";
  const points = sampled ? await samples(account, first.blocks[0]?.time ?? "") : first.blocks;
  const caption = sampled
    ? `The balance at ${SAMPLES} even steps of time.`
    : "The balance after each transaction.";
  const plot = element("div", {
    role: "img",
    "aria-label": `A chart that ends at ${account.balance} ${account.asset}. The chain below has its figures.`,
  });
  const readout = element("figcaption", { class: "note" }, caption);
  const now = {
    time: new Date(
      Math.max(Date.now(), Date.parse(points.at(-1)?.time ?? "") + 1000),
    ).toISOString(),
    balance: points.at(-1)?.balance ?? account.balance,
  };
  /** @type {uPlot | undefined} */
  let chart;
  const observer = new ResizeObserver(() => {
    chart ??= draw(plot, [...points, now], (point) =>
      readout.replaceChildren(
        point ? `${grouped(point.balance)} ${account.asset} at ${point.time}` : caption,
      ),
    );
    chart.setSize({ width: plot.clientWidth, height: HEIGHT });
  });
  observer.observe(plot);
  left.addEventListener("abort", () => {
    observer.disconnect();
    chart?.destroy();
  });
  return element("figure", {}, plot, readout);
}

/**
 * A long chain is not read whole: the server finds a past balance in a few steps.
 * @param {Account} account
 * @param {string} opened
 * @returns {Promise<Point[]>}
 */
async function samples(account, opened) {
  /** @type {BlockPage} */
  const newest = await read(["accounts", account.account_id, "blocks"], {
    page_size: "1",
    newest_first: "true",
  });
  const start = Date.parse(opened);
  // A date has only milliseconds, and the last step must not fall before the last block.
  const end = Date.parse(newest.blocks[0]?.time ?? opened) + 1;
  const times = Array.from({ length: SAMPLES }, (_, i) =>
    new Date(start + ((end - start) * i) / (SAMPLES - 1)).toISOString(),
  );
  return Promise.all(
    times.map(async (time) => {
      /** @type {{balance: string}} */
      const { balance } = await read(["accounts", account.account_id, "balance"], { at: time });
      return { time, balance };
    }),
  );
}

/**
 * @param {HTMLElement} parent
 * @param {Point[]} points
 * @param {(point: Point | undefined) => void} onPointer
 * @returns {uPlot}
 */
function draw(parent, points, onPointer) {
  /** @type {(name: string) => string} */
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
  const axis = {
    stroke: colour("--quiet"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
  };
  const values = points.map((point) => Number(point.balance));
  const most = Math.max(...values.map(Math.abs));
  // uPlot finds no ticks for the largest and the smallest amounts.
  const unit = most >= 1e15 || (most > 0 && most < 1e-4) ? most : 1;
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
  /** @type {(value: number) => string} */
  const tick = (value) => (unit === 1 ? compact.format(value) : (value * unit).toExponential(1));
  return new uPlot(
    {
      width: parent.clientWidth,
      height: HEIGHT,
      legend: { show: false },
      cursor: { y: false, drag: { x: false } },
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), "Etc/UTC"),
      axes: [
        {
          ...axis,
          space: 90,
          size: 44,
          values: (chart, ticks, axisIndex, space, step) =>
            ticks.map((seconds) => dateTick(seconds, step)),
        },
        { ...axis, size: 60, values: (chart, ticks) => ticks.map(tick) },
      ],
      series: [
        {},
        {
          stroke: colour("--accent"),
          fill: colour("--wash"),
          width: 2,
          points: { show: false },
          paths: uPlot.paths.stepped?.({ align: 1 }),
        },
      ],
      hooks: { setCursor: [(chart) => onPointer(points[chart.cursor.idx ?? -1])] },
    },
    [points.map((point) => Date.parse(point.time) / 1000), values.map((value) => value / unit)],
    parent,
  );
}

/**
 * @param {number} seconds since 1970
 * @param {number} step the seconds between ticks
 * @returns {string}
 */
function dateTick(seconds, step) {
  const stamp = new Date(seconds * 1000).toISOString();
  const day = stamp.slice(0, 10);
  return step >= 86_400 ? day : `${stamp.slice(11, step < 1 ? 23 : step < 60 ? 19 : 16)}\n${day}`;
}
