// How long a report takes to open, and to draw each step while its table scrolls: node measure.js FILE
import { launch, open } from './browser.js';

const steps = 200;
const browser = await launch();
const system = await browser.newBrowserCDPSession();

/** @type {() => Promise<number>} Of all the browser's processes, in seconds. A busy machine stretches the clock, but not this. */
const cpuTime = async () => (await system.send('SystemInfo.getProcessInfo')).processInfo.reduce((sum, one) => sum + one.cpuTime, 0);

const started = await cpuTime();
const { page, faults } = await open(browser, process.argv[2]);

/** @type {(count: number, distance: number) => Promise<number>} The page's clock after so many pictures, in ms. */
const draw = (count, distance) => page.evaluate(async ([count, distance]) => {
    for (let i = 0; i < count; i++) {
        document.getElementById('scroller')?.scrollBy(0, distance);
        await new Promise(requestAnimationFrame);
    }

    return performance.now();
}, [count, distance]);

const [opened, openedCpu] = [await draw(2, 0), await cpuTime()];
console.log(`It opens in ${(opened / 1000).toFixed(2)} s (limit 3), with ${(openedCpu - started).toFixed(2)} s of CPU.`, ...faults);

// A crowd's outlines are drawn in the first moments.
await page.locator('#scroller').scrollIntoViewIfNeeded();
const [rested, restedCpu] = [await draw(40, 0), await cpuTime()];
const [scrolled, scrolledCpu] = [await draw(steps, 150), await cpuTime()];
console.log(`Scrolling draws every ${((scrolled - rested) / steps).toFixed(0)} ms, with ${(1000 * (scrolledCpu - restedCpu) / steps).toFixed(0)} ms of CPU.`);
await browser.close();
