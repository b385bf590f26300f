// Drives the reports that New-Reports.ps1 wrote into the folder REPORTS.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { HtmlValidate } from 'html-validate';
import { launch, open } from './browser.js';

/** @import { BrowserContextOptions, Page } from 'playwright-core' */

const folder = process.env.REPORTS ?? '';
const browser = await launch();
after(() => browser.close());

/** @type {{ Title: string, D50: number, Fits: { Id: number, CenterX: number, CenterY: number, Diameter: number, IsUsable: boolean, Reason: string }[] }} */
const expected = JSON.parse(await readFile(join(folder, 'particles.json'), 'utf8'));

/**
 * A test of one report, which must also raise no error and fetch nothing.
 * @param {string} name
 * @param {string} report
 * @param {(page: Page) => Promise<void>} body
 * @param {BrowserContextOptions} [options]
 */
function check(name, report, body, options) {
    test(name, async () => {
        const { page, faults } = await open(browser, join(folder, `${report}.html`), options);
        await body(page);
        assert.deepEqual(faults, []);
        await page.context().close();
    });
}

/** @type {(page: Page, selector: string, text: string | RegExp) => Promise<void>} */
const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

/** @type {(page: Page, name: string) => Promise<string[]>} The cells of a column that are in the page. */
async function cellsOf(page, name) {
    const place = (await page.locator('#grid th').allTextContents()).indexOf(name);
    return page.locator(`#grid tr[data-place] td:nth-child(${place + 1})`).allTextContents();
}

/** @type {(page: Page, selector: string) => Promise<number[][]>} The red of each pixel of each canvas, once it is drawn. */
const pixelsOf = (page, selector) => page.locator(selector).evaluateAll(async canvases => {
    await new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return /** @type {HTMLCanvasElement[]} */ (canvases).map(canvas => [...canvas.getContext('2d')?.getImageData(0, canvas.height >> 1, canvas.width, 1).data ?? []].filter((_, i) => i % 4 === 0));
});

check('it opens on a summary that needs no script', 'particles', async page => {
    const text = await page.locator('#summary').innerText();
    assert.match(text, new RegExp(`Rows\\s+${expected.Fits.length}\\s.*Usable\\s+${expected.Fits.filter(fit => fit.IsUsable).length}\\s`, 's'));
    assert.ok(text.includes(expected.Fits.find(fit => !fit.IsUsable)?.Reason ?? 'no such row'));
    assert.ok(Math.abs(Number(/D50\s+([\d.]+) ±/.exec(text)?.[1]) - expected.D50) < 0.06);
    assert.ok((await page.getByAltText('histogram').boundingBox() ?? { y: Infinity }).y < 900);
}, { javaScriptEnabled: false });

check('a click on an outline chooses its row, and shows its pixels, model, residual and reason', 'particles', async page => {
    const fit = expected.Fits.filter(one => !one.IsUsable && one.CenterX > 0 && one.CenterY > 0).sort((one, other) => other.Diameter - one.Diameter)[0];
    const { width, height } = await page.locator('#view').boundingBox() ?? assert.fail();
    const zoom = Math.min(width / 360, height / 208);
    await page.locator('#view').click({ position: { x: width / 2 + (fit.CenterX - 179.5) * zoom, y: height / 2 + (fit.CenterY - 103.5) * zoom } });
    await shows(page, '#detail-title', `Id ${fit.Id} of`);
    await shows(page, '#detail strong', fit.Reason);
    await shows(page, '#grid tr[aria-current=true]', fit.Reason);
});

check('a row shows its pixels and its model, and a residual that is mostly near nothing', 'particles', async page => {
    await page.selectOption('#trust', 'Usable');
    await page.fill('#filter', 'Diameter > 18 CenterX > 30 CenterX < 330 CenterY > 30 CenterY < 180');
    await page.locator('#grid tr[data-place]').first().click();
    await page.waitForFunction(() => /** @type {HTMLCanvasElement} */ (document.querySelector('.panels figure:nth-child(3) canvas')).getContext('2d')?.getImageData(9, 9, 1, 1).data[3]);
    const [pixels, model, residual] = await pixelsOf(page, '.panels canvas');
    for (const line of [pixels, model]) {
        assert.ok(line[line.length >> 1] > 180 && Math.min(...line) < 60);
    }

    assert.ok(new Set(residual).size > 4 && residual.filter(red => red > 100).length > 0.8 * residual.length);
});

check('the keyboard chooses, steps through outlines, and zooms to the pixel', 'particles', async page => {
    await page.locator('#scroller').press('End');
    await shows(page, '#detail-title', `Id ${expected.Fits.length - 1} of`);
    await page.locator('#view').press('n');
    await shows(page, '#grid tr[aria-current=true][data-place="0"]', '');
    await page.getByLabel('Outlines', { exact: true }).press(' ');
    for (let i = 0; i < 7; i++) {
        await page.locator('#view').press('+');
    }

    await shows(page, '#view-status', '6400%');
    const [line] = await pixelsOf(page, '#view');
    const edges = line.filter((red, x) => x > 0 && red !== line[x - 1]).length;
    assert.ok(edges >= 3 && edges <= line.length / 64 + 2, `${edges} edges`);
    await page.locator('#view').press('0');
    await shows(page, '#view-status', /at \d{3}%/);
});

