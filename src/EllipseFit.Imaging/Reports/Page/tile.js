/** @import { Tile } from './data.js' */

/**
 * A fit's pixels, and its model and residual if it has them, as pictures of the tile's size. FitTile.cs says how they are packed.
 * @param {Tile} tile
 * @returns {Promise<ImageData[]>}
 */
export async function unpackTile({ columns, rows, low, high, step, reach = 1, bytes }) {
    const packed = new Blob([Uint8Array.from(atob(bytes), letter => letter.charCodeAt(0))]);
    const buffer = await new Response(packed.stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer();
    const [model, residuals] = [new Uint8Array(buffer, 0, columns * rows), new Int8Array(buffer, columns * rows)];
    for (let i = columns; i < model.length; i++) {
        model[i] += model[i - columns];
    }

    /** @type {(colorAt: (i: number) => number[]) => ImageData} */
    const colored = colorAt => {
        const picture = new ImageData(columns, rows);
        model.forEach((_, i) => picture.data.set([...colorAt(i), 255], 4 * i));
        return picture;
    };

    /** @type {(level: number) => number[]} */
    const grey = level => [level, level, level];
    const [missing, blue, red] = [[217, 207, 224], [0, 114, 178], [213, 94, 0]];
    const pixels = colored(i => residuals[i] === -128 ? missing : grey(model[i] + residuals[i] * (step ?? 0) * 255 / (high - low)));
    return step === undefined ? [pixels] : [
        pixels,
        colored(i => grey(model[i])),
        colored(i => residuals[i] === -128 ? missing
            : (residuals[i] < 0 ? blue : red).map(full => 255 + (full - 255) * Math.min(1, Math.abs(residuals[i]) * step / reach))),
    ];
}
