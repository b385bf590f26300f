import { cellAt } from './data.js';
import { make } from './dom.js';

/** @import { Table } from './data.js' */

/**
 * Downloads some rows with all their columns.
 * @param {Table} table
 * @param {number[]} rows
 */
export function saveCsv(table, rows) {
    const columns = table.columns.filter(column => !column.isDerived);
    const lines = [columns.map(column => column.name), ...rows.map(row => columns.map(column => cellAt(column, row)))]
        .map(cells => `${cells.map(csvCell).join(',')}\r\n`);

    // Excel reads UTF-8 only after a byte order mark.
    const address = URL.createObjectURL(new Blob(['\ufeff', ...lines], { type: 'text/csv' }));
    make('a', { href: address, download: `${table.name.toLowerCase()}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/**
 * Text that a spreadsheet would take for a formula gets an apostrophe first, as in a batch's CSV.
 * @param {string | number | null} cell
 * @returns {string}
 */
function csvCell(cell) {
    if (typeof cell !== 'string') {
        return cell === -Infinity ? 'NaN' : String(cell ?? '');
    }

    return `"${/^(\s*[=+\-@]|[\t\r])/.test(cell) ? "'" : ''}${cell.replaceAll('"', '""')}"`;
}
