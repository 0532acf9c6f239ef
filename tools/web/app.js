// Joins the map, the charts and the timeline. Without embedded data, the page follows its daemon.
import { Charts } from './charts.js';
import { duration, element, grouped, say } from './data.js';
import { ask, startExplorer } from './explorer.js';
import { GraphMap } from './map.js';

const PLAY_STEP_MS = 450;
const POLL_MS = 3000;

/** @type {Record<string, string>} */
const ORIGINS = {
  space: 'a far vertex of Space',
  passed: 'a far vertex of Passed',
  goal: "a vertex near a search's goal",
  start: "a vertex near a search's start",
};

/** @param {import('./data.js').Frame} frame */
function isPresent(frame) {
  return frame.kind !== 'swap' && frame.kind !== 'place';
}

/** @param {import('./data.js').Frame} frame */
function headline(frame) {
  if (isPresent(frame)) return 'Now';
  return frame.kind === 'swap' ? `Event ${frame.seq}: a swap in slot ${frame.slot}` : `Event ${frame.seq}: the landmarks`;
}

/** @param {import('./data.js').Frame} frame */
function showLearned(frame) {
  const { atFirst, lately } = frame;
  element('learned', HTMLElement).hidden = !lately;
  if (!atFirst || !lately) return;
  say('time', duration(lately.seconds));
  say('time-before', `${duration(atFirst.seconds)} at first`);
  say('unsearched', `${(100 * lately.unsearched).toFixed(1)}%`);
  say('unsearched-before', `${(100 * atFirst.unsearched).toFixed(1)}% at first`);
  say('bytes', `${(frame.bytes / 2 ** 20).toFixed(1)} MB`);
  say('entries', `${grouped(frame.walks)} walks, ${grouped(frame.rows)} exact rows`);
  say('sets', `${grouped(frame.spaceSize)} and ${grouped(frame.passedSize)}`);
}

/**
 * @param {import('./data.js').Frame} frame
 * @param {import('./data.js').Place[]} places
 */
function story(frame, places) {
  const when = `After ${grouped(frame.queries)} queries, at ${new Date(frame.time).toLocaleString()}`;
  if (isPresent(frame)) {
    return `${when}. The map shows the ends of the latest trips, and the ${frame.landmarks.length} landmarks that guide searches. ` +
      'Space and Passed are those of the latest step.';
  }
  if (frame.kind !== 'swap' || frame.removed === null) {
    return `${when}, there were ${frame.landmarks.length} landmarks: ${frame.reason}.`;
  }
  const gain = frame.gain === null ? '' : ` Replayed queries settled ${(100 * frame.gain).toFixed(1)}% fewer vertices.`;
  return `${when}, landmark ${places[frame.removed].id} had ${grouped(frame.scores[frame.slot])} points, among the fewest, and gave way to ` +
    `${places[frame.landmarks[frame.slot]].id}, ${ORIGINS[frame.origin] ?? frame.origin}.${gain} ` +
    `Space held ${grouped(frame.spaceSize)} vertices and Passed ${grouped(frame.passedSize)}.`;
}

class App {
  /** @param {import('./data.js').Report} report */
  constructor(report) {
    this.report = report;
    this.slider = element('slider', HTMLInputElement);
    this.playButton = element('play', HTMLButtonElement);
    this.player = 0;
    this.map = new GraphMap(report.segments ?? '');
    this.charts = new Charts((index) => this.go(index));

    this.slider.addEventListener('input', () => this.go(this.slider.valueAsNumber));
    this.playButton.addEventListener('click', () => this.play(this.player === 0));
    element('zoom-all', HTMLElement).addEventListener('click', () => this.map.showAll());
    element('zoom-traffic', HTMLElement).addEventListener('click', () => this.map.showTraffic());
    for (const box of document.querySelectorAll('input')) {
      const layer = box.dataset.layer;
      if (layer) box.addEventListener('change', () => this.map.setVisible(layer, box.checked));
    }
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => {
      this.map.repaint();
      this.charts.destroy();
      this.charts = new Charts((index) => this.go(index));
      this.go(this.slider.valueAsNumber);
    });
    this.update(report);
  }

  /** @param {import('./data.js').Report} report */
  update(report) {
    const atEnd = this.slider.value === this.slider.max;
    this.report = report;
    document.title = `Cairn: ${report.title}`;
    say('title', report.title);
    say('facts', `${grouped(report.vertices)} vertices, ${grouped(report.arcs)} arcs, ${grouped(report.events)} events` +
      (report.located ? '' : '. No coordinates: laid out from landmark distances'));
    element('empty', HTMLElement).hidden = report.samples.length > 0;
    this.slider.max = String(Math.max(0, report.frames.length - 1));
    this.slider.disabled = this.playButton.disabled = report.frames.length < 2;
    this.go(atEnd ? report.frames.length - 1 : this.slider.valueAsNumber);
  }

  /** @param {number} index */
  go(index) {
    const frame = this.report.frames[index];
    if (!frame) return;
    this.slider.value = String(index);
    say('position', `${index + 1} of ${this.report.frames.length}`);
    say('headline', headline(frame));
    say('scores-when', isPresent(frame) ? 'now' : 'before this step');
    showLearned(frame);
    say('story', story(frame, this.report.places));
    this.map.showFrame(frame, this.report.places);
    this.charts.show(this.report, frame);
  }

  /** @param {boolean} playing */
  play(playing) {
    clearInterval(this.player);
    this.player = 0;
    this.playButton.textContent = playing ? 'Pause' : 'Play';
    this.playButton.setAttribute('aria-pressed', String(playing));
    if (!playing) return;
    if (this.slider.value === this.slider.max) this.go(0);
    this.player = setInterval(() => {
      this.go(this.slider.valueAsNumber + 1);
      if (this.slider.value === this.slider.max) this.play(false);
    }, PLAY_STEP_MS);
  }
}

async function followDaemon() {
  /** @type {App | undefined} */
  let app;
  for (;;) {
    try {
      const report = /** @type {import('./data.js').Report} */ (await ask(`v1/report?map=${!app}`));
      if (!app) {
        app = new App(report);
        startExplorer(app.map);
      } else if (JSON.stringify([report.events, report.samples]) !== JSON.stringify([app.report.events, app.report.samples])) {
        app.update(report);
      }
      say('status', 'Live');
    } catch (error) {
      say('status', `Waiting for cairnd: ${error instanceof Error ? error.message : String(error)}`);
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

const embedded = JSON.parse(element('data', HTMLScriptElement).text);
if (embedded) new App(embedded);
else void followDaemon();
