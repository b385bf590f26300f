import { byId } from './dom.js';

/**
 * What ReportData.cs writes.
 * @typedef {object} Report
 * @property {Table[]} tables
 * @property {Mark[]} marks
 * @property {Frame[]} frames
 * @property {{ reason: string, measure?: string, advice?: string }[]} checks
 * @property {{ name: string, sign: string, meaning: string }[]} levels By trust, from none to usable.
 */

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {Column[]} columns
 * @property {number[]} marks For each row, its mark or -1.
 */

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {boolean} isBrief Whether it is among the few that are shown at first.
 * @property {(number | string | null)[]} values One for each row, or one for all. A number that JSON cannot hold is a string.
 * @property {string[]} [words] In a column of text, what the values are the indices of.
 * @property {boolean} [isDerived] Made by the page, with its words in their own order, and not saved.
 */

/**
 * One fit on its frame.
 * @typedef {object} Mark
 * @property {number} frame
 * @property {string} label
 * @property {number} [trust] Missing for a fit that is known only by its verdicts.
 * @property {number[]} [ellipse] In pixels: the centre, the semi-axes and the angle in degrees.
 * @property {{ check: number, value?: number, limit?: number }[]} [failures]
 * @property {string} [verdict] The worst of its verdicts.
 * @property {string[]} [verdicts]
 * @property {number} [track]
 * @property {number} [step]
 * @property {Tile} [tile]
 * @property {boolean} [isSaved]
 */

/**
 * The pixels near one fit. See FitTile.cs.
 * @typedef {{ region: number[], columns: number, rows: number, low: number, high: number, step?: number, reach?: number, bytes: string }} Tile
 */

/** @typedef {{ name: string, width: number, height: number, isSized: boolean, type?: string, picture?: string, note?: string }} Frame */

/** @type {Report} */
export const report = JSON.parse(byId('data', HTMLScriptElement).text);

/** @type {number[][]} The marks of each frame. */
export const marksByFrame = report.frames.map(() => []);

/** @type {Map<number, Mark[]>} The marks of each track, in the order of time. */
export const tracks = new Map();

report.marks.forEach((mark, index) => {
    marksByFrame[mark.frame].push(index);
    if (mark.track !== undefined && mark.ellipse) {
        const track = tracks.get(mark.track) ?? [];
        track.push(mark);
        tracks.set(mark.track, track);
    }
});
tracks.forEach(track => track.sort((one, other) => (one.step ?? 0) - (other.step ?? 0)));

for (const table of report.tables.filter(table => table.marks.some(mark => report.marks[mark]?.trust !== undefined))) {
    table.columns.unshift({
        name: 'Trust',
        isBrief: true,
        isDerived: true,
        words: report.levels.map(level => `${level.sign} ${level.name}`),
        values: table.marks.map(mark => report.marks[mark]?.trust ?? null),
    });
}

/**
 * A number, or the index of a word.
 * @param {Column} column
 * @param {number} row
 * @returns {number | null}
 */
export function codeAt(column, row) {
    const value = column.values[column.values.length === 1 ? 0 : row];
    return value === null ? null : Number(value);
}

/**
 * @param {Column} column
 * @param {number} row
 * @returns {string | number | null}
 */
export function cellAt(column, row) {
    const code = codeAt(column, row);
    return code !== null && column.words ? column.words[code] : code;
}
