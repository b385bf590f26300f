import { report, tracks } from './data.js';
import { byId, make, prepare } from './dom.js';
import { drawFrame, drawId, drawMark, drawTrack, isInView, pictures, placeWhole, shownMarks, toCanvas } from './drawing.js';
import { chooseMark, on, showFrame, state } from './state.js';

/** @import { Placement } from './drawing.js' */

const view = byId('view', HTMLCanvasElement);
const frameList = byId('frame', HTMLSelectElement);
const [showOutlines, showIds, showTracks] = ['show-outlines', 'show-ids', 'show-tracks'].map(id => byId(id, HTMLInputElement));
const greatestZoom = 64;

/** @type {Placement | undefined} Undefined while the whole frame is shown, which then follows the window's size. */
let zoomed;
let isPaintDue = false;

// The frame and its outlines are kept in a layer, so that a choice need not draw them again. A crowd is drawn a part at a time, so
// that the page never stalls.
const layer = make('canvas');
const strokesAtOnce = 1200;

/** @type {(() => void)[] | undefined} What the layer still lacks; undefined if it is out of date. */
let backlog;

/** One frame with its outlines, which can be moved and zoomed to the pixel. */
export function startViewer() {
    report.frames.forEach(frame => frameList.add(new Option(frame.name)));
    frameList.addEventListener('change', () => showFrame(frameList.selectedIndex));
    byId('tracks-option', HTMLElement).hidden = tracks.size === 0;
    const buttons = {
        'previous-frame': () => showFrame(state.frame - 1),
        'next-frame': () => showFrame(state.frame + 1),
        'zoom-in': () => zoomBy(2),
        'zoom-out': () => zoomBy(0.5),
        'zoom-fit': () => zoomBy(0),
    };
    Object.entries(buttons).forEach(([id, action]) => byId(id, HTMLButtonElement).addEventListener('click', action));
    [showOutlines, showIds, showTracks].forEach(box => box.addEventListener('change', repaint));
    pictures.forEach(picture => picture?.addEventListener('load', repaint));
    new ResizeObserver(repaint).observe(view);
    listenToKeys();
    listenToPointers();
    on('rows', repaint);
    on('choice', revealChosen);
    on('frame', () => {
        // The frames of a film keep the view.
        const [before, now] = [report.frames[Number(view.dataset.frame ?? 0)], report.frames[state.frame]];
        zoomed = before.width === now.width && before.height === now.height ? zoomed : undefined;
        view.dataset.frame = String(frameList.selectedIndex = state.frame);
        repaint();
    });
}

/** @returns {Placement} */
function placement() {
    return zoomed ?? placeWhole(report.frames[state.frame], view.clientWidth, view.clientHeight);
}

/**
 * Keeps the frame under the middle of the view.
 * @param {Placement} wanted
 */
function moveTo({ left, top, zoom }) {
    const [frame, x, y] = [report.frames[state.frame], view.clientWidth / 2, view.clientHeight / 2];
    zoomed = zoom <= placeWhole(frame, 2 * x, 2 * y).zoom * 1.001 ? undefined
        : { left: Math.min(x, Math.max(x - frame.width * zoom, left)), top: Math.min(y, Math.max(y - frame.height * zoom, top)), zoom };
    repaint();
}

/**
 * @param {number} dx
 * @param {number} dy
 */
function moveBy(dx, dy) {
    const { left, top, zoom } = placement();
    moveTo({ left: left + dx, top: top + dy, zoom });
}

/**
 * About a point of the canvas, or else about the chosen outline or the middle.
 * @param {number} factor
 * @param {number[]} [about]
 */
function zoomBy(factor, about) {
    const [place, middle] = [placement(), [view.clientWidth / 2, view.clientHeight / 2]];
    const [from, to] = [about ?? chosenInView() ?? middle, about ?? middle];
    const change = Math.min(greatestZoom / place.zoom, factor);
    moveTo({ left: to[0] + (place.left - from[0]) * change, top: to[1] + (place.top - from[1]) * change, zoom: place.zoom * change });
}

/** @returns {number[] | undefined} The chosen outline's centre on the canvas. */
function chosenPoint() {
    const mark = report.marks[state.mark];
    return mark?.ellipse && mark.frame === state.frame ? toCanvas(placement(), mark.ellipse) : undefined;
}

/** @returns {number[] | undefined} */
function chosenInView() {
    const point = chosenPoint();
    return point && point[0] >= 0 && point[1] >= 0 && point[0] <= view.clientWidth && point[1] <= view.clientHeight ? point : undefined;
}

function revealChosen() {
    const point = chosenPoint();
    if (point && !chosenInView()) {
        moveBy(view.clientWidth / 2 - point[0], view.clientHeight / 2 - point[1]);
    }

    requestPaint();
}

function repaint() {
    backlog = undefined;
    requestPaint();
}

function requestPaint() {
    if (!isPaintDue) {
        isPaintDue = true;
        requestAnimationFrame(paint);
    }
}

