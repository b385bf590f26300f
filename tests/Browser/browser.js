import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

/** @import { Browser, BrowserContextOptions, Page } from 'playwright-core' */

/** @returns {Promise<Browser>} The program that build/Find-Browser.ps1 found. */
export function launch() {
    return chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
}

/**
 * Opens a report with no network.
 * @param {Browser} browser
 * @param {string} file
 * @param {BrowserContextOptions} options
 * @returns {Promise<{ page: Page, faults: string[] }>} The faults grow with each error, dialog or request that the page makes.
 */
export async function open(browser, file, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, offline: true, ...options });
    const address = pathToFileURL(file).href;

    /** @type {string[]} */
    const faults = [];
    page.on('pageerror', error => faults.push(error.message));
    page.on('console', message => message.type() === 'error' && faults.push(message.text()));
    page.on('dialog', dialog => faults.push(dialog.message()));
    page.on('request', request => request.url() !== address && !/^(data|blob):/.test(request.url()) && faults.push(request.url()));
    await page.goto(address);
    return { page, faults };
}
