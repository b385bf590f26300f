import { marksByFrame, report, tracks } from './data.js';
import { state } from './state.js';

/** @import { Mark } from './data.js' */

/**
 * How a frame lies on a canvas: its top-left corner, and the side of one of its pixels.
 * @typedef {{ left: number, top: number, zoom: number }} Placement
 */

// By trust. The line and the sign at the centre differ too, for print and for readers who cannot tell the colours apart.
const pens = [
    { color: '#ff7043', dash: [1.5, 3.5], arms: [[1, 1], [1, -1]] },
    { color: '#f2a0d3', dash: [1.5, 3.5], arms: [[1.3, 0], [0, 1.3]] },
    { color: '#ffc633', dash: [6, 4], arms: [] },
    { color: '#4dbbff', dash: [], arms: [] },
];

/** @type {Record<string, { sign: string, color: string }>} */
export const verdictSigns = {
    Pass: { sign: '✓', color: '#4be0b0' },
    Fail: { sign: '✗', color: '#ff7043' },
    Inconclusive: { sign: '?', color: '#ffc633' },
};

/** Loaded at once, since printing does not wait. A browser decodes each only when it is drawn. */
export const pictures = report.frames.map(frame =>
    frame.picture ? Object.assign(new Image(), { src: `data:${frame.type};base64,${frame.picture}` }) : undefined);

/**
 * @param {{ width: number, height: number }} frame
 * @param {number} width
 * @param {number} height
 * @returns {Placement}
 */
export function placeWhole(frame, width, height) {
    const zoom = Math.min(width / frame.width, height / frame.height);
    return { left: (width - zoom * frame.width) / 2, top: (height - zoom * frame.height) / 2, zoom };
}

/**
 * From a frame's coordinates, which count from the centre of its first pixel, to the canvas.
 * @param {Placement} place
 * @param {number[]} point
 * @returns {[number, number]}
 */
export function toCanvas(place, [x, y]) {
    return [place.left + (x + 0.5) * place.zoom, place.top + (y + 0.5) * place.zoom];
}

/**
 * The outlines of a frame that pass the table's filter.
 * @param {number} frame
 * @returns {number[]}
 */
export function shownMarks(frame) {
    return marksByFrame[frame].filter(mark => state.isShown[mark] && report.marks[mark].ellipse);
}

/**
 * @param {Mark} mark
 * @param {Placement} place
 * @param {number} width
 * @param {number} height
 * @returns {boolean}
 */
export function isInView({ ellipse = [] }, place, width, height) {
    const [[x, y], reach] = [toCanvas(place, ellipse), ellipse[2] * place.zoom + 20];
    return x > -reach && y > -reach && x < width + reach && y < height + reach;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} index
 * @param {Placement} place
 */
export function drawFrame(context, index, place) {
    const [frame, picture] = [report.frames[index], pictures[index]];
    const box = /** @type {const} */ ([place.left, place.top, frame.width * place.zoom, frame.height * place.zoom]);
    context.fillStyle = '#5b6168';
    context.fillRect(...box);
    if (picture?.complete) {
        context.imageSmoothingEnabled = box[2] < picture.naturalWidth;
        context.imageSmoothingQuality = 'high';
        context.drawImage(picture, ...box);
    }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Pick<Mark, 'ellipse' | 'trust' | 'verdict'>} mark
 * @param {Placement} place
 */
export function drawMark(context, { ellipse, trust, verdict }, place, isChosen = false) {
    if (!ellipse) {
        return;
    }

    const [[x, y], major, minor] = [toCanvas(place, ellipse), ellipse[2] * place.zoom, ellipse[3] * place.zoom];
    const [pen, width, arm] = [pens[trust ?? 0], Math.min(1.8, Math.max(0.8, minor / 4)), Math.min(5, Math.max(1.5, minor / 2))];
    const turn = ellipse[4] * Math.PI / 180;
    if (isChosen) {
        context.beginPath();
        context.ellipse(x, y, major + 6, minor + 6, turn, 0, 2 * Math.PI);
        strokeEdged(context, '#fff', 3, []);
    }

    context.beginPath();
    context.ellipse(x, y, major, minor, turn, 0, 2 * Math.PI);

    // A small outline needs short dashes to stay round, and those of one far larger than the screen would take seconds to draw.
    strokeEdged(context, pen.color, width, pen.dash.map(length => length * Math.max(Math.min(1, 0.2 + major / 20), major / 2000)));
    for (const [dx, dy] of pen.arms) {
        context.beginPath();
        context.moveTo(x - arm * dx, y - arm * dy);
        context.lineTo(x + arm * dx, y + arm * dy);
        strokeEdged(context, pen.color, width, []);
    }

    if (verdict && verdictSigns[verdict]) {
        drawLabel(context, verdictSigns[verdict].sign, x, y, verdictSigns[verdict].color, Math.min(22, Math.max(11, minor)));
    }
}

/**
 * The whole track of a mark, if it has one.
 * @param {CanvasRenderingContext2D} context
 * @param {Mark} mark
 * @param {Placement} place
 */
export function drawTrack(context, mark, place, isChosen = false) {
    context.beginPath();
    for (const { ellipse } of tracks.get(mark.track ?? NaN) ?? []) {
        context.lineTo(...toCanvas(place, ellipse ?? []));
    }

    strokeEdged(context, isChosen ? '#fff' : '#4be0b0', isChosen ? 2 : 1, []);
}

/**
 * Above the sign at the centre.
 * @param {CanvasRenderingContext2D} context
 * @param {Mark} mark
 * @param {Placement} place
 */
export function drawId(context, { label, ellipse = [] }, place) {
    const [x, y] = toCanvas(place, ellipse);
    drawLabel(context, label, x, y - Math.min(16, ellipse[3] * place.zoom + 7));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} x
 * @param {number} y
 */
function drawLabel(context, text, x, y, color = '#fff', size = 11) {
    Object.assign(context, { font: `bold ${size}px sans-serif`, textAlign: 'center', textBaseline: 'middle', fillStyle: color, strokeStyle: '#000', lineWidth: 3 });
    context.setLineDash([]);
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
}

/**
 * On a dark line, so that it shows on any grey.
 * @param {CanvasRenderingContext2D} context
 * @param {string} color
 * @param {number} width
 * @param {number[]} dash
 */
function strokeEdged(context, color, width, dash) {
    context.setLineDash(dash);
    for (const [strokeStyle, lineWidth] of [['#000a', 1.9 * width], [color, width]]) {
        Object.assign(context, { strokeStyle, lineWidth, lineJoin: 'round' }).stroke();
    }
}