check('the table sorts and filters, and the outlines follow', 'particles', async page => {
    const diameters = expected.Fits.map(fit => fit.Diameter).sort((one, other) => other - one);
    for (const wanted of [diameters.at(-1) ?? NaN, diameters[0]]) {
        await page.getByRole('button', { name: /^Diameter/ }).press('Enter');
        assert.ok(Math.abs(parseFloat((await cellsOf(page, 'Diameter'))[0]) - wanted) < 0.06);
    }

    await page.fill('#filter', `diameter>${(diameters[4] + diameters[5]) / 2}`);
    await shows(page, '#row-count', `5 of ${diameters.length} rows`);
    await shows(page, '#view-status', 'with 5 outlines');
    await page.fill('#filter', 'Girth < 2');
    await shows(page, '#row-count', 'There is no column Girth.');
});

check('the levels of trust differ in more than colour', 'particles', async page => {
    const shapes = await page.locator('#legend canvas').evaluateAll(canvases => /** @type {HTMLCanvasElement[]} */ (canvases).map(canvas =>
        [...canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height).data ?? []].filter((_, i) => i % 4 === 0).map(red => red !== 0x5b)));
    assert.equal(shapes.length, 4);
    shapes.forEach((shape, k) => shapes.slice(0, k).forEach(other => assert.ok(shape.filter((isInk, i) => isInk !== other[i]).length > 60)));
});

check('titles and names stay text, in the page and in the saved CSV', 'particles', async page => {
    assert.equal(await page.title(), expected.Title);
    assert.equal(await page.locator('h1').textContent(), expected.Title);
    assert.equal((await cellsOf(page, '<b>Note'))[0], `=1+1,"</script>"`);
    assert.equal(await page.locator('b, script:not([type])').count(), 0);
    await page.fill('#filter', 'Id < 3');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save as CSV').click()]);
    const lines = (await readFile(await download.path(), 'utf8')).trimEnd().split('\r\n');
    assert.equal(lines.length, 4);
    assert.ok(lines[0].startsWith('\ufeff"') && lines[1].includes(`"'=1+1,""</script>"""`) && lines[1].includes('"007"'));
    assert.ok(lines[1].split(',').some(cell => Math.abs(Number(cell) / expected.Fits[0].Diameter - 1) < 1e-9));
});

check('it fits a narrow screen', 'parts', async page => {
    await page.locator('#grid tr[data-place]').first().tap();
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360));
}, { viewport: { width: 360, height: 700 }, hasTouch: true });

check('verdicts are counted, and lead to their images', 'parts', async page => {
    assert.match(await page.locator('#summary').innerText(), /Overall\s+Fail\s+Pass\s+4\s+Fail\s+1\s/);
    await page.selectOption('#table', 'Verdicts');
    await page.fill('#filter', 'Verdict = fail');
    await page.locator('#grid tr[data-place]').click();
    await shows(page, '#detail', /part-4.png.*Fail: Diameter is 20\.\d+ ± [\d.]+, and must be 19.9 to 20.1 px/s);
    assert.equal(await page.locator('#frame').inputValue(), 'part-4.png');
});

check('saved tracks are shown, and a long table keeps few rows in the page', 'tracks', async page => {
    assert.match(await page.locator('#summary').innerText(), /Tracks\s+150\s+Steps\s+10\s/);
    await page.locator('#scroller').evaluate(scroller => scroller.scrollTo(0, 1e9));
    await page.locator('#grid tr[data-place="1499"]').click();
    assert.ok(await page.locator('#grid tr').count() < 60);
    await page.locator('#scroller').evaluate(scroller => scroller.scrollBy(0, -28 * 12));
    await page.locator('#grid tr[data-place="1499"]').waitFor({ state: 'detached' });
    const ids = (await cellsOf(page, 'Id')).map(Number);
    assert.deepEqual(ids, ids.map((_, i) => ids[0] + i));
    await shows(page, '#detail', /frame 9.*A saved row has no model.*Its track has 10 rows/s);
});

check('in print it has every image and the rows, without controls', 'tracks', async page => {
    await page.emulateMedia({ media: 'print' });
    await page.evaluate(() => window.dispatchEvent(new Event('beforeprint')));
    assert.equal(await page.locator('#grid tr[data-place]').count(), 1000);
    await shows(page, '#row-count', 'Only the first 1000 are printed.');
    assert.equal((await pixelsOf(page, '#gallery canvas:visible')).filter(line => new Set(line).size > 9).length, 10);
    assert.equal(await page.locator('select:visible, input:visible').count(), 0);
});

check('a lens has its values, its picture and a row for each view', 'lens', async page => {
    const views = /Views\s+(\d+)\s.*FocalLengthX\s+[\d.]+ ± [\d.]+\s+px/s.exec(await page.locator('#summary').innerText())?.[1];
    assert.ok(await page.getByAltText('residual').evaluate(picture => /** @type {HTMLImageElement} */ (picture).naturalWidth > 0));
    await page.locator('#scroller').press('End');
    assert.equal((await cellsOf(page, 'RmsError')).filter(cell => Number(cell) > 0).length, Number(views));
});

test('the pages are valid HTML', async () => {
    for (const report of ['particles', 'parts', 'tracks', 'lens']) {
        const { results } = await new HtmlValidate({ extends: ['html-validate:standard'] }).validateFile(join(folder, `${report}.html`));
        assert.deepEqual(results.flatMap(result => result.messages.map(message => message.message)), []);
    }
});
