// The charts of search size and of scores.
import { colour, element } from './data.js';

/** @param {string} title */
function axis(title) {
  return {
    title: { display: title !== '', text: title, color: colour('faint') },
    ticks: { color: colour('faint'), maxTicksLimit: 7, maxRotation: 0 },
    grid: { color: colour('rule'), borderColor: colour('rule') },
  };
}

export class Charts {
  /** @param {(frame: number) => void} onPick  Called when a swap's mark is clicked. */
  constructor(onPick) {
    const common = { animation: /** @type {false} */ (false), maintainAspectRatio: false, plugins: { legend: { display: false } } };
    /** @type {import('chart.js').Chart<'scatter'>} */
    this.trend = new Chart(element('trend', HTMLCanvasElement), {
      type: 'scatter',
      data: { datasets: [] },
      options: {
        ...common,
        scales: { x: { ...axis('queries answered'), bounds: 'data' }, y: { ...axis(''), beginAtZero: true } },
        onClick: (_, picked) => picked.filter((mark) => mark.datasetIndex === 1).slice(0, 1).forEach((mark) => onPick(mark.index)),
      },
    });
    /** @type {import('chart.js').Chart<'bar'>} */
    this.scores = new Chart(element('scores', HTMLCanvasElement), {
      type: 'bar',
      data: { datasets: [] },
      options: { ...common, scales: { x: { ...axis('slot'), grid: { display: false } }, y: axis('') } },
    });
  }

  /**
   * @param {import('./data.js').Report} report
   * @param {import('./data.js').Frame} frame
   */
  show(report, frame) {
    const tallest = Math.max(1, ...report.samples.map((sample) => sample.settled));
    this.trend.data.datasets = [
      {
        label: 'this step', showLine: true, pointRadius: 0, borderWidth: 1.5, borderColor: colour('new'),
        data: [{ x: frame.queries, y: 0 }, { x: frame.queries, y: tallest }],
      },
      {
        label: 'swap', pointStyle: 'triangle', borderWidth: 0, backgroundColor: colour('new'),
        pointRadius: report.frames.map((one) => (one.kind === 'swap' ? 4 : 0)),
        data: report.frames.map((one) => ({ x: one.queries, y: 0 })),
      },
      {
        label: 'settled', showLine: true, pointRadius: 0, borderWidth: 1.5, borderColor: colour('landmark'),
        data: report.samples.map(({ from, to, settled }) => ({ x: Math.round((from + to) / 2), y: settled })),
      },
    ];
    this.trend.update();

    const offered = frame.kind === 'swap' ? frame.slot : -1;
    this.scores.data.labels = frame.scores.map((_, slot) => String(slot));
    this.scores.data.datasets = [{
      label: 'points', data: frame.scores, minBarLength: 3,
      backgroundColor: frame.scores.map((_, slot) => colour(slot === offered ? 'new' : 'landmark')),
    }];
    this.scores.update();
  }

  destroy() {
    this.trend.destroy();
    this.scores.destroy();
  }
}
