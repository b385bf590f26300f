import { saveCsv } from './csv.js';
import { report } from './data.js';
import { byId, make } from './dom.js';
import { columnsToShow } from './format.js';
import { parseFilter, sortRows } from './query.js';
import { chooseRow, on, showRows, state } from './state.js';

/** @import { Column } from './data.js' */
/** @import { Shown } from './format.js' */

const [scroller, grid] = [byId('scroller', HTMLElement), byId('grid', HTMLTableElement)];
const [filter, thisFrame, allColumns] = ['filter', 'this-frame', 'all-columns'].map(id => byId(id, HTMLInputElement));
const [tableList, trustList] = ['table', 'trust'].map(id => byId(id, HTMLSelectElement));
const rowHeight = parseFloat(getComputedStyle(grid).getPropertyValue('--row'));
const mostPrinted = 1000;

/** @type {Shown[]} */
let shownColumns = [];

/** @type {{ column: Column, direction: number } | undefined} */
let sorting;
let filterFault = '';
let isPrinting = false;

/** The rows, to sort, filter and choose from. Only those in view are in the page, so that any number scroll smoothly. */
export function startTable() {
    report.tables.forEach(table => tableList.add(new Option(table.name)));
    tableList.hidden = report.tables.length < 2;
    tableList.addEventListener('change', () => {
        [state.table, sorting] = [report.tables[tableList.selectedIndex], undefined];
        layOut();
        select();
        chooseRow(-1);
    });
    [filter, trustList, thisFrame].forEach(control => control.addEventListener('input', select));
    allColumns.addEventListener('change', layOut);
    byId('save', HTMLButtonElement).addEventListener('click', () => saveCsv(state.table, state.rows));
    scroller.addEventListener('scroll', fill);
    scroller.addEventListener('keydown', moveChoice);
    window.addEventListener('resize', fill);
    grid.tBodies[0].addEventListener('click', ({ target }) => {
        const place = target instanceof Element ? target.closest('tr')?.dataset.place : undefined;
        if (place) {
            chooseRow(state.rows[Number(place)]);
        }
    });
    on('frame', () => thisFrame.checked && select());
    on('choice', revealRow);
    layOut();
    select();
}

/** @param {boolean} isStarting */
export function printTable(isStarting) {
    isPrinting = isStarting;
    layOut();
}

function select() {
    /** @type {(row: number) => boolean} */
    let passes = () => true;
    filterFault = '';
    try {
        passes = parseFilter(state.table, filter.value);
    } catch (error) {
        filterFault = ` The filter is not applied. ${/** @type {SyntaxError} */ (error).message}`;
    }

    const rows = [...state.table.marks.keys()].filter(row => {
        const mark = report.marks[state.table.marks[row]];
        return trustList.value.includes(String(mark?.trust ?? 0)) && (!thisFrame.checked || mark?.frame === state.frame) && passes(row);
    });
    if (sorting) {
        sortRows(rows, sorting.column, sorting.direction);
    }

    filter.setAttribute('aria-invalid', String(filterFault !== ''));
    showRows(rows);
    scroller.scrollTop = 0;
    fill();
}

/** The widths come from a sample of all the rows, so that they hold still while the table scrolls. */
function layOut() {
    shownColumns = columnsToShow(state.table, allColumns.checked && !isPrinting);
    const count = state.table.marks.length;
    const sample = Array.from({ length: Math.min(count, 300) }, (_, i) => Math.floor(i * count / Math.min(count, 300)));
    const widths = shownColumns.map(({ column, text }) =>
        Math.min(column.name === 'Reason' ? 70 : 32, Math.max(column.name.length + 2, ...sample.map(row => text(row).length))) + 2);
    grid.style.width = isPrinting ? '' : `${widths.reduce((sum, width) => sum + width, 0)}ch`;
    grid.tHead?.replaceChildren(make('tr', { 'aria-rowindex': '1' }, ...shownColumns.map(({ column }, i) => {
        const head = make('th', { scope: 'col', class: column.words ? '' : 'number' }, make('button', { type: 'button' }, column.name));
        head.style.width = isPrinting ? '' : `${100 * widths[i] / widths.reduce((sum, width) => sum + width, 0)}%`;
        head.addEventListener('click', () => {
            sorting = { column, direction: sorting?.column === column ? -sorting.direction : 1 };
            select();
        });
        return head;
    })));
    fill();
}

function fill() {
    const [count, total] = [state.rows.length, state.table.marks.length];
    const inView = Math.ceil(window.innerHeight / 2 / rowHeight) + 12;
    const first = isPrinting ? 0 : Math.max(0, Math.min(Math.floor(scroller.scrollTop / rowHeight) - 4, count - inView));
    const end = Math.min(count, first + (isPrinting ? mostPrinted : inView));

    /** @type {(rows: number) => HTMLElement[]} */
    const gap = rows => rows > 0 && !isPrinting ? [make('tr', { 'aria-hidden': 'true', style: `height: ${rows * rowHeight}px` })] : [];
    grid.tBodies[0].replaceChildren(...gap(first), ...state.rows.slice(first, end).map((row, i) => make(
        'tr',
        { 'data-place': String(first + i), 'aria-rowindex': String(first + i + 2), 'aria-current': String(row === state.row) },
        ...shownColumns.map(({ column, text }) => make('td', column.words ? { title: text(row) } : { class: 'number' }, text(row))))), ...gap(count - end));
    grid.setAttribute('aria-rowcount', String(count + 1));
    [...grid.rows[0].cells].forEach((head, i) =>
        head.setAttribute('aria-sort', sorting?.column !== shownColumns[i].column ? 'none' : sorting.direction > 0 ? 'ascending' : 'descending'));

    // A screen reader would repeat a status that is set again.
    const [status, text] = [byId('row-count', HTMLElement), `${count < total ? `${count} of ` : ''}${total} ${total === 1 ? 'row' : 'rows'}.${filterFault}`
        + (isPrinting && end < count ? ` Only the first ${end} are printed.` : '')];
    if (status.textContent !== text) {
        status.textContent = text;
    }
}

function revealRow() {
    const top = state.rows.indexOf(state.row) * rowHeight;
    if (top >= 0) {
        // The head covers one row.
        scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + 2 * rowHeight - scroller.clientHeight));
    }

    fill();
}

/** @param {KeyboardEvent} event */
function moveChoice(event) {
    const page = Math.max(1, Math.floor(scroller.clientHeight / rowHeight) - 2);

    /** @type {Record<string, number>} */
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    if (event.key in steps && state.rows.length > 0) {
        event.preventDefault();
        chooseRow(state.rows[Math.max(0, Math.min(state.rows.length - 1, state.rows.indexOf(state.row) + steps[event.key]))]);
    }
}
