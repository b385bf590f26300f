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

// They stand in for the rows that are out of view.
const [above, below] = [0, 1].map(() => grid.tBodies[0].appendChild(make('tr', { 'aria-hidden': 'true' })));

/** @type {Map<number, HTMLElement>} The rows that are in the page, by their places in the table. */
const lines = new Map();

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
        [state.table, state.rows, sorting, trustList.selectedIndex] = [report.tables[tableList.selectedIndex], [], undefined, 0];
        thisFrame.checked = false;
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
    refill();
}

/** The widths come from a sample of all the rows, so that they hold still while the table scrolls. */
function layOut() {
    shownColumns = columnsToShow(state.table, allColumns.checked && !isPrinting);
    byId('rows-title', HTMLElement).textContent = state.table.name;
    trustList.hidden = !state.table.columns[0].isDerived;
    byId('frame-option', HTMLElement).hidden = report.frames.length < 2 || state.table.marks.every(mark => mark < 0);
    const count = state.table.marks.length;
    const sample = Array.from({ length: Math.min(count, 300) }, (_, i) => Math.floor(i * count / Math.min(count, 300)));
    const widths = shownColumns.map(({ column, text }) =>
        Math.min(column.name === 'Reason' ? 70 : 32, Math.max(column.name.length + 2, ...sample.map(row => text(row).length))) + 2);
    const whole = widths.reduce((sum, width) => sum + width, 0);
    grid.style.width = isPrinting ? '' : `${whole}ch`;
    grid.tHead?.replaceChildren(make('tr', { 'aria-rowindex': '1' }, ...shownColumns.map(({ column }, i) => {
        const head = make('th', { scope: 'col', class: column.words ? '' : 'number' }, make('button', { type: 'button' }, column.name));
        head.style.width = isPrinting ? '' : `${100 * widths[i] / whole}%`;
        head.addEventListener('click', () => {
            sorting = { column, direction: sorting?.column === column ? -sorting.direction : 1 };
            select();
        });
        return head;
    })));
    refill();
}

/** Brings the rows in view into the page. Those that are there already stay. */
function fill() {
    const count = state.rows.length;
    const inView = Math.ceil(Math.max(260, window.innerHeight / 2) / rowHeight) + 6;
    const first = isPrinting ? 0 : Math.max(0, Math.min(Math.floor(scroller.scrollTop / rowHeight) - 3, count - inView));
    const end = Math.min(count, first + (isPrinting ? mostPrinted : inView));
    [above.style.height, below.style.height] = [first, count - end].map(rows => `${isPrinting ? 0 : rows * rowHeight}px`);
    for (const [place, line] of lines) {
        if (place < first || place >= end) {
            line.remove();
            lines.delete(place);
        }
    }

    for (let place = first; place < end; place++) {
        const line = lines.get(place) ?? addLine(place);
        line.ariaCurrent = state.rows[place] === state.row ? 'true' : null;
    }
}

/**
 * @param {number} place
 * @returns {HTMLElement}
 */
function addLine(place) {
    const row = state.rows[place];
    const line = make('tr', { 'data-place': String(place), 'aria-rowindex': String(place + 2) },
        ...shownColumns.map(({ column, text }) => make('td', column.words ? { title: text(row) } : { class: 'number' }, text(row))));
    (lines.get(place - 1) ?? above).after(line);
    lines.set(place, line);
    return line;
}

function refill() {
    const [count, total] = [state.rows.length, state.table.marks.length];
    lines.forEach(line => line.remove());
    lines.clear();
    fill();
    grid.setAttribute('aria-rowcount', String(count + 1));
    [...grid.rows[0].cells].forEach((head, i) =>
        head.setAttribute('aria-sort', sorting?.column !== shownColumns[i].column ? 'none' : sorting.direction > 0 ? 'ascending' : 'descending'));
    byId('row-count', HTMLElement).textContent = `${count < total ? `${count} of ` : ''}${total} ${total === 1 ? 'row' : 'rows'}.${filterFault}`
        + (isPrinting && count > mostPrinted ? ` Only the first ${mostPrinted} are printed.` : '');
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
