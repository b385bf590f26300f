import { cellAt, codeAt } from './data.js';

/** @import { Column, Table } from './data.js' */

/**
 * @param {number} value
 * @returns {string}
 */
export function plain(value, digits = 6) {
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
}

/**
 * Rounded to two digits of the error.
 * @param {number} value
 * @param {number | null} error
 * @returns {string}
 */
export function withError(value, error) {
    if (!(error !== null && error > 0 && Number.isFinite(error + value))) {
        return plain(value);
    }

    const decimals = Math.min(15, Math.max(0, 1 - Math.floor(Math.log10(error))));
    return `${value.toFixed(decimals)} ± ${error.toFixed(decimals)}`;
}

/**
 * A column as it is shown.
 * @typedef {{ column: Column, text: (row: number) => string }} Shown
 */

/**
 * All columns as they are, or the main ones with each value beside its error and each file by its name alone.
 * @param {Table} table
 * @param {boolean} all
 * @returns {Shown[]}
 */
export function columnsToShow(table, all) {
    // What a row comes to goes first, where no narrow window hides it.
    const [first, last] = table.name === 'Fits' ? [['Trust', 'Verdict', 'Reason'], ['CenterX', 'CenterY', 'SemiMajorAxis', 'SemiMinorAxis', 'Flags']] : [['Trust', 'Verdict'], []];
    const rankOf = (/** @type {Column} */ column) => all ? 0 : Number(last.includes(column.name)) - Number(first.includes(column.name));
    const columns = table.columns.filter(column => all || (column.isBrief && column.values.some(value => value !== null)));
    return columns.sort((one, other) => rankOf(one) - rankOf(other)).map(column => {
        const error = table.columns.find(other => other.name === (column.name === 'Value' ? 'Error' : `${column.name}Error`) && !other.words);
        return {
            column,
            text(row) {
                const cell = cellAt(column, row) ?? '';
                if (typeof cell === 'string') {
                    return column.name === 'Source' && !all ? cell.replace(/^.*[/\\]/s, '') : cell;
                }

                return withError(cell, error && !all ? codeAt(error, row) : null);
            },
        };
    });
}
