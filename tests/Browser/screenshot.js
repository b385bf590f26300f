// The manual's picture of a report's images and table, with one row chosen: node screenshot.js FILE FILTER PICTURE
import { launch, open } from './browser.js';

const [file, filter, path] = process.argv.slice(2);
const browser = await launch();
const { page } = await open(browser, file, { viewport: { width: 1180, height: 760 } });
await page.fill('#filter', filter);
await page.locator('#scroller').press('Home');
await page.fill('#filter', '');
await page.locator('#filter').blur();
const top = await page.locator('#images').evaluate(images => images.getBoundingClientRect().top + window.scrollY);
await page.waitForTimeout(500);
await page.screenshot({ path, quality: 85, fullPage: true, clip: { x: 0, y: top, width: 1180, height: 860 } });
await browser.close();
