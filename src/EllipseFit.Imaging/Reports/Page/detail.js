import { report, tracks } from './data.js';
import { byId, make, prepare } from './dom.js';
import { drawFrame, drawMark, pictures } from './drawing.js';
import { columnsToShow, plain } from './format.js';
import { on, state } from './state.js';
import { unpackTile } from './tile.js';

/** @import { Mark, Tile } from './data.js' */

const panelSide = 180;

/** The chosen row: its pixels, model and residual, why it is not usable, and its verdicts. */
export function startDetail() {
    on('choice', showDetail);
    showDetail();
}

function showDetail() {
    const [title, body, mark] = [byId('detail-title', HTMLElement), byId('detail-body', HTMLElement), report.marks[state.mark]];
    if (state.row < 0) {
        title.textContent = 'No row is chosen';
        body.replaceChildren(make('p', { class: 'hint' }, 'Choose an outline or a row to see its pixels, its model and what the model leaves.'));
        return;
    }

    const level = report.levels[mark?.trust ?? -1];
    title.textContent = mark ? `Id ${mark.label} of ${report.frames[mark.frame].name}${level ? `: ${level.sign} ${level.name}` : ''}` : `Row ${state.row}, which has no outline`;
    body.replaceChildren(
        ...mark ? [...picturesOf(mark), ...remarksOn(mark)] : [],
        make('dl', {}, ...columnsToShow(state.table, false).filter(({ column, text }) => !column.isDerived && text(state.row) !== '')
            .flatMap(({ column, text }) => [make('dt', {}, column.name), make('dd', {}, text(state.row))])));
}

/**
 * @param {Mark} mark
 * @returns {HTMLElement[]}
 */
function picturesOf(mark) {
    const [panels, { tile, ellipse }] = [make('div', { class: 'panels' }), mark];

    /** @type {(caption: string, height: number) => CanvasRenderingContext2D} */
    const addPanel = (caption, height) => {
        const canvas = make('canvas', { role: 'img', 'aria-label': caption });
        panels.append(make('figure', {}, canvas, make('figcaption', {}, caption)));
        return prepare(canvas, panelSide, height, 2);
    };

    if (tile) {
        drawTile(mark, tile, addPanel);
    } else if (ellipse && pictures[mark.frame]) {
        const zoom = panelSide / (2.5 * ellipse[2] + 10);
        const [context, place] = [addPanel('Pixels', panelSide), { left: panelSide / 2 - (ellipse[0] + 0.5) * zoom, top: panelSide / 2 - (ellipse[1] + 0.5) * zoom, zoom }];
        drawFrame(context, mark.frame, place);
        drawMark(context, { ...mark, verdict: undefined }, place);
    }

    const note = mark.trust === undefined ? 'Only its verdicts were given. Pipe in the fits with them to see its outline.'
        : mark.isSaved ? 'A saved row has no model or residual.'
        : !tile ? 'This report holds no model of it.'
        : tile.step === undefined ? 'No model was fitted to its pixels.'
        : tile.columns < tile.region[2] ? `Averaged over blocks of about ${plain(tile.region[2] / tile.columns, 2)} pixels a side.` : '';
    return [panels, make('p', { class: 'hint' }, note)];
}

/**
 * @param {Mark} mark
 * @param {Tile} tile
 * @param {(caption: string, height: number) => CanvasRenderingContext2D} addPanel
 */
async function drawTile(mark, tile, addPanel) {
    const [left, top, width, height] = tile.region;
    const zoom = panelSide / Math.max(width, height);
    const captions = [`Pixels, ${plain(tile.low, 3)} to ${plain(tile.high, 3)}`, 'Model', `Residual; red: +${plain(tile.reach ?? 0, 2)}`];
    const contexts = captions.slice(0, tile.step === undefined ? 1 : 3).map(caption => addPanel(caption, height * zoom));
    for (const [i, picture] of (await unpackTile(tile)).entries()) {
        contexts[i].imageSmoothingEnabled = false;
        contexts[i].drawImage(await createImageBitmap(picture), 0, 0, width * zoom, height * zoom);
    }

    drawMark(contexts[0], { ...mark, verdict: undefined }, { left: -left * zoom, top: -top * zoom, zoom });
}

/**
 * @param {Mark} mark
 * @returns {HTMLElement[]}
 */
function remarksOn(mark) {
    const failures = (mark.failures ?? []).map(({ check, value, limit }) => {
        const { reason, measure, advice } = report.checks[check];
        const numbers = value === undefined || limit === undefined ? '' : ` is ${plain(value, 3)}, and the limit is ${plain(limit, 3)}`;
        return make('p', {}, make('strong', {}, reason), `${measure ? `: ${measure}${numbers}` : ''}. ${advice ?? ''}`);
    });
    const track = tracks.get(mark.track ?? NaN);
    return [
        ...failures,
        ...(mark.verdicts ?? []).map(verdict => make('p', {}, verdict)),
        ...track ? [make('p', {}, `Its track has ${track.length} rows, from step ${track[0].step} to step ${track.at(-1)?.step}.`)] : [],
    ];
}
