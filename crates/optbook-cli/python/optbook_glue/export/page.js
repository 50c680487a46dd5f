// Typesets the formulas, then draws the figures, whose labels may hold formulas too.

window.PlotlyConfig = { MathJaxConfig: "local" };
window.MathJax = {
  tex: {
    inlineMath: [["$", "$"], ["\\(", "\\)"]],
    packages: { "[-]": ["autoload", "html", "require"] },
  },
  options: { enableMenu: false },
  startup: {
    pageReady: () => MathJax.startup.defaultPageReady().finally(drawFigures),
  },
};

async function drawFigures() {
  for (const data of document.querySelectorAll('script[type="application/json"]')) {
    const place = data.previousElementSibling;
    try {
      const figure = JSON.parse(data.textContent);
      const config = { displaylogo: false, ...figure.config, responsive: true };
      place.style.height = `${figure.layout?.height ?? 450}px`;
      await Plotly.newPlot(place, { ...figure, config });
    } catch (error) {
      place.textContent = `This figure could not be drawn: ${error}`;
    }
  }
  document.body.dataset.drawn = "true";
}
