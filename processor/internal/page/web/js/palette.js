// A community's colour follows from its id alone, so it is the same in every view, visit and report.

// All are light enough for dark text and strong enough for both themes. Neighbours in the list differ most.
const colours = [
  "#7db4dc", "#6c9bf5", "#f59e5b", "#4cc3a0", "#f27c9b", "#a78bf0", "#f0c64f", "#55bee3", "#f2796b",
  "#8cc765", "#d98bdc", "#cfa57c", "#62d0cb", "#f5a9b8", "#8a93f2", "#c4cc5a", "#e58f7f",
];

// Each time the list starts over, it is in another shade.
const shades = [(/** @type {number} */ c) => c, (/** @type {number} */ c) => c + 0.22 * (255 - c), (/** @type {number} */ c) => 0.87 * c]
  .flatMap((shade) => colours.map((colour) => colour.replace(/\w\w/g, (channel) => Math.round(shade(parseInt(channel, 16))).toString(16))));

/** @param {number | null} community */
export function colourOf(community) {
  return community === null ? "#9aa0ad" : shades[community % shades.length];
}
