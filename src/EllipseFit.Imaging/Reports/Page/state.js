import { report } from './data.js';

/** @typedef {'rows' | 'frame' | 'choice'} Change */

/** What the reader is looking at. */
export const state = {
    table: report.tables[0],

    /** @type {number[]} The table's rows that pass the filter, as they are sorted. */
    rows: [],

    /** Which marks have such a row, or no row at all in this table. */
    isShown: new Uint8Array(report.marks.length),
    frame: 0,

    /** The chosen row and its mark, or -1. */
    row: -1,
    mark: -1,
};

const changes = new EventTarget();

/**
 * @param {Change} change
 * @param {() => void} listener
 */
export function on(change, listener) {
    changes.addEventListener(change, listener);
}

/** @param {number[]} rows */
export function showRows(rows) {
    state.rows = rows;
    state.isShown.fill(1);
    for (const mark of state.table.marks) {
        state.isShown[mark] = 0;
    }

    for (const row of rows) {
        state.isShown[state.table.marks[row]] = 1;
    }

    changes.dispatchEvent(new Event('rows'));
}

/** @param {number} frame */
export function showFrame(frame) {
    if (frame !== state.frame && report.frames[frame]) {
        state.frame = frame;
        changes.dispatchEvent(new Event('frame'));
    }
}

/** @param {number} row */
export function chooseRow(row) {
    state.row = row;
    state.mark = state.table.marks[row] ?? -1;
    showFrame(report.marks[state.mark]?.frame ?? state.frame);
    changes.dispatchEvent(new Event('choice'));
}

/** @param {number} mark */
export function chooseMark(mark) {
    chooseRow(mark < 0 ? -1 : state.rows.find(row => state.table.marks[row] === mark) ?? -1);
}
