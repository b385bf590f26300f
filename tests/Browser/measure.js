// How long a report takes to open, and each picture of its table to draw while it scrolls: node measure.js FILE
import { launch, open } from './browser.js';

const browser = await launch();
const { page, faults } = await open(browser, process.argv[2]);
const { opened, frames } = await page.evaluate(async () => {
    /** @type {() => Promise<number>} */
    const drawn = () => new Promise(resolve => requestAnimationFrame(() => resolve(performance.now())));
    await drawn();
    const opened = await drawn();
    const scroller = /** @type {HTMLElement} */ (document.getElementById('scroller'));
    scroller.scrollIntoView();
    const times = [await drawn()];
    for (let i = 0; i < 200; i++) {
        scroller.scrollTop += 150;
        times.push(await drawn());
    }

    return { opened, frames: times.slice(1).map((time, i) => time - times[i]).sort((one, other) => one - other) };
});
console.log(`It opens in ${(opened / 1000).toFixed(2)} s. Scrolling draws every ${frames[100].toFixed(0)} ms, and 95% of the time within ${frames[190].toFixed(0)} ms.`, ...faults);
await browser.close();
