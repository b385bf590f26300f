import { report } from './data.js';
import { startDetail } from './detail.js';
import { byId } from './dom.js';
import { printGallery, startGallery } from './gallery.js';
import { printTable, startTable } from './table.js';
import { startViewer } from './viewer.js';

const [hasRows, hasImages] = [report.tables.length > 0, report.frames.length > 0];
byId('rows', HTMLElement).hidden = !hasRows;
byId('images', HTMLElement).hidden = byId('sections', HTMLElement).hidden = !hasImages;
if (hasRows) {
    startTable();
    window.addEventListener('beforeprint', () => printTable(true));
    window.addEventListener('afterprint', () => printTable(false));
}

if (hasImages) {
    startViewer();
    startGallery();
    startDetail();
    window.addEventListener('beforeprint', printGallery);
}
