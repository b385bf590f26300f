import { codeAt } from './data.js';

/** @import { Column, Table } from './data.js' */

/** @type {Record<string, (order: number) => boolean>} */
const comparisons = {
    '<': order => order < 0,
    '<=': order => order <= 0,
    '>': order => order > 0,
    '>=': order => order >= 0,
    '=': order => order === 0,
    '!=': order => order !== 0,
};

// 2.png comes before 10.png.
const naturally = new Intl.Collator('en', { numeric: true, sensitivity: 'accent' }).compare;

/**
 * A test of rows from words, which any text of a row may hold, and comparisons such as "Diameter > 10". All must hold.
 * Throws a SyntaxError that says what it could not understand.
 * @param {Table} table
 * @param {string} text
 * @returns {(row: number) => boolean}
 */
export function parseFilter(table, text) {
    const tests = [...text.matchAll(/(\w+)\s*(<=|>=|!=|<|>|=)\s*(\S*)|\S+/g)]
        .map(([word, name, sign, value]) => name ? comparing(table, name, comparisons[sign], value) : holding(table, word.toLowerCase()));
    return row => tests.every(test => test(row));
}

/**
 * Sorts in place. Empty cells go last either way.
 * @param {number[]} rows
 * @param {Column} column
 * @param {number} direction 1 or -1.
 */
export function sortRows(rows, column, direction) {
    const words = column.isDerived ? undefined : column.words;
    const ranks = words && new Map([...words.keys()].sort((one, other) => naturally(words[one], words[other])).map((word, rank) => [word, rank]));
    const keys = new Map(rows.map(row => {
        const code = codeAt(column, row) ?? NaN;
        return [row, Number.isNaN(code) ? Infinity : direction * (ranks?.get(code) ?? code)];
    }));
    rows.sort((one, other) => Number(keys.get(one)) - Number(keys.get(other)) || one - other);
}

/**
 * @param {Table} table
 * @param {string} word
 * @returns {(row: number) => boolean}
 */
function holding(table, word) {
    const columns = table.columns.map(column => ({ column, holds: (column.words ?? []).map(text => text.toLowerCase().includes(word)) }))
        .filter(({ holds }) => holds.includes(true));
    return row => columns.some(({ column, holds }) => holds[codeAt(column, row) ?? -1]);
}

/**
 * @param {Table} table
 * @param {string} name
 * @param {(order: number) => boolean} accepts
 * @param {string} value
 * @returns {(row: number) => boolean}
 */
function comparing(table, name, accepts, value) {
    const column = table.columns.find(column => column.name.toLowerCase() === name.toLowerCase());
    if (!column) {
        throw new SyntaxError(`There is no column ${name}.`);
    }

    if (column.words) {
        const accepted = column.words.map(word => accepts(naturally(word, value)));
        return row => accepted[codeAt(column, row) ?? -1] ?? accepts(naturally('', value));
    }

    const limit = Number(value.replace(',', '.'));
    if (value === '' || Number.isNaN(limit)) {
        throw new SyntaxError(`Compare ${column.name} with a number.`);
    }

    return row => accepts((codeAt(column, row) ?? NaN) - limit);
}
