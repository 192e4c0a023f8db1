// The entry point of report.html. It draws the report from the JSON that is embedded in the same file.

/* global renderReport */

const embeddedPage = JSON.parse(document.getElementById("data").textContent);
document.title = embeddedPage.about.name;
document.getElementById("report").append(...renderReport(embeddedPage, {}));