/** Starts the layer afresh, and lists what is to be drawn on it. */
function startLayer() {
    const [context, place, frame] = [prepare(layer, view.clientWidth, view.clientHeight), placement(), report.frames[state.frame]];
    const marks = shownMarks(state.frame).map(index => report.marks[index]);
    const inView = marks.filter(mark => isInView(mark, place, view.clientWidth, view.clientHeight));
    drawFrame(context, state.frame, place);
    view.classList.toggle('zoomed', zoomed !== undefined);
    byId('view-status', HTMLElement).textContent = `${frame.isSized ? `${frame.width} × ${frame.height} px at ${Math.round(100 * place.zoom)}%, with ` : ''}${marks.length} ${marks.length === 1 ? 'outline' : 'outlines'}.`;
    byId('frame-note', HTMLElement).textContent = frame.note ?? '';
    return [
        ...(showOutlines.checked ? inView : []).map(mark => () => drawMark(context, mark, place)),
        ...(showTracks.checked ? marks : []).filter(mark => mark.track !== undefined).map(mark => () => drawTrack(context, mark, place)),
        ...(showIds.checked ? inView : []).map(mark => () => drawId(context, mark, place)),
    ];
}

function paint() {
    isPaintDue = false;
    backlog ??= startLayer();
    backlog.splice(0, strokesAtOnce).forEach(draw => draw());
    if (backlog.length > 0) {
        requestPaint();
    }

    const [context, chosen] = [prepare(view, view.clientWidth, view.clientHeight), report.marks[state.mark]];
    context.drawImage(layer, 0, 0, view.clientWidth, view.clientHeight);
    if (chosen?.frame === state.frame && showOutlines.checked) {
        drawMark(context, chosen, placement(), true);
    }

    if (chosen && showTracks.checked) {
        drawTrack(context, chosen, placement(), true);
    }
}

/**
 * The smallest outline that holds a point of the canvas, or nearly so; -1 for none.
 * @param {number} x
 * @param {number} y
 * @returns {number}
 */
function markAt(x, y) {
    const [place, slack] = [placement(), 4];
    const hits = shownMarks(state.frame).map(index => {
        const ellipse = report.marks[index].ellipse ?? [];
        const [[centerX, centerY], turn] = [toCanvas(place, ellipse), ellipse[4] * Math.PI / 180];
        const [along, across] = [(x - centerX) * Math.cos(turn) + (y - centerY) * Math.sin(turn), (y - centerY) * Math.cos(turn) - (x - centerX) * Math.sin(turn)];

        /** @type {(margin: number) => boolean} */
        const holds = margin => Math.hypot(along / (ellipse[2] * place.zoom + margin), across / (ellipse[3] * place.zoom + margin)) <= 1;
        return { index, isNear: holds(slack), rank: ellipse[2] * ellipse[3] * (holds(0) ? 1 : 10) };
    });
    return hits.filter(hit => hit.isNear).sort((one, other) => one.rank - other.rank)[0]?.index ?? -1;
}

/** @param {number} direction */
function chooseNeighbor(direction) {
    const marks = shownMarks(state.frame);
    const place = marks.indexOf(state.mark);
    chooseMark(marks.at(place < 0 && direction < 0 ? -1 : (place + direction) % marks.length) ?? -1);
}

function listenToKeys() {
    /** @type {Record<string, () => void>} */
    const keys = {
        'arrowleft': () => moveBy(48, 0),
        'arrowright': () => moveBy(-48, 0),
        'arrowup': () => moveBy(0, 48),
        'arrowdown': () => moveBy(0, -48),
        '+': () => zoomBy(2),
        '=': () => zoomBy(2),
        '-': () => zoomBy(0.5),
        '0': () => zoomBy(0),
        'n': () => chooseNeighbor(1),
        'p': () => chooseNeighbor(-1),
        'pageup': () => showFrame(state.frame - 1),
        'pagedown': () => showFrame(state.frame + 1),
        'escape': () => chooseMark(-1),
    };
    view.addEventListener('keydown', event => {
        const action = keys[event.key.toLowerCase()];
        if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
            event.preventDefault();
            action();
        }
    });
}

function listenToPointers() {
    /** @type {Map<number, number[]>} Where each finger or button is down. */
    const down = new Map();
    let travelled = 0;
    view.addEventListener('pointerdown', event => {
        view.setPointerCapture(event.pointerId);
        travelled = down.size === 0 ? 0 : Infinity;
        down.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    view.addEventListener('pointermove', ({ pointerId, offsetX: x, offsetY: y }) => {
        const [before, other] = [down.get(pointerId), [...down].find(([id]) => id !== pointerId)?.[1]];
        if (!before) {
            return;
        }

        down.set(pointerId, [x, y]);
        travelled += Math.hypot(x - before[0], y - before[1]);
        if (other) {
            zoomBy(Math.hypot(x - other[0], y - other[1]) / Math.max(1, Math.hypot(before[0] - other[0], before[1] - other[1])), other);
        } else {
            moveBy(x - before[0], y - before[1]);
        }
    });
    view.addEventListener('pointerup', event => {
        if (down.delete(event.pointerId) && travelled < 5) {
            chooseMark(markAt(event.offsetX, event.offsetY));
        }
    });
    view.addEventListener('pointercancel', event => down.delete(event.pointerId));
    view.addEventListener('dblclick', event => zoomBy(2, [event.offsetX, event.offsetY]));

    // A plain wheel scrolls the page. A touchpad's pinch comes as a wheel with Ctrl.
    view.addEventListener('wheel', event => {
        if (event.ctrlKey || event.metaKey) {
            event.preventDefault();
            zoomBy(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 100)), [event.offsetX, event.offsetY]);
        }
    }, { passive: false });
}
