// A report that is a file.
const saved = JSON.parse(document.getElementById("data").textContent);
document.title = saved.about.name;
document.getElementById("report").append(...report(saved, {}));
