// The libraries are scripts of their own, so they are globals to the page's modules.
declare const L: typeof import('leaflet');
declare const Chart: typeof import('chart.js').Chart;
