import { report } from './data.js';
import { byId, make, prepare } from './dom.js';
import { drawFrame, drawMark, pictures, shownMarks, verdictSigns } from './drawing.js';
import { on, showFrame, state } from './state.js';

/** @type {{ frame: number, button: HTMLButtonElement, canvas: HTMLCanvasElement }[]} */
const thumbnails = [];

/** Every picture: small on the screen, to choose from, and large with its outlines in print. And the key to the outlines. */
export function startGallery() {
    const gallery = byId('gallery', HTMLElement);
    report.frames.forEach(({ name, picture }, frame) => {
        // A few frames without a picture, such as maps, are worth printing too.
        if (picture || report.frames.length <= 24) {
            const canvas = make('canvas');
            const button = make('button', { type: 'button', title: name, tabindex: '-1' }, canvas, make('span', {}, name));
            button.addEventListener('click', () => showFrame(frame));
            gallery.append(button);
            thumbnails.push({ frame, button, canvas });
        }
    });

    // The list of images does the same by keyboard, with one stop in place of hundreds.
    gallery.tabIndex = -1;
    gallery.hidden = thumbnails.length < 2;
    const watcher = new IntersectionObserver(entries => {
        for (const { target } of entries.filter(entry => entry.isIntersecting)) {
            watcher.unobserve(target);
            const thumbnail = thumbnails.filter(({ button }) => button === target)[0];
            Promise.resolve(pictures[thumbnail.frame]?.decode()).then(() => thumbnail.button.dataset.printed ?? drawThumbnail(thumbnail, 120, false));
        }
    }, { root: gallery });
    thumbnails.forEach(({ button }) => watcher.observe(button));
    const markCurrent = () => thumbnails.forEach(({ frame, button }) => button.setAttribute('aria-current', String(frame === state.frame)));
    on('frame', markCurrent);
    markCurrent();
    drawLegend();
}

export function printGallery() {
    for (const thumbnail of thumbnails) {
        thumbnail.button.dataset.printed = '';
        drawThumbnail(thumbnail, thumbnails.length > 1 ? 420 : 800, true);
    }
}

/**
 * @param {{ frame: number, canvas: HTMLCanvasElement }} thumbnail
 * @param {number} side
 * @param {boolean} hasOutlines
 */
function drawThumbnail({ frame, canvas }, side, hasOutlines) {
    const { width, height } = report.frames[frame];
    const place = { left: 0, top: 0, zoom: side / Math.max(width, height) };
    const context = prepare(canvas, width * place.zoom, height * place.zoom, 2);
    drawFrame(context, frame, place);
    for (const mark of hasOutlines ? shownMarks(frame) : []) {
        drawMark(context, report.marks[mark], place);
    }
}

function drawLegend() {
    const entries = [
        ...report.levels.map((level, trust) => ({ text: `${level.name}: ${level.meaning}`, trust, verdict: '' })).reverse(),
        ...Object.keys(verdictSigns).filter(verdict => report.marks.some(mark => mark.verdict === verdict)).map(verdict => ({ text: verdict, trust: 3, verdict })),
    ];
    for (const { text, trust, verdict } of entries) {
        const canvas = make('canvas', { 'aria-hidden': 'true' });
        const context = prepare(canvas, 38, 26, 2);
        context.fillStyle = '#5b6168';
        context.fillRect(0, 0, 38, 26);
        drawMark(context, { ellipse: [18.5, 12.5, 15, 9, 0], trust, verdict }, { left: 0, top: 0, zoom: 1 });
        byId('legend', HTMLElement).append(make('li', {}, canvas, text));
    }
}
